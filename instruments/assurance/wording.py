"""What an instrument's history says, in the sentences that pages, alerts and the API share."""

from instruments.assurance.history import HORIZON_YEARS, CheckSequence, History
from instruments.assurance.models import Check
from instruments.register.models import LogEntry
from its90.drift import INTERVALS_MONTHS, Concern, Ground
from its90.drift.trend import COVERAGE

TOO_LITTLE = "A trend needs two checks, and 90 days since the calibration."


def _amount(history: History, sequence: CheckSequence, value: float, sign: str = "+") -> str:
    decimals = 1 if sequence.assessment.limits.limit >= 2 else 2
    return f"{value:{sign}z.{decimals}f} {history.unit}"


def headline(history: History, sequence: CheckSequence) -> str:
    assessment = sequence.assessment
    if not assessment.checks:
        return "No check since its calibration."
    value, limit = assessment.checks[-1].value, f"{assessment.limits.limit:g} {history.unit}"
    if assessment.concern == Concern.PAST_LIMIT:
        return f"{_amount(history, sequence, value)} is past the limit of {limit}."
    used = f"{_amount(history, sequence, abs(value), '')} of {limit} used"
    if sequence.limit_expected_on:
        return f"{used}; limit expected {sequence.limit_expected_on:%B %Y}."
    if assessment.trend is None:
        pace = " At this pace it may pass the limit before its next check."
        return f"{used}; too little history for a trend.{pace * assessment.outruns_next_check}"
    if assessment.trend.is_resolved:
        return f"{used}; the limit is more than {HORIZON_YEARS} years away."
    return f"{used}; no drift beyond the uncertainty of the checks."


def step_sentence(history: History, sequence: CheckSequence) -> str:
    if not (steps := sequence.assessment.steps):
        return ""
    start = sequence.checks[steps[0] - 1].checked_on if steps[0] else sequence.record.calibrated_on
    end = sequence.checks[steps[-1]].checked_on
    size = _amount(history, sequence, sequence.assessment.step_size)
    what = f"A step of {size}" if len(steps) == 1 else f"{len(steps)} steps of {size} in all"
    events = [event for event in history.events if start <= event.happened_on <= end]
    after = ""
    if events:
        event = min(events, key=lambda each: each.event != LogEntry.Event.DAMAGE)
        after = f", after the {event.event} on {event.happened_on}"
    return f"{what}, not a trend, between {start} and {end}{after}."


def trend_sentence(history: History, sequence: CheckSequence) -> str:
    if (trend := sequence.assessment.trend) is None:
        return (
            "Too little history apart from the step." if sequence.assessment.steps else TOO_LITTLE
        )
    rate, u = trend.rate_per_year, COVERAGE * trend.u_rate
    apart = " apart from steps" * any(move.is_step for move in sequence.assessment.moves)
    words = [f"{rate:+z.2f} ± {u:.2f} {history.unit} a year (k = 2){apart}."]
    if sequence.quantity == Check.Quantity.R_TPW:
        if (stated := history.instrument.maker_drift_mk_per_year) is not None:
            verdict = "within" if abs(rate) <= stated else "more than"
            doubt = ", but not beyond its uncertainty" * (abs(rate) - u <= stated < abs(rate))
            words.append(f"That is {verdict} the maker's {stated:g} mK a year{doubt}.")
        if trend.is_resolved and sequence.assessment.concern and not sequence.assessment.steps:
            words.append(
                "A rise suggests strain or oxide." if rate > 0 else "A fall suggests moisture."
            )
    return " ".join(words)


def interval_reasoning(history: History) -> str:
    if history.advice is None:
        return "It has no calibration yet."
    (sequence, advice), assigned = history.advice, history.instrument.interval_months
    if advice.ground == Ground.TOO_LITTLE_HISTORY:
        return "There is too little history to recommend an interval."
    if advice.ground in (Ground.STEP, Ground.OFFSET):
        return "No interval guards against a sudden change. Find its cause, then recalibrate."
    limit = f"{sequence.assessment.limits.limit:g} {history.unit}"
    reaches = f"No trend towards {limit} shows"
    if sequence.years_to_limit is not None:
        trend = "The trend of W(Ga)" if sequence.quantity == Check.Quantity.W_GA else "The trend"
        reaches = f"{trend} reaches {limit} at {12 * sequence.years_to_limit:.1f} months"
    if advice.ground == Ground.NONE_LASTS:
        return f"{reaches}, so it does not last even {advice.months} months. Anneal or replace it."
    if advice.ground == Ground.SHORTEN:
        return f"{reaches}, so it does not last its {assigned} months."
    lasts = f"{reaches}, so it lasts its {assigned} months." if assigned else f"{reaches}."
    if advice.ground == Ground.LENGTHEN:
        return f"{lasts} The whole prediction band stays within the limit for {advice.months}."
    longer = " The checks do not support a longer interval."
    return lasts + longer * ((assigned or 0) < INTERVALS_MONTHS[-1])


def alert_message(history: History, sequence: CheckSequence) -> str:
    words = [headline(history, sequence), step_sentence(history, sequence)]
    if sequence.quantity == Check.Quantity.W_GA:
        words.insert(0, "W(Ga):")
    if sequence.assessment.concern == Concern.LIMIT_BEFORE_DUE:
        words.append(f"Its calibration is due only on {history.instrument.due_on}.")
    return " ".join(filter(None, words))
