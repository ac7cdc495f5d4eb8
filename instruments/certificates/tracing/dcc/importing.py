"""Matching a DCC to an instrument, saying what it would enter, and entering it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models.functions import Lower

from instruments.certificates.tracing.dcc.coefficients import stated_ends_c
from instruments.certificates.tracing.dcc.elements import find_all, name_of
from instruments.certificates.tracing.dcc.points import IMPORTED_KINDS, wanted_of
from instruments.certificates.tracing.dcc.reading import Item, OutsideDcc, read_dcc
from instruments.certificates.tracing.dcc.result_sets import ResultSet, default_set, result_sets
from instruments.certificates.tracing.dcc.subjects import State
from instruments.certificates.tracing.dcc.tables import left_out_of
from instruments.register.consistency import covered_span_c
from instruments.register.equipment import attach_file
from instruments.register.kinds import PLATINUM, RECORD_NEEDS, THERMOMETERS, Kind, fields_of
from instruments.register.models import CalibrationRecord, Instrument, RecordPoint
from instruments.register.records import enter_outside_certificate
from its90.fixed_points import TPW_C
from labcal.files.models import StoredFile

# What a DCC may lack and a record needs; `sub_ranges` are those to fit to the points.
ASKABLE = (
    *("current_ma", "r_tpw_ohm", "expanded_u_mk", "expanded_u_ppm", "coverage_factor"),
    *("reference_temperature_c", "offset_includes_isotopes"),
)
_SAME_END_K = 2
_MOST_NAMED = 10


@dataclass
class Preview:
    """`values` are keywords for `enter_outside_certificate`; the user supplies those `asked`."""

    dcc: OutsideDcc
    instrument: Instrument | None
    result_sets: list[ResultSet] = field(default_factory=list)
    chosen: ResultSet | None = None
    values: dict[str, Any] = field(default_factory=dict)
    asked: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    stated_ends_c: dict[str, list[float]] = field(default_factory=dict)  # by sub-range

    @property
    def item(self) -> Item | None:
        """The instrument's own, or else the first."""
        serial = self.instrument.serial if self.instrument else ""
        return min(self.dcc.items, key=lambda item: not item.has_serial(serial), default=None)


def matching_instrument(dcc: OutsideDcc) -> Instrument | None:
    """The one with a serial number of the DCC's; of several, the one with its model too."""
    candidates = Instrument.objects.annotate(lowered=Lower("serial")).filter(
        kind__in=IMPORTED_KINDS
    )
    spellings = [each for serial in dcc.serials for each in (serial, serial.lower())]
    found = list(candidates.filter(lowered__in=spellings) | candidates.filter(serial__in=spellings))
    if len(found) > 1:
        model = next((item.model for item in dcc.items if item.model), "").casefold()
        found = [each for each in found if each.model.casefold() == model]
    return found[0] if len(found) == 1 else None


def sets_to_choose_from(dcc: OutsideDcc, instrument: Instrument) -> list[ResultSet]:
    if instrument.kind not in IMPORTED_KINDS:
        raise ValidationError(f"No DCC is read for {instrument.short_name}. Type its values in.")
    return result_sets(dcc, instrument)


def _choose(preview: Preview, instrument: Instrument, number: int | None) -> ResultSet | None:
    if not (sets := preview.result_sets):
        raise ValidationError(
            f"{instrument.short_name} needs {wanted_of(instrument)}, and the DCC has none that "
            "LabCal can read. Is it this instrument's, and is the instrument of the right kind?"
        )
    if number is None:
        return default_set(sets, preview.dcc, instrument.serial)
    if not 1 <= number <= len(sets):
        raise ValidationError({"result_set": f"The DCC's sets of results are 1 to {len(sets)}."})
    return sets[number - 1]


def _about_the_item(preview: Preview, instrument: Instrument) -> Iterator[str]:
    dcc, chosen = preview.dcc, preview.chosen
    own_items = dcc.items_with(instrument.serial)
    if not own_items:
        yield f"The DCC does not name the serial number {instrument.serial}."
    elif (item := preview.item) and item.model and instrument.model:
        theirs, ours = item.model.casefold(), instrument.make_and_model.casefold()
        if theirs not in ours and instrument.model.casefold() not in theirs:
            yield f"It names the model {item.model[:100]}, and the register {instrument.model}."
    if chosen is None:
        return
    if own_items and chosen.subject.items and not chosen.subject.items & own_items:
        yield f"The DCC gives these results to another item than {instrument.serial}."
    elif len(dcc.items) > max(1, len(own_items)) and not chosen.subject.items:
        yield f"It names {len(dcc.items)} items. Check that these results are this instrument's."


def _about_the_rest(preview: Preview, chosen: ResultSet) -> Iterator[str]:
    if chosen.subject.state == State.AS_FOUND:
        yield "These results are as found, from before any adjustment or repair."
    others = [s for s in preview.result_sets if s is not chosen and not _is_within(s, chosen)]
    if any(each.subject.state == State.AS_FOUND != chosen.subject.state for each in others):
        yield "The results from before the adjustment are not taken over."
    for each in others[:_MOST_NAMED]:
        yield f"“{each.name}” is not taken over: a record holds one set of results."
    for quantity in left_out_of(chosen.place, chosen.sources)[:_MOST_NAMED]:
        yield f"“{name_of(quantity)}” is not taken over: LabCal cannot read its unit or its form."
    places = [
        place
        for each in preview.result_sets
        for place in (each.place, *each.sources, *(c.place for c in each.coefficient_sets))
    ]
    used = {holder for place in places for holder in (place, *place.iterancestors())}
    unused = [each for each in find_all(preview.dcc.results, ".//dcc:result") if each not in used]
    for result in unused[:_MOST_NAMED]:
        yield f"“{name_of(result)}” is not taken over: a record of this kind has no place for it."


