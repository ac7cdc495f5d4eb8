"""The laboratory in the backup that every later version must restore.

`fill` and `as_stored` run inside an installation. `EXPECTED` must hold for every kept archive.
"""

from datetime import UTC, date, datetime

from django.conf import settings
from django.contrib.auth.hashers import check_password

from instruments.acquisition.models import Acquisition
from instruments.certificates.models import Certificate
from instruments.certificates.proof.key_file import GENERATED_NAME
from instruments.register.models import Instrument
from labcal.accounts.models import User
from labcal.audit.models import Change
from labcal.jobs.models import Job
from labcal.laboratory.details import set_up, update_laboratory
from labcal.laboratory.models import Laboratory
from labcal.operations.chain import link_changes
from labcal.search.matching import matching
from tests.support import builders
from tests.support.calibrations import ipq_calibration
from tests.support.certificates import issued
from tests.support.fixtures import PASSWORD

NAME = "Õhu labor, Ω"
MOMENT = datetime(2025, 3, 4, 5, 6, 7, 890123, UTC)
AWKWARD_FLOATS = [0.1 + 0.2, 1e22, 1e23, 5e-324, -0.0, 1.0, 1.7976931348623157e308]
LOG = "time,ratio\n2025-03-04 09:15:00,1.25\n2025-03-04 09:15:10,1.75\n"
KEYS = {"secret-key": "not-a-secret-" * 5, "seal-placeholder": "not a key"}

EXPECTED = {
    "laboratory": [NAME, "Europe/Tallinn", 0.30000000000000004],
    "can_log_in": True,
    "thermometer": [25.319871, {"TPW-Zn": {"a": -0.00012134, "b": -9.919e-06}}],
    "upload": [LOG, 1.5],
    "found_by_name": ["run.csv"],
    "change": ["2025-03-04 05:06:07.890123+00:00", AWKWARD_FLOATS],
    "certificate": ["issued", "25.319871", ["25.31987", "47.922451", "65.039218"], True],
    "keys": KEYS,
    "no_id_is_given_twice": True,
}


def fill():
    for name, content in KEYS.items():
        (settings.DATA_DIR / name).write_text(content)
    details = {"name": NAME, "address": "1 Kelvin Street", "time_zone": "Europe/Tallinn"}
    set_up("admin", "Test administrator", PASSWORD, **details)
    update_laboratory(drift_limit_mk=0.1 + 0.2)
    builders.sprt(date(2025, 1, 15), serial="1842")
    builders.upload(LOG)
    issued(ipq_calibration(User.objects.get(username="admin")))
    (settings.DATA_DIR / GENERATED_NAME).unlink()  # no private key goes into the repository
    Change.objects.create(
        at=MOMENT,
        actor="awkward",
        action="changed",
        record_type="laboratory.laboratory",
        record_id=1,
        before={},
        after={"longer key": None, "z": AWKWARD_FLOATS},
    )
    link_changes()
    for _ in range(100):  # the highest ids belong to rows that are gone
        gone = Job.objects.create(operation="none", status="done")
        last_id = gone.pk
        gone.delete()
    Job.objects.filter(pk=1).update(record_id=last_id, operation="last id")


def as_stored():
    laboratory, upload = Laboratory.current(), Acquisition.objects.get()
    sprt = Instrument.objects.get(serial="1842").current_record.sprt
    change = Change.objects.get(actor="awkward")
    certificate = Certificate.objects.get()
    main = certificate.statement.outcome.main
    new_job = Job.objects.create(operation="none", status="done")
    return {
        "laboratory": [laboratory.name, laboratory.time_zone, laboratory.drift_limit_mk],
        "can_log_in": check_password(PASSWORD, User.objects.get(username="admin").password),
        "thermometer": [sprt.r_tpw_ohm, {k: dict(v) for k, v in sprt.coefficients.items()}],
        "upload": [upload.file.path.read_text(), upload.current_series[0].mean],
        "found_by_name": [
            each.file.name for each in matching(Acquisition.objects.all(), ["file_name"], "RUN", 1)
        ],
        "change": [change.at, [float(number) for number in change.after["z"]]],
        "certificate": [
            certificate.status,
            main.curve.r_tpw_text,
            [point.value_text for point in main.points],
            certificate.pdf.path.read_bytes().startswith(b"%PDF"),
        ],
        "keys": {name: (settings.DATA_DIR / name).read_text() for name in KEYS},
        "no_id_is_given_twice": new_job.pk > Job.objects.get(operation="last id").record_id,
    }
