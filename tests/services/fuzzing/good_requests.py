"""Ids and bodies that the demo accepts. Wholly random ones seldom get past the first check."""

import re
from datetime import UTC, datetime
from functools import cache
from itertools import count

from instruments.calculators.catalogue import CALCULATORS
from tests.support.builders import IPQ_POINTS
from tests.support.service import eventually

_numbers = count(1)
# Records with no list of their own: the list that holds them, and its field.
_NESTED = {
    "measurements/": ("calibrations/", "measurements"),
    "run-items/": ("runs/", "items"),
    "set-points/": ("runs/", "set_points"),
}
_MUST_DIFFER = ("serial", "name", "certificate_number", "service_id", "username", "title")
_REGISTER, _ROW = b"kind;model;serial\nbath;Model;B1\n", b"\n1;1.02"
_FITTED = [{"t90_c": t, "resistance_ohm": r, "expanded_u_mk": 1} for t, r in IPQ_POINTS]


def _filled(value):
    if isinstance(value, list):
        return [_filled(each) for each in value]
    if isinstance(value, dict):
        return {name: _filled(each) for name, each in value.items() if each not in (None, "")}
    return value


class GoodRequests:
    def __init__(self, client, password):
        self.client, self.password, self.drafted_cmcs = client, password, []
        self.records = cache(self._records)
        issued = next(each for each in self.records("certificates/") if each["status"] == "issued")
        self.dcc = client.get(f"certificates/{issued['id']}/dcc/").content

    def _records(self, collection):
        if collection in _NESTED:
            holder, field = _NESTED[collection]
            return [each for record in self.records(holder) for each in record[field]]
        listed = self.client.get(collection, params={"page_size": 40}).json()["results"]
        return listed + self.drafted_cmcs if collection == "cmcs/" else listed

    def note(self, route, reply):
        if route == "cmcs/" and reply.status_code == 201:  # their list has only those in force
            self.drafted_cmcs.append(reply.json())

    def look_again(self):
        """After the worker has caught up."""
        eventually(lambda: not self.jobs("queued") + self.jobs("running"), 600)
        self.records.cache_clear()

    def jobs(self, status):
        query = {"status": status, "page_size": 1000}
        return self.client.get("jobs/", params=query).json()["results"]

    def _new_sprt(self):
        sprt = {"kind": "sprt", "model": "M", "serial": f"N{next(_numbers)}", "nominal_ohm": 25.5}
        return self.client.post("instruments/", json=sprt).json()["id"]

    def path_parameters(self, route, turn):
        """Each turn names the next record."""
        names = re.findall(r"{(\w+)}", route)
        usual = {"holds": "register", "number": 1}
        if not names or names[0] in usual:
            return {name: usual[name] for name in names}
        records = self.records(route.partition("{")[0])
        if route.startswith("users/"):  # the caller must not lock itself out
            records = [user for user in records if user["username"] != "admin"]
        record = records[turn % len(records)]
        return {name: usual[name] if name in usual else record[name] for name in names}

    def add_what_the_demo_lacks(self):
        def send(route, content, **data):
            reply = self.client.post(route, files={"file": ("a.csv", content)}, data=data)
            assert reply.is_success, reply.text
            return reply.json()

        send("attachments/", b"A manual", instrument=1, description="Manual")
        send("spreadsheet-imports/", _REGISTER, holds="register")
        send("certificate-imports/", b"%PDF-1.7")
        look_back = f"look-backs/{self.client.post('look-backs/').json()['id']}/"
        eventually(lambda: self.client.get(look_back).json()["finished_at"])
        upload = f"acquisitions/{send('acquisitions/', b'x;y' + 12 * _ROW)['id']}/"
        eventually(lambda: self.client.get(upload).json()["status"] != "working")
        mapping = {"channels": [{"column": "y", "unit": "ratio"}], "remember": "columns"}
        assert self.client.post(f"{upload}confirm/", json=mapping).is_success
        # Relaxations that the one caller may confirm. Its renaming gets the confirmation a note.
        self.client.patch("certificate-settings/", json={"needs_second_person": False})
        (caller,) = (each for each in self._records("users/") if each["username"] == "admin")
        self.client.patch(f"users/{caller['id']}/", json={"full_name": "Renamed"})
        for _ in range(2):
            self.client.patch(f"instruments/{self._new_sprt()}/", json={"drift_limit_mk": 9})
        change = f"rule-changes/{self._records('rule-changes/')[0]['id']}/"
        assert self.client.post(f"{change}confirm/", json={"reason": "A reason"}).is_success

    def body(self, route, schema, turn):
        """A new record is a copy of one that is there."""
        if (stated := self._stated(route, turn)) is not None:
            return stated
        if route.startswith("calculators/"):
            return dict(CALCULATORS[route.split("/")[1]].example)
        if "{" in route or not (records := self.client.get(route).json().get("results")):
            return {"reason": "A reason"} if "reason" in schema.get("required", []) else {}
        copy = _only_taken(_filled(records[turn % len(records)]), schema)
        return copy | {name: f"N{next(_numbers)}" for name in _MUST_DIFFER if name in copy}

    def _stated(self, route, turn):
        def some(collection):
            return self.path_parameters(f"{collection}{{id}}/", turn)["id"]

        today = str(datetime.now(UTC).date())
        bodies = {
            "acquisitions/": lambda: {"readings": [{"resistance_ohm": 25 + turn / 7}] * 3},
            "attachments/": lambda: {"instrument": 1, "description": "A note", "file": b"Text"},
            "calibration-records/{id}/document/": lambda: {"document": b"%PDF-1.7"},
            "spreadsheet-imports/": lambda: {"file": _REGISTER, "holds": "register"},
            "spreadsheet-imports/{id}/confirm/": lambda: {"revision": 1},
            "certificate-imports/": lambda: {"file": b"%PDF-1.7"},
            "certificate-imports/{id}/assign/": lambda: {"files": [{"number": 1, "instrument": 1}]},
            "certificate-imports/{id}/confirm/": lambda: {"revision": 2 + turn // 4},
            "dcc-imports/": lambda: {"file": self.dcc, "instrument": some("instruments/")},
            "dcc-imports/preview/": lambda: {"file": self.dcc},
            "runs/": lambda: {
                "medium": self.records("runs/")[-1]["medium"],
                "references": self.records("runs/")[-1]["references"],
                "items": [self._new_sprt()],
                "details": {"sub_ranges": ["TPW-Zn"]},
            },
            "runs/{id}/readings/": lambda: {
                "measured_on": today,
                "rows": [[26 + n, 26 + n] for n in range(3)],
            },
            "calculators/thermometer/": lambda: {"instrument": 1, "resistances_ohm": [26.0]},
            "calibrations/": lambda: {
                "instrument": self._new_sprt(),
                "sub_ranges": ["TPW-Zn"],
                "measurements": _FITTED,
            },
            "calibrations/{id}/measurements/": lambda: {"measurements": _FITTED[:1]},
            "calibrations/{id}/typed-values/": lambda: {"values": []},
            "certificates/": lambda: {"calibration": some("calibrations/")},
            "certificates/{id}/approve/": lambda: {"password": self.password},
            "certificates/{id}/reissue/": lambda: {"kind": "amendment", "reason": "A reason"},
            "checks/": lambda: {
                "instrument": some("instruments/"),
                "checked_on": today,
                "resistance_ohm": 25.5,
                "current_ma": 1,
            },
            "checks/from-series/": lambda: {"series": some("series/")},
            "drift/{instrument}/interval/": lambda: {"interval_months": 7, "reason": "A reason"},
            "log-entries/": lambda: {
                "instrument": some("instruments/"),
                "happened_on": today,
                "event": "note",
                "text": "A note",
            },
            "look-backs/{id}/conclude/": lambda: {"conclusion": "Nothing is to be done."},
            "subscription/": lambda: {"mail": "digest"},
            "users/": lambda: {"username": f"N{next(_numbers)}", "password": self.password},
        }
        return bodies[route]() if route in bodies else None


def _only_taken(value, schema):
    if isinstance(value, list) and "items" in schema:
        return [_only_taken(each, schema["items"]) for each in value]
    if isinstance(value, dict) and (taken := schema.get("properties")):
        return {name: _only_taken(value[name], taken[name]) for name in value if name in taken}
    return value
