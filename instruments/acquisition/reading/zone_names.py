"""The names by which time zones go."""

import re
from datetime import timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo


def zone_named(name: str) -> tzinfo:
    """A region such as Europe/Lisbon, or a fixed offset such as UTC+05:30."""
    if match := re.fullmatch(r"UTC([-+])(0[0-9]|1[0-4]):([0-5][0-9])", name):
        offset = timedelta(hours=int(match[2]), minutes=int(match[3]))
        return timezone(offset if match[1] == "+" else -offset)
    return ZoneInfo(name)


def is_zone(name: str) -> bool:
    try:
        zone_named(name)
    except (LookupError, ValueError, OSError):
        return False
    return True


def offset_name(minutes: int) -> str:
    hours, rest = divmod(abs(minutes), 60)
    return f"UTC{'-' if minutes < 0 else '+'}{hours:02}:{rest:02}" if minutes else "UTC"
