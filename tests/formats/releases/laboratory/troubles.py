"""Held checks, logs that grow or are mapped again, and alerts."""

from tests.formats.releases import logs
from tests.formats.releases.inside import days_ago, work
from tests.formats.releases.laboratory import equipment
from tests.formats.releases.laboratory.calibrations import CUSTOMER


def _reduce(staff, series, reason="It was entered wrongly.", **changes):
    staff.technician.post(f"series/{series['id']}/reduce/", reason=reason, **changes)
    work()


def _check_from_a_file(staff, serial, ratio, hour, **context):
    upload = staff.send_log(
        f"{serial}.csv",
        logs.steady_log("time,ratio", [ratio], days_ago(45), hour),
        **{"is_check": True, "current_ma": 1, "resistor_temperature_c": 23},
        **staff.ids_of(instrument=serial, **{**equipment.ELECTRICS, **context}),
    )
    return upload["series"][0]


def _edit(staff, serial, **changes):
    staff.technician.patch(f"instruments/{staff.id_of(serial)}/", **changes)
    work()


def hold_checks(staff):
    """Each instrument whose serial number begins with HELD has one, for a cause of its own."""
    spoilt_by = {
        "HELD-NO-CELL": {"cell": None},
        "HELD-NO-CURRENT": {"current_ma": None},
        "HELD-NO-OHMS": {"resistor": None},
        "HELD-WRONG-CELL": {"cell": staff.id_of("Sn"), "settings": {"process": "steady"}},
    }
    for hour, (serial, changes) in enumerate(spoilt_by.items()):
        equipment.add_reference(staff, serial)
        _reduce(staff, _check_from_a_file(staff, serial, 0.255, hour, cell="TPW"), **changes)

    equipment.add_reference(staff, "HELD-OUTDATED")
    equipment.add_cell(staff, "CORRECTED-CELL")
    _check_from_a_file(staff, "HELD-OUTDATED", 0.255, 10, cell="CORRECTED-CELL")
    _edit(staff, "CORRECTED-CELL", immersion_depth_m=0.26)

    equipment.add_reference(staff, "HELD-NEEDS-A-LOOK")
    equipment.add_resistor(staff, "MISTYPED-RESISTOR")
    _check_from_a_file(
        staff, "HELD-NEEDS-A-LOOK", 0.255, 12, cell="TPW", resistor="MISTYPED-RESISTOR"
    )
    # Against this certificate the readings cannot be at the triple point.
    _edit(staff, "HELD-NEEDS-A-LOOK", nominal_ohm=28)
    equipment.certify(staff, "HELD-NEEDS-A-LOOK", "2025-01-10", **equipment.sprt_certificate(28))
    _edit(staff, "MISTYPED-RESISTOR", drift_ppm_per_year=0.2)
    staff.technician.post("checks/reduce-again/", instrument=staff.id_of("MISTYPED-RESISTOR"))
    work()

    for serial in ("HELD-RESISTOR", "CORRECTED-RESISTOR"):
        equipment.add_resistor(staff, serial)
    _check_from_a_file(staff, "HELD-RESISTOR", 1.0000001, 11, resistor="CORRECTED-RESISTOR")
    _edit(staff, "CORRECTED-RESISTOR", drift_ppm_per_year=0.2)

    for serial, depth_m in (("HELD-NO-DEPTH", None), ("HELD-TOO-DEEP", 1.5)):
        equipment.add_reference(staff, serial)
        equipment.add_cell(staff, cell := f"CELL-OF-{serial}")
        equipment.check_r_tpw(staff, serial, 45, 0.1, is_corrected=False, **staff.ids_of(cell=cell))
        _edit(staff, cell, immersion_depth_m=depth_m)


def _confirm(staff, upload, column, unit="ohm", **context):
    route = f"acquisitions/{upload['id']}/"
    channels = [{"column": column, "unit": unit}]
    staff.technician.post(f"{route}confirm/", channels=channels, remember="everything", **context)
    work()
    return staff.technician.get(route)["series"][0]


def map_and_grow_logs(staff):
    used = staff.ids_of(instrument="REFERENCE", cell="TPW", **equipment.ELECTRICS)
    upload = staff.send_log("profile.csv", logs.with_profile(days_ago(6)))
    _confirm(staff, upload, "Ch A", "ratio", current_ma=1, resistor_temperature_c=23.1, **used)

    def send(name, count):
        return staff.send_log(name, logs.growing(name, days_ago(5), count))

    edits = {"reason": "A door slammed.", "settings": {"excluded_readings": [3]}}
    _reduce(staff, send("carried.csv", 30)["series"][0], **edits)
    send("carried.csv", 40)

    upload = send("partly-carried.csv", 40)
    _reduce(staff, _confirm(staff, upload, "Left", current_ma=1), current_ma=2, **edits)
    _confirm(staff, upload, "Left", current_ma=0.5)

    upload = send("other-channel.csv", 40)
    _reduce(staff, _confirm(staff, upload, "First"), **edits)
    _confirm(staff, upload, "Second")


def raise_alerts(staff):
    equipment.check_r_tpw(staff, "SHOCKED", 3, 25)
    for serial, drifts_mk in {
        "NEAR-LIMIT": (0.9, 1.7, 2.6),
        "STEPPED": (0.0, 0.05, 2.0),
        "DRIFTING": (0.6, 1.2, 1.8),
    }.items():
        equipment.add_reference(staff, serial)
        for ago, drift_mk in zip((200, 110, 20), drifts_mk, strict=True):
            equipment.check_r_tpw(staff, serial, ago, drift_mk)
    for serial, ago, owner in (
        ("DUE", 340, None),
        ("CUSTOMERS-DUE", 330, CUSTOMER),
        ("CUSTOMERS-OVERDUE", 400, CUSTOMER),
    ):
        dates = {"stated_calibrated_on": days_ago(ago), "interval_months": 12}
        equipment.add(staff, "thermometer", serial, owner=owner, **dates)
    staff.send_log("empty.csv", "")
    work()
    (alert,) = staff.technician.all("alerts/", f"state=open&instrument={staff.id_of('DUE')}")
    staff.technician.post(f"alerts/{alert['id']}/acknowledge/", note="It is booked.")
