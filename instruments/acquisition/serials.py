"""Finds the instrument whose serial number stands in a channel's headings."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from django.db.models.functions import Lower

from instruments.acquisition.mapping import Channel, Mapping, candidates, guess_mapping
from instruments.acquisition.models import EQUIPMENT_KINDS
from instruments.acquisition.reading import Table, canonical_unit
from instruments.acquisition.reading.stated_probes import probe_in
from instruments.register.kinds import THERMOMETERS
from instruments.register.models import Instrument, Status

_MARKED = re.compile(r"(?:\bs/?n|serial(?: n(?:o|r|umber))?)[ .:#_-]*([^\s():,;\[\]]+)")
_LONGEST_HEADING = 200


@dataclass(frozen=True)
class SerialMatch:
    instrument: Instrument
    is_sure: bool  # "101" or "A" may as well be the channel's own name


def _possible_serials(text: str) -> dict[str, bool]:
    """In lower case, each with whether it could be nothing else."""
    text = text.lower()
    words = re.findall(r"[^\s():,;=#\[\]]+", text)
    pieces = [piece for word in words for piece in re.split("[_/]", word)]
    pairs = map(" ".join, pairwise(words))
    found = {
        word: len(word) > 3 and any(map(str.isdigit, word)) and not canonical_unit(word)
        for word in filter(None, (*words, *pieces, *pairs))
    }
    return found | dict.fromkeys(_MARKED.findall(text), True)


def _only(matches: list[SerialMatch]) -> SerialMatch | None:
    """A sure match beats a possible one, and an instrument in use a retired one."""

    def rank(match: SerialMatch) -> tuple[bool, bool]:
        return match.is_sure, match.instrument.status != Status.RETIRED

    best = [match for match in matches if rank(match) == max(map(rank, matches))]
    return best[0] if len(best) == 1 else None


def _probes_in_titles(table: Table) -> dict[str, list[str]]:
    """A line such as "Probe: A-17" names the thermometer of a file that has only one channel."""
    lines = [title for title in table.titles if probe_in(title)]
    if not lines or table.channel_column:
        return {}
    channels = guess_mapping(table).channels or candidates(table, "")
    return {channels[0].name: lines} if len(channels) == 1 else {}


def serial_matches(table: Table, channels: Sequence[Channel]) -> dict[str, SerialMatch]:
    """By the channel's name, for those that name exactly one instrument."""
    headings = {column.name.casefold(): column.headings for column in table.columns}
    in_titles = _probes_in_titles(table)
    possible = {
        channel.name: _possible_serials(
            ", ".join(
                [
                    channel.name,
                    *headings.get(channel.column.casefold(), ()),
                    *in_titles.get(channel.name, ()),
                ]
            )[:_LONGEST_HEADING]
        )
        for channel in channels
    }
    items = Instrument.objects.alias(lowered=Lower("serial")).filter(
        lowered__in={word for words in possible.values() for word in words},
        kind__in=EQUIPMENT_KINDS["instrument"],
    )
    found = {}
    for name, words in possible.items():
        # A resistor in a heading is as likely the standard as the thing measured.
        matches = [
            SerialMatch(item, words[item.serial.lower()] and item.kind in THERMOMETERS)
            for item in items
            if item.serial.lower() in words
        ]
        if match := _only(matches):
            found[name] = match
    return found


def with_instruments(mapping: Mapping, matches: dict[str, SerialMatch]) -> Mapping:
    """Channels that name no instrument get the one in their heading."""
    channels = (
        replace(channel, instrument=matches[channel.name].instrument.pk)
        if channel.name in matches and not channel.instrument
        else channel
        for channel in mapping.channels
    )
    return replace(mapping, channels=tuple(channels))
