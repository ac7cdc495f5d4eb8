"""Searches that nobody chose: pieces of the laboratory's own texts, drawn with a fixed seed."""

import random

from instruments.acquisition.models import Acquisition, Series
from instruments.acquisition.views.series import SeriesFilter
from instruments.acquisition.views.uploads import UploadFilter
from instruments.assurance.models import Alert, Check, DriftStatus
from instruments.assurance.views.alerts import AlertFilter
from instruments.assurance.views.checks import CheckFilter
from instruments.assurance.views.drift import DriftStatusFilter
from instruments.calibration.models import Calibration
from instruments.calibration.views.calibrations import CalibrationFilter
from instruments.certificates.models import Certificate
from instruments.certificates.views.certificates import CertificateFilter
from instruments.register.models import Customer, Instrument
from instruments.register.views.customers import CustomerFilter
from instruments.register.views.equipment import InstrumentFilter
from labcal.audit.models import Change
from labcal.audit.views import ChangeFilter

SEARCHES, LONGEST_PIECE, SHARE_OF_TWO_WORDS = 200, 8, 0.25
FILTERED = {
    "instruments": (Instrument, InstrumentFilter),
    "customers": (Customer, CustomerFilter),
    "uploads": (Acquisition, UploadFilter),
    "series-list": (Series, SeriesFilter),
    "calibrations": (Calibration, CalibrationFilter),
    "certificates": (Certificate, CertificateFilter),
    "alerts": (Alert, AlertFilter),
    "drift": (DriftStatus, DriftStatusFilter),
    "checks": (Check, CheckFilter),
    "changes": (Change, ChangeFilter),
}
IN_THE_SEARCH_BOX = ("instruments", "certificates", "customers", "uploads")


def _texts(name: str) -> list[str]:
    if name == "search":
        return [text for each in IN_THE_SEARCH_BOX for text in _texts(each)]
    model, filters = FILTERED[name]
    rows = model.objects.order_by("pk").values_list(*filters.base_filters["q"].searched)
    return [text for row in rows for text in row if text]


def drawn_searches(name: str) -> list[str]:
    """Two words come from different records, so they may be common and yet never meet."""
    chance, texts = random.Random(90), _texts(name)

    def piece() -> str:
        word = chance.choice(chance.choice(texts).split())
        length = min(len(word), chance.randint(1, LONGEST_PIECE))
        start = chance.randint(0, len(word) - length)
        return word[start : start + length]

    return [
        f"{piece()} {piece()}" if chance.random() < SHARE_OF_TWO_WORDS else piece()
        for _ in range(SEARCHES)
    ]
