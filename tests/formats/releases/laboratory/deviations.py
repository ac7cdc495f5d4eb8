"""An accepted deviation of every sentence that a reviewer can be offered."""

from tests.formats.releases.inside import days_ago, work
from tests.formats.releases.laboratory import equipment
from tests.formats.releases.laboratory.calibrations import ANNEAL, typed_fixed_points, typed_pt100

STATUSES = ("away", "quarantined", "retired")
# R(TPW) as found, if it was measured, and then after each anneal, in µΩ above 25.5 Ω.
ANNEALS = {
    "DEV-NO-START": (None, [0]),
    "DEV-ONE-CYCLE": (90, [0]),
    "DEV-TWO-CYCLES": (190, [90, 0]),
    "DEV-SIX-CYCLES": (300, [240, 180, 120, 60, 2, 0]),
}


def register_unfit_standards(staff):
    """A status counts from the day on which it is set, so this comes before the measurements."""
    for status in STATUSES:
        equipment.add_reference(staff, status.upper(), status=status)
    equipment.add_resistor(staff, "OVERDUE", interval_months=6)
    equipment.add(staff, "bridge", "UNCALIBRATED")
    equipment.add_bath(staff, "NARROW", 10.5, 50)
    work()


def _at_tpw(micro_ohm, ago, **purpose):
    r_ohm = 25.5 + 1e-6 * micro_ohm
    return {"point": "TPW", "resistance_ohm": r_ohm, "measured_on": days_ago(ago), **purpose}


def accept_one_of_each(staff):
    unfit = {"medium": "NARROW", "resistor": "OVERDUE", "bridge": "UNCALIBRATED"}
    typed_pt100(staff, "DEV-STATUS", references=[status.upper() for status in STATUSES])
    typed_pt100(staff, "DEV-DRAFT", used=unfit)
    typed_pt100(staff, "DEV-HELD", references=["HELD-OUTDATED"], used={"resistor": "HELD-RESISTOR"})
    typed_pt100(staff, "DEV-PARTLY", used={"medium": "NARROW"})
    for serial, (as_found, annealed) in ANNEALS.items():
        before = [] if as_found is None else [_at_tpw(as_found, 30, purpose="as_found")]
        before += [_at_tpw(value, 29 - n, **ANNEAL) for n, value in enumerate(annealed)]
        typed_fixed_points(staff, serial, before)
    work()
    for serial in ("DEV-STATUS", "DEV-DRAFT", "DEV-HELD", "DEV-PARTLY", *ANNEALS):
        calibration = staff.calibration_of(serial)
        problems = calibration["problems"]
        assert problems and all(each["kind"] == "standard" for each in problems), (serial, problems)
        for problem in problems[:1] if serial == "DEV-PARTLY" else problems:
            staff.reviewer.post(
                f"calibrations/{calibration['id']}/deviations/",
                finding=problem["text"],
                justification="A later check showed no effect.",
            )
            work()
