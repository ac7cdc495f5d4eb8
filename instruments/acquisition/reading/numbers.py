"""The grammar of a number in a cell."""

import re
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache

from .cells import EXACT, unwrapped
from .rules import Rules
from .units import canonical_unit

# SCPI instruments send 9.9E+37 for an overload and 9.91E+37 for no reading.
OVERLOAD_FROM = 9e37


class Style(IntEnum):
    """What a cell holds, and what it tells about the decimal mark."""

    EMPTY = 0
    UNREADABLE = 1
    OVERLOAD = 2
    PLAIN = 3  # 12
    POINT = 4  # 1.5
    COMMA = 5  # 1,5
    POINT_GROUPED = 6  # 1,234.5
    COMMA_GROUPED = 7  # 1.234,5
    POINT_OR_GROUP = 8  # 1.234
    COMMA_OR_GROUP = 9  # 1,234


SURE = {".": (Style.POINT, Style.POINT_GROUPED), ",": (Style.COMMA, Style.COMMA_GROUPED)}
DOUBTFUL = {".": Style.POINT_OR_GROUP, ",": Style.COMMA_OR_GROUP}
OTHER_MARK = {".": ",", ",": "."}

_GAP = rb"(?: |\xc2\xa0|\xe2\x80[\xaf\x89])"  # space, no-break space, narrow ones
_NUMBER = re.compile(
    rb"(?:\s|\xc2\xa0)*(?:(?P<minus>-|\xe2\x88\x92|\xe2\x80\x93)|\+)? *"
    rb"(?P<whole>0{1,3}(?P<group>[.,']|\xe2\x80\x99|" + _GAP + rb")000(?:(?P=group)000)*|0*)"
    rb"(?:(?P<mark>[.,])(?P<fraction>(?:000" + _GAP + rb")+0{1,4}|0*))?"
    rb"(?:[eE](?P<exponent_sign>[-+]?)(?P<exponent>0{1,4}))?"
    rb"(?P<rest>[^0]*)"
)
_OVERLOAD = re.compile(
    r"[-+]?(?:o\.?l\.?|ovld?|ovf|over(?: ?(?:load|range|flow))?|under ?range|inf(?:inity)?|∞)"
)
# What instruments and spreadsheets write in place of a reading. It is reported as unreadable,
# but does not make its column one of text.
FAULT = re.compile(r"ERR(?:OR)?|OPEN|SHORT|FAIL(?:ED)?|(?i:time ?out)|#[A-Z/0]+[!?]|[*?#]{2,}")
_NO_VALUE = re.compile(r"|[-+]?nan|#?n/?a|n\.a\.|null|none|-+|–|—")


@dataclass(frozen=True)
class NumberForm:
    """Where the digits of a number are in cells of one shape."""

    style: Style
    negative: bool = False
    whole: tuple[int, ...] = ()
    fraction: tuple[int, ...] = ()
    exponent: tuple[int, ...] = ()
    negative_exponent: bool = False
    unit: str = ""


@lru_cache(maxsize=4096)
def number_form(shape: bytes, rules: Rules) -> NumberForm:
    shape = unwrapped(shape) if rules >= Rules.SECOND else shape
    word = shape.decode(errors="replace").strip().lower()
    if _NO_VALUE.fullmatch(word):
        return NumberForm(Style.EMPTY)
    if _OVERLOAD.fullmatch(word):
        return NumberForm(Style.OVERLOAD)
    match = _NUMBER.fullmatch(shape)
    if not match or not (match["whole"] or match["fraction"]):
        return NumberForm(Style.UNREADABLE)
    rest = match["rest"].decode(errors="replace").strip()
    unit = "" if rest in ("", EXACT) else canonical_unit(rest, rules)
    label = re.fullmatch(rb"\s*0+[A-Za-z]\s*", shape)  # channel 101A is not 101 amperes
    if unit is None or label or (match["mark"] and match["mark"] == match["group"]):
        return NumberForm(Style.UNREADABLE)

    whole, fraction, exponent = (
        tuple(at for at in range(*match.span(part)) if shape[at] == ord("0"))
        for part in ("whole", "fraction", "exponent")
    )
    mark, group = ((match[part] or b"").decode() for part in ("mark", "group"))
    if group in OTHER_MARK and not mark and len(whole) <= 6:
        whole, fraction = whole[:-3], whole[-3:]
        style = SURE[group][0] if exponent else DOUBTFUL[group]
    elif group in OTHER_MARK:
        style = SURE[OTHER_MARK[group]][1]
    else:
        style = SURE[mark][0] if mark else Style.PLAIN
    if rest == EXACT:
        style = Style.PLAIN
    negative_exponent = match["exponent_sign"] == b"-"
    return NumberForm(
        style, bool(match["minus"]), whole, fraction, exponent, negative_exponent, unit
    )
