"""A reference's drift, and the equipment behind the R(TPW) that it is used with."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from instruments.assurance.models import Check
from instruments.calibration.gathering import uncertainties
from instruments.calibration.gathering.drift import AroundDay
from instruments.calibration.gathering.ledger import Ledger
from instruments.calibration.gathering.other_certificates import shift_of_w
from instruments.engine.criteria import Criterion
from instruments.engine.filling import RecordedUncertainty, bounded
from instruments.engine.findings import Rule, Weight, met
from instruments.engine.particulars import OF_A_CHECK
from instruments.engine.sensors.platinum import ohm_per_mk
from instruments.methods.comparison import budget
from instruments.register.models import CalibrationRecord, Instrument
from instruments.register.resistors import years_since
from its90 import FIXED_POINTS, reference_ratio, reference_slope
from its90.drift.trend import SHORTEST_SPAN_YEARS
from its90.fixed_points import TPW_C

CHECK_NAMES_NO_CELL = Rule(
    "check_names_no_cell",
    Weight.WARNING,
    "{name} is used with the R(TPW) of its check of {checked_on}, which names no cell. U holds "
    "only the uncertainty that was entered with that check.",
    Criterion.CHAIN,
)


def _of_gallium(around: AroundDay, t_c: float) -> Iterator[RecordedUncertainty]:
    """Nothing corrects for a change of W(Ga), and it grows with W − 1."""
    quantity, gallium_c = Check.Quantity.W_GA, FIXED_POINTS["Ga"].t90_c
    seen = max([around.before(quantity), *around.after(quantity)], key=lambda s: abs(s.drift))
    if seen.check and abs(seen.drift) > 2 * seen.u:
        here, at_gallium = ((reference_ratio(t) - 1) / reference_slope(t) for t in (t_c, gallium_c))
        size_mk, check = seen.drift * float(here / at_gallium), seen.check
        yield bounded(budget.REFERENCE_GALLIUM, size_mk, "mK", str(check), check.audit_key)


def _of_certificates(around: AroundDay, t_c: float) -> Iterator[RecordedUncertainty]:
    """All that W changed up to its next certificate, or else as much as its last two suggest."""
    record, (earlier, later) = around.record, around.neighbours
    if later:
        other, size_mk = later, shift_of_w(record, later, t_c).significant
    elif earlier:
        years = max(years_since(earlier, record.calibrated_on), SHORTEST_SPAN_YEARS)
        rate_mk = shift_of_w(earlier, record, t_c).significant / years
        other, size_mk = earlier, rate_mk * years_since(record, around.day)
    else:
        return
    if size_mk:
        yield bounded(budget.REFERENCE_W, size_mk, "mK", f"certificate {other}", other.audit_key)


def _behind_r_tpw(
    check: Check, in_run: tuple[Instrument | None, ...], ledger: Ledger
) -> Iterator[RecordedUncertainty]:
    """A resistor or bridge that serves in the run too is in the budget already."""
    day, r_ohm = check.checked_on, check.resistance_ohm
    assert r_ohm
    recorded = uncertainties.of_electrics(
        ledger, check.resistor, check.bridge, r_ohm, day, OF_A_CHECK
    )
    counted = {
        f"{role}_calibration" for role in ("resistor", "bridge") if getattr(check, role) in in_run
    }
    if check.cell:
        record = ledger.use(check.cell, f"{OF_A_CHECK}cell", day)
        recorded += uncertainties.of_cell(check.cell, record, day, ledger)
        words = f"The R(TPW) of {check.instrument.short_name} is from {check.cell.short_name}."
        ledger.add(met(Criterion.CHAIN, words, check.audit_key))
    else:
        ledger.add(CHECK_NAMES_NO_CELL.about(check.instrument, checked_on=str(day)))
    wanted = {row.source for row in budget.ROWS_BY_THEMSELVES}
    for each in recorded:
        if (source := budget.BEHIND_R_TPW + each.source) in wanted and each.source not in counted:
            yield replace(each.converted(ohm_per_mk(r_ohm, TPW_C)), source=source, shared="")


def of_reference(
    record: CalibrationRecord,
    t_c: float,
    day: date,
    in_run: tuple[Instrument | None, ...] | None,
    ledger: Ledger,
) -> Iterator[RecordedUncertainty]:
    """`in_run` are its resistor and bridge; None if a readout gave °C with an R(TPW) of its own."""
    around = ledger.around(record, day)
    yield from uncertainties.of_reference(record, t_c, day, ledger)
    yield around.since_check(budget.REFERENCE_SINCE_CHECK, "mK")
    yield from _of_gallium(around, t_c)
    yield from _of_certificates(around, t_c)
    if in_run is not None and (check := around.before().check):
        yield from _behind_r_tpw(check, in_run, ledger)
