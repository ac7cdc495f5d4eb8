"""Calibrations of every method and curve, from files and typed in, at every stage."""

from its90 import FIXED_POINTS, CallendarVanDusen, Thermocouple
from tests.formats.releases import logs
from tests.formats.releases.inside import days_ago, work
from tests.formats.releases.laboratory import equipment
from tests.formats.releases.laboratory.equipment import ELECTRICS, OHM_PER_MK, SPRT, add, measure

PT100 = CallendarVanDusen(100.052, 3.9091e-3, -5.79e-7, -4.2e-12)
TYPE_S = Thermocouple("S", [0, -3.1e-3, 1.2e-6])
DETAILS = {
    "received_on": days_ago(55),
    "condition": "Undamaged",
    "ambient_c": 22.6,
    "humidity_percent": 41,
    "procedure": "Procedure 1",
}
ANNEAL = {"purpose": "anneal", "anneal_c": 450, "anneal_hours": 4}
CUSTOMER = 1


def _t90_c(point):
    return FIXED_POINTS[point].t90_c


def _start(staff, serial, measurements, **details):
    return staff.technician.post(
        "calibrations/",
        instrument=staff.id_of(serial),
        measurements=measurements,
        **{**DETAILS, **details},
    )


def _template(staff, name):
    versions = staff.technician.all("budget-templates/", f"name={name}")
    return max(version["id"] for version in versions)


def _fixed_points_from_files(staff, serial, ago, **owner):
    add(staff, "sprt", serial, nominal_ohm=25.5, **owner)
    equipment.study_thermometer(staff, serial)
    rows = [
        {"series": measure(staff, serial, "TPW", 25.50006, ago + 3), "purpose": "as_found"},
        {"series": measure(staff, serial, "TPW", 25.500004, ago + 2, 8), **ANNEAL},
        {"series": measure(staff, serial, "TPW", 25.5, ago + 2, 15), **ANNEAL},
    ]
    for day, point in ((ago + 1, "Zn"), (ago, "Sn")):
        rows += [
            {"series": measure(staff, serial, point, SPRT.resistance(_t90_c(point)), day, 7)},
            {"series": measure(staff, serial, "TPW", 25.5, day, 15)},
        ]
    template = _template(staff, "Fixed points")
    _start(staff, serial, rows, sub_ranges=["TPW-Zn"], template=template, agreed_interval_months=24)


def typed_fixed_points(staff, serial, before=(), **details):
    """`before` has the measurements as found and after anneals."""
    add(staff, "sprt", serial, nominal_ohm=25.5, owner=CUSTOMER)
    rows = [
        {
            "resistance_ohm": round(SPRT.resistance(_t90_c(point)), 7),
            "zero_current_ohm": round(SPRT.resistance(_t90_c(point)) - 1.3e-4, 7),
            "u_type_a": 3e-6,
            "measured_on": days_ago(20),
            **staff.ids_of(cell=point, **ELECTRICS),
        }
        for point in ("Zn", "Sn", "TPW")
    ]
    details = {"sub_ranges": ["TPW-Zn"], "template": _template(staff, "Fixed points"), **details}
    return _start(staff, serial, [*before, *rows], **details)


def _thermocouple(staff, serial, from_files, **details):
    add(staff, "thermocouple", serial, thermocouple_type="S", owner=CUSTOMER)
    rows = []
    for ago, point in ((33, "Al"), (32, "Zn"), (31, "Sn")):
        emf_mv, cell = TYPE_S.emf_mv(_t90_c(point)), staff.ids_of(cell=point)
        if from_files:
            log = logs.steady_log("time,emf", [emf_mv], days_ago(ago), scatter=1e-5)
            context = {"column": "emf", "unit": "mV", "instrument": staff.id_of(serial), **cell}
            (series,) = staff.send_log(f"{serial}-{point}.csv", log, **context)["series"]
            rows.append({"series": series["id"]})
        else:
            rows.append({"emf_uv": round(1000 * emf_mv, 2), "measured_on": days_ago(ago), **cell})
    _start(staff, serial, rows, **details)


