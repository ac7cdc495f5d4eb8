"""Calibration intervals as other registers write them, and the due dates that go with them."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from dateutil.relativedelta import relativedelta
from django.core.exceptions import ValidationError

from instruments.spreadsheets.fields import Field, listed, plain

DAYS_A_MONTH = 365.25 / 12
LONGEST_MONTHS = 600
# Products differ in whether the last day counts, and some move a date off a weekend.
DUE_WITHIN_DAYS = 7
TO_MONTH_END = "months, to the month's end"
MONTHS_IN = {"months": 1, "years": 12, "weeks": 7 / DAYS_A_MONTH, "days": 1 / DAYS_A_MONTH}
_DAYS_IN = {"weeks": 7, "days": 1}

_UNIT_NAMES = {
    "months": "month, m, mo, mos, mon, mth, mths, mnth, mnths, monthly, Monat, Monate, Monaten, "
    "mois, mes, meses, mesi, maanden",
    "years": "year, y, yr, yrs, a, yearly, annual, Jahr, Jahre, Jahren, an, ans, année, années, "
    "año, años, anni, jaar",
    "weeks": "week, w, wk, wks, weekly, Woche, Wochen, semaine, semaines, semana, semanas",
    "days": "day, d, dy, dys, daily, calendar days, Tag, Tage, Tagen, jour, jours, día, días, dias",
    TO_MONTH_END: "EOM, end of month, months EOM, month end",
}
_UNITS = {
    name: unit for unit, names in _UNIT_NAMES.items() for name in [plain(unit), *listed(names)]
}
# Jahre or jours, Tage or trimestres, semaines or semestres.
_UNCLEAR_UNITS = {"j", "t", "s", "sem"}
# "Biannual" and "bimonthly" each have two meanings, so they are asked about.
_IN_WORDS = {
    "1 week": "weekly, wöchentlich",
    "1 month": "monthly, month, monatlich, mensuel, mensual",
    "3 months": "quarterly, quarter, vierteljährlich, trimestriel, trimestral",
    "6 months": "semi-annual, semi-annually, half-yearly, twice a year, twice yearly, "
    "halbjährlich, semestriel, semestral",
    "12 months": "annual, annually, yearly, year, once a year, jährlich, annuel, annuelle, anual",
    "24 months": "biennial, biennially, zweijährlich",
    "36 months": "triennial, triennially",
}
_WORDS = {name: interval for interval, names in _IN_WORDS.items() for name in listed(names)}
_COUNTS = ["one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten"]
_COUNT = re.compile(rf"({'|'.join(_COUNTS)})\b", re.IGNORECASE)
# With no unit anywhere, other numbers are more likely days or weeks.
_USUAL_MONTHS = {*range(13), 15, 18, 24, 36, 48, 60, 72, 84, 96, 120}


def whole_months(days: float) -> int:
    """The nearest, where that is how such a span is meant (90, 180, 360); else rounded down."""
    nearest = round(days / DAYS_A_MONTH)
    is_meant = abs(nearest * DAYS_A_MONTH - days) <= max(3, 0.015 * days)
    return nearest if is_meant else math.floor(days / DAYS_A_MONTH)


def _due_after(last: date, values: Mapping[str, Any]) -> date:
    if days := values.get("interval_days"):
        return last + relativedelta(days=days)
    to_month_end = relativedelta(day=31 if values.get("is_due_at_month_end") else None)
    return last + relativedelta(months=int(values["interval_months"])) + to_month_end


def _agree(due: date, expected: date) -> bool:
    at_month_end = expected + relativedelta(day=31)
    return abs((due - expected).days) <= DUE_WITHIN_DAYS or due == at_month_end


@dataclass(frozen=True, eq=False)
class IntervalField(Field):
    def unit_named(self, text: str) -> str | None:
        return _UNITS.get(plain(text))

    def may_be_unit(self, text: str) -> bool:
        return super().may_be_unit(text) or plain(text) in _UNCLEAR_UNITS

    def is_own_word(self, text: str) -> bool:
        return plain(text) not in _WORDS

    def could_be_a_word(self, text: str) -> bool:
        return any(map(str.isalpha, text))  # "1 year or 500 h"

    def described(self, values: Mapping[str, Any]) -> str:
        days = values.get("interval_days")
        return f"{days} days" if days else f"{values[self.name]:g} months"

    def respelled(self, text: str) -> str:
        text = re.sub(r"(?i)^(?:every|each|alle)\s+", "", text)
        if count := _COUNT.match(text):
            text = f"{_COUNTS.index(count[1].casefold()) + 1}{text[count.end() :]}"
        return _WORDS.get(plain(text)) or re.sub(r"(?<=\d)-(?=[^\W\d])", " ", text)

    def converted(self, number: float, unit: str | None) -> dict[str, Any]:
        unit = unit or "months"
        if number == 0:  # as registers write "is not calibrated"
            return {}
        if not 0 < (months := round(number * self.units[unit], 9)) <= LONGEST_MONTHS + 0.1:
            raise ValidationError(f"An interval is from 1 to {LONGEST_MONTHS} months.")
        if unit in _DAYS_IN:
            if not (days := number * _DAYS_IN[unit]).is_integer():
                raise ValidationError("Give a whole number of days.")
            return {self.name: float(whole_months(days)), "interval_days": int(days)}
        if not months.is_integer() or not months:
            raise ValidationError("Give a whole number of months.")
        return {self.name: months} | ({"is_due_at_month_end": True} if unit == TO_MONTH_END else {})

    def _fits(self, text: str, unit: str, values: Mapping[str, Any]) -> bool:
        try:
            interval = self.converted(float(text.replace(",", ".")), unit)
        except (ValueError, ValidationError):
            return False
        last, due = values["stated_calibrated_on"], values["due_on"]
        return bool(interval) and _agree(due, _due_after(last, interval))

    def unstated_unit(self, cells: Sequence[tuple[str, Mapping[str, Any]]]) -> str | None:
        """The one that most rows' own two dates show, or else months, if the numbers suit them."""
        dated = [cell for cell in cells if {"stated_calibrated_on", "due_on"} <= set(cell[1])][:200]
        for unit in MONTHS_IN:
            if 2 * sum(self._fits(text, unit, values) for text, values in dated) > len(dated):
                return unit
        numbers = {re.sub(r"[.,]0*$", "", text) for text, _ in cells}
        return "months" if numbers <= set(map(str, _USUAL_MONTHS)) else None


