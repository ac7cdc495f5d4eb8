"""What speaks against a channel as it was read. A person is asked before it is imported."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from instruments.acquisition.extraction import Extracted
from instruments.acquisition.quantities import UNITS
from instruments.acquisition.reading.stated_currents import StatedCurrent
from instruments.acquisition.sizes import size_doubt
from instruments.register.models import Instrument
from its90.reduction.currents import SAME_CURRENT_WITHIN


@dataclass(frozen=True)
class Doubt:
    code: str
    channel: str
    about: str  # the choices that raised it; with other choices it is a new doubt
    text: str

    def is_among(self, shown: list[dict[str, str]]) -> bool:
        key = (self.code, self.channel, self.about)
        return any((each["code"], each["channel"], each["about"]) == key for each in shown)


def current_doubt(channel: str, stated: StatedCurrent, given_ma: float | None) -> Doubt | None:
    """`given_ma` is the current that the series would get."""
    if given_ma is None:
        text = f"The file says “{stated.text}”. Enter the measuring current."
    elif all(math.isclose(given_ma, ma, rel_tol=SAME_CURRENT_WITHIN) for ma in stated.values_ma):
        return None
    else:
        text = f"The file says “{stated.text}”, but the current was given as {given_ma:g} mA."
    return Doubt("current", channel, str(given_ma), text)


def doubts_about(
    found: Extracted, setup: dict[str, Any], in_heading: Instrument | None, is_unit_chosen: bool
) -> Iterator[Doubt]:
    """`in_heading` is the instrument that the file names, where nobody has overruled that."""
    channel, item, resistor = found.channel, setup.get("instrument"), setup.get("resistor")

    def doubt(code: str, text: str) -> Doubt:
        about = f"{channel.unit} {item and item.pk} {resistor and resistor.pk}"
        return Doubt(code, channel.name, about, text)

    quantity = UNITS[channel.unit].quantity
    if text := size_doubt(found.readings, quantity, item, resistor, setup.get("cell")):
        yield doubt("size", text)
    if found.most_rows_lost:
        yield doubt("rows_lost", found.most_rows_lost)
    if found.unknown_unit and not is_unit_chosen:
        yield doubt("unit", f"The file gives the unit “{found.unknown_unit}”. Say what it means.")
    if in_heading and item and in_heading != item:
        text = f"Its heading names {in_heading.short_name}, but it was sent as {item.short_name}."
        yield doubt("serial", text)