def _cell(staff, serial, from_files):
    add(staff, "cell", serial, fixed_point="TPW", immersion_depth_m=0.27, owner=CUSTOMER)
    rows = []
    for ago, offset_mk in ((36, -0.071), (35, -0.058)):
        for hour, cell, r_ohm in ((9, "TPW", 25.5), (11, serial, 25.5 + OHM_PER_MK * offset_mk)):
            if from_files:
                rows.append({"series": measure(staff, "REFERENCE", cell, r_ohm, ago, hour, "TPW")})
            else:
                used = staff.ids_of(cell=cell, **ELECTRICS)
                rows.append({"resistance_ohm": r_ohm, "measured_on": days_ago(ago), **used})
    _start(staff, serial, rows, current_ma=0 if from_files else 1)


def _pt100s_from_a_log(staff, serials, references):
    for serial in serials:
        add(staff, "prt", serial, nominal_ohm=100, owner=CUSTOMER)
    curves = dict.fromkeys(references, SPRT) | dict.fromkeys(serials, PT100)
    log = logs.bath_log(curves, 100, [0.52, 50.01, 100.02, 149.98, 0.51], days_ago(25))
    upload = staff.send_log("bath.csv", log)
    staff.technician.post(
        f"acquisitions/{upload['id']}/confirm/",
        channels=[
            {"column": f"Ratio {serial}", "unit": "ratio", "instrument": staff.id_of(serial)}
            for serial in curves
        ],
        current_ma=1,
        resistor_temperature_c=23.02,
        **staff.ids_of(**ELECTRICS),
    )
    work()
    staff.technician.post(
        "runs/",
        medium=staff.id_of("BATH"),
        references=[staff.id_of(serial) for serial in references],
        uploads=[upload["id"]],
        details={**DETAILS, "tolerance_class": "A", "decision_rule": "four_states"},
    )


def typed_run(staff, serial, shown, set_points_c, references=("REFERENCE",), used=None, **options):
    """`shown` gives the item's reading at a temperature; `used` replaces the usual equipment."""
    run = staff.technician.post(
        "runs/",
        references=[staff.id_of(each) for each in references],
        items=[staff.id_of(serial)],
        purpose=options.pop("purpose", "result"),
        details={**DETAILS, **options},
        **staff.ids_of(**{"medium": "BATH", **ELECTRICS, **(used or {})}),
    )
    rows = [
        [*[round(SPRT.resistance(t_c), 6)] * len(references), round(float(shown(t_c)), 5)]
        for t_c in set_points_c
    ]
    route = f"runs/{run['id']}/"
    staff.technician.send("PUT", f"{route}readings/", measured_on=days_ago(15), rows=rows)
    return staff.technician.get(route)


def typed_pt100(staff, serial, set_points_c=(0.52, 60.02), **options):
    add(staff, "prt", serial, nominal_ohm=100, owner=CUSTOMER)
    return typed_run(staff, serial, PT100.resistance, set_points_c, **{"curve": "none", **options})


def issue_one_of_each(staff):
    """OWN-REFERENCE is certified here, and then serves as a reference."""
    _fixed_points_from_files(staff, "OWN-REFERENCE", 40)
    _thermocouple(staff, "ISSUED-COUPLE", from_files=True)
    _cell(staff, "ISSUED-CELL", from_files=True)
    class_a = {"tolerance_class": "A", "decision_rule": "simple"}
    typed_pt100(staff, "WITHDRAWN", references=["SHOCKED"], **class_a)
    work()
    staff.issue("OWN-REFERENCE", has_annex=True)
    pt100s = ["ISSUED-PT100", "DRAFT", "READY-CVD"]
    _pt100s_from_a_log(staff, pt100s, references=["REFERENCE", "OWN-REFERENCE"])
    work()
    for serial in ("ISSUED-PT100", "ISSUED-COUPLE", "ISSUED-CELL"):
        staff.issue(serial)
    staff.amend("ISSUED-CELL", "The customer asked for the budget.")
    withdrawn = staff.issue("WITHDRAWN")
    staff.reviewer.post(f"certificates/{withdrawn['id']}/withdraw/", reason="A wrong reference.")


