"""The grammar of dates and times of day."""

import re
from dataclasses import dataclass
from datetime import date
from enum import IntEnum
from functools import cache, lru_cache

import numpy as np

from .cells import Cells, unwrapped
from .numbers import Style, number_form
from .rules import Rules
from .stated_zones import ABBREVIATIONS


class DateStyle(IntEnum):
    EMPTY = 0
    UNREADABLE = 1
    CLOCK = 2  # a time of day or a duration, with no date
    SURE = 3  # 2026-03-04, 4 Mar 2026
    DOTTED = 4  # 04.03.2026 and 04.03.26
    YEAR_LAST = 5  # 04/03/2026
    SHORT = 6  # 04/03/26


# English, German, French, Spanish, Portuguese, Italian and Dutch.
_MONTH_NAMES = (
    "january januar janvier enero janeiro gennaio januari",
    "february februar février febrero fevereiro febbraio februari",
    "march märz mrz mars marzo março maart mrt",
    "april avril abril aprile",
    "may mai mayo maio maggio mei",
    "june juni juin junio junho giugno",
    "july juli juillet julio julho luglio",
    "august août agosto augustus",
    "september septembre septiembre setembro settembre",
    "october oktober octobre octubre outubro ottobre",
    "november novembre noviembre novembro",
    "december dezember décembre diciembre dezembro dicembre",
)
_NAME = rb"(?P<name>[a-z\x80-\xff]{3,12})\.?"
_DAY = rb"(?P<day>00?)(?:st|nd|rd|th)?"
_CLOCK = (
    rb"(?P<hour>0{1,5}):(?P<minute>00)(?::(?P<second>00)(?:(?:[.,]|:(?=000\b))(?P<part>0+))?)?"
    rb"(?:(?: |\xe2\x80\xaf)?(?P<half>[ap])\.?m\.?)?"
)
_PACKED_CLOCK = rb"(?P<hour>00)[-.]?(?P<minute>00)[-.]?(?P<second>00)(?:[.,](?P<part>0+))?"
_ZONE = rb" ?(?P<utc>z|utc|gmt)?(?:(?P<sign>[-+])(?P<zone_hour>00?)(?::?(?P<zone_minute>00))?)?"
_WEEKDAY = rb"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +)?"
_DATES = (
    rb"(?P<year>0000)(?P<by>[-/.])(?P<month>00?)(?P=by)(?P<day>00?)",
    "(?P<year>0000)年(?P<month>00?)月(?P<day>00?)日".encode(),
    rb"(?P<day>00?)(?P<open>[-/.]) ?(?P<month>00?)(?P=open) ?(?P<year>0000|00)",
    _DAY + rb"[-/. ]{0,2}" + _NAME + rb"[-/, ]{0,2}(?P<year>0000|00)",
    _NAME + rb"[-/ ]+" + _DAY + rb"[-/, ]+(?P<year>0000)",
    rb"(?P<year>0000)[-/ ]" + _NAME + rb"[-/ ]" + _DAY,
    rb"(?P<year>0000)(?P<month>00)(?P<day>00)(?=[t_ ])",
)
_PATTERNS = [
    re.compile(pattern)
    for pattern in (
        *(
            rb"\s*" + _WEEKDAY + day + rb"(?:(?:[-t_]|,? +|\xc2\xa0)" + clock + _ZONE + rb")?\s*"
            for clock in (_CLOCK, _PACKED_CLOCK)
            for day in _DATES
        ),
        rb"\s*" + _WEEKDAY + _NAME + rb" +" + _DAY + rb" " + _CLOCK + rb" (?P<year>0000)\s*",
        rb"\s*" + _CLOCK + rb",? +" + _DATES[2] + rb"\s*",
        rb"\s*" + _CLOCK + _ZONE + rb"\s*",
    )
]

