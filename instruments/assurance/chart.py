"""The control chart of one quantity: each check against the certificate of its day."""

from datetime import date, timedelta
from typing import TYPE_CHECKING, Any

import numpy as np

from instruments.assurance.history import CheckSequence, History
from instruments.assurance.models import Check
from instruments.register.resistors import years_since
from its90.drift.trend import COVERAGE
from labcal.laboratory.models import today
from labcal.web.charts import AMBER, BLUE, GREEN, GREY, INK, RED, render_chart

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FURTHEST_AHEAD = timedelta(days=5 * 366)


def _points(axes: "Axes", sequence: CheckSequence, colour: str, label: str) -> None:
    if sequence.checks:
        days: Any = [check.checked_on for check in sequence.checks]
        values = [seen.value for seen in sequence.assessment.checks]
        bars = [COVERAGE * seen.u for seen in sequence.assessment.checks]
        axes.errorbar(days, values, bars, fmt="o", ms=4, capsize=3, color=colour, label=label)


def _trend(axes: "Axes", sequence: CheckSequence, end: date) -> None:
    if trend := sequence.assessment.trend:
        stepped = zip(sequence.assessment.checks, sequence.assessment.moves, strict=True)
        start_years = max((seen.years for seen, move in stepped if move.is_step), default=0)
        years = np.linspace(start_years, years_since(sequence.record, end), 40)
        days: Any = [sequence.day_at(each) for each in years]
        line, band = (np.array([of(each) for each in years]) for of in (trend.at, trend.band))
        axes.plot(days, line, color=BLUE, lw=1)
        axes.fill_between(
            days, line - band, line + band, color=BLUE, alpha=0.12, lw=0, label="Trend and its band"
        )


def _mark(axes: "Axes", day: Any, words: str, colour: str, at_top: bool = False) -> None:
    axes.axvline(day, color=colour, lw=0.8, ls=":")
    axes.annotate(
        words,
        (day, int(at_top)),
        xycoords=("data", "axes fraction"),
        xytext=(-2, -3 if at_top else 3),
        textcoords="offset points",
        rotation=90,
        ha="right",
        va="top" if at_top else "bottom",
        fontsize=8,
        color=colour,
        bbox={"facecolor": "white", "alpha": 0.75, "lw": 0, "pad": 0.5},
    )


def drift_chart(history: History, sequence: CheckSequence) -> bytes:
    day, due_on, limit = today(), history.instrument.due_on, sequence.assessment.limits.limit
    shown = [*history.earlier_sequences(sequence.quantity), sequence]
    ahead = [each for each in (due_on, sequence.limit_expected_on) if each]
    end = max([day, *(each for each in ahead if each < day + FURTHEST_AHEAD)]) + timedelta(days=30)
    start = shown[0].record.calibrated_on

    def draw(axes: "Axes") -> None:
        axes.axhline(0, color=GREY, lw=0.8)
        axes.axhline(limit, color=RED, lw=1, ls="--", label="Limit")
        axes.axhline(-limit, color=RED, lw=1, ls="--")
        _trend(axes, sequence, end)
        _points(axes, sequence, BLUE, "Checks (k = 2)")
        for place, each in enumerate(shown[:-1]):
            _points(axes, each, GREY, "" if place else "Under an earlier certificate")
        for each in shown:
            _mark(axes, each.record.calibrated_on, "calibrated", GREEN)
        for event in history.events:
            if event.happened_on >= start:
                _mark(axes, event.happened_on, event.event, AMBER, at_top=True)
        if due_on and due_on < end:
            _mark(axes, due_on, "due", INK)
        margin = max((end - start) / 30, timedelta(days=3))
        span: Any = (start - margin, end + margin)
        axes.set_xlim(span)
        largest = [seen.value for each in shown for seen in each.assessment.checks] + [
            limit,
            -limit,
        ]
        room = 0.15 * (max(largest) - min(largest))
        axes.set_ylim(min(largest) - room, max(largest) + room)
        is_resistor = sequence.quantity == Check.Quantity.RESISTANCE
        against = "prediction (10⁻⁶)" if is_resistor else "certificate (mK)"
        axes.set_ylabel(f"{sequence.quantity.label} − {against}")

    return render_chart(draw, left=0.075)
