"""An instrument's drift as its page and the API state it."""

from dataclasses import dataclass
from datetime import date

from instruments.assurance import wording
from instruments.assurance.between_certificates import CertifiedDrift, certified_drift
from instruments.assurance.history import CheckSequence, History
from instruments.assurance.models import DriftStatus


@dataclass(frozen=True)
class SequenceSummary:
    quantity: str
    label: str
    concern: str
    headline: str
    step_text: str
    trend_text: str
    checks: int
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
        drift=assessment.checks[-1].value if assessment.checks else None,
        step=assessment.step_size if assessment.steps else None,
        rate_per_year=assessment.trend.rate_per_year if assessment.trend else None,
        u_rate_per_year=assessment.trend.u_rate if assessment.trend else None,
        months_to_limit=None if years is None or assessment.steps else 12 * years,
        limit_expected_on=sequence.limit_expected_on,
    )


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
    )
