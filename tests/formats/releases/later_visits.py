"""Visits that use what a kept release did not have, so there are no answers of its own to them."""

import tempfile
import zipfile
from pathlib import Path

from django.test import Client

from tests.formats.releases.inside import PASSWORD, command, days_ago, work
from tests.formats.releases.visit import VISITS, hash_issued_files


def _certified(staff):
    certificates = [each for each in staff.admin.all("certificates/") if each["number"]]
    calibrations = staff.admin.all("calibrations/", "is_locked=true")
    results = [staff.admin.all("results/", f"calibration={each['id']}") for each in calibrations]
    return {"certificates": certificates, "calibrations": calibrations, "results": results}


def look_back(staff):
    """Nobody asks for it: the scheduler's first round starts it."""
    from labcal.jobs.sweep import sweep

    work()
    before = _certified(staff)
    sweep()
    work()
    (done,) = staff.reviewer.all("look-backs/")
    staff.admin.post(
        "users/", username="it", full_name="IT", role="administrator", password=PASSWORD
    )
    browser = Client(headers={"Host": "localhost"})
    browser.post("/login/", {"username": "reviewer", "password": PASSWORD})
    return {
        "before": before,
        "after": _certified(staff),
        "look_back": done,
        "doubts": staff.reviewer.all("look-back-doubts/"),
        "serials": {each["id"]: each["serial"] for each in staff.admin.all("instruments/")},
        "pages": {path: browser.get(path).text for path in ("/", f"/look-backs/{done['id']}/")},
    }


def fetch_customers_bundles(staff):
    """Of the certificates that the release issued: by whole bundle, the report and the contents."""
    seen = {}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "bundle.zip"
        for each in staff.technician.all("certificates/"):
            if each["issued_on"] and each["issued_on"] < str(days_ago(0)):
                route = f"certificates/{each['id']}/customer-evidence/"
                path.write_bytes(staff.technician.download(route))
                with zipfile.ZipFile(path) as archive:
                    members = (archive.read(name) for name in archive.namelist())
                    text = b"\n".join(members).decode(errors="replace")
                seen[each["evidence"]["sha256"]] = {**command("verify", path), "text": text}
    return seen


LATER_VISITS = {
    "short": [*VISITS["short"], fetch_customers_bundles],
    "look back": [look_back, hash_issued_files],
}
