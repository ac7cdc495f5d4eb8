"""Each point's error against the item's standard curve, and the verdict on it."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from instruments.engine.conformity_words import rule_words, specification_words
from instruments.engine.figures import expanded_k_text
from instruments.engine.inputs import Inputs, Specification
from instruments.engine.method import method_named
from instruments.engine.outcome import Conformity, PointResult
from instruments.engine.verdicts import as_typed, judged
from its90 import TOLERANCE_CLASSES, CalibrationError, round_result
from its90.conformity import VERDICTS, judge, worst_verdict

NOT_JUDGED = "outside the class's range"


def _tolerance_k(specification: Specification, t_c: float) -> float | None:
    if not specification.tolerance_class:
        return specification.tolerance_k
    tolerance = TOLERANCE_CLASSES[specification.tolerance_class]
    low_c, high_c = tolerance.range_c(specification.element)
    inside_c = min(max(t_c, low_c), high_c)
    return (
        tolerance.tolerance_k(inside_c, specification.element)
        if abs(t_c - inside_c) < 0.5
        else None
    )


def _by_first_rules(point: PointResult, specification: Specification) -> PointResult:
    """From the unrounded figures, so the printed ones may not bear the verdict out."""
    assert point.error_k is not None
    tolerance_k = _tolerance_k(specification, point.t90_c)
    if not tolerance_k:
        return replace(point, tolerance_k=tolerance_k, verdict=NOT_JUDGED)
    rule = specification.decision_rule, specification.guard_band_factor
    verdict = judge(point.error_k, tolerance_k, point.expanded.size / 1000, *rule)
    return replace(point, tolerance_k=tolerance_k, verdict=verdict)


def _with_verdict(point: PointResult, specification: Specification) -> PointResult:
    assert point.error_k is not None
    # Rounded, so that noise does not decide whether the class reaches the point.
    tolerance_k = _tolerance_k(specification, round(point.t90_c, 9))
    if not tolerance_k:
        return replace(point, tolerance_k=tolerance_k, verdict=NOT_JUDGED)
    band_k = Decimal(as_typed(specification.guard_band_factor)) * Decimal(expanded_k_text(point))
    is_typed, rule = not specification.tolerance_class, specification.decision_rule
    found = judged(point.error_k, point.error_text, tolerance_k, is_typed, band_k, rule)
    return replace(point, tolerance_k=tolerance_k, **vars(found))


def with_errors(points: Sequence[PointResult], inputs: Inputs) -> tuple[PointResult, ...]:
    stated, specification = [], inputs.specification
    sensor = method_named(inputs.method).sensor(inputs.item.kind, inputs.curve)
    with_verdict = _with_verdict if inputs.rules >= 2 else _by_first_rules
    for point in points:
        if (error_k := sensor.error_k(inputs, point)) is not None:
            error_text = round_result(error_k, point.expanded.size / 1000).value
            point = replace(point, error_k=error_k, error_text=error_text)
            if specification:
                point = with_verdict(point, specification)
        stated.append(point)
    return tuple(stated)


def _overall(points: Sequence[PointResult]) -> str:
    verdicts = [point.verdict for point in points if point.verdict in VERDICTS]
    if points and not verdicts:
        raise CalibrationError("no point lies in the range of the tolerance class")
    return worst_verdict(verdicts) if verdicts else ""


def conformity_of(
    inputs: Inputs, points: Sequence[PointResult], as_found: Sequence[PointResult] = ()
) -> Conformity | None:
    if inputs.specification is None:
        return None
    against, rule = str(specification_words(inputs)), str(rule_words(inputs))
    is_partial = inputs.rules >= 2 and any(point.verdict == NOT_JUDGED for point in points)
    return Conformity(against, rule, _overall(points), _overall(as_found), is_partial)
