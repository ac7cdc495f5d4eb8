"""A visit to a kept laboratory: what a program reads there, and what people then do.

The release itself was visited in the same way, and its answers are kept. So a step may use only
what that release promised, and a changed step needs the release to answer again (see make.py).
"""

import hashlib
import re
import tempfile
from pathlib import Path

from django.test import Client

from labcal import __version__
from tests.formats.releases import logs
from tests.formats.releases.inside import PASSWORD, command, days_ago, travel_to, work
from tests.support.pdfs import pdf_text

LISTS = [
    *("acquisitions", "alerts", "budget-templates", "calibration-records", "calibrations"),
    *("certificates", "checks", "cmcs", "coefficients", "customers", "drift", "import-profiles"),
    *("instruments", "jobs", "log-entries", "reductions", "results", "runs", "series"),
    *("spreadsheet-imports", "studies", "users"),
]
SETTINGS = ["laboratory", "alert-settings", "certificate-settings"]
STANDARDS = ("sprt", "prt", "resistor", "bridge", "cell", "bath")
# A standard of each kind, and those that only a check, or a certificate of ours, leads to.
FAULTY = ["SHOCKED", "OWN-REFERENCE", "Zn", "CHECK-CELL", "CHECK-RESISTOR", "OVERDUE", "NARROW"]
READY = [
    *("READY-SPRT", "READY-STUDENT", "READY-COUPLE", "READY-CELL", "READY-CVD", "READY-ITS90"),
    *("READY-POLYNOMIAL", "READY-COUPLE-IN-BATH", "READY-NO-CURVE"),
    *("DEV-STATUS", "DEV-HELD", "DEV-SIX-CYCLES"),
]
DRAFTS = ["DRAFT", "DEV-DRAFT"]
BLOCKED = {"BLOCKED-BY-REFERENCE": "HELD-OUTDATED", "BLOCKED-BY-RESISTOR": "HELD-RESISTOR"}
# What differs each time that work is done.
_BY_CHANCE = {"job", "result", "software", "verification_url", "draft", "pdf", "dcc", "evidence"}


def _lasting(reply):
    if isinstance(reply, list):
        return [_lasting(each) for each in reply]
    if not isinstance(reply, dict):
        return reply
    return {
        name: _lasting(value)
        for name, value in reply.items()
        if name not in _BY_CHANCE and (not name.endswith("_at") or name == "started_at")
    }


def _by_id(records):
    return {str(record["id"]): record for record in records}


def _serials(staff):
    return {item["id"]: item["serial"] for item in staff.technician.all("instruments/")}


def _standing_of(staff, serial):
    """Its latest calibration, and the result that this has now."""
    calibration = staff.calibration_of(serial)
    result = calibration["result"] and staff.technician.get(f"results/{calibration['result']}/")
    del calibration["started_at"]
    stated = result and {name: result[name] for name in ("outcome", "particulars", "warnings")}
    return {"calibration": _lasting(calibration), "stated": stated}


def _verified(staff, certificate):
    with tempfile.TemporaryDirectory() as folder:
        bundle = Path(folder) / "evidence.zip"
        bundle.write_bytes(staff.technician.download(f"certificates/{certificate['id']}/evidence/"))
        report = command("verify", bundle)
    return {"certificate": _lasting(certificate), "verify": report["status"]}


def _impact(staff, serial, query=""):
    return staff.technician.get(f"instruments/{staff.id_of(serial)}/impact/?{query}")


def read(staff):
    replies = {name: staff.admin.all(f"{name}/") for name in LISTS}
    replies |= {name: staff.admin.get(f"{name}/") for name in SETTINGS}
    # A later release may ship more templates, queue work in a migration, and rename operations.
    replies["budget-templates"] = _by_id(replies["budget-templates"])
    replies["jobs"] = {str(job["id"]): job["status"] for job in replies["jobs"]}
    replies["changes"] = _by_id(staff.admin.all("changes/", "record_type=calibration.deviation"))
    replies["traceability"] = {
        str(each["id"]): staff.admin.get(f"certificates/{each['id']}/traceability/")
        for each in replies["certificates"]
    }
    replies["drift of each"] = {
        serial: staff.admin.get(f"drift/{staff.id_of(serial)}/")
        for serial in ("REFERENCE", "SHOCKED", "STEPPED", "HELD-OUTDATED", "RESISTOR", "TPW")
    }
    return replies


def assess_faults(staff):
    return {serial: _impact(staff, serial, "offset=2&since=2024-01-01") for serial in FAULTY}


def run_waiting_jobs(staff):
    waiting = staff.admin.all("jobs/", "status=queued")
    work()
    return {
        "operations": sorted({job["operation"] for job in waiting}),
        "jobs": {
            str(job["id"]): staff.admin.get(f"jobs/{job['id']}/")["status"] for job in waiting
        },
        "imported": staff.technician.all("instruments/", "serial=FROM-SHEET"),
        "calculated": _standing_of(staff, "WAITING"),
        "issued": _verified(staff, staff.certificate_of("APPROVED")),
        "read": _lasting(staff.technician.all("series/", "is_superseded=false")),
        # The daily evaluation was among the jobs.
        **{name: _lasting(staff.admin.all(f"{name}/")) for name in ("alerts", "checks", "drift")},
    }


def calculate_again(staff):
    serials = _serials(staff)
    still_open = [
        each
        for each in staff.technician.all("calibrations/", "is_locked=false")
        if not each["cancel_reason"]
    ]
    for calibration in still_open:
        staff.technician.post(f"calibrations/{calibration['id']}/calculate/")
    work()
    return {
        "open": {
            serials[each["instrument"]]: _standing_of(staff, serials[each["instrument"]])
            for each in still_open
        },
        "drafts": {serial: _lasting(staff.certificate_of(serial)) for serial in DRAFTS},
    }