# What the second rules add: the clocks and dates of other locales.
_HALVES = {
    "a": "am a vorm fm de dop ap πμ ص 上午 午前 오전 öö sa дп",
    "p": "pm p nachm em du odp ip μμ م 下午 午後 오후 ös ch пп",
}
_HALF_OF = {word: half for half, words in _HALVES.items() for word in words.split()}
_GAP = rb"(?: |\xc2\xa0|\xe2\x80[\x89\x8e\x8f\xaf])"
_HALF = b"|".join(
    (rb"\.?" + _GAP + b"?").join(re.escape(letter.encode()) for letter in word) + rb"\.?"
    for word in _HALF_OF
)
_EARLY_HALF = "|".join(word for word in _HALF_OF if not word.isascii()).encode()
_ANY_CLOCKS = (
    rb"(?P<hour>00?)(?P<mark>[:.]|\xef\xbc\x9a)(?P<minute>00)"
    rb"(?:(?P=mark)(?P<second>00)(?:[.,](?P<part>0+))?)?",
    rb"(?P<hour>00?):(?P<minute>00?):(?P<second>00?)(?:[.,](?P<part>0+))?",
    "(?P<hour>00?) ?(?:h|時|时|시) ?(?P<minute>00?) ?(?:min|mn|m|分|분|:)?"
    "(?: ?(?<!0)(?P<second>00?)(?:[.,](?P<part>0+))? ?(?:s|秒|초)?)?".encode(),
)
_ANY_DATES = (
    *_DATES,
    rb"(?P<year>0000)\. (?P<month>00?)\. (?P<day>00?)",
    "(?P<year>0000) ?(?:年|년) ?(?P<month>00?) ?(?:月|월) ?(?P<day>00?) ?(?:日|일)".encode(),
    _DAY + rb" de " + _NAME + rb" de (?P<year>0000)",
)
_ANY_WEEKDAY = (
    "(?:(?:mo|di|mi|do|fr|sa|so|ma|wo|vr|za|zo|(?:mon|die|mit|don|fre|sam|son|lun|mar|mer|jeu|ven"
    r"|dim|mié|jue|vie|sáb|sab|dom|gio|seg|ter|qua|qui|sex)[a-zì-]*)\.?,? +(?=0))?"
).encode()
_BETWEEN = rb"\.?(?:[-t_]|,?" + _GAP + rb"+(?:(?:at|um|klo?\.?|a las|\xc3\xa0s?|-) )?)"
_ZONE_NAME = re.compile(rb":\d\d(?:\.\d+)? ?(?:GMT|UTC)?(?:[-+]\d\d:?\d\d|Z)( ?[(\[])")
# A terminal program's brackets, which spaces between the cells may have parted, a spreadsheet's
# apostrophe, and a weekday in brackets.
_DRESSING = re.compile(
    r"^\s*[\[']|\]\s*$|[(\[](?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|mo|di|mi|do|fr|sa|so"
    r"|月|火|水|木|金|土|日|월|화|수|목|금|토|일)[)\]]".encode()
)
_HAS_TWO_NUMBERS = re.compile(rb"0[^0]+0")
_LETTERED_ZONES = {name.lower(): each[0] for name, each in ABBREVIATIONS.items() if len(each) == 1}
_ANY_ZONE = rb"(?:" + _ZONE + rb"| (?P<letters>" + "|".join(_LETTERED_ZONES).encode() + rb"))"


@cache
def _locale_patterns() -> list[re.Pattern[bytes]]:
    clocks = [
        rb"(?:(?P<early_half>%b)%b?)?%b(?:%b?(?:(?P<half>%b)|uhr|uur|hrs?\.?|h))?%b\s*"
        % (_EARLY_HALF, _GAP, clock, _GAP, _HALF, _ANY_ZONE)
        for clock in _ANY_CLOCKS
    ]
    day = rb"\s*" + _ANY_WEEKDAY + rb"%b"
    patterns = [
        rb"\s*(?P<minute>00?):(?P<second>00)[.,](?P<part>0+)\s*",  # Excel's mm:ss.0
        *(day % date + rb"\.?\s*" for date in _ANY_DATES),
        *(rb"\s*" + clock for clock in clocks),
        *(day % date + _BETWEEN + clock for clock in clocks for date in _ANY_DATES),
        # Java and Unix write the zone before the year, and Go its letters after the offset.
        rb"\s*%b%b +%b %b%b (?P<year>0000)\s*" % (_WEEKDAY, _NAME, _DAY, _CLOCK, _ANY_ZONE),
        rb"\s*%b %b%b(?<=[-+]0000) [a-z]{3,5}\s*" % (_DATES[0], _CLOCK, _ZONE),
    ]
    return [re.compile(pattern) for pattern in patterns]


