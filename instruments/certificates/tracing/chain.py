"""The chain from a certificate back through its standards to outside certificates."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date

from django.db.models import QuerySet

from instruments.assurance.models import Check, DriftStatus
from instruments.assurance.models.checks import EQUIPMENT
from instruments.calibration.models import Dependency, Result
from instruments.certificates.models import Certificate
from instruments.certificates.tracing.r_tpw_checks import days_resting_on, record_used
from instruments.certificates.wording import ROLES
from instruments.engine.measurands import MEASURANDS, TEMPERATURE, Measurand
from instruments.engine.particulars import OF_A_CHECK
from instruments.register.models import CalibrationRecord, Instrument
from its90 import round_result

OURS, OUTSIDE, CHECK, MISSING = "ours", "outside", "check", "missing"


@dataclass
class Step:
    """`origin` is ours, outside, check, or missing where a standard had no certificate."""

    role: str
    instrument: Instrument
    origin: str
    document: str = ""
    url: str = ""
    issuer: str = ""
    day: date | None = None
    uncertainty: str = ""
    warning: str = ""
    is_past_limit: bool = False  # under this record, as its checks stand today
    is_repeated: bool = False  # its own steps stand at its first place
    steps: list["Step"] = field(default_factory=list)


def past_their_limits() -> QuerySet[DriftStatus]:
    return DriftStatus.objects.filter(used_percent__gt=100)


def _span(expanded: Iterable[str], measurand: Measurand = TEMPERATURE) -> str:
    ordered = sorted(expanded, key=float)
    return measurand.with_unit(" to ".join(dict.fromkeys((ordered[0], ordered[-1]))))


def _stated_u(result: Result) -> str:
    points = result.outcome.main.points
    expanded = _span((point.expanded.text for point in points), MEASURANDS[points[0].measurand])
    return f"U = {expanded} (k = {result.outcome.coverage_factor:g})"


def uncertainty_of(record: CalibrationRecord) -> str:
    if record.stability_mk is not None:
        return f"stability ±{record.stability_mk:g} mK, uniformity ±{record.uniformity_mk:g} mK"
    in_mk = [point.expanded_u_mk for point in record.points.all()] or [record.expanded_u_mk or 0]
    stated = [
        *[f"{record.expanded_u_ppm or 0:g} × 10⁻⁶"] * bool(record.expanded_u_ppm),
        *[f"{1e6 * (record.expanded_u_ratio or 0):g} × 10⁻⁶ in ratio"]
        * bool(record.expanded_u_ratio),
        *[_span(f"{each:g}" for each in in_mk)] * any(in_mk),
    ]
    return f"U = {' or '.join(stated)} (k = {record.coverage_factor:g})"


def _of_record(role: str, instrument: Instrument, record: CalibrationRecord | None) -> Step:
    if record is None:
        return Step(ROLES[role], instrument, MISSING, warning="It had no certificate on the day.")
    ours = getattr(record, "certificate", None)
    warning = f"This record is void: {record.void_reason}" if record.void_reason else ""
    if ours and ours.status != Certificate.Status.ISSUED:
        warning = f"Its certificate is now: {ours.get_status_display().lower()}."
    return Step(
        ROLES[role],
        instrument,
        OUTSIDE if record.is_outside else OURS,
        f"Certificate {record.certificate_number}",
        (ours or record).get_absolute_url(),
        record.issuer,
        record.calibrated_on,
        _stated_u(ours.result) if ours else uncertainty_of(record),
        warning,
    )


def _of_check(check: Check) -> Step:
    u_mk = getattr(getattr(check, "check_drift", None), "u", None)
    return Step(
        "R(TPW) in use",
        check.instrument,
        CHECK,
        "Check",
        check.get_absolute_url(),
        day=check.checked_on,
        uncertainty=f"U = {round_result(0, 2 * u_mk).uncertainty} mK (k = 2)" if u_mk else "",
        warning=f"This check is void: {check.void_reason}" if check.void_reason else "",
    )


class _Level:
    """All that some results rest on, from a fixed number of queries."""

    def __init__(self, results: Sequence[Result]) -> None:
        self.uses: dict[int, list[Dependency]] = defaultdict(list)
        # The equipment of a check is shown under that check.
        direct = Dependency.objects.filter(result__in=results).exclude(role__startswith=OF_A_CHECK)
        uses = list(direct.select_related("instrument"))
        for use in uses:
            self.uses[use.result_id].append(use)
        standards = {use.instrument_id for use in uses}
        checks = Check.objects.filter(instrument__in=standards, quantity=Check.Quantity.R_TPW)
        self.checks = list(
            checks.select_related("instrument", "check_drift", "reduction", *EQUIPMENT)
        )
        standards |= {getattr(check, f"{role}_id") for check in self.checks for role in EQUIPMENT}
        records = CalibrationRecord.objects.filter(instrument__in=standards - {None})
        related = records.select_related("certificate__result").prefetch_related("points")
        self.records = {record.pk: record for record in related}
        past = past_their_limits().filter(instrument__in=standards - {None})
        self.past_limit = set(past.values_list("instrument__current_record", flat=True))
        self.next: list[tuple[Step, Result]] = []

    def _step(self, role: str, instrument: Instrument, record_id: int | None) -> Step:
        record = self.records[record_id] if record_id else None
        step = _of_record(role, instrument, record)
        if record and record.pk in self.past_limit:
            step.is_past_limit, step.warning = True, "Its latest check is past its limit."
        if ours := getattr(record, "certificate", None):
            self.next.append((step, ours.result))
        return step

    def _check_step(self, check: Check) -> Step:
        step = _of_check(check)
        step.steps = [
            self._step(role, item, record_used(check, role, self.records.values()))
            for role in EQUIPMENT
            if (item := getattr(check, role))
        ]
        return step

    def steps_of(self, result: Result) -> list[Step]:
        used = dict.fromkeys((u.role, u.instrument, u.record_id) for u in self.uses[result.pk])
        checks = [check for check in self.checks if days_resting_on(check, result.inputs)]
        steps = []
        for role, instrument, record_id in sorted(used, key=lambda u: list(ROLES).index(u[0])):
            steps.append(self._step(role, instrument, record_id))
            own = [check for check in checks if check.instrument == instrument]
            steps[-1].steps += map(self._check_step, own)
        return steps


def chain_of(certificate: Certificate) -> Step:
    result = certificate.result
    top = Step(
        "Calibrated item",
        certificate.instrument,
        OURS,
        str(certificate),
        certificate.get_absolute_url(),
        certificate.heading.laboratory_name,
        result.calibrated_on,
        _stated_u(result),
    )
    waiting, seen = [(top, result)], set()
    while waiting:
        level = _Level([each for _, each in waiting])
        for step, each in waiting:
            step.is_repeated = each.pk in seen
            if not step.is_repeated:
                seen.add(each.pk)
                step.steps[:0] = level.steps_of(each)
                if not level.uses[each.pk]:
                    step.warning = (
                        f"{step.warning} It names no standard, so the chain ends here.".strip()
                    )
        waiting = level.next
    return top


def all_steps(step: Step) -> list[Step]:
    return [step, *(each for below in step.steps for each in all_steps(below))]
