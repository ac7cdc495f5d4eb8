from typing import Any

from django import template

from instruments.certificates.models import Certificate
from instruments.certificates.tracing.chain import OUTSIDE, all_steps, chain_of, past_their_limits
from instruments.certificates.tracing.dcc.points import IMPORTED_KINDS
from instruments.certificates.tracing.impact.suspect import OFFSETS
from instruments.register.models import Instrument

register = template.Library()


@register.filter
def with_k_unbroken(uncertainty: str) -> str:
    return uncertainty.replace("(k = ", "(k\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}")


@register.simple_tag
def traceability_of(certificate: Certificate) -> dict[str, Any]:
    top = chain_of(certificate)
    steps = all_steps(top)
    flaws = (f"{step.instrument.short_name}: {step.warning}" for step in steps if step.warning)
    return {
        "top": top,
        "outside": len(
            {(step.instrument, step.document) for step in steps if step.origin == OUTSIDE}
        ),
        "flaws": list(dict.fromkeys(flaws)),
    }


@register.simple_tag
def tracing_offers(instrument: Instrument) -> dict[str, bool]:
    is_standard = instrument.owner_id is None or instrument.dependents.exists()
    has_impact = is_standard and instrument.kind in OFFSETS
    past = past_their_limits().filter(instrument=instrument)
    return {
        "is_standard": is_standard,
        "impact": has_impact,
        "is_past_limit": has_impact and past.exists(),
        "dcc": instrument.kind in IMPORTED_KINDS,
    }
