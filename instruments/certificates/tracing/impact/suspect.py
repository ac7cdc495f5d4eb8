"""What was found of a standard: by how much it is off, and since when."""

from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError

from instruments.assurance.checks import present_offset
from instruments.register.characteristics import known_on
from instruments.register.kinds import MEDIA, PLATINUM, Kind
from instruments.register.models import Characteristic, Instrument
from labcal.laboratory.models import today

# The unit of each kind's offset, and what a positive one means.
OFFSETS: dict[str, tuple[str, str]] = {
    **dict.fromkeys(PLATINUM, ("mK", "its R(TPW) is higher than its certificate says")),
    Kind.CELL: ("mK", "the cell is warmer than its certificate says"),
    Kind.RESISTOR: ("× 10⁻⁶", "its resistance is higher than its certificate predicts"),
    Kind.BRIDGE: ("× 10⁻⁶", "each corrected ratio is too high by this amount"),
    **dict.fromkeys(MEDIA, ("mK", "the items were warmer than the references")),
}
LARGEST_OFFSET = 10_000


@dataclass(frozen=True)
class Suspect:
    """A standard whose offset is taken as there in full on every day from `since` to `until`."""

    instrument: Instrument
    offset: float | None
    since: date
    until: date
    basis: str = ""

    @property
    def unit(self) -> str:
        return OFFSETS[self.instrument.kind][0]


def _without_checks(instrument: Instrument) -> Suspect:
    record, basis = instrument.current_record, "No check gives its offset, so enter one."
    first_use = instrument.dependents.order_by("used_on").first()
    since = record.calibrated_on if record else first_use.used_on if first_use else today()
    if study := known_on(instrument, Characteristic.Name.RATIO_ERROR, today()).first():
        basis = (
            f"The study of {study.found_on} found errors of up to {1e6 * study.value:.2g} × 10⁻⁶. "
            "Enter the offset with its sign."
        )
    return Suspect(instrument, None, since, today(), basis)


def from_checks(instrument: Instrument) -> Suspect:
    """Unchecked: a gross check can give an offset that `suspect_for` refuses."""
    found, until = present_offset(instrument), today()
    if not (found and found.is_past_limit):
        # It may have been recalibrated because of what was found.
        records = list(instrument.records.filter(void_reason="")[:2])
        earlier = present_offset(instrument, records[1]) if records[1:] else None
        if earlier and earlier.is_past_limit:
            found, until = earlier, records[0].calibrated_on - date.resolution
    if found is None:
        return _without_checks(instrument)
    good = (
        "Its last good check was"
        if found.last_good
        else "It has no good check since it was calibrated"
    )
    basis = (
        f"The check of {found.latest.checked_on} found it {found.drift:+z.2f} "
        f"{OFFSETS[instrument.kind][0]} from certificate {found.record.certificate_number}, "
        f"{'past' if found.is_past_limit else 'within'} its limit. {good} on {found.good_on}."
    )
    return Suspect(instrument, round(found.drift, 3), min(found.good_on, until), until, basis)


def suspect_for(instrument: Instrument, **given: Any) -> Suspect:
    """From its checks, but for the `offset`, `since` and `until` that are given."""
    if instrument.kind not in OFFSETS:
        raise ValidationError(f"{instrument.short_name} is of a kind that serves as no standard.")
    suspect = replace(from_checks(instrument), **given)
    if suspect.until < suspect.since:
        raise ValidationError({"until": f"It is before the start, {suspect.since}."})
    if abs(suspect.offset or 0) > LARGEST_OFFSET:
        raise ValidationError({"offset": f"Give it in {suspect.unit}, up to {LARGEST_OFFSET}."})
    return suspect
