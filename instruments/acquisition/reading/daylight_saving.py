"""A line on daylight saving can move a logger's clock by an hour from the zone that it states."""

import re
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta

from .job import Job
from .stated_zones import StatedZone
from .zone_names import is_zone, offset_name, zone_named

_WINTER = (
    r"(?:(?<!\w )|(?<=\bin )|(?<=local )|(?<=\bare ))(?:winter|standard|normal) ?(?:time|zeit)"
)
# After another word, "Summer Time" is part of a zone's name.
DAYLIGHT_SAVING = re.compile(
    r"(?i)daylight[-_ ]?savings?(?:[_ ]?time)?|(?<![a-z])dst(?![a-z])"
    rf"|(?<!\w )s[uo]mmer ?(?:time|zeit)|{_WINTER}"
    r"|heure d.été|hor[aá]rio de ver(?:ano|ão)|ora legale|zomertijd|летнее время|夏令[时時]|夏時間"
)
_OFF = re.compile(
    rf"(?i)\b(?:off|no|not|none|false|0|disabled|inactive|without|aus|nein|non)\b|{_WINTER}"
)


def _winter_and_summer(zone: str) -> list[str]:
    """Of a fixed offset, that and the one an hour ahead."""
    year = datetime.now(UTC).year
    offsets = (datetime(year, month, 15, tzinfo=zone_named(zone)).utcoffset() for month in (1, 7))
    winter = min(offset or timedelta() for offset in offsets) // timedelta(minutes=1)
    return list(filter(is_zone, map(offset_name, (winter, winter + 60))))


def _qualified(stated: StatedZone | None, said: str, usual: str) -> StatedZone | None:
    zones, is_off = stated.zones if stated else (usual,), bool(_OFF.search(said))
    is_fixed = all(zone.startswith("UTC") for zone in zones)
    if is_off == is_fixed and (stated.is_sure if stated else is_off):
        return stated  # the zone says the same
    offsets = [each for zone in zones for each in _winter_and_summer(zone)[:: 1 if is_off else -1]]
    # Unless it is off, the clock is likeliest to change with the seasons.
    meanings = [*offsets, *zones] if is_off or is_fixed else [*zones, *offsets]
    text = f"{stated.text}, {said}" if stated else said
    return StatedZone(text, tuple(dict.fromkeys(meanings)))


def apply_daylight_saving(texts: Iterable[str], job: Job) -> None:
    """Loggers differ in whether the offset that they state includes it, so that is asked."""
    said = "; ".join(dict.fromkeys(filter(DAYLIGHT_SAVING.search, texts)))[:120]
    for name in {"", *job.zones} if said else ():
        if zone := _qualified(job.zones.get(name), said, job.options.time_zone or "UTC"):
            job.zones[name] = zone
