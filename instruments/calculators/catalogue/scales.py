"""The reference function, and the scales before the ITS-90."""

from functools import partial
from typing import Any

import its90
from instruments.calculators.calculator import Calculator
from instruments.calculators.catalogue import parts
from instruments.calculators.catalogue.parts import both_ways, conversions, converted
from instruments.calculators.inputs import Flag, Numbers
from instruments.calculators.outputs import Figure, rows_of
from its90.checks import ZERO_CELSIUS_K


def _reference(**given: list[float]) -> dict[str, Any]:
    t_c, wr = both_ways(its90.reference_temperature, its90.reference_ratio, **given)
    rows = rows_of(t_c=t_c, t_k=t_c + ZERO_CELSIUS_K, wr=wr, dwr_dt=its90.reference_slope(t_c))
    return converted(rows, "Wr = {wr:.8f} at {t_c:z.5f} °C")


REFERENCE = Calculator(
    slug="reference-function",
    title="Reference function",
    summary="Wr(t), its slope and its exact inverse, from 13.8033 K to 961.78 °C.",
    inputs=[Numbers("ratios", "Ratios Wr"), parts.TEMPERATURES_C],
    outputs=[
        conversions(
            parts.CELSIUS,
            parts.KELVIN,
            Figure("wr", "Wr", ".9f"),
            Figure("dwr_dt", "dWr/dt (1/K)", ".9f"),
        )
    ],
    compute=_reference,
    example={"temperatures_c": [419.527, 231.928, 29.7646, -38.8344]},
    example_text="The zinc, tin, gallium and mercury points. The ITS-90 gives 2.56891730 at zinc.",
)


def _ipts_68(table_of_1990: bool, **given: list[float]) -> dict[str, Any]:
    t90, t68 = both_ways(
        partial(its90.t90_from_t68, revised=not table_of_1990),
        partial(its90.t68_from_t90, revised=not table_of_1990),
        **given,
    )
    rows = rows_of(t_c=t90, t68_c=t68, difference_mk=1000 * (t90 - t68))
    return converted(rows, "t₆₈ = {t68_c:z.4f} °C is t₉₀ = {t_c:z.4f} °C")


IPTS_68 = Calculator(
    slug="ipts-68",
    title="IPTS-68",
    summary="To and from the ITS-90, from 14 K to 3900 °C.",
    inputs=[
        Numbers("t68_c", "Temperatures t₆₈ (°C)"),
        parts.TEMPERATURES_C,
        Flag(
            "table_of_1990",
            "Use the table of 1990",
            help="From 630.6 °C to the gold point, in place of the revised polynomial.",
        ),
    ],
    outputs=[
        conversions(
            Figure("t68_c", "t₆₈ (°C)", ".4f"),
            Figure("t_c", "t₉₀ (°C)", ".4f"),
            Figure("difference_mk", "t₉₀ − t₆₈ (mK)", ".1f"),
        )
    ],
    compute=_ipts_68,
    example={"t68_c": [100, 419.58]},
    example_text="The steam and zinc points of the IPTS-68. Water now boils at 99.974 °C.",
)


def _ept_76(**given: list[float]) -> dict[str, Any]:
    t90, t76 = both_ways(its90.t90_from_t76, its90.t76_from_t90, **given)
    rows = rows_of(t_k=t90, t76_k=t76, difference_mk=1000 * (t90 - t76))
    return converted(rows, "T₇₆ = {t76_k:.4f} K is T₉₀ = {t_k:.4f} K")


EPT_76 = Calculator(
    slug="ept-76",
    title="EPT-76",
    summary="To and from the ITS-90, from 5 to 27 K.",
    inputs=[Numbers("t76_k", "Temperatures T₇₆ (K)"), parts.TEMPERATURES_K],
    outputs=[
        conversions(
            Figure("t76_k", "T₇₆ (K)", ".5f"),
            parts.KELVIN,
            Figure("difference_mk", "T₉₀ − T₇₆ (mK)", ".2f"),
        )
    ],
    compute=_ept_76,
    example={"temperatures_k": [20, 10]},
    example_text="At 20 K table 6 of the ITS-90 gives a difference of −2.2 mK.",
)
