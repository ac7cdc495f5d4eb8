"""Time zones that a file states in a heading, a title line or a column of their own."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

from .names import is_time_name
from .zone_names import is_zone, offset_name
from .zone_places import unknown_place, zone_of_place

# Minutes from UTC. Letters never settle a zone: CET is often written all summer, too.
ABBREVIATIONS = {
    "WET": (0,),
    **dict.fromkeys(("CET", "MEZ", "WEST", "WAT"), (60,)),
    **dict.fromkeys(("CEST", "MESZ", "EET", "SAST"), (120,)),
    **dict.fromkeys(("EEST", "MSK"), (180,)),
    **dict.fromkeys(("HKT", "SGT", "AWST"), (480,)),
    **dict.fromkeys(("JST", "KST"), (540,)),
    **{"ACST": (570,), "AEST": (600,), "AEDT": (660,), "NZST": (720,), "NZDT": (780,)},
    **{"BRT": (-180,), "EDT": (-240,), "EST": (-300,), "CDT": (-300,), "MDT": (-360,)},
    **{"MST": (-420,), "PDT": (-420,), "PST": (-480,), "AKST": (-540,), "HST": (-600,)},
    **{"BST": (60, 360), "CST": (-360, 480), "IST": (330, 60, 120), "AST": (-240, 180)},
}
_OFFSET = r" ?(?P<sign>[-+−]) ?(?P<hours>\d\d?)(?:(?::?(?P<minutes>\d\d))|(?P<half>[.,]5))?(?!\d)"
_FROM_UTC = re.compile(
    rf"(?:(?i:(?<![a-z])(?:utc|gmt|zulu))|(?<=[a-z])U(?:TC|tc)|(?<=[(\[])(?:Z|UT)(?=[)\]]))"
    rf"(?![a-z])(?:{_OFFSET})?(?P<places>\) ?[A-Z][a-z])?"
)
_BARE_OFFSET = re.compile(rf"(?:^|[(\[:=]|(?i:zone|offset)|\d:\d\d(?:\.\d+)?){_OFFSET}(?![\w.,])")
_REGION = re.compile(r"\b[A-Z][a-z]+/[A-Z][A-Za-z_/-]+")
_LETTERS = re.compile(rf"(?<![A-Za-z])(?:{'|'.join(ABBREVIATIONS)})(?![A-Za-z])")
_ZONE_WORD = (
    r"time ?_?zone|zeitzone|fuseau(?: horaire)?|zona horaria|(?:utc|gmt)[ _]offset|tz|tijdzone"
    r"|fuso (?:orario|hor[aá]rio)|tids+[zs]one?|strefa czasowa|часовой пояс|时区|時區|시간대"
    r"|タイムゾーン"
)
_COUNTED_OFFSET = re.compile(
    r"(?i)\b(?:(?P<utc>utc|gmt) ?offset|(?:time ?zone|tz)(?: ?offset)?)[ (\[]*(?:in )?"
    r"(?P<unit>min|sec|s\b)?(?:ute|ond)?s?[)\] :=,;]*(?P<count>[-+−]?[1-9]\d{1,4})"
    r" ?(?P<unit_after>min|sec|s\b)?(?:ute|ond)?s?$"
)
ZONE_LABEL = re.compile(rf"(?i)\b(?:{_ZONE_WORD})\b")
_ABOUT_THE_TABLE = re.compile(
    rf"{ZONE_LABEL.pattern}|\b(?:times|time ?stamps|zeiten)\b|\btime (?:is|in)\b"
    r"|\blocal time\b(?!\W*\d)|\bortszeit\b(?!\W*\d)|\bin (?:\w+ ){1,2}time\b"
    r"|^\W*(?:time|zeit) ?:\D*$"
)
_IN_WORDS = re.compile(
    r"(?i)\b\w+ (?:standard|daylight|summer) time\b|\b(?:eastern|pacific) time\b"
)


@dataclass(frozen=True)
class StatedZone:
    text: str
    zones: tuple[str, ...] = ()  # what it may mean
    is_sure: bool = False


def _offset_zone(match: re.Match[str]) -> tuple[str, ...]:
    minutes = int(match["hours"] or 0) * 60 + int(match["minutes"] or 0) + 30 * bool(match["half"])
    name = offset_name(minutes if match["sign"] == "+" else -minutes)
    return (name,) if is_zone(name) else ()


def zone_in_heading(text: str) -> StatedZone | None:
    """
    >>> [zone_in_heading(text).zones for text in ("Date Time, GMT+02:00", "time_utc", "Zeit (MEZ)")]
    [('UTC+02:00',), ('UTC',), ('UTC+01:00',)]
    """
    if region := next(filter(is_zone, _REGION.findall(text)), None):
        return StatedZone(region, (region,), True)
    if match := _FROM_UTC.search(text) or _BARE_OFFSET.search(text):
        zones = _offset_zone(match)
        # Windows writes "(UTC+01:00) Amsterdam, Berlin" in summer too.
        is_sure = bool(zones) and not match.groupdict().get("places")
        said = match[0] if match.re is _FROM_UTC else text[match.start("sign") : match.end()]
        return StatedZone(said.partition(")")[0], zones, is_sure)
    if match := _LETTERS.search(text):
        return StatedZone(match[0], tuple(map(offset_name, ABBREVIATIONS[match[0]])))
    if match := _IN_WORDS.search(text):
        return StatedZone(match[0])
    if place := zone_of_place(text):
        return StatedZone(place[0], place[1:])
    return None


def zone_of_column(heading: str) -> StatedZone | None:
    """A word that may be a town is asked about, although the zone database lacks it."""
    if zone := zone_in_heading(heading):
        return zone
    place = unknown_place(heading, is_heading=True) if is_time_name(heading) else None
    return StatedZone(place) if place else None


def is_about_times(title: str) -> bool:
    return bool(_ABOUT_THE_TABLE.search(title.replace("_", " ")))


def _counted_offset(title: str) -> StatedZone | None:
    """An offset in minutes or seconds. With no unit, -300 may be five hours or three."""
    if not (match := _COUNTED_OFFSET.search(title.replace("_", " "))):
        return None
    count, unit = int(match["count"].replace("−", "-")), match["unit"] or match["unit_after"]
    if not unit and not 100 <= abs(count) < 1000:
        return None
    meanings = [count / 60 if unit and unit.lower() != "min" else count]
    if not unit:
        meanings.append(int(count / 100) * 60 + int(math.fmod(count, 100)))
    elif not match["utc"]:  # JavaScript and Windows count from the zone to UTC
        meanings.append(-meanings[0])
    names = (offset_name(int(minutes)) for minutes in meanings if minutes % 15 == 0)
    zones = tuple(filter(is_zone, names))
    return StatedZone(match[0], zones, len(meanings) == len(zones) == 1)


def zone_in_titles(titles: Sequence[str]) -> StatedZone | None:
    """A zone after the time of an export need not be the table's, so that is in doubt."""
    found: list[StatedZone] = []
    for title in titles:
        if counted := _counted_offset(title):
            found.insert(0, counted)
            continue
        label = ZONE_LABEL.search(title)
        rest = title[label.end() :].strip(" :：=,;") if label else title
        zone = zone_in_heading(rest) or (None if label else zone_in_heading(title))
        if re.search(r"\d:\d\dZ\b|\d:\d\d\.\d+Z\b", title):
            zone = zone or StatedZone("Z", ("UTC",))
        is_for_table = _ABOUT_THE_TABLE.search(title) or (zone and zone.text == title.strip("# "))
        # Without a label, "-12:00" may be the end of "10:00-12:00".
        if zone and is_for_table and (label or zone.text[0] not in "+-−"):
            found.insert(0, zone)
        elif label and rest and not re.search(r"(?i)local|lokal", rest):
            found.insert(0, StatedZone(rest[:40]))
        elif zone and (zone.text[0] not in "+-−" or re.search(r"\d:\d\d", title)):
            found.append(StatedZone(zone.text, zone.zones))
        elif is_about_times(title) and (place := unknown_place(title, is_heading=False)):
            found.append(StatedZone(place))
    if len({zone.zones for zone in found if zone.is_sure}) > 1:
        return StatedZone(found[0].text, tuple(dict.fromkeys(z for f in found for z in f.zones)))
    return found[0] if found else None
