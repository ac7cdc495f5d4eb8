"""Finding the mapping of a file without asking anybody, and remembering a confirmed one."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from instruments.acquisition.extraction import number_column, rows_by_label
from instruments.acquisition.mapping import (
    OF_A_CHANNEL,
    Mapping,
    candidates,
    explains_itself,
    guess_mapping,
)
from instruments.acquisition.models import Acquisition, Profile
from instruments.acquisition.reading import ReadError, Table
from instruments.acquisition.serials import SerialMatch, serial_matches
from instruments.acquisition.statements import statements_of, states_the_same, uses_made_up_names

Reader = Callable[[dict[str, Any]], Table]

# These say how a file is laid out. Other options only answer a doubt: forced on a file that
# shows otherwise, a remembered decimal comma would read 25.562 as 25562.
LAYOUT_OPTIONS = (
    *("sheet", "header_line", "separator", "time_numbers", "time_zone", "file_zone"),
    *("time_column", "channel_column", "footer", "notes", "first_current"),
)
_REMEMBERED_WITH_COLUMNS = ("bridge", "resistor")


def _column_names(table: Table) -> list[str]:
    return [column.name.casefold() for column in table.columns]


def _fitted(profile: Profile, table: Table, options: dict[str, Any]) -> Mapping | None:
    mapping = Mapping.from_json(profile.mapping)
    if _column_names(table) != profile.columns or uses_made_up_names(mapping, table):
        return None
    if not states_the_same(profile.statements, table, mapping):
        return None
    labels = rows_by_label(table, mapping)
    if not set(labels) <= set(profile.labels):
        return None  # a channel that nobody has decided about
    channels = tuple(channel for channel in mapping.channels if channel.label in labels)
    asked = {
        question.option
        for question in table.questions
        # A remembered comma says nothing about the point in 25.562: the PC's settings have changed.
        if question.option != "decimal" or profile.answers.get("decimal", "?") in question.value
    }
    answers = {name: value for name, value in profile.answers.items() if name in asked}
    return replace(mapping, channels=channels, options={**answers, **options}) if channels else None


def by_profile(acquisition: Acquisition, read: Reader) -> tuple[Profile, Mapping] | None:
    sent_options = acquisition.mapping["options"]
    for profile in Profile.objects.filter(sender=acquisition.sender, is_active=True):
        options = {**profile.mapping["options"], **sent_options}
        try:
            mapping = _fitted(profile, read(options), options)
        except ReadError:
            continue  # another layout's options
        # One thermometer named for several channels: a person must say which.
        if mapping and not (acquisition.instrument and len(mapping.channels) > 1):
            overridden = dict.fromkeys(set(OF_A_CHANNEL) & set(acquisition.setup))
            channels = (replace(channel, **overridden) for channel in mapping.channels)  # type: ignore[arg-type]
            return profile, replace(mapping, channels=tuple(channels))
    return None


def by_named_column(sent: Mapping, table: Table) -> Mapping | None:
    """The sender named the column; its unit may come from the file."""
    (named,) = sent.channels
    column = number_column(table, named.column).name
    guess = guess_mapping(table, sent.channel_column or None)
    channels = tuple(
        replace(channel, unit=named.unit or channel.unit)
        for channel in candidates(table, guess.channel_column, column)
    )
    if not channels:
        raise ReadError(f"the column “{column}” has no readings")
    current = sent if sent.current_column else guess
    if not all(channel.unit for channel in channels) or (
        current is guess and guess.current_column and not guess.current_unit
    ):
        return None
    return replace(
        sent,
        channels=channels,
        channel_column=guess.channel_column,
        current_column=current.current_column,
        current_unit=current.current_unit,
    )


def by_column_names(sent: Mapping, table: Table) -> Mapping | None:
    guess = guess_mapping(table)
    return replace(guess, options=sent.options) if explains_itself(table, guess) else None


def serials_to_follow(
    profile: Profile | None, mapping: Mapping, table: Table
) -> dict[str, SerialMatch]:
    """By channel: the matches that a person accepted, and sure ones that nobody refused."""
    decided = profile.follows_serials if profile else {}
    matches = serial_matches(table, mapping.channels)
    return {name: match for name, match in matches.items() if decided.get(name, match.is_sure)}


def _is_replaced(earlier: Profile, table: Table) -> bool:
    """A profile for the same names in other units stays beside the new one."""
    return earlier.columns == _column_names(table) and (
        not earlier.statements
        or states_the_same(earlier.statements, table, Mapping.from_json(earlier.mapping))
    )


def remember(acquisition: Acquisition, mapping: Mapping, table: Table) -> Profile | None:
    """Replace the sender's profile for such files, unless nothing tells them from others."""
    for earlier in Profile.objects.filter(sender=acquisition.sender, is_active=True):
        if _is_replaced(earlier, table):
            earlier.store({"is_active": False})
    if uses_made_up_names(mapping, table):
        return None
    chosen = {c.name: c.instrument or acquisition.instrument_id for c in mapping.channels}
    follows_serials = {
        name: match.instrument.pk == chosen[name]
        for name, match in serial_matches(table, mapping.channels).items()
    }
    setup = acquisition.setup
    if acquisition.remember != "everything":
        setup = {name: setup[name] for name in _REMEMBERED_WITH_COLUMNS if name in setup}
        channels = tuple(replace(channel, instrument=None) for channel in mapping.channels)
        mapping = replace(mapping, channels=channels)
    layout = {name: value for name, value in mapping.options.items() if name in LAYOUT_OPTIONS}
    return Profile(
        sender=acquisition.sender,
        columns=_column_names(table),
        statements=statements_of(table, mapping),
        follows_serials=follows_serials,
        mapping=replace(mapping, options=layout).to_json(),
        labels=list(rows_by_label(table, mapping)),
        answers={name: value for name, value in table.options.to_json().items() if name != "start"},
    ).store(setup)
