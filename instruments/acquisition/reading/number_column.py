"""Converts columns of numbers, and settles their decimal mark on the evidence of the whole file."""

from collections.abc import Sequence

import numpy as np

from .cells import Cells, integers
from .errors import AmbiguityError
from .job import Job
from .numbers import DOUBTFUL, OTHER_MARK, OVERLOAD_FROM, SURE, NumberForm, Style, number_form
from .options import DECIMAL_MARKS, Question, ReadOptions
from .rules import Rules
from .table import Array, Column, TextValues
from .value_column import ValueColumn

_POWERS_OF_TEN = np.array([float(10**power) for power in range(23)])


class NumberColumn(ValueColumn):
    DTYPES = (np.float64, np.uint8)
    values: Array
    unit_codes: Array

    def __init__(self, name: str, rules: Rules) -> None:
        super().__init__(name, rules)
        self.units = {"": 0}

    def convert(self, cells: Cells) -> tuple[Array, ...]:
        values = np.full(len(cells), np.nan)
        styles, units = np.zeros((2, len(cells)), np.uint8)
        for shape, rows, digits in cells.by_shape():
            form = number_form(shape, self.rules)
            styles[rows] = form.style
            if form.style < Style.PLAIN:
                continue
            values[rows] = _values(form, digits)
            if form.unit:
                units[rows] = self.units.setdefault(form.unit, len(self.units))
            for mark, doubtful in DOUBTFUL.items():
                if form.style == doubtful:  # but no grouped number starts with a zero
                    styles[rows] = np.where(digits[:, form.whole[0]], doubtful, SURE[mark][0])
        overloads = np.abs(values) >= OVERLOAD_FROM
        values[overloads], styles[overloads] = np.nan, Style.OVERLOAD
        return styles, values, units

    def join(self) -> None:
        self.values, self.unit_codes = self.joined()

    def keep(self, rows: Array) -> None:
        self.styles, self.values = self.styles[rows], self.values[rows]
        self.unit_codes = self.unit_codes[rows]

    def reject(self, rows: Array, lines: Array, cause: str) -> None:
        self.note_unreadable(rows, lines, cause)
        self.values[rows] = np.nan

    def apply_mark(self, mark: str, lines: Array, job: Job) -> None:
        other = OTHER_MARK[mark]
        cause = f"not a number with a decimal {DECIMAL_MARKS[mark]}"
        if self.tally(*SURE[other]):
            self.reject(np.isin(self.styles, SURE[other]), lines, cause)
        if not self.tally(DOUBTFUL[other]):
            return
        grouped = self.styles == DOUBTFUL[other]
        fractional, surely_grouped = SURE[mark]
        if not self.tally(surely_grouped):
            if self.tally(fractional, DOUBTFUL[mark]):
                # Among 25.563 and 25.565, 25,564 is a slip and not twenty-five thousand.
                self.reject(grouped, lines, cause)
                return
            line, text = self.example(DOUBTFUL[other])
            job.warn(
                f"Line {line}: {text!r} in {self.name!r} is read as thousands, "
                f"because the decimal mark is a {DECIMAL_MARKS[mark]}."
            )
        self.values[grouped] = np.rint(self.values[grouped] * 1000)

    def finish(self, lines: Array, unit: str | None, rows_may_differ: bool, job: Job) -> Column:
        column = Column(self.name, "number", self.values, unit, unreadable=self.unreadable)
        self.note_unreadable(self.styles == int(Style.UNREADABLE), lines, "not a number")
        column.overloads = self.skipped_lines(self.styles == int(Style.OVERLOAD), lines, "overload")
        written = TextValues(self.unit_codes, tuple(self.units))
        used = written.distinct() if len(self.units) > 1 else []
        if len(used) > 1 and rows_may_differ:
            column.unit, column.units = None, written
        elif used:
            if unit not in used:
                commonest = np.bincount(self.unit_codes)[1:].argmax() + 1
                partly = np.any(column.present & (self.unit_codes == 0))
                column.unit = unit if unit and partly else written.labels[commonest]
                if unit and unit != column.unit:
                    job.warn(f"{self.name!r} is headed {unit}, but its cells are in {column.unit}.")
            right = (0, self.units.get(column.unit or "", 0))
            wrong = column.present & ~np.isin(self.unit_codes, right)
            self.reject(wrong, lines, f"not in {column.unit}")
        return column


