"""The laboratory's country, without which no Digital Calibration Certificate is valid."""

from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from instruments.certificates.models import CertificateSettings
from labcal.laboratory.models import Laboratory

NO_COUNTRY = (
    "No certificate can be approved here until the laboratory has a country, which its XML must "
    "state. An administrator chooses it under Certificate settings."
)
_UNSTATED_CODE = "ZZ"  # ISO 3166 leaves it to its users
_DEMO_CODE = "AQ"  # Antarctica: the demo's laboratory does not exist


@dataclass(frozen=True)
class Country:
    code: str
    is_from_time_zone: bool = False

    @property
    def name(self) -> str:
        return country_names()[self.code]


def _tzdata_rows(table: str) -> list[list[str]]:
    lines = (files("tzdata.zoneinfo") / table).read_text(encoding="utf-8").splitlines()
    return [line.split("\t") for line in lines if not line.startswith("#")]


@cache
def country_names() -> dict[str, str]:
    """By ISO 3166 code. Kosovo has none, and would be taken for Serbia by its time zone."""
    return {row[0]: row[1] for row in _tzdata_rows("iso3166.tab")} | {"XK": "Kosovo"}


@cache
def _codes_by_zone() -> dict[str, str]:
    """It lacks the aliases, such as US/Eastern, and some of those lead to another country."""
    return {row[2]: row[0] for row in _tzdata_rows("zone.tab")}


def laboratory_country() -> Country | None:
    """Release 0.1.0 needed no country and took any two letters, so the time zone stands in."""
    if (chosen := CertificateSettings.current().country_code) in country_names():
        return Country(chosen)
    laboratory = Laboratory.current()
    if code := _codes_by_zone().get(laboratory.time_zone):
        return Country(code, is_from_time_zone=True)
    return Country(_DEMO_CODE) if laboratory.is_demo else None


def missing_country() -> str:
    return "" if laboratory_country() else NO_COUNTRY


def code_to_issue_with(approved_code: str = "") -> str:
    """A certificate keeps the country of its approval.

    A program that approves without one must go on working, so its XML is as release 0.1.0's was.
    """
    if approved_code in country_names():
        return approved_code
    return country.code if (country := laboratory_country()) else _UNSTATED_CODE
