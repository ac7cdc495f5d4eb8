"""Each point's error against the item's standard curve, and the verdict on it."""

from collections.abc import Sequence
from dataclasses import replace

from instruments.engine.inputs import Inputs, Specification
from instruments.engine.method import method_named
from instruments.engine.outcome import Conformity, PointResult
from its90 import TOLERANCE_CLASSES, CalibrationError, round_result
from its90.conformity import DECISION_RULES, VERDICTS, judge, worst_verdict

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


def with_errors(points: Sequence[PointResult], inputs: Inputs) -> tuple[PointResult, ...]:
    judged, specification = [], inputs.specification
    sensor = method_named(inputs.method).sensor(inputs.item.kind, inputs.curve)
    for point in points:
        if (error_k := sensor.error_k(inputs, point)) is not None:
            expanded_k = point.expanded.size / 1000
            point = replace(
                point, error_k=error_k, error_text=round_result(error_k, expanded_k).value
            )
            if specification:
                tolerance_k = _tolerance_k(specification, point.t90_c)
                rule = specification.decision_rule, specification.guard_band_factor
                verdict = (
                    judge(error_k, tolerance_k, expanded_k, *rule) if tolerance_k else NOT_JUDGED
                )
                point = replace(point, tolerance_k=tolerance_k, verdict=verdict)
        judged.append(point)
    return tuple(judged)


def _overall(points: Sequence[PointResult]) -> str:
    verdicts = [point.verdict for point in points if point.verdict in VERDICTS]
    if points and not verdicts:
        raise CalibrationError("no point lies in the range of the tolerance class")
    return worst_verdict(verdicts) if verdicts else ""


def conformity_of(
    inputs: Inputs, points: Sequence[PointResult], as_found: Sequence[PointResult] = ()
) -> Conformity | None:
    if (specification := inputs.specification) is None:
        return None
    against = f"the customer's tolerance of ±{specification.tolerance_k or 0:g} K"
    if specification.tolerance_class:
        element = "wire-wound" if specification.element == "wire" else "film"
        against = f"IEC 60751 class {specification.tolerance_class} ({element})"
    rule = DECISION_RULES[specification.decision_rule]
    if specification.decision_rule != "simple":
        rule += f", w = {specification.guard_band_factor:g}·U"
    return Conformity(against, rule, _overall(points), _overall(as_found))
