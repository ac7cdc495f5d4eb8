"""What is asked of every standard, whatever it served for."""

from collections.abc import Iterator
from datetime import date
from functools import partial
from typing import Any

from instruments.assurance.models import Check
from instruments.engine import best_u
from instruments.engine.checks import two_digits
from instruments.engine.coefficients import lacking_coefficient
from instruments.engine.criteria import Criterion
from instruments.engine.findings import Finding, Rule, Weight, met
from instruments.register.kinds import MEDIA, PLATINUM, Kind
from instruments.register.models import CalibrationRecord, Instrument, LogEntry, Status
from instruments.register.standing import UNFITNESS, unfitness_on
from its90 import FIXED_POINTS

# From a certificate at 20 °C to a bath at 25 °C is as far as laboratories go.
CORRECTED_WITHIN_K = 5.5


def _used_although(code: str, name: str, **parameters: Any) -> str:
    return f"{name} was used although {UNFITNESS[code](**parameters)}."


UNFIT = {
    code: Rule(code, Weight.BLOCK, partial(_used_although, code), Criterion.STANDARDS_FIT)
    for code in UNFITNESS
}
QUARANTINED_SINCE = Rule(
    "standard_quarantined_since",
    Weight.BLOCK,
    "{name} was quarantined on {day}, after the measurement, so it may have been off by then.",
    Criterion.STANDARDS_HELD,
)
CERTIFIED_U_IMPOSSIBLE = Rule(
    "certified_u_impossible",
    Weight.BLOCK,
    "The certificate of {name} is entered with {expanded:g} {unit}, far below the {best:g} {unit} "
    "of the best laboratories. If its unit was mistaken, void the record and enter it again.",
    Criterion.POSSIBLE_U,
)
WITHOUT_COEFFICIENT = Rule(
    "standard_without_coefficient",
    Weight.BLOCK,
    "{name} was at {t_c:g} °C and has no {symbol}, but is certified at {certified_c:g} °C.",
    Criterion.STANDARDS_FIT,
)
FAR_FROM_CERTIFIED = Rule(
    "standard_far_from_certified_temperature",
    Weight.BLOCK,
    "{name} was at {t_c:g} °C, far from the {certified_c:g} °C of its certificate.",
    Criterion.STANDARDS_FIT,
)


def fitness(standard: Instrument, day: date) -> Iterator[Finding]:
    unfit = unfitness_on(standard, day)
    yield from (UNFIT[code].about(standard, **about) for code, about in unfit.items())
    if not unfit:
        words = f"{standard.short_name} was in service and in date."
        yield met(Criterion.STANDARDS_FIT, words, standard.audit_key)


def quarantine_since(standard: Instrument, day: date) -> Iterator[Finding]:
    """Until a reviewer releases it. If it was checked in between, those checks decide."""
    if standard.status == Status.IN_SERVICE:
        return
    stops = standard.log.filter(event=LogEntry.Event.STATUS, new_status=Status.QUARANTINED)
    if later := stops.filter(happened_on__gt=day).last():
        checks = Check.objects.filter(instrument=standard, void_reason="")
        if not checks.filter(checked_on__gt=day, checked_on__lte=later.happened_on).exists():
            yield QUARANTINED_SINCE.about(standard, day=str(later.happened_on))


def _certified_and_best(record: CalibrationRecord) -> Iterator[tuple[float | None, float, str]]:
    standard = record.instrument
    if standard.kind == Kind.CELL:
        t_c = FIXED_POINTS[standard.fixed_point].t90_c
        yield record.expanded_u_mk, best_u.at_fixed_point_mk(t_c), "mK"
    elif standard.kind == Kind.RESISTOR:
        yield record.expanded_u_ppm, best_u.RESISTOR_PPM, "× 10⁻⁶"
    elif standard.kind == Kind.BRIDGE:
        yield record.expanded_u_ratio and 1e6 * record.expanded_u_ratio, best_u.BRIDGE_PPM, "× 10⁻⁶"
        yield record.expanded_u_mk, best_u.READOUT_MK, "mK"
    elif standard.kind in MEDIA:
        best_mk = best_u.BATH_MK if standard.kind == Kind.BATH else best_u.FURNACE_MK
        yield from ((each, best_mk, "mK") for each in (record.stability_mk, record.uniformity_mk))
    elif standard.kind in PLATINUM:
        yield record.expanded_u_mk, best_u.at_fixed_point_mk(100), "mK"
        for point in record.points.all():
            yield point.expanded_u_mk, best_u.at_fixed_point_mk(point.t90_c), "mK"


def impossible_u(record: CalibrationRecord, least_percent: float) -> Iterator[Finding]:
    for expanded, best, unit in _certified_and_best(record):
        if expanded and expanded < best * least_percent / 100:
            sizes = {"expanded": two_digits(expanded), "best": two_digits(best)}
            yield CERTIFIED_U_IMPOSSIBLE.about(record.instrument, unit=unit, **sizes)
            return


def resistor_temperature(record: CalibrationRecord, t_c: float) -> Iterator[Finding]:
    """Whether its value can be carried from its certificate's temperature to `t_c`."""
    standard, certified_c = record.instrument, record.reference_temperature_c
    assert certified_c is not None
    apart_k = round(abs(t_c - certified_c), 9)
    # To a tenth, so that one acceptance serves for repeats at much the same temperature.
    about = {"t_c": round(t_c, 1), "certified_c": certified_c}
    if symbol := lacking_coefficient(standard.alpha_ppm_per_k, standard.beta_ppm_per_k2, apart_k):
        yield WITHOUT_COEFFICIENT.about(standard, symbol=symbol, **about)
    elif apart_k > CORRECTED_WITHIN_K:
        yield FAR_FROM_CERTIFIED.about(standard, **about)
