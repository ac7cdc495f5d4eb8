"""What is chosen for a certificate when it is submitted: its layout and its optional parts."""

from dataclasses import dataclass, fields, replace
from typing import Any, Self

from instruments.calibration.models import Result
from instruments.certificates.models import CertificateSettings
from instruments.certificates.statement import FULL, SHORT, Heading
from instruments.engine.method import method_named

LAYOUTS = {SHORT: "Short", FULL: "Full"}


def is_of_a_working_thermometer(result: Result) -> bool:
    """Its user reads it as it is, and wants its errors. A reference's user wants its curve."""
    inputs = result.inputs
    method = method_named(inputs.method)
    has_errors = bool(result.outcome.main.points[0].error_text)
    is_its90 = method.fits_sub_ranges(inputs.item.kind, inputs.curve)
    return method.uses_runs and has_errors and not is_its90


@dataclass(frozen=True)
class Choices:
    layout: str
    has_curve: bool
    has_curve_uncertainty: bool
    has_annex: bool

    @classmethod
    def of(cls, heading: Heading) -> Self:
        return cls(*(getattr(heading, each.name) for each in fields(cls)))

    @classmethod
    def made(cls, result: Result, **chosen: Any) -> Self:
        """What is None or left out is as usual for such an item."""
        if is_of_a_working_thermometer(result):
            usual = cls(SHORT, False, False, False)
        else:
            usual = cls(FULL, True, True, CertificateSettings.current().has_annex)
        made = replace(usual, **{name: each for name, each in chosen.items() if each is not None})
        # U(t) and the annex's table are those of the coefficients, and say so.
        needs_curve = made.has_curve_uncertainty or made.has_annex
        return replace(made, has_curve=made.has_curve or needs_curve)
