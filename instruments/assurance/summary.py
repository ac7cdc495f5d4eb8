"""An instrument's drift as its page and the API state it."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date

from instruments.assurance import wording
from instruments.assurance.between_certificates import CertifiedDrift, certified_drift
from instruments.assurance.history import CheckSequence, History
from instruments.assurance.models import DriftStatus
from instruments.assurance.reasons import Mismatch


@dataclass(frozen=True)
class SequenceSummary:
    quantity: str
    label: str
    concern: str
    headline: str
    step_text: str
    trend_text: str
    checks: int
    earlier_checks: int
    drift: float | None
    step: float | None
    rate_per_year: float | None
    u_rate_per_year: float | None
    months_to_limit: float | None
    limit_expected_on: date | None


@dataclass(frozen=True)
class Summary:
    instrument: int
    unit: str
    limit: float
    sequences: list[SequenceSummary]
    group_finding: str
    check_due_on: date | None
    assigned_months: int | None
    recommended_months: int | None
    reasoning: str
    between_certificates: CertifiedDrift | None
    not_charted: list[str]


def _sequence_summary(history: History, sequence: CheckSequence) -> SequenceSummary:
    assessment, years = sequence.assessment, sequence.years_to_limit
    return SequenceSummary(
        quantity=sequence.quantity.value,
        label=sequence.quantity.label,
        concern=assessment.concern.name.lower(),
        headline=wording.headline(history, sequence),
        step_text=wording.step_sentence(history, sequence),
        trend_text=wording.trend_sentence(history, sequence),
        checks=len(sequence.checks),
        earlier_checks=sum(
            check.quantity == sequence.quantity
            and result.drift is not None
            and result.record_id != sequence.record.pk
            for check, result in history.compared
        ),
        drift=assessment.checks[-1].value if assessment.checks else None,
        step=assessment.step_size if assessment.steps else None,
        rate_per_year=assessment.trend.rate_per_year if assessment.trend else None,
        u_rate_per_year=assessment.trend.u_rate if assessment.trend else None,
        months_to_limit=None if years is None or assessment.steps else 12 * years,
        limit_expected_on=sequence.limit_expected_on,
    )


def _not_charted(history: History) -> list[str]:
    """A sentence for each reason that keeps checks off the chart."""
    by_reason = defaultdict(list)
    for check, result in history.compared:
        if result.drift is None:
            by_reason[result.not_comparable_code].append((check.checked_on, result))
    sentences = []
    for code, left_off in by_reason.items():
        (first_on, first), last_on = left_off[0], left_off[-1][0]
        count = f"{len(left_off)} of its {len(history.compared)} checks"
        days = f"of {first_on}" if first_on == last_on else f"from {first_on} to {last_on}"
        cause = first.not_comparable_because
        if code == Mismatch.NO_CALIBRATION:
            cause = "No certificate that old is entered. Enter the one that was in force then."
        verb = "is" if len(left_off) == 1 else "are"
        sentences.append(f"{count}, {days}, {verb} not on the chart. {cause}")
    return sentences


def summarise(history: History) -> Summary:
    item, advice = history.instrument, history.advice
    drift_status = DriftStatus.objects.filter(instrument=item).first()
    return Summary(
        instrument=item.pk,
        unit=history.unit,
        limit=history.rules.limits(item).limit,
        sequences=[_sequence_summary(history, sequence) for sequence in history.sequences],
        group_finding=drift_status.group_finding if drift_status else "",
        check_due_on=history.check_due_on,
        assigned_months=item.interval_months,
        recommended_months=advice[1].months if advice else None,
        reasoning=wording.interval_reasoning(history),
        between_certificates=certified_drift(history),
        not_charted=_not_charted(history),
    )