def _values(form: NumberForm, digits: Array) -> Array:
    """The same doubles as float() gives, bit for bit."""
    places = form.whole + form.fraction
    power = integers(digits, form.exponent) if form.exponent else np.zeros(1, np.int32)
    power = (-power if form.negative_exponent else power) - len(form.fraction)
    # One operation on two exact doubles is rounded correctly; the rest needs real parsing.
    mantissa = integers(digits, places[:18])
    scale = _POWERS_OF_TEN[np.minimum(np.abs(power), 22)]
    values = mantissa / scale
    if power.max() > 0:
        values = np.where(power > 0, mantissa * scale, values)
    if len(places) > 15 or np.abs(power).max() > 22:
        hard = (mantissa > 2**53) | (np.abs(power) > 22) | (len(places) > 18)
        values[hard] = _parsed(form, digits[hard])
    return -values if form.negative else values


def _parsed(form: NumberForm, digits: Array) -> Array:
    point, exponent = len(form.whole), len(form.whole) + 1 + len(form.fraction)
    places = [*form.whole, 0, *form.fraction, 0, 0, 0, *form.exponent]
    text = digits.take(places, axis=1) + np.uint8(48)
    text[:, point] = ord(".")
    text[:, exponent : exponent + 3] = list(b"e-0" if form.negative_exponent else b"e+0")
    return np.fromiter(map(float, text.view(f"S{len(places)}").ravel().tolist()), np.float64)


def settle_decimal_marks(
    columns: Sequence[NumberColumn], lines: Array, job: Job, customary: str | None = None
) -> None:
    """Give each column its mark: by its own cells, else the option, else the other columns.

    `customary` is the mark that the format implies, as commas between cells imply a point.
    """
    own = [_own_mark(column) for column in columns]
    shown = {mark for mark in own if mark}
    agreed = next(iter(shown)) if len(shown) == 1 else None
    given = job.options.decimal
    groups = any(column.tally(SURE[mark][1]) for column in columns for mark in SURE)
    if agreed:
        job.detected["decimal"] = agreed
    for column, mark in zip(columns, own, strict=True):
        doubts = [doubt for doubt, style in DOUBTFUL.items() if column.tally(style)]
        if mark and len(shown) > 1 and doubts == [OTHER_MARK[mark]]:
            mark = mark if column.tally(SURE[mark][1]) else None  # one slip proves nothing
        if mark is None and doubts:
            line, text = column.example(DOUBTFUL[doubts[0]])
            if agreed == doubts[0]:
                mark = agreed
                if given and given != agreed:
                    job.ask(_contradiction(columns[own.index(agreed)], agreed))
            elif given:
                mark = given
                if agreed and agreed != given:  # this answer, not the evidence, must be saved
                    job.detected["decimal"] = given
                    job.warn(f"{column.name!r} has another decimal mark than other columns.")
            elif agreed and groups:
                mark = agreed
            elif not agreed and doubts == [customary]:
                mark = customary
            else:  # 1.414 beside 25,5 is as likely typed by hand as grouped
                job.ask(_doubt(doubts[0], text, line))
        column.apply_mark(mark or (doubts or ["."])[0], lines, job)


def _own_mark(column: NumberColumn) -> str | None:
    points, commas = column.tally(*SURE["."]), column.tally(*SURE[","])
    return None if not points + commas else "." if points >= commas else ","


def _doubt(mark: str, text: str, line: int) -> Question:
    cause = f"the {DECIMAL_MARKS[mark]} in {text!r} may be a decimal mark or may group thousands"
    choices = tuple((each, f"decimal {DECIMAL_MARKS[each]}") for each in (mark, OTHER_MARK[mark]))
    return Question("decimal", cause, choices, line, text)


def _contradiction(column: NumberColumn, mark: str) -> Question:
    line, text = column.example(*SURE[mark])
    cause = f"{text!r} does not have the decimal {DECIMAL_MARKS[OTHER_MARK[mark]]} that was set"
    return Question("decimal", cause, ((mark, f"decimal {DECIMAL_MARKS[mark]}"),), line, text)


def parse_numbers(name: str, texts: Sequence[str], decimal: str | None = None) -> Column:
    """A column of text cells as numbers, each cell being evidence for the others.

    Skipped cells are counted from 1. Raises AmbiguityError if the decimal mark stays in doubt.
    """
    job = Job(ReadOptions(decimal=decimal))
    column = NumberColumn(name, job.rules)
    lines = column.fill(texts)
    settle_decimal_marks([column], lines, job)
    if job.questions:
        raise AmbiguityError.asking(*job.questions)
    return column.finish(lines, None, rows_may_differ=True, job=job)
