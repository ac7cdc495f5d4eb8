"""Proposing and approving CMCs, and finding those in force."""

from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet

from instruments.budgets.models import Cmc
from instruments.budgets.templating import typed_budget
from instruments.engine.claims import Claim
from its90 import round_result
from labcal.audit.actor import responsible_actor
from labcal.laboratory.models import today


@transaction.atomic
def propose_cmc(follows: Cmc | None = None, **details: Any) -> Cmc:
    """The draft of a service's first or next version. It replaces a draft that it `follows`."""
    cmc = Cmc(**details)
    versions = Cmc.objects.filter(service_id=cmc.service_id).select_for_update(no_key=True)
    if latest := versions.order_by("-version").first():
        if latest != follows and (follows or not latest.is_frozen):
            state = "approved" if latest.is_frozen else "a draft"
            raise ValidationError(f"The latest version is {latest}, which is {state}. Revise that.")
        cmc.version = latest.version + latest.is_frozen
        if not latest.is_frozen:
            cmc.pk, cmc._state.adding = latest.pk, False
    if cmc.budget and cmc.budget.method != cmc.method:
        raise ValidationError({"budget": "This template is for another method."})
    return cmc.store()


@transaction.atomic
def approve_cmc(cmc: Cmc, approved_on: date | None = None) -> Cmc:
    cmc, day = cmc.locked(), approved_on or today()
    if cmc.is_frozen:
        raise ValidationError(f"{cmc} was approved on {cmc.approved_on}.")
    if later := Cmc.objects.filter(service_id=cmc.service_id, approved_on__gt=day).first():
        raise ValidationError(
            {"approved_on": f"The version before was approved on {later.approved_on}."}
        )
    return cmc.store({"approved_on": day, "approved_by": responsible_actor()})


def discard_draft(cmc: Cmc) -> None:
    """The change log keeps what it said. An approved version refuses."""
    cmc.delete()


def cmcs_in_force(day: date) -> QuerySet[Cmc]:
    approved = Cmc.objects.filter(approved_on__lte=day)
    newer = approved.filter(service_id=OuterRef("service_id"), version__gt=OuterRef("version"))
    in_force = approved.filter(~Exists(newer), is_withdrawal=False)
    return in_force.select_related("budget").prefetch_related("budget__rows")


def claims_for(kind: str, method: str, day: date) -> tuple[Claim, ...]:
    of_method = cmcs_in_force(day).filter(method=method)
    return tuple(cmc.claim for cmc in of_method if kind in Cmc.KINDS_COVERED[cmc.item])


def support_of(cmc: Cmc) -> tuple[str, str]:
    """Whether its budget bears the claim out: “supported”, “below” or “unchecked”, and how."""
    if cmc.budget is None:
        return "unchecked", "It has no supporting budget."
    try:
        budgets = {at: typed_budget(cmc.budget, at) for at in cmc.places[::5]}
    except ValidationError as refusal:
        return "unchecked", " ".join(refusal.messages)
    at = min(budgets, key=lambda at: cmc.claim.expanded_u(at) / budgets[at].combined)
    own = round_result(0, cmc.coverage_factor * budgets[at].combined).uncertainty
    claimed, measurand = round(cmc.claim.expanded_u(at), 9), cmc.measurand
    words = (
        f"At {at:g} {measurand.range_unit} it claims {measurand.with_unit(f'{claimed:.4g}')}, "
        f"and its budget gives {measurand.with_unit(own)}."
    )
    return "below" if claimed < float(own) else "supported", words
