"""Judges a last line that has no line end: many editors save it so, but so does a cut."""

import re
from collections.abc import Iterable, Iterator

from .cells import plain_bytes, shape_of
from .job import Job
from .rows import NUMBER, TIME, cell_kind
from .splitting import split_line
from .table import SkippedLine

_COMPARED = 50


def without_cut_line(
    texts: Iterable[bytes], first_line: int, separator: str, job: Job
) -> Iterator[bytes]:
    """The same blocks, less a last line that was evidently cut."""
    recent = b""
    for text in texts:
        if text.endswith(b"\n"):
            first_line += text.count(b"\n")
            recent = text if len(text) > 10_000 else recent[-100_000:] + text
        elif len(text) > job.limits.line_bytes:
            raise job.limits.line_too_long(first_line)
        elif not job.as_text and _is_cut(text, recent, first_line, separator, job):
            job.report_cut_off(f"line {first_line} is incomplete and is left out")
            job.skipped.add(
                [SkippedLine(first_line, "cut off", text.decode(errors="replace")[-80:])]
            )
            job.note_remark(first_line, text.decode(errors="replace").replace(separator, " "))
            return
        yield text


def _is_cut(text: bytes, recent: bytes, line: int, separator: str, job: Job) -> bool:
    cells = split_line(text.decode(errors="replace"), separator)
    earlier = [
        split_line(row.decode(errors="replace"), separator)
        for row in recent.rsplit(b"\n", _COMPARED + 1)[-_COMPARED - 1 :]
        if row.strip()
    ]
    at = len(cells) - 1
    if not text.strip():
        return False
    if text.count(b'"') % 2:  # a lone quote at the end closes a cell of several lines
        return not text.endswith(b'"') or text.endswith(f'{separator}"'.encode())
    if earlier and len(cells) < min(map(len, earlier[-5:])):
        first_kinds = cell_kind(earlier[-1][0], job.rules), cell_kind(cells[0], job.rules)
        return first_kinds[0] == first_kinds[1] or text.lstrip()[:1].isdigit()  # or a footer
    if text.endswith((b'"', b" ")):
        return False
    above = [
        row[at]
        for row in earlier
        if at < len(row) and cell_kind(row[at], job.rules) in (NUMBER, TIME)
    ]
    endings, ending = {_ending(cell) for cell in above}, _ending(cells[at])
    if not cells[at].strip():
        return len(above) > 1 and all(row[at].strip() for row in earlier if at < len(row))
    shorter = all(known.startswith(ending) and known != ending for known in endings)
    # Where the digits vary in number anyway, fewer of them prove nothing.
    if len(above) > 1 and shorter and (len(endings) == 1 or all(b"e" in end for end in endings)):
        return True
    fixed = len(above) > 1 and endings == {ending}
    if not ending:  # a whole number has no decimals to show that it is complete
        fixed = fixed and cells[at] in above
    if not fixed and cell_kind(cells[at], job.rules) in (NUMBER, TIME):
        if job.cut_off:
            return True
        job.warn(
            f"Line {line} has no line end, so the file may be cut off: "
            f"check that {cells[at].strip()!r} is complete."
        )
    return False


def _ending(cell: str) -> bytes:
    """The shape of a cell after its leading digits."""
    shape = shape_of(plain_bytes(cell.strip())).lower().replace(b"e-", b"e+")
    return re.sub(rb"^[-+]?0*", b"", shape)
