"""Which other customers a certificate and its evidence tell of (ISO/IEC 17025, 4.2)."""

import re
from dataclasses import dataclass

from django.db.models import Q

from instruments.acquisition.models import Reduction, Series
from instruments.calibration.models import RunItem
from instruments.certificates.models import Certificate
from instruments.register.models import Customer, Instrument


@dataclass(frozen=True)
class OthersItem:
    """An instrument of another customer, of which the whole bundle holds something."""

    instrument: Instrument
    customer: Customer
    is_standard: bool  # the result rests on it, so the customer's bundle holds its values too
    is_in_words: bool  # a deviation or a remark on the certificate has its serial number


def _free_words(certificate: Certificate) -> str:
    stated = certificate.result.particulars
    deviations = (f"{each.finding} {each.justification}" for each in stated.deviations)
    reissue = certificate.heading.replaces_because
    return " ".join([*deviations, stated.remarks, stated.condition, reissue])


def others_items(certificate: Certificate) -> list[OthersItem]:
    """Those that share a raw file or a run with its item, or served as its standards."""
    result, calibration = certificate.result, certificate.calibration
    reductions = Reduction.objects.filter(uses__result=result)
    standards = {
        *result.dependencies.values_list("instrument", flat=True),
        *reductions.values_list("instrument", flat=True),
    }
    logged = Series.objects.filter(acquisition__in=reductions.values("series__acquisition"))
    known = Instrument.objects.filter(Q(pk__in=standards) | Q(pk__in=logged.values("instrument")))
    customers = {each: each.owner for each in known.select_related("owner")}
    in_runs = RunItem.objects.filter(run__in=calibration.run_items.values("run"))
    for entry in in_runs.select_related("calibration__instrument__owner", "calibration__customer"):
        item = entry.calibration.instrument
        customers[item] = entry.calibration.customer or item.owner
    words = _free_words(certificate)
    found = [
        OthersItem(
            item,
            customer,
            item.pk in standards,
            bool(re.search(rf"(?<![\w.]){re.escape(item.serial)}(?!\.?\w)", words)),
        )
        for item, customer in customers.items()
        if customer and customer != calibration.customer and item != calibration.instrument
    ]
    return sorted(found, key=lambda each: (each.customer.name, each.instrument.serial))
