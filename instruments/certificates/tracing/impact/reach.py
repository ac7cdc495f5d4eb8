"""Every result that a standard's fault reaches. Queries grow with the chain's length alone."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from django.db.models import F, Q, QuerySet

from instruments.assurance.models import Check
from instruments.assurance.models.checks import EQUIPMENT
from instruments.calibration.models import Dependency, Result
from instruments.certificates.models import Certificate
from instruments.certificates.tracing.impact.suspect import Suspect
from instruments.certificates.tracing.r_tpw_checks import days_resting_on, record_used
from instruments.engine.particulars import OF_A_CHECK
from instruments.register.models import CalibrationRecord, Instrument


@dataclass(frozen=True)
class Link:
    """A result's use of the standard at fault, or of the one that `parent` certified.

    With a `check`, that standard served to measure the R(TPW) of the result's reference.
    """

    standard: Instrument
    record: CalibrationRecord | None
    days: frozenset[str]
    parent: Certificate | None = None
    check: Check | None = None


@dataclass
class Reached:
    result: Result
    links: list[Link] = field(default_factory=list)
    certificate: Certificate | None = None


def _uses(**filters: object) -> QuerySet[Dependency]:
    """By results that were issued, or may still be."""
    is_open = Q(result__calibration__result=F("result"), result__calibration__cancel_reason="")
    published = Certificate.objects.filter(status__in=Certificate.PUBLISHED).values("result")
    uses = Dependency.objects.filter(is_open | Q(result__in=published), **filters)
    return uses.exclude(role__startswith=OF_A_CHECK)  # those are followed through the check


def _r_tpw_checks() -> QuerySet[Check]:
    checks = Check.objects.filter(quantity=Check.Quantity.R_TPW)
    return checks.select_related("instrument", "resistor")


@dataclass
class _Search:
    reached: dict[int, Reached] = field(default_factory=dict)
    fresh: list[int] = field(default_factory=list)

    def _add(self, result: Result, link: Link) -> None:
        if result.pk not in self.reached:
            self.reached[result.pk] = Reached(result)
            self.fresh.append(result.pk)
        self.reached[result.pk].links.append(link)

    def _results(self, uses: QuerySet[Dependency]) -> dict[int, Result]:
        related = ("calibration__instrument", "calibration__customer")
        results = Result.objects.filter(pk__in=uses.values("result")).select_related(*related)
        return {result.pk: result for result in results}

    def follow_uses(self, uses: QuerySet[Dependency], parents: dict[int, Certificate]) -> None:
        days = defaultdict(set)
        related = uses.select_related("instrument", "record")
        for use in related.prefetch_related("record__coefficient_sets"):
            days[use.result_id, use.instrument, use.record].add(use.used_on.isoformat())
        results = self._results(uses)
        for (result_id, standard, record), own in days.items():
            parent = parents.get(record.pk) if record else None
            if result := results.get(result_id):
                self._add(result, Link(standard, record, frozenset(own), parent))

    def follow_checks(self, checks: Sequence[tuple[Check, Instrument, Certificate | None]]) -> None:
        if not checks:
            return
        uses = _uses(
            instrument__in={check.instrument_id for check, _, _ in checks},
            used_on__gte=min(check.checked_on for check, _, _ in checks),
        )
        for result in self._results(uses).values():
            for check, standard, parent in checks:
                if days := days_resting_on(check, result.inputs):
                    self._add(result, Link(standard, None, days, parent, check))

    def certificates_of_fresh(self) -> list[Certificate]:
        found = Certificate.objects.filter(result__in=self.fresh).exclude(
            status__in=Certificate.TURNED_DOWN
        )
        certificates, self.fresh = list(found.select_related("record__instrument")), []
        for certificate in certificates:
            self.reached[certificate.result_id].certificate = certificate
        return certificates


def _checks_made_with(
    parents: dict[int, Certificate],
) -> Iterable[tuple[Check, Instrument, Certificate]]:
    """Those made with a cell, resistor or bridge while one of `parents` was its certificate."""
    certified = {each.record.instrument for each in parents.values() if each.record}
    for role in EQUIPMENT:
        if not (items := {each.pk: each for each in certified if each.kind == role}):
            continue
        theirs = list(CalibrationRecord.objects.filter(instrument__in=items))
        for check in _r_tpw_checks().filter(**{f"{role}__in": items}).select_related("reduction"):
            if (used := record_used(check, role, theirs)) in parents:
                yield check, items[getattr(check, f"{role}_id")], parents[used]


def reach_of(suspect: Suspect) -> list[Reached]:
    """Each comes after those that it rests on."""
    search, standard, days = _Search(), suspect.instrument, (suspect.since, suspect.until)
    search.follow_uses(_uses(instrument=standard, used_on__range=days), {})
    if standard.kind in EQUIPMENT:
        checks = _r_tpw_checks().filter(**{standard.kind: standard}, checked_on__range=days)
        search.follow_checks([(check, standard, None) for check in checks])
    while search.fresh:
        parents = {c.record_id: c for c in search.certificates_of_fresh() if c.record_id}
        search.follow_uses(_uses(record__in=parents), parents)
        search.follow_checks(list(_checks_made_with(parents)))
    return [search.reached[pk] for pk in sorted(search.reached)]
