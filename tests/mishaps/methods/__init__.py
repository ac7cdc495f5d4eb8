"""One module a method. Each has:

- `draw(scenario, seed)`: a sound job, whose errors come from its records and its budget;
- `enter(laboratory, job)`: the id of its calibration;
- `unchecked_errors(job)`: what a result would be wrong by, if nothing stopped it;
- `redundancies(job)`: what its records can show, by name.
"""

from tests.mishaps.methods import cells, comparison, fixed_points, resistors, thermocouples

SCENARIOS = {
    "fixed-points": fixed_points,
    "sprt-in-bath": comparison,
    "pt100-in-bath": comparison,
    "display-in-bath": comparison,
    "thermocouple-in-bath": comparison,
    "thermocouple-in-cells": thermocouples,
    "cell": cells,
    "resistor": resistors,
}
