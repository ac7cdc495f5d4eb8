"""Gives a sheet's columns the units and zones that their number formats state."""

from collections.abc import Iterable, Iterator
from functools import lru_cache

import numpy as np

from .cell_formats import CellFormats, format_unit, format_words, with_words
from .cells import EXACT, Block, Cells
from .job import Job
from .stated_zones import StatedZone, zone_in_heading
from .table import Column, TextValues


def note_format_zone(name: str, formats: TextValues, job: Job) -> None:
    """As in hh:mm "UTC". Zones that disagree, also with the heading's, are asked about."""
    texts = map(format_words, formats.distinct())
    zones = [
        zone_in_heading("UTC" if text.endswith("Z") and len(text) < 8 else text) for text in texts
    ]
    found = list(dict.fromkeys(filter(None, [job.zones.get(name), *zones])))
    meanings = tuple(dict.fromkeys(zone for each in found for zone in each.zones))
    if found:
        is_sure = len(meanings) == 1 and all(each.is_sure for each in found)
        job.zones[name] = StatedZone(", ".join(each.text for each in found), meanings, is_sure)


def apply_format_units(column: Column, formats: TextValues) -> None:
    """A format is easily copied from another column, so it never overrules a heading unasked."""
    renamed = TextValues.of(map(format_unit, formats.labels))
    units = TextValues(np.where(column.present, renamed.codes[formats.codes], 0), renamed.labels)
    used = units.distinct()
    if not used or column.units:
        return
    is_partly = column.unit not in (None, *used) and np.any(column.present & (units.codes == 0))
    if len(used) == 1 and not is_partly:
        column.unit = " or ".join(dict.fromkeys(filter(None, [column.unit, *used])))
    else:
        filled = TextValues.of([column.unit or "", *units.labels[1:]])
        column.unit, column.units = None, TextValues(filled.codes[units.codes], filled.labels)


def with_units_in_cells(blocks: Iterable[Block], formats: CellFormats) -> Iterator[Block]:
    """For a table that is read as text, in which 365 shown as "365 days" is that."""
    shown = lru_cache(maxsize=4096)(with_words)
    for block in blocks:
        columns = list(block.columns)
        for at in (at for at in formats.columns if 0 <= at < len(columns)):
            texts = [cell.decode(errors="replace") for cell in columns[at].raw()]
            for row, code in enumerate(formats.of(at, block.lines).tolist()):
                if code and texts[row].endswith(EXACT):
                    texts[row] = shown(texts[row].removesuffix(EXACT), code)
            columns[at] = Cells.of(texts)
        yield Block(block.lines, columns)
