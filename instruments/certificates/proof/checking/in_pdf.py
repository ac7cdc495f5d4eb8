"""Whether the sealed PDF prints the results that were checked. It reads no word of any language."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import pairwise

from instruments.certificates.document import printed
from instruments.certificates.proof import layout
from instruments.certificates.proof.checking.contents import Contents
from instruments.certificates.proof.checking.in_xml import Figure, as_figure
from instruments.certificates.proof.checking.pdf_reading import text_runs
from instruments.certificates.statement import Statement
from instruments.engine import figures
from instruments.engine.outcome import CurveResult, PointResult
from instruments.engine.tables import AS_FOUND, ResultTable
from its90.conformity import VERDICTS

_OTHER_COLUMNS = 2  # that a row of results may have beside those that are checked
# Numbers, symbols and units, whatever a language puts next to them.
_TOKEN = re.compile(r"[-+−]?\d+(?:[.,]\d+)?(?:e[-+]?\d+)?|R\(TPW\)|°C|Ω|[A-Za-z][A-Za-z\d]*")
_VERDICT_OF_SIGN = {sign: verdict for verdict, sign in printed.VERDICT_SIGNS.items()}


def _figure(word: str) -> Figure:
    return as_figure(word.replace(",", "."))


def _cells(runs: Sequence[str], has_signs: bool) -> list[Figure]:
    """The runs that are a number or a verdict, and nothing else."""
    verdicts = _VERDICT_OF_SIGN if has_signs else {each: each for each in VERDICTS}
    cells: list[Figure] = []
    for before, run in zip(["", *runs], runs, strict=False):
        if isinstance(cell := _figure(run), Decimal):
            cells.append(cell)
        elif verdict := verdicts.get(f"{before} {run}") or verdicts.get(run):
            cells.append(verdict)
    return cells


def _row(table: ResultTable, point: PointResult) -> list[str]:
    """Those of its entries that are a number or a verdict."""
    texts = ((column.is_numeric, column.entry(point).text) for column in table.columns)
    return [text for is_numeric, text in texts if text and (is_numeric or text in VERDICTS)]


def _row_differences(tables: Sequence[ResultTable], cells: list[Figure]) -> Iterator[str]:
    taken: set[int] = set()
    as_printed = sorted(tables, key=lambda table: table.key != AS_FOUND)
    for table, point in ((each, point) for each in as_printed for point in each.points):
        texts = _row(table, point)
        row = [_figure(text) for text in texts]
        starts = (at for at, cell in enumerate(cells) if cell == row[0] and at not in taken)
        for at in starts:
            if Counter(row) <= Counter(cells[at : at + len(row) + _OTHER_COLUMNS]):
                taken.add(at)
                break
        else:
            yield f"At {point.name}, the PDF has no row that reads: {', '.join(texts)}."


def _curves(statement: Statement) -> Iterator[CurveResult]:
    if statement.heading.has_curve:
        yield from filter(None, (each.curve for each in statement.outcome.solutions))


def _named(statement: Statement) -> Iterator[tuple[str, str]]:
    yield "k", f"{statement.outcome.coverage_factor:g}"
    for curve in _curves(statement):
        if curve.r_tpw_text:
            yield "R(TPW)", curve.r_tpw_text
        for function in curve.functions:
            yield from ((each.readout_name, each.text) for each in function.coefficients)


def _with_units(statement: Statement) -> Iterator[tuple[str, str, str]]:
    size, unit = printed.hysteresis(statement)
    if size:
        yield "the hysteresis", size, unit
    stability = statement.outcome.stability
    for r_text in stability.first_and_last_tpw if stability else ():
        yield "the first or last R(TPW)", r_text, "Ω"


def _range_differences(statement: Statement, runs: Sequence[str]) -> Iterator[str]:
    """Its two ends stand by themselves, unlike those of a verdict. A font may part them."""
    numbers = [
        [n for n in map(_figure, _TOKEN.findall(run)) if isinstance(n, Decimal)] for run in runs
    ]
    pairs = {tuple(each) for each in numbers} | {
        (*one, *other) for one, other in pairwise(filter(None, numbers))
    }
    for function in (each for curve in _curves(statement) for each in curve.functions):
        low, high = figures.end_texts(function)
        if (_figure(low), _figure(high)) not in pairs:
            yield f"The PDF does not print the end of “{function.name}”: {low} °C to {high} °C."


def pdf_differences(contents: Contents) -> Iterator[str]:
    statement = contents.statement
    runs = [run.strip() for run in text_runs(contents.archive.read(layout.PDF))]
    text, stability = " ".join(runs), statement.outcome.stability
    cells = _cells(runs, has_signs=bool(statement.heading.languages))
    if "".join(statement.heading.number.split()) not in "".join(text.split()):
        yield f"The PDF does not print the number {statement.heading.number}."
    yield from _row_differences(printed.printed_tables(statement), cells)
    neighbours = set(pairwise(map(_figure, _TOKEN.findall(text))))
    for name, value in _named(statement):
        if (name, _figure(value)) not in neighbours:
            yield f"The PDF does not print {name} = {value}."
    for what, value, unit in _with_units(statement):
        if (_figure(value), unit) not in neighbours:
            yield f"The PDF does not print {what}, {value} {unit}."
    yield from _range_differences(statement, runs)
    for cycle in stability.cycles if stability else ():
        if _figure(cycle.r_tpw_text) not in cells:
            yield f"The PDF does not print R(TPW) = {cycle.r_tpw_text} for {cycle.day}."
