"""Finding a DCC's tables: which readings and errors belong to which reference temperatures.

The schema leaves the layout free. A table may be a list of columns, a list a row or a result a
row, and several channels or states may share one column of references.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from django.core.exceptions import ValidationError

from instruments.certificates.tracing.dcc.elements import (
    Element,
    Value,
    find_all,
    has_known_unit,
    name_of,
    quantities_in,
    ref_types,
    text_at,
    values_of,
)
from instruments.certificates.tracing.dcc.subjects import Subject, Subjects
from instruments.certificates.tracing.dcc.units import KELVIN, Dimension

REFERENCE, READING, ERROR = "basic_referenceValue", "basic_measuredValue", "basic_measurementError"
_OWN_U = "U as a temperature"  # LabCal's DCCs give it in a column of its own
_CORRECTION = re.compile(r"\W*(?:the )?(?:\w+ )?(?:correction|korrekt(?:ion|ur))", re.IGNORECASE)
SAME_SET_POINT_K = 1
_SAME_PASS_K = 0.4  # a clinical thermometer's points lie half a degree apart

Member = TypeVar("Member")


@dataclass(frozen=True, eq=False)
class _Column:
    role: str
    element: Element
    values: list[Value]
    subject: Subject


@dataclass(frozen=True, eq=False)
class ResultTable:
    """One thermometer's results in one state. `place` is the element that holds them."""

    place: Element
    subject: Subject
    references: list[Value] = field(default_factory=list)
    readings: list[Value] = field(default_factory=list)
    errors: list[Value] = field(default_factory=list)
    own_u: list[Value] = field(default_factory=list)
    sources: tuple[Element, ...] = ()  # its quantities, the first of them a reading or an error
    column: str = ""  # tells it from others that have the same references and subject
    fault: str = ""  # why it cannot be read

    @property
    def is_named_a_correction(self) -> bool:
        """Against its refType: a correction is no reading, and has an error's opposite sign."""
        return bool(self.sources and _CORRECTION.match(text_at(self.sources[0], "dcc:name")[:200]))


def grouped(members: Iterable[Member], key: Callable[[Member], Hashable]) -> list[list[Member]]:
    groups = defaultdict(list)
    for member in members:
        groups[key(member)].append(member)
    return list(groups.values())


def _columns(result: Element, dimension: Dimension, subjects: Subjects) -> list[_Column]:
    columns = []
    for quantity in quantities_in(result):
        roles = [role for role in (REFERENCE, READING, ERROR) if role in ref_types(quantity)]
        role = _OWN_U if quantity.get("id", "").endswith(".u") else next(iter(roles), "")
        if role and (values := values_of(quantity, dimension if role == READING else KELVIN)):
            columns.append(_Column(role, quantity, values, subjects.of(quantity)))
    return columns


def _by_reference(
    references: list[_Column], others: list[_Column], order: dict[_Column, int]
) -> list[tuple[_Column, _Column]]:
    """Pairs of a reference and another column, where all of them stand in one element."""
    if len(references) == 1:
        (reference,), pairs = references, []
        for alike in grouped(others, lambda c: (c.role, c.subject, c.element.getparent())):
            values = [value for each in alike for value in each.values]
            is_one_column = len(values) == len(alike) == len(reference.values)
            joined = [replace(alike[0], values=values)] if is_one_column else alike
            pairs += [(reference, each) for each in joined]
        return sorted(pairs, key=lambda pair: order.get(pair[1], 0))
    pairs, latest = [], None
    for each in sorted([*references, *others], key=order.__getitem__):
        if each.role == REFERENCE:
            latest = each
        elif latest:
            pairs.append((latest, each))
    if len(pairs) == len(others) and len({pair[0] for pair in pairs}) == len(references):
        return pairs  # each reference is followed by its own results
    runs = grouped(others, lambda column: (column.role, column.element.getparent()))
    if any(len(run) != len(references) for run in runs):
        raise ValidationError(
            f"It is not clear which reference temperatures “{name_of(others[0].element)}” "
            "belongs to. Type the certificate in."
        )
    return [pair for run in runs for pair in zip(references, run, strict=True)]


def _with_their_errors(columns: list[_Column]) -> list[list[_Column]]:
    """Of the columns that share a reference: each reading, with its error and its U."""
    readings, errors, own_u = (
        [each for each in columns if each.role == role] for role in (READING, ERROR, _OWN_U)
    )
    if len(readings) < 2 and len(errors) < 2:
        return [[*readings, *errors, *own_u]] if readings or errors else []
    stated_alike = Counter(c.subject for c in readings) == Counter(c.subject for c in errors)
    if len(readings) == len(errors) and not stated_alike:
        return [list(pair) for pair in zip(readings, errors, strict=True)]
    found: list[list[_Column]] = []
    for alike in grouped([*readings, *errors], lambda column: column.subject):
        readings, errors = ([c for c in alike if c.role == role] for role in (READING, ERROR))
        if len(readings) == len(errors):
            found += map(list, zip(readings, errors, strict=True))
        else:
            found += [[each] for each in readings or errors]
    return found


