"""Tells a file's format from its content and hands it to that format's reader."""

import re
from collections.abc import Callable
from itertools import chain
from pathlib import Path

from .decoding import choose_encoding, text_blocks
from .delimited import read_delimited
from .errors import AmbiguityError, ReadError
from .job import Job
from .json_batch import looks_like_json, read_json
from .limits import Limits, check_size
from .lvm import SIGNATURE, read_lvm
from .options import ReadOptions
from .rules import LATEST, Rules
from .table import Table
from .tdms import read_tdms
from .workbook import read_workbook

_REFUSED = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Office file; save it as plain xlsx or CSV",
    b"%PDF-": "a PDF, which holds no table of readings",
    b"\x1f\x8b": "a gzip archive; unpack it first",
    b"TDSh": "the index of a TDMS file; use the .tdms file beside it",
}


def read_table(
    path: Path | str,
    options: ReadOptions | None = None,
    *,
    name: str | None = None,
    progress: Callable[[float], object] | None = None,
    as_text: bool = False,
    preview: bool = False,
    limits: Limits | None = None,
    rules: int = LATEST,
) -> Table:
    """Read a file into typed columns, or raise ReadError.

    `name` is what messages call the file, and `progress` is told the fraction done. `as_text`
    leaves every cell unconverted. A doubt that could change a value raises AmbiguityError; with
    `preview` the table comes back instead, read with the first choice of its `open_questions`.
    `rules` reads as an earlier version did, so that what it stored can be recomputed.
    """
    path = Path(path)
    job = Job(options or ReadOptions(), limits or Limits(), as_text, rules=Rules(rules))
    job.progress = progress or job.progress
    try:
        try:
            table = job.complete(_read(path, job))
        except OSError as error:
            raise ReadError(f"the file cannot be read: {error.strerror or error}") from error
        if table.lost_rows > table.rows and job.rules >= Rules.SECOND:
            job.warn(f"Most rows could not be read: {table.lost_rows:,}, against {table.rows:,}.")
        if (
            job.rules >= Rules.SECOND
            and not as_text
            and all(c.kind == "text" for c in table.columns)
        ):
            job.warn("No column holds numbers: the file has no readings, or was split wrongly.")
        if table.open_questions and not preview:
            raise AmbiguityError.asking(*table.open_questions)
    except ReadError as error:
        error.name = name or path.name
        raise
    job.progress(1.0)
    return table


def _read(path: Path, job: Job) -> Table:
    size = path.stat().st_size
    check_size("the file", size, job.limits.file_bytes)
    with path.open("rb") as file:
        magic = file.read(8)
    for start, what in _REFUSED.items():
        if magic.startswith(start):
            raise ReadError(f"this is {what}")
    if magic.startswith(b"PK\x03\x04"):
        return read_workbook(path, job)
    if magic.startswith(b"TDSm"):
        return read_tdms(path, job)

    encoding = choose_encoding(path, job)
    blocks = text_blocks(path, encoding, job)
    first = next(blocks, b"")
    texts = chain([first], blocks)
    opening = first[:4096].lstrip()
    if opening.startswith(SIGNATURE):
        return read_lvm(texts, job)
    if looks_like_json(opening):
        check_size("the JSON", size, job.limits.json_bytes)
        return read_json(path.read_bytes().decode(encoding, "replace"), job)
    if re.match(rb"(?i)<(?:\?xml|!doctype|html)", opening):
        raise ReadError("this is XML or a web page; export the readings as CSV or xlsx")
    return read_delimited(texts, job)
