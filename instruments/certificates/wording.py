"""The words that a certificate's PDF and its XML share: its item, its standards and its scope."""

import re

from instruments.certificates.statement import Statement
from instruments.engine import scope
from instruments.engine.criteria import Criterion
from instruments.engine.inputs import Item
from instruments.engine.method import method_named
from instruments.engine.outcome import CurveResult, Function
from instruments.engine.particulars import AcceptedDeviation, Equipment, Standard
from instruments.engine.words import Figure, joined, words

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
_WHOLLY_BEYOND_SCOPE = "All results are outside the scope: no CMC of the laboratory covers them."
_PARTLY_BEYOND_SCOPE = "Some results are outside this scope, and are marked so."


def kind_of(equipment: Equipment) -> str:
    point, _, cell = equipment.kind.partition(" ")
    return words("{point} cell", point=point) if cell == "cell" else words(equipment.kind)


def item_kind(statement: Statement) -> str:
    """A thermometer that misses the ITS-90's criterion is not called an SPRT."""
    curve, item = statement.outcome.main.curve, statement.inputs.item
    if item.kind == "sprt" and curve and curve.qualification == "PRT":
        return words(_SPELT_OUT["prt"])
    if item.thermocouple_type:
        return words("Thermocouple, type {letter}", letter=item.thermocouple_type)
    if item.kind in _SPELT_OUT:
        return words(_SPELT_OUT[item.kind])
    return kind_of(statement.particulars.item)


def is_issued_elsewhere(standard: Standard, statement: Statement) -> bool:
    """A record that was typed in under the laboratory's own name is its own."""
    names = (standard.issuer, statement.heading.laboratory_name)
    return standard.is_outside and len({" ".join(each.casefold().split()) for each in names}) > 1


def equation_of(function: Function, item: Item) -> str:
    """As it is stored: a formula, and perhaps a remark after its last comma."""
    formula, *remarks = re.split(r", (?!type )", function.equation)
    if letter := item.thermocouple_type:
        left = words("E − E(reference, type {letter})", letter=letter)
        formula = joined([left, formula.partition(" = ")[2]], " = ")
    return joined([formula, *map(words, remarks)], ", ")


def qualification_reason(curve: CurveResult) -> str:
    def in_words(ratio: str, verb: str, limit: str) -> str:
        phrase = "{ratio} meets {limit}" if verb == "meets" else "{ratio} fails {limit}"
        return words(phrase, ratio=Figure(ratio), limit=Figure(limit))

    reasons = curve.qualification_reason.split("; ")
    return joined((in_words(*re.split(" (meets|fails) ", each)) for each in reasons), "; ")


def unmet_check(deviation: AcceptedDeviation, statement: Statement) -> str:
    """A finding is worded only in English, so another language names its check."""
    if not deviation.criterion or all(each.code == "en" for each in statement.heading.languages):
        return ""
    check = words(Criterion(deviation.criterion).heading)
    return words("The check “{check}” was not met.", check=check)


def about_points(statement: Statement) -> str:
    """What a user must know to apply the results."""
    inputs = statement.inputs
    return method_named(inputs.method).about_points(inputs, statement.outcome)


def accreditation(statement: Statement) -> str:
    """With no point in scope, a certificate does not so much as mention it (ILAC P8)."""
    is_beyond = scope.is_wholly_beyond(statement.inputs, statement.outcome)
    return "" if is_beyond else words(statement.heading.accreditation)


def shows_symbol(statement: Statement) -> bool:
    is_in_scope = scope.has_point_within(statement.outcome)
    return bool(statement.heading.symbol_sha256) and is_in_scope


def _is_accredited(statement: Statement) -> bool:
    return bool(statement.heading.accreditation or statement.heading.symbol_sha256)


def lacks_its_accreditation(statement: Statement) -> bool:
    return _is_accredited(statement) and scope.is_wholly_beyond(statement.inputs, statement.outcome)


def about_scope(statement: Statement) -> str:
    """For the customer of an accredited laboratory, who expects every result to be in scope."""
    inputs, outcome = statement.inputs, statement.outcome
    if not _is_accredited(statement):
        return ""
    if scope.is_wholly_beyond(inputs, outcome):
        return words(_WHOLLY_BEYOND_SCOPE)
    return words(_PARTLY_BEYOND_SCOPE) if scope.is_partly_beyond(inputs, outcome) else ""


def may_claim_in_own_words(statement: Statement) -> bool:
    """Whether the laboratory's free text or logo may claim what the certificate does not."""
    heading = statement.heading
    if not lacks_its_accreditation(statement):
        return False
    text = f"{heading.opening_words} {heading.traceability} {heading.closing_words}".casefold()
    signs = filter(None, ("accredit", heading.accreditation.casefold()))
    return bool(heading.logo_sha256) or any(sign in text for sign in signs)