def due_details(values: Mapping[str, Any]) -> tuple[dict[str, Any], str]:
    """The instrument's interval and stated due date, from a row's values; and a note."""
    last, due = values.get("stated_calibrated_on"), values.get("due_on")
    months, days = values.get("interval_months"), values.get("interval_days")
    notes = []
    if last and due and due <= last:
        raise ValidationError({"due_on": f"{due} is not after the last calibration, {last}."})
    if last and months is not None:
        expected = _due_after(last, values)
        interval = f"{days} days" if days else f"{months:g} months"
        if due and not _agree(due, expected):
            raise ValidationError({"due_on": f"{due} is not {interval} after {last}."})
        if due and due != expected:
            notes.append(f"Its due date {due} is kept, though {interval} end on {expected}.")
        due = due or expected
    elif last and due:
        months = whole_months((due - last).days)
    elif last:
        notes.append("With no interval it has no due date.")
    elif due:
        notes.append("Its due date is kept, though it has no date of calibration.")
    months = int(months or 0) or None
    if days and not months:
        notes.append(f"{days} days are less than a month, so it has no interval here.")
    elif days:
        notes.append(f"{days} days become an interval of {months} month{'s' * (months != 1)}.")
    if last and months and due == last + relativedelta(months=months):
        due = None  # the interval gives it
    return {"interval_months": months, "stated_due_on": due}, " ".join(notes)