_FIELDS = ("year", "month", "day", "hour", "minute", "second", "part", "zone_hour", "zone_minute")


@dataclass(frozen=True)
class TimeForm:
    """Where the fields are in cells of one shape. An open order is filed as day, month, year."""

    style: DateStyle
    places: dict[str, range]
    named_month: int = 0
    half: str = ""  # "a" or "p" on a twelve-hour clock
    zone_sign: int = 0  # 0 where the cell states no zone
    zone_minutes: int = 0  # east of UTC, where it states one by letters


@lru_cache(maxsize=4096)
def time_form(shape: bytes, rules: Rules) -> TimeForm:
    if number_form(shape, rules).style == Style.EMPTY:
        return TimeForm(DateStyle.EMPTY, {})
    lowered = shape.lower()
    if rules >= Rules.SECOND:  # spaces keep the digits' places
        lowered = _DRESSING.sub(lambda match: b" " * len(match[0]), unwrapped(lowered))
    match = next(filter(None, (pattern.fullmatch(lowered) for pattern in _PATTERNS)), None)
    if not match and rules >= Rules.SECOND and _HAS_TWO_NUMBERS.search(shape):
        match = next(filter(None, (each.fullmatch(lowered) for each in _locale_patterns())), None)
    found = {name: text for name, text in match.groupdict().items() if text} if match else {}
    month = _month(found["name"].decode(errors="replace").lower()) if "name" in found else 0
    if not match or month is None:
        return TimeForm(DateStyle.UNREADABLE, {})
    if "open" not in found:
        style = DateStyle.SURE if "year" in found else DateStyle.CLOCK
    elif found["open"] == b".":
        style = DateStyle.DOTTED
    else:
        style = DateStyle.YEAR_LAST if len(found["year"]) == 4 else DateStyle.SHORT
    places = {field: range(*match.span(field))[:6] for field in _FIELDS if field in found}
    sign = -1 if found.get("sign") == b"-" else int(bool({"sign", "utc", "letters"} & set(found)))
    half = half_of_day((found.get("half") or found.get("early_half", b"")).decode())
    minutes = _LETTERED_ZONES.get(found.get("letters", b"").decode(), 0)
    return TimeForm(style, places, month, half, sign, minutes)


def without_zone_name(cell: bytes) -> bytes:
    """JavaScript writes the zone's name after the offset, at any length and in any language."""
    named = _ZONE_NAME.search(cell[:300])
    return cell[: named.start(1)] if named and cell.endswith((b")", b"]")) else cell


def without_zone_names(cells: Cells, rules: Rules) -> Cells:
    if rules < Rules.SECOND or not (b")" in cells.buffer or b"]" in cells.buffer):
        return cells
    rows = np.flatnonzero(np.isin(np.frombuffer(cells.buffer, np.uint8)[cells.ends - 1], [*b")]"]))
    ends = cells.ends.copy()
    ends[rows] = cells.starts[rows] + [len(without_zone_name(cell)) for cell in cells.raw(rows)]
    return Cells(cells.buffer, cells.starts, ends)


def half_of_day(word: str) -> str:
    """
    >>> [half_of_day(word) for word in ("AM", "p. m.", "下午", "ok")]
    ['a', 'p', 'p', '']
    """
    return _HALF_OF.get("".join(filter(str.isalpha, word.lower())), "")


def _month(name: str) -> int | None:
    months = [
        number
        for number, names in enumerate(_MONTH_NAMES, 1)
        if any(known.startswith(name) for known in names.split())
    ]
    return months[0] if len(months) == 1 else None


def calendar_date(style: int, year: int, month: int, day: int, order: str) -> date | None:
    """The date that the fields of a TimeForm give in that order, if there is one."""
    if style != DateStyle.SURE and order == "mdy":
        day, month = month, day
    elif style != DateStyle.SURE and order == "ymd":
        if year > 99:
            return None
        day, year = year, day
    if year < 100:
        year += 2000 if year < 70 else 1900
    try:
        return date(year, month, day) if 1900 <= year < 2200 else None
    except ValueError:
        return None
