"""Splits lines of delimited text into cells.

numpy splits the ordinary lines of a block at once. Only the odd ones (another number of cells,
doubled or stray quotes) go one by one through `split_line`, which defines the result for both.
"""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from .cells import Block, Cells, padded
from .job import Job
from .options import NO_SEPARATOR
from .table import BLANK, LISTED, Array, SkippedLine

QUOTED_LINES = 50  # how many lines a quoted cell may span
_QUOTE, _LINE_FEED, _SPACE = b'"\n '


def split_line(line: str, separator: str) -> list[str]:
    if separator == NO_SEPARATOR:
        return [line.strip().removeprefix('"').removesuffix('"')]
    if separator == " ":
        line = re.sub("[ \t]+", " ", line).strip(" ")
    if '"' in line:
        try:
            return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        except csv.Error:
            pass
    return line.split(separator)


def quoted_span(lines: Sequence[str], separator: str) -> int:
    """How many lines the record at lines[0] takes; 0 if a quoted cell is never closed."""
    if '"' not in lines[0] or separator == NO_SEPARATOR:
        return 1
    reader = csv.reader([*lines, "", ""], delimiter=separator, skipinitialspace=True)
    try:
        next(reader)
        span = reader.line_num
        if 1 < span <= len(lines):  # two stray quotes must not swallow the rows between them
            next(csv.reader(lines[:span], delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        return 0
    return span if span <= len(lines) else 0


@dataclass
class Splitter:
    separator: str
    width: int
    required: int  # a row with fewer cells may have lost one in the middle, so it is skipped
    job: Job
    report_blanks: bool = True
    most: int | None = None  # cells in a row whose last column is filled
    has_side_notes: bool = False

    def blocks(self, texts: Iterable[bytes], first_line: int) -> Iterator[Block]:
        held = b""
        for text in texts:
            block, used, held = self._split(held + text, first_line, final=False)
            first_line += used
            yield block
        if held:
            yield self._split(held, first_line, final=True)[0]

    def _split(self, text: bytes, first_line: int, final: bool) -> tuple[Block, int, bytes]:
        """The rows, the number of lines used, and lines that wait for a closing quote."""
        if not text.endswith(b"\n"):
            text += b"\n"
        if self.separator == " ":
            text = _single_spaces(text)
        data = np.frombuffer(text, np.uint8)
        line_feeds = data == _LINE_FEED
        one_column = self.separator == NO_SEPARATOR
        marks = line_feeds if one_column else line_feeds | (data == ord(self.separator))
        bounds = np.flatnonzero(marks)
        lasts = np.flatnonzero(line_feeds[bounds])
        line_ends = bounds[lasts]
        line_starts = np.concatenate(([0], line_ends[:-1] + 1))
        if (too_long := line_ends - line_starts > self.job.limits.line_bytes).any():
            raise self.job.limits.line_too_long(first_line + int(too_long.argmax()))

        odd = np.zeros(len(lasts), bool)
        if quoted := b'"' in text:
            bounds, odd = _outside_quotes(data, bounds, marks, line_ends)
            lasts = np.flatnonzero(line_feeds[bounds])
        counts = np.diff(lasts, prepend=-1)
        blank = line_ends - line_starts == (0 if self.separator == " " else counts - 1)
        # Separators at the end of a line add only empty cells.
        spare = np.flatnonzero(counts > self.width)
        last_cell_ends = bounds[lasts[spare] - counts[spare] + self.width]
        odd[spare] |= line_ends[spare] - last_cell_ends != counts[spare] - self.width
        odd |= counts < self.required
        if self.most:
            odd |= counts > self.most
        odd &= ~blank

        keep = ~(odd | blank)
        mended: dict[int, list[str]] = {}
        used = len(lasts)
        if odd.any():
            lines = _Lines(text, line_starts, line_ends)
            used = self._mend(lines, np.flatnonzero(odd), first_line, final, mended, keep, blank)
        if self.report_blanks:
            self.job.skipped.add_lines(np.flatnonzero(blank[:used]) + first_line, BLANK)

        rows = np.flatnonzero(keep[:used])
        firsts, counts, starts = (lasts - counts + 1)[rows], counts[rows], line_starts[rows]
        self.job.limits.check_shape(len(rows), self.width, first_line)
        extra = Cells.of([cell for cells in mended.values() for cell in cells])
        buffer = padded(text + extra.buffer[: extra.ends[-1]] if mended else text)
        mended_rows = np.searchsorted(rows, list(mended))
        columns = []
        for at in range(self.width):
            if at < self.required and not mended:
                ends = bounds[firsts + at]
            else:
                ends = bounds[firsts + np.minimum(at, counts - 1)]
                starts = np.minimum(starts, ends)
            following = ends + 1
            if quoted:
                wrapped = data[starts] == _QUOTE
                starts, ends = starts + wrapped, ends - wrapped
            starts[mended_rows] = extra.starts[at :: self.width] + len(text)
            ends[mended_rows] = extra.ends[at :: self.width] + len(text)
            columns.append(Cells(buffer, starts, ends))
            starts = following
        held = text[line_starts[used] :] if used < len(lasts) else b""
        return Block((rows + first_line).astype(np.int32), columns), used, held

    def _mend(
        self,
        lines: "_Lines",
        odd: Array,
        first_line: int,
        final: bool,
        mended: dict[int, list[str]],
        keep: Array,
        blank: Array,
    ) -> int:
        """Split the odd lines into `mended` or skip them. Returns how many lines are settled."""
        skipped, count, resume, used = [], 0, 0, len(keep)
        for row in odd.tolist():
            if row < resume:
                continue
            record = lines.get(row, 1)
            span = quoted_span(record, self.separator)
            if not span:
                if not final and row + QUOTED_LINES > len(keep):
                    used = row
                    break
                record = lines.get(row, QUOTED_LINES)
                span = quoted_span(record, self.separator)
            cells = split_line("\n".join(record[: span or 1]), self.separator)
            cause = self._fault(cells) if span else "a quotation mark is not closed"
            if cause is None:
                resume = row + span
                if span > 1 and all(line[:1].isdigit() for line in record[1:span]):
                    self._doubt_span(first_line + row, span)
                keep[row:resume] = blank[row:resume] = False
                keep[row] = True
                mended[row] = (cells + [""] * self.width)[: self.width]
            elif cause == BLANK:
                blank[row] = True
            else:
                self.job.note_remark(first_line + row, " ".join(cells))
                if (count := count + 1) <= LISTED:
                    skipped.append(SkippedLine(first_line + row, cause, record[0][:80]))
        self.job.skipped.add(skipped, count)
        self.job.lost_rows += count
        return used

    def _doubt_span(self, line: int, span: int) -> None:
        """Two ditto marks are valid quoting, and make one cell of the rows between them."""
        if not self.job.as_text and len(self.job.warnings) < LISTED:
            self.job.warn(f"Lines {line} to {line + span - 1} are one row, joined by quotes.")

    def _fault(self, cells: list[str]) -> str | None:
        # Notes begin with a label or a gap. A further number may have slipped there.
        if self.has_side_notes and not re.match(r"\W*\d", "".join(cells[self.width :][:1])):
            cells = cells[: self.width]
        if not "".join(cells).strip():
            return BLANK
        pushed = self.most and len(cells) > self.most and cells[self.width - 1].strip()
        if len(cells) < self.required or "".join(cells[self.width :]).strip() or pushed:
            found = f"{len(cells)} cell{'s' * (len(cells) > 1)}"
            return f"{found} where the table has {self.width}"
        return None


@dataclass
class _Lines:
    text: bytes
    starts: Array
    ends: Array

    def get(self, row: int, count: int) -> list[str]:
        end = self.ends[min(row + count, len(self.ends)) - 1]
        return self.text[self.starts[row] : end].decode(errors="replace").split("\n")


def _single_spaces(text: bytes) -> bytes:
    data = np.frombuffer(text.replace(b"\t", b" "), np.uint8)
    spaces = data == _SPACE
    spare = spaces[:-1] & (spaces[1:] | (data[1:] == _LINE_FEED))
    return data[np.append(~spare, True)].tobytes().replace(b"\n ", b"\n").lstrip(b" ")


def _outside_quotes(
    data: Array, bounds: Array, marks: Array, line_ends: Array
) -> tuple[Array, Array]:
    """The bounds that no quotes enclose, and the lines whose quotes do not simply wrap cells."""
    quotes = np.flatnonzero(data == _QUOTE)
    up_to_end = np.searchsorted(quotes, line_ends)
    counts = np.diff(up_to_end, prepend=0)
    line_of = np.repeat(np.arange(len(line_ends)), counts)
    closing = (np.arange(len(quotes)) - (up_to_end - counts)[line_of]) & 1
    odd = (counts & 1).astype(bool)
    # Before the first byte lies, by wrapping round, the last line feed.
    odd[line_of[~marks[quotes + 2 * closing - 1]]] = True
    before = np.searchsorted(quotes[~odd[line_of]], bounds)
    return bounds[before & 1 == 0], odd
