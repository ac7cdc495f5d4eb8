"""A certificate's words for its item, its standards, its method and its uncertainty."""

from typing import Any

from instruments.certificates.statement import Statement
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
_RULES = {
    "simple": "A point passes if its error lies within the tolerance; U is not taken into account.",
    "guard_band": "A point passes if its error lies within the tolerance less the guard band w.",
    "four_states": (
        "A point passes if its error lies within the tolerance less the guard band w, and fails "
        "if it lies beyond the tolerance plus w. In between it is a conditional pass within the "
        "tolerance, and a conditional fail outside it."
    ),
}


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


def paragraphs(statement: Statement) -> dict[str, Any]:
    inputs, method = statement.inputs, method_named(statement.inputs.method)
    has_errors = statement.outcome.main.points[0].error_text
    return {
        "method": method.description,
        "about_points": about_points(statement),
        "about_errors": method.sensor(inputs.item.kind).about_errors if has_errors else "",
        "about_curve": f"{method.about_curve} {_NOT_INCLUDED}",
        "about_rule": _RULES[inputs.specification.decision_rule] if inputs.specification else "",
        "has_outside_standards": any(each.is_outside for each in statement.particulars.standards),
        "standards": [(ROLES[each.role], each) for each in statement.particulars.standards],
    }
