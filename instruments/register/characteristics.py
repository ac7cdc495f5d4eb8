"""How checks and studies hand their findings to budgets, which may not import them."""

from collections.abc import Iterable
from datetime import date

from django.db import transaction
from django.db.models import QuerySet

from instruments.register.models import Characteristic, Instrument
from labcal.audit.records import Audited


@transaction.atomic
def publish(source: Audited, characteristics: Iterable[Characteristic]) -> None:
    """Make `characteristics` all that `source` says; with none, withdraw what it said before."""
    for earlier in Characteristic.objects.filter(source=source.audit_key, is_withdrawn=False):
        earlier.store({"is_withdrawn": True})
    for each in characteristics:
        each.store({"source": source.audit_key, "source_label": str(source)[:300]})


def known_on(instrument: Instrument, name: str, day: date) -> QuerySet[Characteristic]:
    """What had been found by `day`, newest first."""
    return instrument.characteristics.filter(name=name, found_on__lte=day, is_withdrawn=False)