def approve_drafts(staff):
    for serial in DRAFTS:
        draft = staff.certificate_of(serial)
        staff.approve(staff.submit(serial) if draft["status"] == "void" else draft)
    work()
    return {serial: _verified(staff, staff.certificate_of(serial)) for serial in DRAFTS}


def amend(staff):
    earlier = staff.certificate_of("ISSUED-COUPLE")
    amendment = staff.amend("ISSUED-COUPLE", "The budget is added.")
    return {
        "earlier": staff.technician.get(f"certificates/{earlier['id']}/")["status"],
        "amendment": _verified(staff, amendment),
        **_standing_of(staff, "ISSUED-COUPLE"),
    }


def send_logs(staff):
    uploads = {name: logs.growing(name, days_ago(5), 50) for name in logs.GROWING}
    uploads["new.csv"] = logs.with_profile(days_ago(0))
    return {name: _lasting(staff.send_log(name, text)) for name, text in uploads.items()}


def release_held_checks(staff):
    """Nobody asks for a calculation here: a blocked calibration must notice by itself."""
    seen = {}
    for serial, standard in BLOCKED.items():
        calibration = staff.calibration_of(serial)["id"]
        refused = staff.technician.attempt("POST", "certificates/", calibration=calibration)
        staff.technician.post("checks/reduce-again/", instrument=staff.id_of(standard))
        work()
        seen[serial] = {"submitting": refused.status_code, **_standing_of(staff, serial)}
    return seen


def wait_for_escalation(staff):
    travel_to(days_ago(-9))
    staff.admin.patch("alert-settings/", escalate_after_days=7)  # it starts the evaluation
    work()
    return _lasting(staff.admin.all("alerts/", "state=open"))


def hash_issued_files(staff):
    """Of the certificates that the release issued, after all else that the visit did."""
    return {
        f"{each['number']} {part}": hashlib.sha256(
            staff.technician.download(f"certificates/{each['id']}/{part}/")
        ).hexdigest()
        for each in staff.technician.all("certificates/")
        if each["issued_on"] and each["issued_on"] < str(days_ago(0))
        for part in ("pdf", "dcc", "evidence")
    }


def assess_every_standard(staff):
    own = [
        item["serial"]
        for item in staff.technician.all("instruments/")
        if item["kind"] in STANDARDS and item["owner"] is None
    ]
    return {
        serial: {
            "by its checks": _impact(staff, serial),
            "given": _impact(staff, serial, "offset=-3&since=2024-01-01"),
        }
        for serial in own
    }


def _addresses(reply):
    """The pages that replies point to."""
    for name, value in reply.items() if isinstance(reply, dict) else enumerate(reply):
        if isinstance(value, dict | list):
            yield from _addresses(value)
        elif name in ("url", "page") and str(value).startswith("/"):
            yield value


def open_pages(staff):
    browser, public = Client(headers={"Host": "localhost"}), Client(headers={"Host": "localhost"})
    # Nobody can log in until an administrator has a password.
    staff.admin.post(
        "users/", username="it", full_name="IT", role="administrator", password=PASSWORD
    )
    browser.post("/login/", {"username": "reviewer", "password": PASSWORD})
    replies = {name: staff.admin.all(f"{name}/") for name in ("alerts", "results", "studies")}
    addresses = {"/", *_addresses(replies)}
    for name in ("calibrations", "certificates", "checks", "runs"):
        addresses |= {f"/{name}/{each['id']}/" for each in staff.admin.all(f"{name}/")}
    seen = {address: browser.get(address) for address in sorted(addresses)}
    for certificate in staff.admin.all("certificates/"):
        if certificate["pdf"]:
            seen[certificate["number"]] = public.get(certificate["verification_url"])
    return {address: page.status_code for address, page in seen.items()}


def print_certificates(staff):
    """The clock and the seal are the same at each visit; the version and the address are not."""
    printed = {}
    for serial in READY:
        staff.technician.post(f"calibrations/{staff.calibration_of(serial)['id']}/calculate/")
        work()
        for problem in (calibration := staff.calibration_of(serial))["problems"]:
            accepted = {"finding": problem["text"], "justification": "Known."}
            staff.reviewer.post(f"calibrations/{calibration['id']}/deviations/", **accepted)
            work()
        certificate = staff.issue(serial, has_annex=True)
        route = f"certificates/{certificate['id']}/"
        texts = {
            "pdf": pdf_text(staff.technician.download(f"{route}pdf/")),
            "dcc": staff.technician.download(f"{route}dcc/").decode(),
        }
        address = r"\s*".join(map(re.escape, certificate["verification_url"]))  # it may wrap
        printed[serial] = {
            part: re.sub(address, "ADDRESS", text)
            .replace(f"LabCal {__version__}", "LabCal VERSION")
            .replace(f">{__version__}<", ">VERSION<")
            for part, text in texts.items()
        } | {"verify": _verified(staff, certificate)["verify"]}
    return printed


# Each visit begins with the laboratory as it was kept, and each step builds on those before it.
VISITS = {
    "short": [
        *(read, assess_faults, run_waiting_jobs, calculate_again, approve_drafts, amend),
        *(send_logs, release_held_checks, wait_for_escalation, hash_issued_files),
    ],
    "long": [assess_every_standard, open_pages, print_certificates],
}