def leave_one_of_each_ready(staff):
    _fixed_points_from_files(staff, "READY-SPRT", 28, owner=CUSTOMER)
    student = typed_fixed_points(staff, "READY-STUDENT", template=_template(staff, "Student"))
    typed = [
        {"row": "Typed each time", "value": 0.2},
        {"row": "Typed each time", "point": "Sn", "value": 0.3},
    ]
    staff.technician.send("PUT", f"calibrations/{student['id']}/typed-values/", values=typed)
    _thermocouple(staff, "READY-COUPLE", False, tolerance_k=1, decision_rule="guard_band")
    _cell(staff, "READY-CELL", from_files=False)

    add(staff, "sprt", "READY-ITS90", nominal_ohm=25.5, owner=CUSTOMER)
    item = SPRT.with_r_tpw(25.48)
    set_points_c = (100.02, 231.9, 419.4)
    typed_run(staff, "READY-ITS90", item.resistance, set_points_c, sub_ranges=["TPW-Zn"])
    at_tpw = {"resistance_ohm": 25.48, "u_type_a": 3e-6, "measured_on": days_ago(14)}
    staff.technician.post(
        f"calibrations/{staff.calibration_of('READY-ITS90')['id']}/measurements/",
        measurements=[at_tpw | staff.ids_of(cell="TPW", **ELECTRICS)],
    )

    add(staff, "thermometer", "READY-POLYNOMIAL", owner=CUSTOMER)
    judged = {"resolution_k": 0.001, "tolerance_k": 0.05, "decision_rule": "guard_band"}
    typed_run(
        staff, "READY-POLYNOMIAL", lambda t_c: t_c + 0.08, (0.5, 100), purpose="as_found", **judged
    )
    run = typed_run(
        staff,
        "READY-POLYNOMIAL",
        lambda t_c: round(t_c + 0.004 + 2e-4 * t_c - 7e-7 * t_c**2, 3),
        (-20, 0.5, 30, 50, 100, 150),
    )
    left_out = run["set_points"][2]["id"]
    staff.technician.post(f"set-points/{left_out}/leave-out/", reason="The stirrer had stopped.")

    add(staff, "thermocouple", "READY-COUPLE-IN-BATH", thermocouple_type="S", owner=CUSTOMER)
    typed_run(
        staff, "READY-COUPLE-IN-BATH", lambda t_c: 1000 * TYPE_S.emf_mv(t_c), (100, 200, 300, 400)
    )
    typed_pt100(
        staff,
        "READY-NO-CURVE",
        references=["SHOCKED"],
        tolerance_class="AA",
        decision_rule="simple",
    )
    work()


def leave_unfinished(staff):
    for serial in ("APPROVED", "SENT-BACK", "CANCELLED"):
        typed_pt100(staff, serial)
    typed_pt100(staff, "BLOCKED-BY-REFERENCE", references=["HELD-OUTDATED"])
    typed_pt100(staff, "BLOCKED-BY-RESISTOR", used={"resistor": "HELD-RESISTOR"})
    typed_fixed_points(staff, "INCOMPLETE", template=_template(staff, "Student"))
    work()
    returned = staff.submit("SENT-BACK")
    staff.reviewer.post(f"certificates/{returned['id']}/send-back/", reason="Add a remark.")
    cancelled = staff.calibration_of("CANCELLED")
    staff.technician.post(f"calibrations/{cancelled['id']}/cancel/", reason="It broke.")
    work()
