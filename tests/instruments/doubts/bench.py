"""A laboratory that is driven through the API, and thermometers whose truth is the oracle's."""

from functools import cache

from django.core.files.uploadedfile import SimpleUploadedFile

from labcal.jobs.runner import run_queued_jobs
from tests.its90 import oracle
from tests.support import builders
from tests.support.builders import days_ago, register
from tests.support.calibrations import bath, standard_template

T_C = {"TPW": 0.01, "Ga": 29.7646, "In": 156.5985, "Sn": 231.928, "Zn": 419.527}
# dWr/dT in 1/K, from the Supplementary Information for the ITS-90.
SLOPE = {"TPW": 3.9885e-3, "Ga": 3.9524e-3, "In": 3.8010e-3, "Sn": 3.7127e-3, "Zn": 3.4954e-3}
SPRT, PT100 = (-1.21e-4, -9.9e-6), (-0.0199, -6e-5)


@cache
def ratio(t_c, deviation=SPRT):
    name = "TPW-Zn" if t_c >= 0 else "Hg-Ga" if t_c >= -39 else "Ar-TPW"
    return oracle.resistance(name, t_c, dict(zip("ab", deviation, strict=True))) / oracle.R_TPW


def at(point, warmer_mk=0, r_tpw_ohm=25.5, **more):
    """A typed measurement of an SPRT in a cell, with a U that the budget need not give."""
    r_ohm = r_tpw_ohm * (ratio(T_C[point]) + SLOPE[point] * warmer_mk / 1000)
    usual = {"measured_on": days_ago(2), "expanded_u_mk": 0.3 if point == "TPW" else 1.4}
    return {"point": point, "resistance_ohm": r_ohm, **usual, **more}


def sound():
    return [at("TPW"), at("Zn"), at("TPW"), at("Sn"), at("TPW")]


def knocked(r_tpw_ohm, by_mk):
    return r_tpw_ohm * (1 + SLOPE["TPW"] * by_mk / 1000)


def reference(r_tpw_ohm=25.5, certified_days_ago=100, sub_ranges=("TPW-Zn",), at_ma=1, **details):
    instrument = register("sprt", **{"nominal_ohm": 25.5, "interval_months": 48, **details})
    builders.certify(
        instrument,
        days_ago(certified_days_ago),
        coefficients={name: dict(zip("ab", SPRT, strict=True)) for name in sub_ranges},
        r_tpw_ohm=r_tpw_ohm,
        current_ma=at_ma,
        expanded_u_mk=2,
    )
    return instrument


def pt100(r_tpw_ohm=100.0, certified_at_c=()):
    instrument = register("prt", nominal_ohm=100)
    if certified_at_c:
        points = [
            {"t90_c": t_c, "resistance_ohm": r_tpw_ohm * ratio(t_c, PT100), "expanded_u_mk": 8}
            for t_c in certified_at_c
        ]
        builders.certify(instrument, days_ago(300), points=points, current_ma=1)
    return instrument


class Job:
    """A calibration, as a program sees it."""

    def __init__(self, client, number):
        self.client, self.number = client, number

    @property
    def state(self):
        run_queued_jobs()
        return self.client.get(f"calibrations/{self.number}/").json()

    def again(self):
        self.client.post(f"calibrations/{self.number}/calculate/")
        return self

    @property
    def codes(self):
        return [each["code"] for each in self.state["problems"]]

    @property
    def said(self):
        return " ".join(each["text"] for each in self.state["problems"])

    @property
    def result(self):
        state = self.state
        assert state["result"], state["problems"]
        return self.client.get(f"results/{state['result']}/").json()

    @property
    def solution(self):
        return self.result["outcome"]["solutions"][0]

    def point(self, name):
        return next(each for each in self.solution["points"] if each["name"] == name)

    def row_mk(self, point, name):
        rows = (each for each in self.point(point)["budget"]["rows"] if each["name"] == name)
        return sum(abs(each["u"] * each["sensitivity"]) for each in rows)


class Bench:
    def __init__(self, client):
        self.client, self.templates = client, {}

    def post(self, path, method="post", **values):
        reply = getattr(self.client, method)(path, values, format="json")
        assert reply.status_code < 300, reply.json()
        run_queued_jobs()
        return reply.json()

    def template(self, method, typed):
        if method not in self.templates:
            self.templates[method] = standard_template(method, typed).pk
        return self.templates[method]

    def in_cells(self, *measurements, item=None, **details):
        item = item or register("sprt", nominal_ohm=25.5)
        if item.kind in ("sprt", "prt"):
            details.setdefault("sub_ranges", ["TPW-Zn"])
        made = self.post("calibrations/", instrument=item.pk, measurements=measurements, **details)
        return Job(self.client, made["id"])

    def compare(self, items, rows, standard=None, days=2, run=None, **details):
        """A job for each item. A row has the reference's reading, and then each item's."""
        run = {"medium": bath().pk, "references": [(standard or reference()).pk], **(run or {})}
        readings = {
            "measured_on": days_ago(days),
            "references_in_celsius": details.pop("in_celsius", False),
            "references_current_ma": details.pop("references_ma", None),
        }
        details = {"template": self.template("comparison", 1.0), **details}
        made = self.post("runs/", items=[each.pk for each in items], details=details, **run)
        if rows:
            self.post(f"runs/{made['id']}/readings/", "put", rows=rows, **readings)
        return [Job(self.client, each["calibration"]) for each in made["items"]]

    def upload(self, lines, instruments):
        """A log in ohms, with the instrument of each column."""
        log = SimpleUploadedFile("bath.csv", "\n".join(lines).encode())
        number = self.client.post("acquisitions/", {"file": log}, format="multipart").json()["id"]
        run_queued_jobs()
        channels = [
            {"column": column, "unit": "ohm", "instrument": each.pk}
            for column, each in instruments.items()
        ]
        self.post(f"acquisitions/{number}/confirm/", channels=channels, current_ma=1)
        return number

    def check(self, standard, days, drift_mk=0, **values):
        values = {"resistance_ohm": knocked(25.5, drift_mk), "current_ma": 1, **values}
        return self.post("checks/", instrument=standard.pk, checked_on=days_ago(days), **values)


def pt100_rows(*t_c, r_tpw_ohm=100.0):
    return [[25.5 * ratio(each), r_tpw_ohm * ratio(each, PT100)] for each in t_c]
