"""The sets of results in a DCC, of which a record takes one, and the one that it takes unasked."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

from django.core.exceptions import ValidationError

from instruments.certificates.tracing.dcc.coefficients import CoefficientSet, coefficient_sets
from instruments.certificates.tracing.dcc.elements import Element, find_all
from instruments.certificates.tracing.dcc.points import dimension_of, measured_values
from instruments.certificates.tracing.dcc.reading import OutsideDcc
from instruments.certificates.tracing.dcc.subjects import State, Subject, Subjects
from instruments.certificates.tracing.dcc.tables import (
    SAME_SET_POINT_K,
    ResultTable,
    grouped,
    joined,
    names_above,
    passes_of,
    tables_in,
    with_rows_joined,
)
from instruments.register.kinds import PLATINUM, THERMOMETERS
from instruments.register.models import Instrument

MOST_RESULT_SETS = 500
_RESULTS = ".//dcc:result | .//dcc:influenceCondition[dcc:status]"


@dataclass(eq=False)
class ResultSet:
    """`values` are keywords for the record. With a `fault` it is listed, but cannot be taken."""

    place: Element
    subject: Subject
    title: str
    values: dict[str, Any] = field(default_factory=dict)
    sources: tuple[Element, ...] = ()
    coefficient_sets: Sequence[CoefficientSet] = ()
    notes: Sequence[str] = ()
    fault: str = ""
    number: int = 0

    @property
    def serials(self) -> list[str]:
        return sorted(serial for item in self.subject.items for serial in item.serials[:1])

    @property
    def name(self) -> str:
        state, current_ma = self.subject.state, self.subject.current_ma
        facts = [
            *(f"item {serial}" for serial in self.serials),
            *(f"channel {each}" for each in sorted(self.subject.channel) if each not in self.title),
            state * (state not in self.title.casefold()),
            "" if current_ma is None else f"{current_ma:g} mA",
        ]
        stated = ", ".join(filter(None, facts))
        return f"{self.title} ({stated})" if stated else self.title


def _check_count(found: Sequence[Any]) -> None:
    if len(found) > MOST_RESULT_SETS:
        raise ValidationError(f"A DCC may have up to {MOST_RESULT_SETS} sets of results.")


def _title(place: Element, *more: str) -> str:
    return " / ".join(filter(None, [*names_above(place), *more])) or "Results"


def _from_table(table: ResultTable, instrument: Instrument, *more: str) -> ResultSet:
    title = _title(table.place, table.column, *more)
    found = ResultSet(table.place, table.subject, title, sources=table.sources, fault=table.fault)
    try:
        if not found.fault:
            found.values, found.notes = measured_values(table, instrument)
    except ValidationError as fault:
        found.fault = " ".join(fault.messages)
    return found


def _whole_and_passes(table: ResultTable, instrument: Instrument) -> list[ResultSet]:
    whole = _from_table(table, instrument)
    if whole.fault or not (passes := passes_of(table)):
        return [whole]
    _check_count(passes)
    whole.title += " / all values together"
    named = ((each, f"value {n} at each temperature") for n, each in enumerate(passes, 1))
    return [*(_from_table(each, instrument, name) for each, name in named), whole]


def _follow_each_other(tables: Sequence[ResultTable]) -> bool:
    """Whether their ranges of temperature do not overlap, as one thermometer's ranges would not."""
    spans = sorted(
        (min(t_c), max(t_c)) for t_c in ([v.celsius for v in each.references] for each in tables)
    )
    return spans[-1][1] - spans[0][0] > SAME_SET_POINT_K and all(
        high < low + SAME_SET_POINT_K for (_, high), (low, _) in pairwise(spans)
    )


def _from_tables(tables: list[ResultTable], instrument: Instrument) -> Iterator[ResultSet]:
    if instrument.kind not in THERMOMETERS:
        _check_count(tables)
        yield from (_from_table(table, instrument) for table in tables)
        return
    tables = with_rows_joined([table for table in tables if table.references or table.fault])
    _check_count(tables)
    for alike in grouped(tables, lambda table: table if table.fault else table.subject):
        parts = [each for table in alike for each in _whole_and_passes(table, instrument)]
        if len(alike) == 1 or not _follow_each_other(alike):
            yield from parts
        elif len({_title(table.place, table.column) for table in alike}) == 1:
            yield from _whole_and_passes(joined(alike), instrument)
        else:
            yield from parts
            yield _from_table(joined(alike), instrument, f"all {len(alike)} tables together")


