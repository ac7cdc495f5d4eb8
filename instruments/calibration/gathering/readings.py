"""One value as an input, from a series or from a typed ratio."""

from datetime import date

from django.core.exceptions import ValidationError

from instruments.acquisition.models import Reduction, Series
from instruments.acquisition.warning_codes import WarningCode
from instruments.calibration.gathering.ledger import Ledger
from instruments.calibration.models import Calibration
from instruments.engine.criteria import Criterion
from instruments.engine.findings import Rule, Weight, met
from instruments.engine.inputs import Reading, TypedRatio
from instruments.register.models import Instrument
from instruments.register.resistors import resistor_on
from instruments.register.standing import record_in_force
from its90.reduction.cell import OWN_TO_THE_CELL
from labcal.web.refusals import refusing

NEEDS_A_LOOK = Rule(
    "needs_a_look",
    Weight.ERROR,
    "Look at the curve of {name}, and confirm its window.",
    Criterion.STEADY,
)
NOT_AT_THE_CURRENT = Rule(
    "not_at_the_current",
    Weight.ERROR,
    lambda name, read_ma, needed_ma: (
        f"{name} {f'is at {read_ma:g} mA' if read_ma else 'names no current'}, "
        f"so it gives no value at {needed_ma:g} mA."
    ),
)


def _warnings(reduction: Reduction, item: Instrument) -> list[str]:
    """A cell under test has no certificate yet, and needs none."""
    needless = reduction.warnings_of(WarningCode.NO_CELL_CERTIFICATE) * (reduction.cell == item)
    return [text for text in reduction.warnings if text not in needless]


def series_reading(series: Series, calibration: Calibration, ledger: Ledger) -> Reading | None:
    """Its one value, at the calibration's current."""
    if (reduction := ledger.reduction_of(series)) is None:
        return None
    current_ma, link = calibration.current_ma, reduction.audit_key
    ledger.rest_on(reduction)
    if reduction.needs_a_look:
        ledger.add(NEEDS_A_LOOK(link, name=str(series)))
    else:
        ledger.add(met(Criterion.STEADY, f"The curve of {series} needs no look.", link))
    for text in _warnings(reduction, calibration.instrument):
        ledger.pass_on(text, series)
    value, u = reduction.value, reduction.u
    if current_ma is not None:
        if (at_current := reduction.at_current(current_ma)) is None:
            read_ma = reduction.current_ma or 0
            ledger.add(
                NOT_AT_THE_CURRENT(link, name=str(series), read_ma=read_ma, needed_ma=current_ma)
            )
            return None
        value, u = at_current
    corrections = reduction.details["corrections"]
    return Reading(
        value=value,
        unit=reduction.unit,
        u=u,
        dof=reduction.details["zero_current" if current_ma == 0 else "working"]["dof"] or None,
        zero_current_value=reduction.zero_current_value,
        zero_current_u=reduction.zero_current_u,
        reduction_id=reduction.pk,
        link=link,
        cell_offset=sum(c["size_ohm"] for c in corrections if c["name"] in OWN_TO_THE_CELL),
    )


def ratio_reading(
    ratio: float,
    u_ratio: float | None,
    resistor: Instrument,
    resistor_c: float | None,
    bridge: Instrument | None,
    day: date,
) -> Reading:
    """A typed ratio in ohms, with the corrections that a series of ratios would get."""
    if (record := record_in_force(resistor, day)) is None:
        raise ValidationError(
            f"{resistor.short_name} had no certificate on {day}, so the ratio cannot become ohms. "
            "Enter its certificate."
        )
    of_bridge = record_in_force(bridge, day) if bridge else None
    with refusing():
        typed = TypedRatio(
            ratio,
            (of_bridge and of_bridge.ratio_correction) or 0.0,
            resistor_on(record, day, resistor_c),
            record.pk,
            of_bridge.pk if of_bridge else None,
        )
    u_ohm = u_ratio and u_ratio * typed.resistor.value_ohm
    return Reading(typed.value_ohm, "Ω", u_ohm, typed_ratio=typed)
