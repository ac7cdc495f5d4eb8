"""Times of a TDMS channel that several runs were appended to.

Each run states its own start, but npTDMS keeps only the last. So the file is cut before each
later run in turn, and what it says up to there is read.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, BinaryIO

import numpy as np

from .table import Array
from .time_numbers import after

MOST_RUNS = 20
Timing = tuple[np.datetime64 | None, float, float]


@dataclass(frozen=True)
class Run:
    end: int  # readings of the channel up to the end of this run
    timing: Timing | None
    unit: str


def timing_of(properties: dict[str, Any]) -> Timing | None:
    """A waveform's start, offset and step."""
    if "wf_increment" not in properties:
        return None
    start = properties.get("wf_start_time")
    dated = isinstance(start, np.datetime64) and (
        np.datetime64("1970") < start < np.datetime64("2200")  # relative time starts in 1904
    )
    offset, step = properties.get("wf_start_offset", 0), properties["wf_increment"]
    return start if dated else None, float(offset), float(step)


def axis(timing: Timing, rows: int) -> tuple[Array, Array | None]:
    start, offset, step = timing
    with np.errstate(all="ignore"):
        seconds = offset + step * np.arange(rows)
    return seconds, None if start is None else after(start.astype("M8[us]"), seconds)


def runs_by_channel(copy: BinaryIO, ends: Sequence[int]) -> dict[str, list[Run]]:
    """By a channel's path. `ends` are the places in the file where runs end; it is used up."""
    from nptdms import TdmsFile

    runs: dict[str, list[Run]] = {}
    for end in reversed(ends):
        copy.truncate(end)
        copy.seek(0)
        for group in TdmsFile.read_metadata(copy).groups():
            for channel in filter(len, group.channels()):
                unit = str(channel.properties.get("unit_string", ""))
                run = Run(len(channel), timing_of(channel.properties), unit)
                later = runs.setdefault(channel.path, [])
                # Properties may be written after the readings, or again without a change.
                if not later or ((run.timing or unit) and _differs(run, later[0])):
                    later.insert(0, run)
    return runs


def _differs(run: Run, later: Run) -> bool:
    is_restated = run.timing in (None, later.timing) and run.unit in ("", later.unit)
    return run.end < later.end and not is_restated


def times_of_runs(runs: Sequence[Run], rows: int, are_all: bool) -> Array | None:
    """None if they cannot be known. Unless `are_all`, only the first and the last run are given."""
    times, begin = np.full(rows, "NaT", "M8[us]"), 0
    for run in runs:
        if run.timing is None or (own := axis(run.timing, run.end - begin)[1]) is None:
            return None
        times[begin : run.end], begin = own, run.end
    if are_all:
        return times
    assert runs[0].timing is not None
    unbroken = axis(runs[0].timing, rows)[1]
    assert unbroken is not None
    missed_s = (times[begin - 1] - unbroken[begin - 1]) / np.timedelta64(1, "s")
    return unbroken if abs(missed_s) <= max(runs[0].timing[2], 1) else None
