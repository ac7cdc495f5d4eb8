"""A certificate that the shocked reference spoilt before any check had shown the shock."""

from instruments.assurance.compare import SLOPES_PER_MK
from instruments.calibration.editing import set_typed_values
from instruments.calibration.runs import start_run, type_set_points
from instruments.certificates.approval import approve_certificate
from instruments.certificates.review import submit_for_review
from instruments.demo.calibrations import ROOM
from instruments.demo.checks import SHOCK_MK, SHOCKED
from instruments.demo.equipment import SIMULATED, months_ago, named
from instruments.demo.logs import BRIDGE, resistor_for
from instruments.register.equipment import add_customer, register_instrument
from instruments.register.kinds import Kind
from its90 import CallendarVanDusen
from labcal.accounts.models import User
from labcal.audit.actor import acting_as
from labcal.jobs.runner import run_queued_jobs

SCATTER = ("Reference: scatter (type A)", "Item: scatter (type A)")
SET_POINTS_C = (0.02, 30.01, 60.02, 99.98)
# 0.165 K high at 0 °C, where class A allows 0.15 K: the reference's 25 mK hide that.
PROBE = CallendarVanDusen(100.0645, 3.9083e-3, -5.775e-7)


def add_impact() -> None:
    technician, reviewer = (User.objects.get(username=name) for name in ("technician", "reviewer"))
    reference, day = named(SHOCKED), months_ago(1, days=18)
    certified = reference.current_record.sprt if reference.current_record else None
    assert certified
    shocked = 1 + SHOCK_MK * SLOPES_PER_MK["TPW"]
    rows = [
        (round(shocked * certified.resistance(t_c), 5), round(PROBE.resistance(t_c), 5))
        for t_c in SET_POINTS_C
    ]
    with acting_as(technician.username):
        owner = add_customer(
            name="Demonstration customer C", address="No address: it does not exist"
        )
        item = register_instrument(
            kind=Kind.PRT,
            model="Pt100 probe",
            serial="SIM-PT4",
            nominal_ohm=100,
            owner=owner,
            notes=SIMULATED,
        )
        details = {"received_on": months_ago(1, days=20), "condition": "Undamaged", **ROOM}
        run = start_run(
            technician,
            [reference],
            items=[item],
            details={**details, "tolerance_class": "A", "decision_rule": "simple"},
            medium=named("SIM-7012"),
            resistor=resistor_for(item),
            bridge=named(BRIDGE),
        )
        type_set_points(run, day, rows)
        set_typed_values(item.calibrations.get(), [{"row": row, "value": 0.3} for row in SCATTER])
        run_queued_jobs()
        draft = submit_for_review(item.calibrations.get(), technician, has_annex=False)
    with acting_as(reviewer.username):
        approve_certificate(draft, reviewer)
