"""Reads LabVIEW measurement files: a file header, then segments of a header and rows each."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import chain, pairwise

import numpy as np

from .assembly import assemble
from .cut_off import without_cut_line
from .errors import AmbiguityError, ReadError
from .heading_units import unit_in_heading
from .job import Job
from .layout import Layout
from .numbers import OVERLOAD_FROM
from .options import ReadOptions
from .properties import distinct_lines, lines_of_currents, other_lines
from .remarks import states_something
from .rows import clean_name
from .rules import Rules
from .splitting import Splitter
from .stated_currents import for_some_readings
from .table import Array, Table, unique_names
from .time_column import dates_by_rules, localise
from .time_numbers import after
from .units import stated_unit

SIGNATURE = b"LabVIEW Measurement"
_END = "***End_of_Header***"
_X = "X_Value"
_HEADER_BLOCKS = 20
# Rows start with a number or an empty cell. Matching the line feed is much faster than "^".
_WORDED_LINE = re.compile(rb"\n((?!NaN|Inf)[A-Za-z*][^\n]*)")
_SPECIAL_MARK = re.compile(rb"(?m)^\*\*\*(Start|End)_Special\*\*\*.*")
_ESCAPE = re.compile(r"\\([0-7][0-9A-F])")  # of separators and line ends in a header's text
_OF_THE_WAVEFORM = ("Channels", "Samples", "Date", "Time", "X0", "Delta_X")
_EPOCH = np.datetime64("1904-01-01", "us")


@dataclass
class Segment:
    line: int  # where its header starts
    tags: dict[str, list[str]] = field(default_factory=dict)
    first_row: int = 0  # the line after its header; 0 until that has ended

    def tag(self, name: str, at: int) -> str:
        cells = self.tags.get(name, [])
        return cells[at].strip() if at < len(cells) else ""

    def properties(self) -> Iterator[dict[str, str]]:
        """Each cell under its tag, but for those that describe the waveform."""
        for tag, cells in self.tags.items():
            for cell in dict.fromkeys(cells[1:] if tag not in _OF_THE_WAVEFORM else ()):
                if cell:
                    yield {tag: _ESCAPE.sub(lambda match: chr(int(match[1], 16)), cell)}

    def number(self, name: str, at: int) -> float:
        """NaN if the header has none."""
        text = self.tag(name, at)
        with suppress(ValueError):
            value = float(text.replace(",", ".") or "nan")
            if np.isnan(value) or abs(value) < OVERLOAD_FROM:
                return value
        raise ReadError(f"{name} in this header is {text!r}, not a number", self.line)


class Headers:
    """Takes the header lines out of the text, leaving empty lines so that rows keep their place."""

    def __init__(self, separator: str, job: Job) -> None:
        self.separator, self.job = separator, job
        self.file = Segment(1)
        self.segments: list[Segment] = []
        self.names: list[str] = []
        self._special = False

    def strip(self, texts: Iterator[bytes]) -> Iterator[bytes]:
        line = 0
        for text in texts:
            text, pieces, done = b"\n" + text, [], 0
            for match in _WORDED_LINE.finditer(text):
                line += text.count(b"\n", done, match.start(1))
                ours = self._take(match[1].decode(errors="replace").split(self.separator), line)
                pieces.append(text[done : match.start(1) if ours else match.end(1)])
                done = match.end(1)
            line += text.count(b"\n", done) - 1
            if stripped := b"".join([*pieces, text[done:]])[1:]:
                yield stripped

    def described(self) -> list[Segment]:
        """The segments so far whose header is complete."""
        return [each for each in self.segments if "Channels" in each.tags and each.first_row]

    def _take(self, cells: list[str], line: int) -> bool:
        tag = cells[0].strip()
        current = self.segments[-1] if self.segments else self.file
        if tag in ("***Start_Special***", "***End_Special***") or self._special:
            self._special = tag != "***End_Special***"
        elif tag == _END:
            current.first_row = line + 1
            texts = (text for each in current.properties() for text in other_lines(each))
            for at, text in zip(
                range(current.line, line + 1), filter(states_something, texts), strict=False
            ):
                self.job.note_remark(at, text)
        elif tag == _X:
            names = [clean_name(cell) for cell in cells]
            while not names[-1]:
                names.pop()
            if self.names and names != self.names:
                raise ReadError("this segment has other channels than the first", line)
            self.names, current.first_row = names, line + 1
        elif not current.first_row:
            current.tags[tag] = cells
        elif tag in ("Channels", "Notes", "Test_Name") or tag.startswith(("UUT_", "Test_")):
            self.segments.append(Segment(line, {tag: cells}))
        elif tag == SIGNATURE.decode():  # a second run, appended to the file
            self.segments.append(Segment(line))
        else:
            return False
        return True


def _without_special_blocks(texts: Iterator[bytes], separator: str, job: Job) -> Iterator[bytes]:
    """These hold a program's own settings, which may look like rows. Their lines stay, empty, and
    count like any other words above or between the rows."""
    is_special, line = False, 1
    for text in texts:
        pieces = _SPECIAL_MARK.split(text) if b"_Special***" in text else [text]
        for at, piece in enumerate(pieces):
            if at % 2:
                is_special, pieces[at] = piece == b"Start", b""
            elif is_special:
                pieces[at] = b"\n" * piece.count(b"\n")
                for number, words in enumerate(piece.decode(errors="replace").split("\n"), line):
                    if words[:1].isalpha():
                        job.note_remark(number, words.replace(separator, " ").replace("_", " "))
            line += piece.count(b"\n")
        if kept := b"".join(pieces):
            yield kept


def read_lvm(texts: Iterator[bytes], job: Job) -> Table:
    first = next(texts)
    declared = re.search(rb"\nSeparator[\t,](Tab|Comma)", first[:4096])
    separator = "," if declared and declared[1] == b"Comma" else "\t"
    headers = Headers(separator, job)
    texts = chain([first], texts)
    if job.rules >= Rules.SECOND:
        texts = _without_special_blocks(texts, separator, job)
    body = headers.strip(texts)
    head = []
    for text in body:
        head.append(text)
        if headers.names or len(head) > _HEADER_BLOCKS:
            break
    if not headers.names or not headers.described():
        raise ReadError("the LabVIEW header is cut off or has no line of channel names")
    names, opening = headers.names, headers.described()[0]
    job.limits.check_shape(0, len(names), opening.first_row - 1)

    channels = [at for at, name in enumerate(names) if name != _X and at]
    if channels and (names[-1] == "Comment" or len(channels) > opening.number("Channels", 1)):
        channels.pop()
    own_x = names.count(_X) > 1
    units = [stated_unit(opening.tag("Y_Unit_Label", at), job.rules) for at in range(len(names))]
    timed = all(opening.tag("X_Dimension", at) in ("Time", "") for at in channels)
    for at, name in enumerate(names):
        units[at] = (
            ("s" if timed else None)
            if name == _X
            else units[at] or unit_in_heading(name, job.rules)
        )
    optional = {at for at, name in enumerate(names) if at not in channels}
    layout = Layout(unique_names(names), units, opening.first_row, unnamed=frozenset(optional))

    mark = headers.file.tag("Decimal_Separator", 1)
    given = job.options
    job.options = replace(given, decimal=mark if mark in (".", ",") else given.decimal)
    rows = without_cut_line(chain(head, body), 1, separator, job)
    # Rows of a segment go on as long as its longest channel, with empty cells for the others.
    required = max((at + 1 for at in channels if opening.number("Samples", at) != 0), default=1)
    splitter = Splitter(separator, len(names), required, job, report_blanks=False)
    table = assemble("lvm", layout, splitter.blocks(rows, 1), job, ".")
    job.options = given

    segments = headers.described()
    _check_units(segments, channels)
    if job.rules >= Rules.SECOND:
        table.titles += _stated_currents(headers)
    _check_complete(table, headers, segments, channels, job)
    if timed and channels and not job.as_text:
        _add_times(table, layout, segments, channels, own_x, job)
    return table


def _stated_currents(headers: Headers) -> tuple[str, ...]:
    """A file's header speaks for the segments that follow it, and a segment's only for that."""
    found: list[str] = []
    of_file: list[str] = []
    is_complete = True
    for header in (headers.file, *headers.segments):
        lines = [line for each in header.properties() for line in lines_of_currents(each)]
        found = distinct_lines([*found, *lines])
        if "Channels" not in header.tags:
            of_file = lines
        elif not (lines or of_file):
            is_complete = False
    return tuple(found if is_complete else for_some_readings(found))


def _check_units(segments: list[Segment], channels: list[int]) -> None:
    for previous, segment in pairwise(segments):
        if any(
            segment.tag("Y_Unit_Label", at) != previous.tag("Y_Unit_Label", at) for at in channels
        ):
            raise ReadError("this segment has other units than the one before", segment.line)


def _check_complete(
    table: Table, headers: Headers, segments: list[Segment], channels: list[int], job: Job
) -> None:
    if not headers.segments[-1].first_row:
        job.report_cut_off(f"it ends in the header that starts on line {headers.segments[-1].line}")
    last = segments[-1]
    promised = np.nanmax([0, *(last.number("Samples", at) for at in channels)])
    found = int(np.count_nonzero(table.lines >= last.first_row))
    if found < promised:
        job.report_cut_off(
            f"the header on line {last.line} announces {promised:,.0f} rows, and {found:,} follow"
        )


def _add_times(
    table: Table,
    layout: Layout,
    segments: list[Segment],
    channels: list[int],
    own_x: bool,
    job: Job,
) -> None:
    firsts = np.array([segment.first_row for segment in segments])
    which = np.maximum(np.searchsorted(firsts, table.lines, "right") - 1, 0)
    columns = {column.name: column for column in table.columns}
    known: dict[object, tuple[Array, Array | None]] = {}
    for at in channels:
        column, x = columns.get(layout.names[at]), columns.get(layout.names[at - 1 if own_x else 0])
        if column is None or not column.count:
            continue
        x = x if x and x.kind == "number" else None
        tags = ("Date", "Time", "X0", "Delta_X")
        key = (x, *(segment.tag(tag, at) for segment in segments for tag in tags))
        if key not in known:
            x0 = np.nan_to_num([segment.number("X0", at) for segment in segments])
            if x:
                seconds = x.values
            else:
                steps = np.array([segment.number("Delta_X", at) for segment in segments])
                seconds = x0[which] + steps[which] * (table.lines - firsts[which])
            known[key] = seconds, _times(seconds, x0, segments, at, which, job)
        seconds, times = known[key]
        if key == next(iter(known)):
            table.times, table.time_columns = times, (x.name,) if x else ()
            table.relative_s = seconds if len(segments) == 1 or times is None else None
        elif times is not None and (table.times is None or np.any(times != table.times)):
            column.times = times


def _times(
    seconds: Array,
    x0: Array,
    segments: list[Segment],
    at: int,
    which: Array,
    job: Job,
) -> Array | None:
    if np.fmin.reduce(seconds) > 2e9:  # absolute X values count from 1904, in UTC
        return after(_EPOCH, seconds)
    written = [f"{segment.tag('Date', at)} {segment.tag('Time', at)}" for segment in segments]
    order = ReadOptions(date_order=job.options.date_order)
    try:
        starts = dates_by_rules("Date", written, order, job.rules).values
    except AmbiguityError as doubt:
        job.ask(replace(doubt.questions[0], line=segments[0].line))
        return None
    if np.isnat(starts).all():
        return None
    starts = localise(starts, np.array([segment.line for segment in segments]), job)
    # A segment with a time of its own begins at that time, even if X runs on from the last one.
    renewed = np.concatenate(([False], starts[1:] != starts[:-1]))
    latest = np.maximum.accumulate(np.where(renewed, np.arange(len(starts)), 0))
    zero = np.where(renewed, x0 - x0[0], 0)[latest]
    return after(starts[which], seconds - zero[which])
