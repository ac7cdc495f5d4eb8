"""Which columns of a file are which channels. Plain data, kept as JSON in uploads and profiles."""

import re
from collections.abc import Mapping as AnyMapping
from dataclasses import asdict, dataclass, field
from typing import Any

from instruments.acquisition.quantities import UNITS, Quantity
from instruments.acquisition.reading import Column, LimitError, ReadOptions, Table
from instruments.acquisition.reading.names import CURRENT
from instruments.acquisition.reading.units import MILLIAMPERES

MOST_CHANNELS = 200
OF_A_CHANNEL = ("instrument", "resistor")  # the other equipment serves the whole file
# Columns that say exactly what they hold, so that no person has to confirm a guess.
SELF_EXPLAINING = {"ratio": "ratio", "resistance_ohm": "Ω"}

_RATIO = re.compile(r"(?i:(?<![a-z])ratio)|(?<=[a-z])Ratio|(?i:\br\w?/r\w*)")
_RESISTANCE = re.compile(r"(?i)resistance|^r[xt]?$")
_REMARK = re.compile(r"[(\[]\D*[)\]]")  # may be a unit that is not known


@dataclass(frozen=True)
class Channel:
    column: str
    unit: str = ""
    label: str = ""  # its value in the channel column, where a file has one row a channel
    instrument: int | None = None
    resistor: int | None = None
    overrules_file: bool = False  # `unit` holds although the file seems to state another

    def to_json(self) -> dict[str, Any]:
        """An upload's receipt is a hash of this, so later fields are left out unless set."""
        return {name: v for name, v in asdict(self).items() if name != "overrules_file" or v}

    @property
    def name(self) -> str:
        return f"{self.label}: {self.column}" if self.label else self.column


@dataclass(frozen=True)
class Mapping:
    channels: tuple[Channel, ...] = ()
    options: dict[str, Any] = field(default_factory=dict)
    channel_column: str = ""
    current_column: str = ""
    current_unit: str = ""
    resistor_temperature_column: str = ""

    def to_json(self) -> dict[str, Any]:
        return {
            **vars(self),
            "options": dict(self.options),
            "channels": [channel.to_json() for channel in self.channels],
        }

    @classmethod
    def from_json(cls, saved: AnyMapping[str, Any]) -> "Mapping":
        channels = tuple(Channel(**channel) for channel in saved.get("channels", ()))
        # A series' source also notes the reader's rules, which are not for a person to choose.
        given = {name: value for name, value in saved.items() if name != "rules"}
        return cls(**{**given, "channels": channels})

    def read_options(self, time_zone: str) -> ReadOptions:
        return ReadOptions.from_json({"time_zone": time_zone, **self.options})


def _unit_of(column: Column, label_rows: Any = None) -> str:
    """The unit that the file states for a channel, or that its column's name suggests."""
    stated = column.unit
    if column.units is not None:
        stated = column.units[int(column.present.argmax()) if label_rows is None else label_rows[0]]
    if stated in UNITS:
        return stated
    if unit := SELF_EXPLAINING.get(column.name.casefold()):
        return unit
    if not stated and _RATIO.search(column.name):
        return "ratio"
    is_bare = not stated and not _REMARK.search(column.name)
    return "Ω" if is_bare and _RESISTANCE.search(column.name) else ""


def number_columns(table: Table) -> list[Column]:
    axis = {*table.time_columns, table.channel_column}
    return [c for c in table.columns if c.kind == "number" and c.name not in axis and c.count]


def possible_currents(table: Table) -> list[Column]:
    return [
        column
        for column in number_columns(table)
        if column.unit in MILLIAMPERES or (CURRENT.search(column.name) and column.unit not in UNITS)
    ]


def current_column(table: Table) -> Column | None:
    named = possible_currents(table)
    return named[0] if len(named) == 1 else None


def _current_unit(column: Column) -> str:
    if column.unit in MILLIAMPERES:
        return column.unit
    return "mA" if column.name.casefold() == "current_ma" else ""


def candidates(table: Table, channel_column: str, only_column: str = "") -> list[Channel]:
    """Everything that could be a channel, each with its unit if the file hints at one."""
    groups = table.rows_by(channel_column) if channel_column else {"": None}
    if len(groups) > MOST_CHANNELS:
        raise LimitError(
            f"“{channel_column}” names {len(groups)} channels; the limit is {MOST_CHANNELS}"
        )
    found = []
    for column in number_columns(table):
        if only_column not in ("", column.name):
            continue
        present = column.present
        for label, rows in groups.items():
            filled = None if rows is None else rows[present[rows]]
            if column.name != channel_column and (filled is None or len(filled)):
                found.append(Channel(column.name, _unit_of(column, filled), label))
    return found[:MOST_CHANNELS]


def guess_mapping(table: Table, channel_column: str | None = None) -> Mapping:
    """Ratios, or else resistances, or else voltages. Temperatures are left to a person."""
    if channel_column is None:
        channel_column = table.channel_column or ""
    known = [channel for channel in candidates(table, channel_column) if channel.unit]
    by_quantity = [
        tuple(channel for channel in known if UNITS[channel.unit].quantity == quantity)
        for quantity in (Quantity.RATIO, Quantity.RESISTANCE, Quantity.EMF)
    ]
    current = current_column(table)
    return Mapping(
        channels=next(filter(None, by_quantity), ()),
        channel_column=channel_column,
        current_column=current.name if current else "",
        current_unit=_current_unit(current) if current else "",
    )


def explains_itself(table: Table, guess: Mapping) -> bool:
    """Whether the file is one channel under a documented name, with nothing else to choose from."""
    others = {column.name for column in number_columns(table)} - {guess.current_column}
    # Words that change from row to row may name several thermometers or cells.
    words = [c for c in table.columns if c.kind == "text" and len(c.values.distinct()) > 1]
    return (
        not words
        and len(guess.channels) == 1
        and len(others) == 1
        and guess.channels[0].column.casefold() in SELF_EXPLAINING
        and bool(guess.current_unit) == bool(guess.current_column)
    )
