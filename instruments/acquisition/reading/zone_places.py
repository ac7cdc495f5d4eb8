"""Time zones that go by the name of a place, as in "Time (Beijing)" or 北京时间."""

import re

from .names import TIME_WORDS
from .zone_names import is_zone

_AREAS = ("Europe", "Asia", "America", "Australia", "Africa", "Pacific")
# Those that the names of the zones do not spell.
_OTHER_PLACES = {
    "Asia/Shanghai": "beijing|peking|china",
    "Asia/Tokyo": "japan|tokio",
    "Asia/Seoul": "korea",
    "Asia/Kolkata": "india|delhi|mumbai",
    "Europe/London": "uk|british",
    "Europe/Berlin": "german|germany|deutsche",
    "America/Sao_Paulo": "bras[ií]lia",
    "UTC": "greenwich|universal",
}
_OTHER_SCRIPTS = {
    "Asia/Shanghai": "(?:北京|中国|中國)(?:标准|標準)?(?:时间|時間)|[(（]北京[)）]|东八区",
    "Asia/Taipei": "(?:台北|[台臺]灣)(?:標準)?時間",
    "Asia/Hong_Kong": "香港時間",
    "Asia/Tokyo": "(?:日本|東京)(?:時間|標準時)",
    "Asia/Seoul": "(?:한국|서울) ?(?:시간|표준시)",
    "Europe/Moscow": r"\bмск\b|московск\w+ врем\w+|врем\w+\W+(?:по )?моск\w+",
    "UTC": "世界[时時]",
}
_PLACE = r"([^\W\d]+(?: [^\W\d]+)?)"
_TIME = rf"(?:{TIME_WORDS}|timestamp|ortszeit)s?"
_BESIDE_TIME = (
    re.compile(rf"(?i)\b{_TIME}[ ,(\[]+(?:(?:in|de|di) )?{_PLACE}"),
    re.compile(rf"(?i)\b{_PLACE} (?:local )?{_TIME}\b"),
)
_NAME = r"(?<![^\W_])([A-ZÀ-Þ][a-zß-ÿ]{2,}(?:[- ][A-ZÀ-Þ][a-zß-ÿ]+)?)(?![^\W_])"
_AS_A_PLACE = re.compile(
    rf"(?:[(\[,:=]|\b(?i:in|at|of|for|de|local|local time|ortszeit) ) ?{_NAME}"
    rf"|{_NAME} (?i:local time|ortszeit)|(?<= ){_NAME} time\b"
    # Letters that the table of abbreviations lacks, and a name in small letters.
    r"|[(\[] ?(?!DST)([A-Z]{2,4}T|[a-z]{4,}) ?[)\]]"
)
_BESIDE_THE_WORD = re.compile(rf"{_NAME} (?i:time)\b|\b(?i:time) {_NAME}")
# What else is said of a time. No list of towns could be complete, so any other name may be one.
_NO_PLACE = re.compile(
    rf"(?i){_TIME}|.*(?:ing|ed|tion|ment|stamp|zeit|ive|ual|time)|(?:milli|micro|nano)?se[ckg]\w*"
    r"|(?:min|hour|stund|heur|hor|day|dat|fech|year|month|week|lo[ck]al|log|sampl|meas|mess)\w*"
    r"|(?:scan|sweep|run|test|start|stop|end|begin|first|last|total|real|wall|system|host|server"
    r"|client|computer|device|instrument|bridge|meter|sensor|probe|channel|chan|bath|cell|lab"
    r"|laboratory|station|record|read|event|trigger|poll|cycle|step|point|frame|packet|entry|row"
    r"|excel|unix|posix|epoch|labview|julian|serial|iso|format|text|string|number|value|code|index"
    r"|absolute|abs|rel|delta|offset|decimal|standard|current|now|mean|average|avg|smp|raw|source"
    r"|the|all|and|are|for|zone|unit|short|long|full|auto|default|none|internal|update|save|write"
    r"|capture|arrival|finish|process|result|report|export|import|file|job|user|windows|ambient"
    r"|reference|ref|temp|temperature|resistance|ratio|voltage|utc|gmt|gregorian|[ymdhs]+|sun|mon|tue|wed|thu|fri|sat)s?"
)


def unknown_place(text: str, is_heading: bool) -> str | None:
    """A name that stands where a place would, in a heading or a line that speaks of the time.

    >>> [unknown_place(text, True) for text in ("Time (Boulder)", "Scan Time", "Time (Local)")]
    ['Boulder', None, None]
    """
    text = text[:200].replace("_", " ")
    for pattern in (_AS_A_PLACE, _BESIDE_THE_WORD)[: 1 + is_heading]:
        for match in pattern.finditer(text):
            name = match[match.lastindex or 0]
            if not all(map(_NO_PLACE.fullmatch, re.split("[- ]", name))):
                return name
    return None


def zone_of_place(text: str) -> tuple[str, str] | None:
    """The words that name a place's time, and its zone.

    >>> [zone_of_place(text) for text in ("New York time", "Time (local)")]
    [('New York', 'America/New_York'), None]
    """
    text = text[:200].replace("_", " ")
    for zone, pattern in _OTHER_SCRIPTS.items():
        if match := re.search(pattern, text, re.IGNORECASE):
            return match[0], zone
    for words in (words for pattern in _BESIDE_TIME for words in pattern.findall(text)):
        for place in dict.fromkeys([words, *words.split()]):
            others = (z for z, names in _OTHER_PLACES.items() if re.fullmatch(names, place.lower()))
            regions = (f"{area}/{place.title().replace(' ', '_')}" for area in _AREAS)
            if found := next(others, None) or next(filter(is_zone, regions), None):
                return place, found
    return None
