"""A certificate's words for its item, its standards, its method and its uncertainty."""

from typing import Any

from instruments.certificates.statement import Statement
from instruments.engine import scope
from instruments.engine.change_words import about_change
from instruments.engine.conformity_words import about_rule, verdicts_of
from instruments.engine.method import method_named

ROLES = {
    "reference": "Reference thermometer",
    "cell": "Fixed-point cell",
    "resistor": "Standard resistor",
    "bridge": "Bridge",
    "medium": "Bath or furnace",
}
_SPELT_OUT = {
    "sprt": "Standard platinum resistance thermometer (SPRT)",
    "prt": "Platinum resistance thermometer (PRT)",
}
_NOT_INCLUDED = "It does not include later drift of the item, or the user's own readout."
_MISFIT = "It also includes how far the equation departs from such a thermometer."
_NO_MISFIT = (
    "The curve has no spare point, so U(t) has no term for how well its equation fits between "
    "the points."
)
_WHOLLY_BEYOND_SCOPE = "All results are outside the scope: no CMC of the laboratory covers them."
_PARTLY_BEYOND_SCOPE = "Some results are outside this scope, and are marked so."


def item_kind(statement: Statement) -> str:
    """A thermometer that misses the ITS-90's criterion is not called an SPRT."""
    curve, item = statement.outcome.main.curve, statement.inputs.item
    if item.kind == "sprt" and curve and curve.qualification == "PRT":
        return _SPELT_OUT["prt"]
    letter = f", type {item.thermocouple_type}" if item.thermocouple_type else ""
    return _SPELT_OUT.get(item.kind, statement.particulars.item.kind) + letter


def about_points(statement: Statement) -> str:
    """What a user must know to apply the results."""
    inputs = statement.inputs
    return method_named(inputs.method).about_points(inputs, statement.outcome)


def accreditation(statement: Statement) -> str:
    """With no point in scope, a certificate does not so much as mention it (ILAC P8)."""
    is_beyond = scope.is_wholly_beyond(statement.inputs, statement.outcome)
    return "" if is_beyond else statement.heading.accreditation


def lacks_its_accreditation(statement: Statement) -> bool:
    return bool(statement.heading.accreditation) and not accreditation(statement)


def about_scope(statement: Statement) -> str:
    """For the customer of an accredited laboratory, who expects every result to be in scope."""
    inputs, outcome = statement.inputs, statement.outcome
    if not statement.heading.accreditation:
        return ""
    if scope.is_wholly_beyond(inputs, outcome):
        return _WHOLLY_BEYOND_SCOPE
    return _PARTLY_BEYOND_SCOPE if scope.is_partly_beyond(inputs, outcome) else ""


def may_claim_in_own_words(statement: Statement) -> bool:
    """Whether the laboratory's free text or logo may claim what the certificate does not."""
    heading = statement.heading
    if not lacks_its_accreditation(statement):
        return False
    words = f"{heading.opening_words} {heading.traceability} {heading.closing_words}".casefold()
    signs = ("accredit", heading.accreditation.casefold())
    return bool(heading.logo_sha256) or any(sign in words for sign in signs)


def _about_misfit(statement: Statement) -> str:
    curve = statement.outcome.main.curve
    if curve and curve.lacks_misfit:
        return _NO_MISFIT
    return _MISFIT if curve and curve.misfit_mk is not None else ""


def paragraphs(statement: Statement) -> dict[str, Any]:
    inputs, method = statement.inputs, method_named(statement.inputs.method)
    has_errors = statement.outcome.main.points[0].error_text
    return {
        "method": method.description,
        "about_points": about_points(statement),
        "about_errors": method.sensor(inputs.item.kind).about_errors if has_errors else "",
        "about_curve": " ".join(
            filter(None, [method.about_curve, _about_misfit(statement), _NOT_INCLUDED])
        ),
        "about_rule": about_rule(inputs),
        "verdicts": verdicts_of(inputs, statement.outcome),
        "about_change": about_change(inputs, statement.outcome),
        "accreditation": accreditation(statement),
        "about_scope": about_scope(statement),
        "has_outside_standards": any(each.is_outside for each in statement.particulars.standards),
        "standards": [(ROLES[each.role], each) for each in statement.particulars.standards],
    }
