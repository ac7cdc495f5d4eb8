"""What is checked of a thermocouple alone."""

from collections.abc import Iterator

import numpy as np

from instruments.engine import limits
from instruments.engine.changes import changes_at_points
from instruments.engine.checks import two_digits
from instruments.engine.criteria import Criterion
from instruments.engine.findings import Finding, Rule, Weight, figure
from instruments.engine.inputs import Inputs
from instruments.engine.outcome import Outcome
from instruments.engine.sensors.thermocouple import ThermocoupleSensor

COMMON_VOLTAGE = Rule(
    "common_voltage",
    Weight.BLOCK,
    "All its readings seem to be {offset_uv:+g} µV off, as they lead to that voltage at 0 °C. "
    "Check the reference junction's ice, and the voltmeter's zero with its input shorted.",
    Criterion.POINTS_AGREE,
)


def leads_to_zero(inputs: Inputs, outcome: Outcome) -> Iterator[Finding]:
    """Its curve gives no voltage at 0 °C, and would bend to points that lead elsewhere."""
    if not (inputs.item.kind == "thermocouple" and outcome.main.curve):
        return
    points = [(p.t90_c, p.value, p.budget.combined) for p in outcome.main.points]
    found = [ThermocoupleSensor.common_voltage_uv(inputs.item, *np.array(points).T)]
    # Its last certificate knows its own bend, so even two points can show it.
    changes = [(p.t90_c, c.size, c.expanded_u / 2) for p, c in changes_at_points(inputs, outcome)]
    if changes:
        t_c, sizes_mk, u_mk = np.array(changes).T
        found.append(ThermocoupleSensor.common_voltage_uv(inputs.item, t_c, sizes_mk, u_mk, True))
    offset_uv, u_uv = max(found, key=lambda each: abs(each[0]) / each[1])
    limit_uv = limits.STRAY_SIGMAS.of(inputs) * u_uv
    name = "The voltage that its points lead to at 0 °C"
    yield figure(Criterion.POINTS_AGREE, name, abs(offset_uv), limit_uv, "µV")
    if abs(offset_uv) > limit_uv:
        yield COMMON_VOLTAGE(offset_uv=two_digits(offset_uv))