def _is_within(part: ResultSet, whole: ResultSet) -> bool:
    if part.sources and part.sources == whole.sources:  # one pass through its temperatures
        return len(part.values.get("points", ())) < len(whole.values.get("points", ()))
    return bool(part.sources) and set(part.sources) < set(whole.sources)


def _take_platinum(preview: Preview, chosen: ResultSet) -> None:
    for each in chosen.coefficient_sets:
        preview.values |= each.values
        for name, terms in each.sub_ranges.items():
            preview.values.setdefault("coefficients", {})[name] = terms
            preview.stated_ends_c[name] = stated_ends_c(each.place)
    if chosen.subject.current_ma is not None:
        preview.values["current_ma"] = chosen.subject.current_ma
    water = [point for point in preview.values.get("points", []) if point["t90_c"] == TPW_C]
    if water and "r0_ohm" not in preview.values:
        preview.values.setdefault("r_tpw_ohm", water[-1]["resistance_ohm"])


def _check_ranges(preview: Preview, instrument: Instrument) -> None:
    """A record's coefficients hold as far as its points reach, and without any for the whole."""
    record = CalibrationRecord(instrument=instrument)
    points = [RecordPoint(record=record, **point) for point in preview.values.get("points", [])]
    for name, ends_c in preview.stated_ends_c.items():
        known_c = [TPW_C, *ends_c, *(point.t90_c for point in points)]
        low_c, high_c = covered_span_c(name, points)
        if ends_c and max(min(known_c) - low_c, high_c - max(known_c)) > _SAME_END_K:
            raise ValidationError(
                f"Its {name} coefficients hold from {min(ends_c):g} °C to {max(ends_c):g} °C, but "
                f"its points would not keep the record from claiming {low_c:g} °C to {high_c:g} °C."
                " Type the certificate in, with its points at both ends."
            )


def _lacking(values: dict[str, Any], instrument: Instrument) -> list[str]:
    needed = {*fields_of(instrument.kind, RECORD_NEEDS), "coverage_factor"}
    if instrument.kind in THERMOMETERS and "coverage_factor" not in values:
        needed.add("expanded_u_mk")
    if "coefficients" in values:
        needed.add("r_tpw_ohm")
    if instrument.fixed_point == "TPW":
        needed.add("offset_includes_isotopes")
    lacking = [name for name in ASKABLE if name in needed and name not in values]
    return lacking + ["sub_ranges"] * (
        instrument.kind == Kind.SPRT and "coefficients" not in values
    )


def _take(preview: Preview, instrument: Instrument, chosen: ResultSet) -> None:
    if chosen.fault:
        raise ValidationError(chosen.fault)
    preview.values = dict(chosen.values)
    if instrument.kind in PLATINUM:
        _take_platinum(preview, chosen)
        _check_ranges(preview, instrument)
    preview.asked = _lacking(preview.values, instrument)
    preview.notes += [*chosen.notes, *_about_the_rest(preview, chosen)]


def preview_dcc(
    dcc: OutsideDcc, instrument: Instrument | None = None, result_set: int | None = None
) -> Preview:
    """With no instrument given or matched, it has only the DCC's heading.

    `result_set` is the number of one of `result_sets`. It is asked if there is no default.
    """
    preview = Preview(dcc, instrument := instrument or matching_instrument(dcc))
    if instrument:
        preview.result_sets = sets_to_choose_from(dcc, instrument)
        preview.chosen = _choose(preview, instrument, result_set)
        preview.notes += _about_the_item(preview, instrument)
        if preview.chosen:
            _take(preview, instrument, preview.chosen)
        else:
            preview.asked = ["result_set"]
    preview.notes += dcc.notes
    return preview


@transaction.atomic
def import_dcc(
    file: StoredFile,
    instrument: Instrument | None = None,
    sub_ranges: Sequence[str] = (),
    result_set: int | None = None,
    **answers: Any,
) -> CalibrationRecord:
    """`answers` fill what the DCC lacks. They cannot overrule what it states."""
    preview = preview_dcc(dcc := read_dcc(file), instrument, result_set)
    if (instrument := preview.instrument) is None:
        raise ValidationError({"instrument": "No one instrument has its serial number. Choose it."})
    if (chosen := preview.chosen) is None:
        listed = "; ".join(f"{s.number}: {s.name}" for s in preview.result_sets[:_MOST_NAMED])
        raise ValidationError({"result_set": f"Choose this instrument's results. {listed}."})
    given = {*answers, *["sub_ranges"] * bool(sub_ranges)}
    problems = {name: "The DCC lacks this. Give it." for name in preview.asked if name not in given}
    problems |= dict.fromkeys(
        given - {*preview.asked}, "The DCC states this, or it does not apply."
    )
    if problems:
        raise ValidationError(problems)
    values = {**preview.values, **answers}
    if sub_ranges:
        values["coefficients"] = {name: {} for name in sub_ranges}
    record = enter_outside_certificate(
        instrument,
        calibrated_on=dcc.calibrated_on,
        issuer=dcc.issuer,
        certificate_number=dcc.number,
        **values,
    )
    which = f", {chosen.name}" if len(preview.result_sets) > 1 else ""
    attach_file(instrument, file, f"DCC {dcc.number}{which}"[:200])
    return record
