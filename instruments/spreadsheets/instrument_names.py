"""Finding an instrument by what a person calls it."""

from collections import defaultdict
from collections.abc import Sequence

from django.core.exceptions import ValidationError

from instruments.register.kinds import Kind
from instruments.register.models import Instrument


class InstrumentNames:
    """Of these kinds, or of any. It reads them once, for many look-ups."""

    def __init__(self, kinds: Sequence[Kind] = ()) -> None:
        self._what = " or ".join(kind.label for kind in kinds) or "instrument"
        by_serial, by_name = defaultdict(list), defaultdict(list)
        for item in Instrument.objects.filter(kind__in=kinds or Kind.values):
            by_serial[item.serial.casefold()].append(item)
            for longer in (item.short_name, str(item)):
                by_name[longer.casefold()].append(item)
        self._named = {**by_name, **by_serial}

    def find(self, name: str, field: str) -> Instrument:
        """By its serial number, or as lists name it, such as “SPRT 1842”."""
        found = self._named.get(name.casefold(), [])
        if len(found) > 1:
            raise ValidationError({field: f"Write which: {' or '.join(map(str, found[:10]))}."})
        if not found:
            raise ValidationError({field: f"“{name[:100]}” is no registered {self._what}."})
        return found[0]
