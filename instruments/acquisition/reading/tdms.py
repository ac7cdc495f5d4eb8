"""Reads NI TDMS files through npTDMS."""

import re
import shutil
import struct
import tempfile
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from .errors import ReadError
from .heading_units import units_in_names
from .job import Job
from .numbers import OVERLOAD_FROM
from .rules import Rules
from .storable import storable
from .table import Array, Column, Table, TextValues, unique_names
from .tdms_runs import MOST_RUNS, axis, runs_by_channel, times_of_runs, timing_of
from .tdms_segments import BIG_ENDIAN, LEAD_IN, segments_of
from .tdms_statements import add_statements
from .time_axis import add_time_axis
from .units import stated_unit

_NEVER_CLOSED = 2**64 - 1  # in place of a length, until the writer closes the file
_RESTATING = re.compile(rb"wf_start_time|wf_start_offset|wf_increment|unit_string")


def read_tdms(path: Path, job: Job) -> Table:
    size = path.stat().st_size
    with path.open("rb") as file:
        whole, restarts = _whole_segments(file, size, job)
        if not whole:
            raise ReadError("the TDMS file is cut off within its first segment")
        if whole == size and not restarts:
            return _read(file, size, [], job)
        if whole < size:
            job.report_cut_off(
                f"its last segment ({size - whole:,} bytes) is incomplete and left out"
            )
        # npTDMS would fill the missing part with zeros, so it never sees that segment.
        with tempfile.TemporaryFile() as copy:
            file.seek(0)
            shutil.copyfileobj(file, copy)
            copy.truncate(whole)
            return _read(copy, whole, restarts, job)


def _whole_segments(file: BinaryIO, size: int, job: Job) -> tuple[int, list[int]]:
    """Where the last complete segment ends, and where later ones state a timing or unit anew."""
    position, restarts = 0, []
    while position + LEAD_IN <= size:
        file.seek(position)
        lead_in = file.read(LEAD_IN)
        order = ">" if lead_in[4] & BIG_ENDIAN else "<"
        length, metadata = struct.unpack(f"{order}QQ", lead_in[12:])
        if length == _NEVER_CLOSED and job.rules >= Rules.SECOND:
            length = size - position - LEAD_IN
        if lead_in[:4] != b"TDSm" or metadata > length or position + LEAD_IN + length > size:
            break
        if position and job.rules >= Rules.SECOND and _RESTATING.search(file.read(metadata)):
            restarts.append(position)
        position += LEAD_IN + length
    return position, restarts


def _read(file: BinaryIO, size: int, restarts: list[int], job: Job) -> Table:
    from nptdms import TdmsFile  # late, as most files do not need it

    file.seek(0)
    try:
        with TdmsFile.open(file) as tdms:
            is_unclosed = tdms.file_status.incomplete_final_segment
            if is_unclosed and job.rules < Rules.SECOND:
                raise ReadError("the TDMS file is cut off within a block of readings")
            groups = {storable(g.name): [c for c in g.channels() if len(c)] for g in tdms.groups()}
            sheets = tuple(name for name, channels in groups.items() if channels)
            channels = groups[job.choose_sheet(sheets, "group")]
            table = _table(channels, size, job)
        own = list(table.columns)
        if job.rules >= Rules.SECOND:
            add_statements(table, tdms, channels, segments_of(file, size), job)
        if is_unclosed:
            job.report_cut_off("its writer never closed it, so the last readings may be missing")
            _drop_unwritten(table, job)
        if restarts:
            paths = {column: channel.path for column, channel in zip(own, channels, strict=True)}
            _time_by_runs(table, paths, file, [*restarts, size], job)
    except ReadError:
        raise
    except Exception as error:  # npTDMS has no class of its own for a damaged file
        raise ReadError(f"the TDMS file is damaged ({str(error)[:200]})") from error
    table.sheets = sheets
    return table


def _table(channels: list[Any], size: int, job: Job) -> Table:
    rows = max(map(len, channels))
    if sum(map(len, channels)) > size:
        raise ReadError("the TDMS file announces more readings than it can hold")
    job.limits.check_shape(rows, len(channels))
    lines = np.arange(1, rows + 1, dtype=np.int32)
    table = Table("tdms", job.options, [], lines)
    names = unique_names(channel.name for channel in channels)
    for name, channel, unit in zip(names, channels, units_in_names(names, job.rules), strict=True):
        column = _column(name, channel[:], lines, job.as_text)
        column.unit = stated_unit(str(channel.properties.get("unit_string", "")), job.rules) or unit
        table.columns.append(column)
        job.progress(0.9 * len(table.columns) / len(channels))

    # LabVIEW gives plain arrays a step of 1 from time zero, so a column of times goes first.
    add_time_axis(table, job)
    if _is_timed_by_properties(table, job):
        timings = [timing_of(channel.properties) for channel in channels]
        shared = next(filter(None, timings), None)
        if shared:
            table.relative_s, table.times = axis(shared, rows)
        for column, timing in zip(table.columns, timings, strict=True):
            if timing and timing != shared:
                column.times = axis(timing, rows)[1]
                if column.times is None:
                    job.warn(f"{column.name!r} is not sampled at the times of the first channel.")
    return table


def _is_timed_by_properties(table: Table, job: Job) -> bool:
    return not (table.time_columns or job.as_text or job.options.time_column)


def _drop_unwritten(table: Table, job: Job) -> None:
    """After a crash, the end of a file may be zeros that were reserved and never written."""
    for column in (column for column in table.columns if column.kind == "number"):
        if len(written := np.flatnonzero(np.nan_to_num(column.values))):
            zeros = column.present & (table.lines > table.lines[written[-1]])
            column.unreadable.add_lines(table.lines[zeros], "zero at the end of an unclosed file")
            column.values[zeros] = np.nan


def _time_by_runs(
    table: Table, paths: dict[Column, str], copy: BinaryIO, ends: list[int], job: Job
) -> None:
    are_all = len(ends) <= MOST_RUNS
    by_path = runs_by_channel(copy, ends if are_all else [ends[0], *ends[-2:]])
    times = []
    for column, path in paths.items():
        runs = by_path[path]
        if len(runs) > 1 and _is_timed_by_properties(table, job):
            times.append((column, times_of_runs(runs, table.rows, are_all)))
    if any(own is None for _, own in times):
        job.warn("The file holds several runs whose times cannot be told, so its rows have none.")
        table.times = table.relative_s = None
        for column in table.columns:
            column.times = None
    elif times:
        usual = table.times
        for column in table.columns:
            column.times = dict(times).get(column, usual if column.times is None else column.times)
        table.times, table.relative_s = times[0][1], None


def _column(name: str, data: Array, lines: Array, as_text: bool) -> Column:
    missing = len(lines) - len(data)
    if as_text or data.dtype.kind not in "Mbiuf":
        return Column(
            name, "text", TextValues.of([*map(storable, map(str, data)), *[""] * missing])
        )
    if data.dtype.kind == "M":
        times = np.append(data.astype("M8[us]"), np.full(missing, "NaT", "M8[us]"))
        times[~((times > np.datetime64("1904-01-02")) & (times < np.datetime64("2200")))] = "NaT"
        return Column(name, "time", times, states_zone=True)
    with np.errstate(invalid="ignore"):
        values = np.append(data.astype(np.float64), np.full(missing, np.nan))
    column = Column(name, "number", values)
    overloads = np.abs(values) >= OVERLOAD_FROM
    column.overloads.add_lines(lines[overloads], "overload")
    values[overloads] = np.nan
    return column