def _measurement_of(element: Element) -> Element | None:
    return next(iter(find_all(element, "ancestor-or-self::dcc:measurementResult")), None)


def _alternatives(sets: Sequence[CoefficientSet]) -> list[list[CoefficientSet]]:
    """Sets go together unless they give one coefficient two values."""
    found: list[list[CoefficientSet]] = []
    for new in sets:
        fitting = next((old for old in found if all(new.agrees_with(each) for each in old)), None)
        if fitting is None:
            found.append([new])
        else:
            fitting.append(new)
    return found


def _with_coefficients(tables: list[ResultSet], sets: list[CoefficientSet]) -> Iterator[ResultSet]:
    parts: list[ResultSet | CoefficientSet] = [*tables, *sets]
    measurements = {each: _measurement_of(each.place) for each in parts}
    with_tables = {measurements[table] for table in tables}
    is_adjusted = len({table.subject.state == State.AS_FOUND for table in tables}) > 1
    unused = dict.fromkeys(sets)
    for table in tables:
        # Unless they say otherwise, coefficients describe the thermometer as it was left.
        is_outdated = is_adjusted and table.subject.state == State.AS_FOUND
        own = [
            each
            for each in sets
            if each.subject.could_be(table.subject)
            and (measurements[each] is measurements[table] or measurements[each] not in with_tables)
            and (each.subject.state or not is_outdated)
        ]
        for each in own:
            unused.pop(each, None)
        alternatives = _alternatives(own)
        for chosen in alternatives or [[]]:
            subject, title = table.subject, table.title
            for each in chosen:
                subject = each.subject.narrowed_by(subject)
            if len(alternatives) > 1:
                title += f", with {_title(chosen[0].place)}"
            yield replace(table, subject=subject, title=title, coefficient_sets=chosen)
    for alike in grouped(unused, lambda each: (measurements[each], each.subject)):
        for chosen in _alternatives(alike):
            if any(each.is_a_curve for each in chosen):
                first = chosen[0]
                yield ResultSet(
                    first.place, first.subject, _title(first.place), coefficient_sets=chosen
                )


def result_sets(dcc: OutsideDcc, instrument: Instrument) -> list[ResultSet]:
    """Those that a record of this kind of instrument could hold, numbered from 1."""
    subjects, results = Subjects(dcc.items), find_all(dcc.results, _RESULTS)
    tables = [t for each in results for t in tables_in(each, dimension_of(instrument), subjects)]
    found = [each for each in _from_tables(tables, instrument) if each.values or each.fault]
    _check_count(found)
    if instrument.kind in PLATINUM:
        sets = [s for each in results for s in coefficient_sets(each, instrument.kind, subjects)]
        _check_count(sets)
        tables_alone, found = found, []
        for each in _with_coefficients(tables_alone, sets):
            found.append(each)
            _check_count(found)
    for number, each in enumerate(found, 1):
        each.number = number
    return found


def _is_outdated(subject: Subject, later: Sequence[Subject]) -> bool:
    """A channel that needed no adjustment may have only results as found, and they stand."""
    sensor = Subject(subject.items, subject.channel)
    return subject.state == State.AS_FOUND and any(
        sensor.could_be(each) and subject.channel <= each.channel for each in later
    )


def default_set(sets: Sequence[ResultSet], dcc: OutsideDcc, serial: str) -> ResultSet | None:
    """This serial number's results as it was left. None if a person has to choose."""
    if own_items := dcc.items_with(serial):
        of_others = [s for s in sets if s.subject.items and not s.subject.items & own_items]
        own = [each for each in sets if each.subject.items & own_items]
        if of_others and not own:
            return None
        if len(dcc.items) > len(own_items):
            sets = own or sets
    later = [each.subject for each in sets if each.subject.state != State.AS_FOUND]
    sets = [each for each in sets if not _is_outdated(each.subject, later)]
    # One thermometer at several currents: each set is right, since the record keeps its current.
    currents = {each.subject.current_ma for each in sets} - {None}
    is_one_sensor = len({(each.subject.items, each.subject.channel) for each in sets}) == 1
    return sets[0] if len(sets) == 1 or (is_one_sensor and len(currents) == len(sets)) else None
