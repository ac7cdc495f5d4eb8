"""What the words of a heading or a label say about its column or row."""

import re

CHANNEL = re.compile(
    r"(?i)(?:ch|chan|channel|kanal|canal|voie|sensor|probe)[ _.]*(?:id|no|nr|name|number|#)?\.?"
)
PROBE_WORDS = (
    "probe|sensor|thermometer|thermocouple|sonde|sonda|fühler|s?prt|rtd|dut|uut|serial|s/?n"
    "|seriennummer"
)
# These name each row's channel only if their values change: the logger has a serial number too.
PROBE = re.compile(
    rf"(?i)(?:{PROBE_WORDS}|device|instrument|item|input|source|position|tag|label|name|id)"
    r"(?:[ _.]*(?:id|no|nr|name|number|serial|s/?n|#))*\.?"
)
NOTES_NAME = re.compile(r"(?i)comment|note|remark|bemerkung|kommentar|notiz|observaciones")
CURRENT = re.compile(r"(?i)current|^i\b|^i_")
SUMMARY = re.compile(
    r"(?i)(?:(?:grand |sub)?totals?|sum|summe|gesamt|mean|average|avg|mittelwert|moyenne|median"
    r"|min(?:imum)?|max(?:imum)?|count|st(?:d|andard)?\.? ?dev(?:iation)?|std|sd)\.? ?:?"
)
_STATISTIC = re.compile(
    rf"{SUMMARY.pattern}|(?:ave|smp|sample|tot|tm[xn]|inst|last|n|s|σ|u|sem|var(?:iance)?|range"
    r"|stdev\.[sp]|st(?:d|andard)\.? ?err(?:or)?|uncertainty|statisti(?:cs|k)|summary|results?"
    r"|m[eé]dia|promedio|gemiddelde|standardabweichung|stabw|[eé]cart[- ]type|desviaci[oó]n.*)"
    r"\.? ?:?"
)
TIME_WORDS = (
    "time|zeit|uhrzeit|temps|tiempo|tempo|hora|heure|ora|tijd|tid|klo|kellonaika|aika|czas|čas"
    "|godzina|clock|время|时间|時間|時刻|시간"
)
_TIME = re.compile(rf"(?i)(?<![^\W_])(?:{TIME_WORDS}|timestamp|zeitstempel|hours?)(?![^\W_])")
_DATE = re.compile(
    r"(?i)(?<![^\W_])(?:date(?:time)?|datum|fecha|dato|day|дата|日期|日付)(?![^\W_])"
)


def is_statistic(label: str) -> bool:
    """
    >>> [is_statistic(label) for label in ("Mean (Ohm)", "SD =", "Meanwhile")]
    [True, True, False]
    """
    return bool(
        _STATISTIC.fullmatch(re.sub(r" ?[(\[].*[)\]]", "", label.strip()[:80].rstrip("= ")))
    )


def is_time_name(name: str) -> bool:
    return bool(_TIME.search(name)) or is_date_name(name)


def is_date_name(name: str) -> bool:
    return bool(_DATE.search(name))
