"""From a calibration's inputs to its result. No Django: evidence is recomputed with this too."""

from dataclasses import replace

from instruments.engine.changes import changes_at_points
from instruments.engine.findings import Incomplete, distinct
from instruments.engine.inputs import Inputs
from instruments.engine.method import method_named
from instruments.engine.outcome import Outcome


def unchecked(inputs: Inputs) -> Outcome:
    """Every number of the result, with no findings."""
    outcome = method_named(inputs.method).calculate(inputs)
    changes = tuple(change for _, change in changes_at_points(inputs, outcome))
    return replace(outcome, changes=changes)


def checked(inputs: Inputs, outcome: Outcome) -> Outcome:
    """The outcome with what its method's checks find."""
    checks = method_named(inputs.method).checks
    findings = distinct(each for check in checks for each in check(inputs, outcome))
    return replace(outcome, findings=findings)


def calculate(inputs: Inputs) -> Outcome:
    """Raises `Incomplete` for what is missing, and `Its90Error` for what cannot be right."""
    return checked(inputs, unchecked(inputs))


__all__ = ["Incomplete", "Inputs", "Outcome", "calculate", "checked", "unchecked"]
