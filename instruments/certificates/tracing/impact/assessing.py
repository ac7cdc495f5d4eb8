"""A standard's impact: each result that it reaches, how far that moves, and whom to tell."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property

from instruments.assurance.compare import SLOPES_PER_MK
from instruments.assurance.models import Check
from instruments.calibration.models import Calibration
from instruments.certificates.models import Certificate
from instruments.certificates.tracing.impact import faults
from instruments.certificates.tracing.impact.estimate import Estimate, Shift, estimate
from instruments.certificates.tracing.impact.faults import PPM, Fault, NoEstimate
from instruments.certificates.tracing.impact.reach import Link, Reached, reach_of
from instruments.certificates.tracing.impact.suspect import Suspect
from instruments.engine.sensors.sprt import printed_sprt
from instruments.register.kinds import MEDIA, PLATINUM, Kind
from instruments.register.models import Customer, Instrument
from its90 import Sprt

DIRECT = "direct use"
# From the most pressing to the least.
CONFORMITY_CHANGES, EXCEEDS_U, NO_ESTIMATE, WITHIN_U = SEVERITIES = (
    "Conformity changes",
    "Exceeds its U",
    "No estimate",
    "Within its U",
)


@dataclass
class Affected:
    reached: Reached
    estimate: Estimate | None = None
    no_estimate_because: str = ""

    @property
    def calibration(self) -> Calibration:
        return self.reached.result.calibration

    @property
    def certificate(self) -> Certificate | None:
        return self.reached.certificate

    @property
    def is_published(self) -> bool:
        return bool(self.certificate and self.certificate.is_published)

    @property
    def name(self) -> str:
        number = self.certificate.number if self.certificate else ""
        return number or f"Calibration {self.calibration.pk}"

    @property
    def status(self) -> str:
        return self.certificate.get_status_display() if self.certificate else "Not yet issued"

    def get_absolute_url(self) -> str:
        return (self.certificate or self.calibration).get_absolute_url()

    @property
    def through(self) -> list[str]:
        return list(dict.fromkeys(map(_in_words, self.reached.links)))

    @property
    def shifts(self) -> list[Shift]:
        return self.estimate.shifts if self.estimate else []

    @property
    def worst(self) -> Shift | None:
        """The largest against its U; a point rather than the curve beside it."""
        return max(self.shifts, key=lambda s: (s.exceeds_u, round(s.share_of_u, 2)), default=None)

    @property
    def exceeds_u(self) -> bool | None:
        return self.worst.exceeds_u if self.worst else None

    @property
    def stated_conformity(self) -> str:
        conformity = self.reached.result.outcome.conformity
        return conformity.verdict if conformity else ""

    @property
    def corrected_conformity(self) -> str:
        return self.estimate.corrected_conformity if self.estimate else ""

    @property
    def changes_conformity(self) -> bool | None:
        """Of any point, since a certificate gives each its own verdict."""
        if self.estimate is None and self.stated_conformity:
            return None
        return any(shift.changes_verdict for shift in self.shifts)

    @property
    def severity(self) -> str:
        if self.estimate is None:
            return NO_ESTIMATE
        if self.changes_conformity:
            return CONFORMITY_CHANGES
        return EXCEEDS_U if self.exceeds_u else WITHIN_U

    @property
    def notes(self) -> list[str]:
        return self.estimate.notes if self.estimate else [self.no_estimate_because]


@dataclass(frozen=True)
class AffectedCustomer:
    customer: Customer
    affected: list[Affected]  # the most pressing first

    @property
    def severity(self) -> str:
        return self.affected[0].severity

    @property
    def numbers(self) -> list[str]:
        return [each.name for each in self.affected]


@dataclass(frozen=True)
class Impact:
    suspect: Suspect
    affected: list[Affected]  # the most pressing first

    @property
    def published(self) -> list[Affected]:
        return [each for each in self.affected if each.is_published]

    @property
    def customers(self) -> list[AffectedCustomer]:
        by_customer = defaultdict(list)
        for each in self.published:
            if each.calibration.customer:
                by_customer[each.calibration.customer].append(each)
        return [AffectedCustomer(customer, theirs) for customer, theirs in by_customer.items()]


def _in_words(link: Link) -> str:
    steps = [f"{link.standard.short_name} ({link.parent.number})"] if link.parent else []
    if link.check:
        steps.append(f"the check of {link.check.instrument.short_name} on {link.check.checked_on}")
    return " and ".join(steps) or DIRECT


def _r_tpw_change_ohm(check: Check, standard: Instrument, size: float) -> float:
    r_ohm = check.resistance_ohm or 0
    if standard.kind == Kind.CELL:
        return -size * r_ohm * SLOPES_PER_MK["TPW"]
    if standard.kind == Kind.RESISTOR:
        return PPM * size * r_ohm
    if not (check.resistor and check.resistor.nominal_ohm):
        raise NoEstimate(f"{check} names no standard resistor, so a ratio's error gives no ohms.")
    return -PPM * size * check.resistor.nominal_ohm


@dataclass
class _Assessor:
    suspect: Suspect
    done: dict[int, Affected] = field(default_factory=dict)

    @cached_property
    def survey_links(self) -> set[str]:
        return set(self.suspect.instrument.characteristics.values_list("source", flat=True))

    def _upstream(self, parent: Certificate) -> Estimate:
        affected = self.done.get(parent.result_id)
        if affected is None or affected.estimate is None:
            raise NoEstimate(f"It rests on certificate {parent.number}, which has no estimate.")
        return affected.estimate

    def _offset(self) -> float:
        if self.suspect.offset is None:
            raise NoEstimate("No offset is given.")
        return self.suspect.offset

    def _size(self, link: Link) -> float:
        """A standard that was certified here as one value is off by the shift of that value."""
        return self._upstream(link.parent).shifts[0].size if link.parent else self._offset()

    def _true_curve(self, link: Link, certified: Sprt) -> Sprt:
        if link.parent is None:
            r_tpw_ohm = certified.r_tpw_ohm * (1 + self._offset() * SLOPES_PER_MK["TPW"])
            return Sprt(r_tpw_ohm, certified.coefficients, certified.spans_c)
        curve = self._upstream(link.parent).corrected.main.curve
        assert curve
        return printed_sprt(curve)

    def _fault(self, link: Link) -> Fault:
        standard, record, name = link.standard, link.record, link.standard.short_name
        if link.check:
            change_ohm = _r_tpw_change_ohm(link.check, standard, self._size(link))
            links = frozenset([link.check.audit_key])
            return Fault(faults.CHECK, name, links, link.days, change_ohm)
        links = frozenset([record.audit_key] if record else [])
        if standard.kind in MEDIA:
            return Fault(faults.MEDIUM, name, links | self.survey_links, link.days, self._offset())
        if standard.kind not in PLATINUM:
            return Fault(standard.kind, name, links, link.days, self._size(link))
        certified = record.sprt if record else None
        true = self._true_curve(link, certified) if certified else None
        return Fault(faults.REFERENCE, name, links, link.days, 0, certified, true, not link.parent)

    def assess(self, reached: Reached) -> Affected:
        affected = self.done[reached.result.pk] = Affected(reached)
        try:
            affected.estimate = estimate(reached.result, [self._fault(k) for k in reached.links])
        except NoEstimate as reason:
            affected.no_estimate_because = str(reason)
        return affected


def assess_impact(suspect: Suspect) -> Impact:
    affected = list(map(_Assessor(suspect).assess, reach_of(suspect)))
    return Impact(suspect, sorted(affected, key=lambda each: SEVERITIES.index(each.severity)))
