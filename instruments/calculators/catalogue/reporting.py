"""From readings to a mean, and from a result to its printed digits."""

from typing import Any

from instruments.calculators.calculator import Calculator
from instruments.calculators.inputs import Flag, Number, Numbers, Whole
from instruments.calculators.outputs import UNCERTAINTY, Figure, words
from its90 import Input, round_result
from labcal.web.refusals import refusing


def _type_a(readings: list[float]) -> dict[str, Any]:
    with refusing("readings"):
        row = Input.from_readings("readings", readings)
    result = {"mean": row.estimate, "u": row.u, "dof": int(row.dof)}
    if len(set(readings)) == 1:
        answer = "The readings are all equal: take the uncertainty from the resolution."
        return {**result, "u": 0.0, "answer": answer}
    return {
        **result,
        "answer": "The mean is {}, with u = {}.".format(*round_result(row.estimate, row.u)),
        "notes": ["s/√n holds for independent readings. For a bridge's log, upload the file."],
    }


TYPE_A = Calculator(
    slug="type-a",
    title="Type A evaluation",
    summary="The mean of independent readings, with s/√n and its degrees of freedom.",
    inputs=[Numbers("readings", "Readings", optional=False)],
    outputs=[
        Figure("mean", "Mean", ".12g"),
        Figure("u", "Standard uncertainty", UNCERTAINTY),
        Figure("dof", "Degrees of freedom", kind=int),
    ],
    compute=_type_a,
    example={"readings": [5.007, 4.994, 5.005, 4.99, 4.999]},
    example_text="The voltages of JCGM 100, H.2: 4.9990 V, with u = 0.0032 V.",
)


def _round(**given: Any) -> dict[str, Any]:
    rounded = round_result(**given)
    return {"answer": "{} ± {}".format(*rounded), **rounded._asdict()}


ROUNDING = Calculator(
    slug="rounding",
    title="Rounding",
    summary="A value and its uncertainty as a certificate prints them.",
    inputs=[
        Number("value", "Value"),
        Number("uncertainty", "Uncertainty", help="In the value's unit."),
        Whole("digits", "Significant digits", 1, 12, default=2),
        Flag("round_up", "Never round the uncertainty down"),
    ],
    outputs=[words("value", "Rounded value"), words("uncertainty", "Rounded uncertainty")],
    compute=_round,
    example={"value": 10.05762, "uncertainty": 0.027},
    example_text="JCGM 100, 7.2.6: 10.05762 Ω with 27 mΩ is stated as 10.058 Ω.",
)
