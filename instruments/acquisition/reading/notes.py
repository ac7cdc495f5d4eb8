"""Notes beside a row's readings, such as "now 1.414 mA".

A note is free text, so it may as well be about the room or about tomorrow. A person says whether
notes hold; if so, each counts like a line between the rows.
"""

import re
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from .daylight_saving import DAYLIGHT_SAVING
from .errors import ReadError
from .job import Job
from .names import CHANNEL, PROBE
from .options import NOTES, Question
from .remarks import change_in, states_something
from .stated_changes import changed_setting
from .stated_currents import current_among, current_in, has_column_of_currents
from .stated_probes import is_probe_change, probe_in
from .stated_times import states_a_day
from .stated_zones import ZONE_LABEL
from .storable import storable
from .table import Array, Column, Table, TextValues
from .unit_columns import holds_units
from .worded_lines import wording
from .zones import runs

# Spares the search of a million identifiers: a statement has several words, or ends in a unit.
_MAY_STATE = re.compile(r"[ :=°℃℉Ω√]|sqrt|(?:[mµμu]A|[mµμu]V|(?i:ohms?|deg[CF]|heit|sius))\W*$")
_TOO_MANY = "(too many to search)"


def find_notes(
    columns: Iterable[Column], lines: Array, channel: str | None, job: Job
) -> dict[str, int]:
    """Those that state something, each with its first line."""
    texts = [column.values for column in columns if _may_hold_notes(column, channel, job)]
    if job.stray_cells:
        texts.append(
            TextValues.of(storable(job.stray_cells.get(line, "")) for line in lines.tolist())
        )
    found: dict[str, int] = {}
    by_line: dict[int, list[str]] = {}
    for values in texts:
        stating = _stating(values.labels, job.limits.wordings)
        if stating is None:
            return {_TOO_MANY: int(lines[0])}
        if not stating:
            continue
        rows = np.flatnonzero(np.isin(values.codes, list(stating)))
        rows = rows[runs(values.codes[rows])[0]]
        codes, firsts = np.unique(values.codes[rows], return_index=True)
        for code, row in zip(codes.tolist(), rows[firsts].tolist(), strict=True):
            found.setdefault(stating[code], int(lines[row]))
        if job.options.notes == "hold":
            job.limits.check_remarks(len(by_line) + len(rows), 0, int(lines[0]))
            for line, code in zip(lines[rows].tolist(), values.codes[rows].tolist(), strict=True):
                by_line.setdefault(line, []).append(stating[code])
    for line, notes in by_line.items():
        job.note_remark(line, "; ".join(notes))
    return dict(sorted(found.items(), key=lambda note: note[1]))


def _may_hold_notes(column: Column, channel: str | None, job: Job) -> bool:
    """Columns of channels, zones and units are used as that."""
    if column.kind != "text" or column.name == channel or ZONE_LABEL.search(column.name):
        return False
    is_named = CHANNEL.fullmatch(column.name) or PROBE.fullmatch(column.name)
    return not (is_named or holds_units(column, job.rules))


def _stating(labels: Sequence[str], most: int) -> dict[int, str] | None:
    """By their codes. None if there are too many to search."""
    wordings = wording("\0".join(text[:200] for text in labels)).split("\0")
    worded = set(filter(_MAY_STATE.search, set(wordings)))
    if len(worded) > most:
        return None
    found = {words for words in worded if states_something(words) or changed_setting(words)}
    codes = [code for code, words in enumerate(wordings) if words in found] if found else []
    if len(codes) > most:
        return None
    return {code: " ".join(storable(labels[code][:200]).split()) for code in codes}


def ask_about_notes(notes: Mapping[str, int], table: Table, job: Job) -> None:
    """Unless they only repeat what the table is read with."""
    told = job.options.notes
    news = [text for text in notes if told == "hold" or _is_news(text, table, job)]
    job.notes_answered += news
    if not news or told == "ignore":
        return
    if _TOO_MANY in notes:
        cause = (
            f"the rows have over the limit of {job.limits.wordings:,} different notes, which are "
            "not searched for a change of current, unit or probe"
        )
        job.ask(Question("notes", cause, (("ignore", NOTES["ignore"]),)))
    elif told:
        for text in news:
            if what := _unknown_change(text, table):
                cause = f"{text[:80]!r} changes the {what}, but does not say clearly to what"
                raise ReadError(f"{cause}; split the file here", notes[text])
    else:
        listed = ", ".join(repr(text[:80]) for text in news[:3])
        more = f" and {len(news) - 3:,} more" if news[3:] else ""
        cause = f"notes beside the readings may change what they mean: {listed}{more}"
        job.ask(Question("notes", cause, tuple(NOTES.items()), notes[news[0]], news[0][:80]))


def _unknown_change(text: str, table: Table) -> str | None:
    """Unless a column gives that setting for each row."""
    what = changed_setting(text)
    has_column = {"current": has_column_of_currents(table), "probe": table.channel_column}
    return None if what and has_column.get(what) else what


def _is_news(text: str, table: Table, job: Job) -> bool:
    if _unknown_change(text, table):
        return True
    if text == _TOO_MANY or is_probe_change(text) or DAYLIGHT_SAVING.search(text):
        return True
    if (current := current_in(text)) and not has_column_of_currents(table):
        headings = (each for column in table.columns for each in (column.name, *column.headings))
        known = current_among([*table.titles, *headings])
        if not known or known.values_ma != current.values_ma:
            return True
    if (probe := probe_in(text)) and not table.channel_column:
        named = {name for _, name in filter(None, map(probe_in, table.titles))}
        if probe[1] not in named:
            return True
    is_undated = all(column.kind != "time" for column in table.columns)
    return bool(
        (is_undated and states_a_day(text)) or change_in(text, table.columns, table.titles, job)
    )