def _tables_of(reference: _Column | None, columns: list[_Column]) -> list[ResultTable]:
    tables = []
    for own in _with_their_errors(columns):
        values = {each.role: each.values for each in own}
        subject = own[-1].subject.narrowed_by(own[0].subject)
        tables.append(
            ResultTable(
                own[0].element.getparent(),
                subject,
                reference.values if reference else [],
                values.get(READING, []),
                values.get(ERROR, []),
                values.get(_OWN_U, []),
                sources=tuple(each.element for each in [*own, *filter(None, [reference])]),
            )
        )
    named = []
    for alike in grouped(tables, lambda table: table.subject):
        names = [text_at(table.sources[0], "dcc:name") for table in alike]
        if len(set(names)) < len(names):
            names = [f"column {n} of {len(names)}" for n in range(1, len(names) + 1)]
        named += [
            replace(table, column=name * (len(alike) > 1))
            for table, name in zip(alike, names, strict=True)
        ]
    return named


def tables_in(result: Element, dimension: Dimension, subjects: Subjects) -> list[ResultTable]:
    """`dimension` is that of the readings. A row that stands alone is a table here."""
    try:
        columns = _columns(result, dimension, subjects)
        references_in = defaultdict(list)
        for column in columns:
            for holder in column.element.iterancestors() if column.role == REFERENCE else ():
                references_in[holder].append(column)

        def nearest_holder(column: _Column) -> Element | None:
            return next((e for e in column.element.iterancestors() if e in references_in), None)

        order = {column: place for place, column in enumerate(columns)}
        tables = []
        for others in grouped((c for c in columns if c.role != REFERENCE), nearest_holder):
            if (holder := nearest_holder(others[0])) is None:
                tables += _tables_of(None, others)
                continue
            pairs = _by_reference(references_in[holder], others, order)
            for own in grouped(pairs, lambda pair: pair[0]):
                tables += _tables_of(own[0][0], [column for _, column in own])
    except ValidationError as fault:
        return [ResultTable(result, subjects.of(result), fault=" ".join(fault.messages))]
    return tables


def left_out_of(place: Element, sources: Sequence[Element]) -> list[Element]:
    """Quantities beside a table that are marked like its own, but give no value that is known."""
    roles = {role for each in sources for role in ref_types(each)} & {REFERENCE, READING}
    holders = find_all(place, "self::dcc:results/dcc:result") or [place]
    return [
        quantity
        for holder in holders
        for quantity in quantities_in(holder)
        if roles & set(ref_types(quantity)) and not has_known_unit(quantity)
    ]


def common_holder(elements: Sequence[Element]) -> Element:
    paths = [[*reversed(list(each.iterancestors())), each] for each in elements]
    return [step[0] for step in zip(*paths, strict=False) if len(set(step)) == 1][-1]


def joined(tables: Sequence[ResultTable]) -> ResultTable:
    return ResultTable(
        common_holder([table.place for table in tables]),
        tables[0].subject,
        [value for table in tables for value in table.references],
        [value for table in tables for value in table.readings],
        [value for table in tables for value in table.errors],
        [value for table in tables for value in table.own_u],
        tuple(source for table in tables for source in table.sources),
        tables[0].column,
    )


def passes_of(table: ResultTable) -> list[ResultTable]:
    """A table in which every temperature comes equally often may hold several probes or states."""
    t_c = [value.celsius for value in table.references]
    set_points: list[list[int]] = []
    for row in sorted(range(len(t_c)), key=t_c.__getitem__):
        if not set_points or t_c[row] - t_c[set_points[-1][0]] >= _SAME_PASS_K:
            set_points.append([])
        set_points[-1].append(row)
    if len(set_points) < 2 or len(set(map(len, set_points))) > 1 or len(set_points[0]) < 2:
        return []
    columns = ("references", "readings", "errors", "own_u")
    if {len(getattr(table, name)) for name in columns} - {0, len(t_c)}:
        return []

    def part(rows: list[int]) -> dict[str, Any]:
        filled = {name: values for name in columns if (values := getattr(table, name))}
        return {name: [values[row] for row in rows] for name, values in filled.items()}

    by_turn = zip(*map(sorted, set_points), strict=True)
    return [replace(table, **part(sorted(rows))) for rows in by_turn]


def with_rows_joined(tables: Sequence[ResultTable]) -> list[ResultTable]:
    """Rows are one table where they stand together, in one measurement and of one subject."""
    references = {table.sources[-1] for table in tables if table.references}
    counts = Counter(holder for each in references for holder in each.iterancestors())

    def table_of(row: ResultTable) -> Hashable:
        if len(row.references) != 1:
            return row
        for holder in row.sources[0].iterancestors():
            if counts[holder] > 1:
                return holder, row.subject, row.column
            if holder.tag.endswith(("}results", "}influenceCondition")):
                break
        return row

    found = []
    for rows in grouped(tables, table_of):
        t_c = [value.celsius for row in rows for value in row.references]
        # Named results at one and the same temperature are more likely several thermometers'.
        names = {tuple(names_above(row.place)) for row in rows}
        is_apart = len(rows) == 1 or (len(names) > 1 and max(t_c) - min(t_c) < SAME_SET_POINT_K)
        found += rows if is_apart else [joined(rows)]
    return found


def names_above(element: Element) -> list[str]:
    """From the measurement's name down to the element's own."""
    path = [*reversed(list(element.iterancestors())), element]
    return list(dict.fromkeys(name[:80] for each in path if (name := text_at(each, "dcc:name"))))
