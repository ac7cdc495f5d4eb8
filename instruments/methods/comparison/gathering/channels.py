"""A run's channels against their last certificates: two that were swapped, or all that moved."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import hypot

from instruments.calibration import models
from instruments.calibration.gathering.last_certificate import LastCertificate, last_record
from instruments.engine.checks import two_digits
from instruments.engine.criteria import Criterion
from instruments.engine.findings import Finding, Rule, Weight, met
from instruments.engine.inputs import ReferenceReading, SetPoint
from instruments.register.models import Instrument
from its90 import Its90Error

CHANNELS_SWAPPED = Rule(
    "channels_swapped",
    Weight.BLOCK,
    "Its readings and those of {name} fit their last certificates only if the two are exchanged. "
    "Their channels were probably swapped: name them as they were connected.",
    Criterion.SAME_ITEM,
)
ALL_MOVED_ALIKE = Rule(
    "all_moved_alike",
    Weight.BLOCK,
    "{count} items of this run are all about {change_mk:+g} mK from their last certificates. "
    "Suspect the reference, the resistor or the bridge, and check them.",
    Criterion.STANDARDS_HELD,
)

Row = tuple[models.SetPoint, SetPoint]
Changes = dict[int, tuple[float, float]]


@dataclass(frozen=True)
class _Channel:
    """An item's readings at the run's set points, and its last certificate."""

    calibration: models.Calibration
    rows: Sequence[Row]

    @property
    def instrument(self) -> Instrument:
        return self.calibration.instrument

    @cached_property
    def values(self) -> list[float]:
        """Empty unless it has one at each set point."""
        own = (r for row, _ in self.rows for r in row.readings.all())
        values = [each.value for each in own if each.instrument_id == self.instrument.pk]
        return values if len(values) == len(self.rows) else []

    @cached_property
    def _certificate(self) -> LastCertificate | None:
        job = self.calibration
        record = last_record(self.instrument, min(row.measured_on for row, _ in self.rows))
        sensor = job.method_in_use.sensor(self.instrument.kind, job.curve)
        return LastCertificate(record, sensor, job.current_ma) if record else None

    def changes(self, values: Sequence[float], t_c: Sequence[float], u_mk: float) -> Changes:
        """By set point, how far such readings are from its certificate, and the u of that."""
        if (certificate := self._certificate) is None:
            return {}
        return {
            at: ((value - then.value) / certificate.per_mk(then.value, t), hypot(then.u, u_mk))
            for at, (value, t) in enumerate(zip(values, t_c, strict=False))
            if (then := certificate.at(t))
        }

    def misfit(self, values: Sequence[float], t_c: Sequence[float], u_mk: float) -> float | None:
        """As the root mean square, in standard deviations."""
        sigmas = [size / u for size, u in self.changes(values, t_c, u_mk).values()]
        return _rms(sigmas) if sigmas else None


def _rms(values: Sequence[float]) -> float:
    return float(hypot(*values) / len(values) ** 0.5)


def _fits_better(own: float | None, exchanged: float | None, factor: float = 3) -> bool:
    return own is not None and exchanged is not None and own > max(2, factor * exchanged)


def _rough_u_mk(points: Sequence[SetPoint]) -> float:
    """The budget is not filled yet, and the bath's rows are most of what differs between years."""
    return max(1.0, *(hypot(*(each.u for each in point.recorded)) for point in points))


def _swapped_with_item(item: _Channel, other: _Channel, t_c: list[float], u_mk: float) -> bool:
    if not other.values or other.calibration.reading_unit != item.calibration.reading_unit:
        return False
    own, crossed = (item.misfit(each.values, t_c, u_mk) for each in (item, other))
    others_own, others_crossed = (other.misfit(each.values, t_c, u_mk) for each in (other, item))
    if own is not None and others_own is not None:
        both = hypot(own, others_own) / 2**0.5, hypot(crossed or 0, others_crossed or 0) / 2**0.5
        return _fits_better(*both, factor=2) and (crossed or 0) < own
    # With one certificate, a real change could fit by chance, unless the fit is close throughout.
    own, crossed = (own, crossed) if own is not None else (others_own, others_crossed)
    if own is None or crossed is None or len(t_c) < 3:
        return False
    return own > max(3, 3 * crossed) and crossed < max(1.5, own / 10)


def _swapped_with_reference(item: _Channel, read: Sequence[ReferenceReading], u_mk: float) -> bool:
    if any(each.reading.unit != item.calibration.reading_unit for each in read):
        return False
    try:
        exchanged_c = [
            value
            if each.reading.unit == "°C"
            else float(each.reference.sprt.temperature(value, extrapolate=True))
            for each, value in zip(read, item.values, strict=True)
        ]
    except Its90Error:
        return False
    own = item.misfit(item.values, [each.t90_c for each in read], u_mk)
    exchanged = item.misfit([each.reading.value for each in read], exchanged_c, u_mk)
    # Exchanged, a display's error only changes its sign, as a real drift or adjustment may.
    return _fits_better(own, exchanged) and (exchanged or 0) < (own or 0) ** 0.5 + 1


def _are_alike(one: Changes, other: Changes, leeway: float) -> bool:
    if not (shared := [(*one[at], *other[at]) for at in one if at in other]):
        return False
    size = min(_rms([a / u for a, u, _, _ in shared]), _rms([b / v for _, _, b, v in shared]))
    apart = _rms([(a - b) / hypot(u, v) for a, u, b, v in shared])
    return size >= 5 and apart <= max(1.0, size / 20) * leeway


def _moved_alike(channels: Sequence[_Channel], t_c: list[float], u_mk: float) -> Iterator[Finding]:
    """Real changes differ from item to item. A standard's error reaches all, new items too."""
    known = [changes for each in channels if (changes := each.changes(each.values, t_c, u_mk))]
    # The more items agree, the less closely they need to.
    leeway = min(len(known) - 1, 2)
    for one in known:
        count = sum(_are_alike(one, other, leeway) for other in known)
        if count > len(known) / 2 and count >= min(max(len(known), 2), 3):
            change_mk = max((size for size, _ in one.values()), key=abs)
            yield ALL_MOVED_ALIKE(count=count, change_mk=two_digits(change_mk))
            return


def about_channels(entry: models.RunItem, rows: Sequence[Row]) -> Iterator[Finding]:
    points = [point for _, point in rows]
    if not rows or not (item := _Channel(entry.calibration, rows)).values:
        return
    t_c, u_mk = [point.t90_c for point in points], _rough_u_mk(points)
    references = [each.instrument for each in entry.run.references.all()]
    swapped = [
        reference
        for place, reference in enumerate(references)
        if _swapped_with_reference(item, [point.references[place] for point in points], u_mk)
    ]
    own = item.misfit(item.values, t_c, u_mk)
    if own is None or own > 1:  # else its readings are its own
        others = entry.run.items.exclude(pk=entry.pk).select_related("calibration__instrument")
        channels = [_Channel(each.calibration, rows) for each in others]
        yield from _moved_alike([item, *channels], t_c, u_mk)
        swapped += [c.instrument for c in channels if _swapped_with_item(item, c, t_c, u_mk)]
    for other in swapped:
        # A certificate prints this if it is accepted, and must name no other customer's item.
        is_known = other.owner_id in (None, item.instrument.owner_id)
        name = other.short_name if is_known else "another item of its run"
        yield CHANNELS_SWAPPED(other.audit_key, name=name)
    if own is not None and not swapped:
        words = f"No other channel of run {entry.run_id} fits its last certificate better."
        yield met(Criterion.SAME_ITEM, words, entry.run.audit_key)
