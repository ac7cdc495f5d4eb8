"""Reads a batch of readings posted as JSON."""

import json
import re
from collections.abc import Iterator
from itertools import islice, pairwise
from typing import Any

from .assembly import assemble
from .cells import EXACT, Block
from .errors import LimitError, ReadError
from .heading_units import units_in_names
from .job import Job
from .layout import SAMPLE_ROWS, Layout
from .rules import Rules
from .table import Table, unique_names
from .time_axis import add_time_axis
from .units import stated_unit

_BLOCK_ROWS = 20_000
_DEEPEST_NOTE = 8
_CONTAINER = re.compile(r"(?i)|meta(?:_?data)?|header|info|properties|attributes|settings")
# A fence or comment first is recognised too, to be refused as JSON and not read as a table.
_OPENING = re.compile(
    rb'(?:(?:```|//|/\*).*\n\s*)?(?:\{\s*["}]|\[\s*(?:[\[\]{"]|-?[\d.]+\s*[,\]]))'
)
_NOT_SPACE = re.compile(r"\S")
_FORMS = 'a list of row objects, {"readings": [...]} or an object of equally long arrays'


def looks_like_json(opening: bytes) -> bool:
    """A log may open with "[Settings]" or "[2026-03-04 09:15]", which is not JSON."""
    return bool(_OPENING.match(opening))


def read_json(text: str, job: Job) -> Table:
    is_bounded = job.rules >= Rules.SECOND
    if is_bounded and sum(map(text.count, ",[{")) > job.limits.json_values:
        raise LimitError(
            f"the JSON is over the limit of {job.limits.json_values:,} values; split it"
        )
    try:
        batch = _parse(text)
    except ReadError as error:
        error.cause += "; the file is not UTF-8, as JSON must be" if job.questions else ""
        raise
    units: Any = {}
    titles: tuple[str, ...] = ()
    if isinstance(batch, dict) and (key := _keys_of_readings(batch, job.rules)):
        if len(key) > 1:
            raise ReadError('give either "readings" or "columns", not both')
        if job.rules >= Rules.SECOND:  # such as "timezone" or "unit"
            notes = {name: note for name, note in batch.items() if name not in key}
            if isinstance(notes.get("units"), dict):
                del notes["units"]
            titles = tuple(islice(_titles(notes), SAMPLE_ROWS))
        batch, units = batch[key.pop()], batch.get("units") or {}
    columns = _columns(batch, job)
    if not isinstance(units, dict) or not all(isinstance(unit, str) for unit in units.values()):
        raise ReadError('"units" must be an object that gives a unit for each column name')
    if unknown := set(units) - set(columns):
        raise ReadError(f'"units" names {min(unknown)!r}, which is not a column')

    names = [name.strip() for name in columns]
    stated = [stated_unit(units.get(name, ""), job.rules) for name in columns]
    stated = [a or b for a, b in zip(stated, units_in_names(names, job.rules), strict=True)]
    layout = Layout(unique_names(names), stated, titles=titles)
    table = assemble("json", layout, _blocks(columns, job), job, ".")
    add_time_axis(table, job, titles)
    return table


def _keys_of_readings(batch: dict[str, Any], rules: Rules) -> set[str]:
    """Other programs put their one list of rows under a name of their own, such as "data"."""
    if (keys := {"readings", "columns"} & set(batch)) or rules < Rules.SECOND:
        return keys
    lists = [name for name, each in batch.items() if isinstance(each, list) and each]
    return set(lists) if len(lists) == 1 and isinstance(batch[lists[0]][0], dict) else set()


def _titles(note: Any, path: tuple[str, ...] = ()) -> Iterator[str]:
    """What stands beside the readings, however it is nested, as lines such as "time zone: UTC"."""
    if isinstance(note, str | bool):
        name = " ".join(name for name in path if not _CONTAINER.fullmatch(name))
        name = re.sub("_|(?<=[a-z])(?=[A-Z][a-z])", " ", name)
        yield f"{name}: {str(note).removesuffix(EXACT)}"[:200]
    elif len(path) < _DEEPEST_NOTE and isinstance(note, list):
        for each in note[:SAMPLE_ROWS]:
            yield from _titles(each, (*path, ""))
    elif path and isinstance(note, dict) and "value" in note:  # the unit is that setting's own
        parts = (each for each in (note["value"], note.get("unit")) if isinstance(each, str))
        yield from _titles(" ".join(parts).replace(EXACT, ""), path)
    elif len(path) < _DEEPEST_NOTE and isinstance(note, dict):
        for name, each in note.items():
            yield from _titles(each, (*path, name[:100]))


def _parse(text: str) -> Any:
    decoder = json.JSONDecoder(
        parse_float=_exact, parse_int=_exact, parse_constant=str, object_pairs_hook=_object
    )
    documents, at = [], 0
    try:
        while start := _NOT_SPACE.search(text, at):  # several in a row are JSON Lines
            document, at = decoder.raw_decode(text, start.start())
            documents.append(document)
            if len(documents) > 1 and not isinstance(document, dict):
                break  # it is refused as no reading, however many more there are
    except json.JSONDecodeError as error:
        cut = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
        cause = "the JSON is cut off" if cut else f"not valid JSON at column {error.colno}"
        raise ReadError(f"{cause} ({error.msg})", error.lineno) from error
    except RecursionError as error:
        raise ReadError("the JSON is nested too deeply") from error
    return documents[0] if len(documents) == 1 else documents


def _exact(number: str) -> str:
    return number + EXACT


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        keys = sorted(key for key, _ in pairs)
        repeated = next(key for key, other in pairwise(keys) if key == other)
        raise ReadError(f"the key {repeated!r} occurs twice in one object")
    return members


def _columns(batch: Any, job: Job) -> dict[str, list[Any]]:
    if isinstance(batch, dict) and any(isinstance(values, list) for values in batch.values()):
        lengths = {len(values) if isinstance(values, list) else -1 for values in batch.values()}
        if len(lengths) > 1:
            raise ReadError(f"the columns are not equally long arrays; expected {_FORMS}")
        job.limits.check_shape(lengths.pop(), len(batch))
        return batch
    rows = [batch] if isinstance(batch, dict) else batch
    if not isinstance(rows, list):
        raise ReadError(f"expected {_FORMS}")
    for number, row in enumerate(rows, 1):
        if not isinstance(row, dict):
            raise ReadError(f"reading {number} is not an object; expected {_FORMS}")
    names = dict.fromkeys(name for row in rows for name in row)
    job.limits.check_shape(len(rows), len(names))
    if job.rules >= Rules.SECOND:
        job.limits.check_empty_cells(len(rows) * len(names) - sum(map(len, rows)))
    return {name: [row.get(name) for row in rows] for name in names}


def _blocks(columns: dict[str, list[Any]], job: Job) -> Iterator[Block]:
    rows = max(map(len, columns.values()), default=0)
    for first in range(0, rows, _BLOCK_ROWS):
        numbers = range(first + 1, min(first + _BLOCK_ROWS, rows) + 1)
        cells = [
            [_text(values[number - 1], name, number) for name, values in columns.items()]
            for number in numbers
        ]
        yield Block.of(numbers, cells, len(columns))
        job.progress(0.9 * numbers[-1] / rows)


def _text(value: Any, name: str, number: int) -> str:
    if isinstance(value, dict | list):
        raise ReadError(f"{name!r} of reading {number} is nested; expected {_FORMS}")
    return value if isinstance(value, str) else "" if value is None else str(value).lower()
