"""The laboratory that is kept of a release. All its values are simulated.

A serial number says what its instrument is there for.
"""

from types import SimpleNamespace

from tests.formats.releases import inside, logs
from tests.formats.releases.inside import LAST_DAY, PASSWORD, Staff, command, days_ago, work
from tests.formats.releases.laboratory import calibrations, deviations, equipment, troubles


def _token(name, role):
    return command("token", name, "--role", role)["printed"].split()[-1]


def _hire():
    tokens = {"admin": _token("admin", "administrator")}
    admin = inside.Api(tokens["admin"])
    admin.patch(
        "laboratory/", name="Õhu Test Laboratory", address="Nowhere", time_zone="Europe/Tallinn"
    )
    for role in ("technician", "reviewer", "viewer"):
        details = {"full_name": f"Test {role}", "email": f"{role}@example.org", "role": role}
        admin.post("users/", username=role, password=PASSWORD, **details)
        tokens[role] = _token(role, role)
    work()
    return tokens | {"bridge-pc": _token("bridge-pc", "instrument")}


def _leave_work_waiting(staff):
    """Real work of each kind, and then one more job of every operation that has run."""
    from labcal.jobs.models import Job
    from labcal.jobs.queue import enqueue

    technician = staff.technician
    sheet = "Kind,Model,Serial number,Nominal resistance\nPRT,Pt100,FROM-SHEET,100\n"
    source = technician.upload("spreadsheet-imports/", "register.csv", sheet, holds="register")
    approved = staff.submit("APPROVED")
    work()
    route = f"spreadsheet-imports/{source['id']}/"
    technician.post(f"{route}confirm/", revision=technician.get(route)["revision"])
    staff.approve(approved)
    calibrations.typed_fixed_points(staff, "WAITING")
    staff.pc.upload("acquisitions/", "waiting.csv", logs.with_profile(days_ago(1)))

    latest = dict(Job.objects.order_by("id").values_list("operation", "record_id"))
    for operation, record_id in latest.items():
        if not Job.objects.filter(operation=operation, status="queued").exists():
            enqueue(operation, record_id and SimpleNamespace(pk=record_id))


def fill():
    """Returns the people's tokens."""
    from labcal.jobs.sweep import sweep

    inside.travel_to(days_ago(60))
    tokens = _hire()
    staff = Staff(tokens)
    equipment.register(staff)
    deviations.register_unfit_standards(staff)
    inside.travel_to(days_ago(1))
    equipment.check_and_study(staff)
    equipment.write_budgets(staff)
    calibrations.issue_one_of_each(staff)
    calibrations.leave_one_of_each_ready(staff)
    troubles.hold_checks(staff)
    deviations.accept_one_of_each(staff)
    calibrations.leave_unfinished(staff)
    troubles.map_and_grow_logs(staff)
    troubles.raise_alerts(staff)
    inside.travel_to(LAST_DAY)
    # Jobs of every operation must be recent: old ones are tidied away.
    staff.admin.patch("laboratory/", accreditation="None")
    staff.admin.patch("certificate-settings/", country_code="EE")
    (viewer,) = (user for user in staff.admin.all("users/") if user["role"] == "viewer")
    staff.admin.post(f"users/{viewer['id']}/reset-password/")
    for serial in ("DRAFT", "DEV-DRAFT"):
        staff.submit(serial, has_annex=True)
    sweep()
    work()
    sweep()  # it sends the mail of the alerts that the first one raised
    work()
    _leave_work_waiting(staff)
    return tokens
