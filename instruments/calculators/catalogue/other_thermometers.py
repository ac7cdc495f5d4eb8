"""Vapour pressure, and the gas, radiation and magnetic thermometers."""

from functools import partial
from typing import Any

import its90
from instruments.calculators.calculator import Calculator
from instruments.calculators.catalogue import parts
from instruments.calculators.catalogue.parts import Rows, both_ways, conversions, converted
from instruments.calculators.inputs import Choice, Number, Numbers, Sheet
from instruments.calculators.outputs import UNCERTAINTY, Figure, column, rows_of
from labcal.web.refusals import refusing

_ISOTOPE = Choice("isotope", "Isotope", {4: "Helium-4", 3: "Helium-3"}, default=4)
_PRESSURES = [Numbers("pressures_pa", "Pressures (Pa)"), parts.TEMPERATURES_K]
_KELVIN_CELL = Number("t_k", "T₉₀ (K)")
_PASCAL = Figure("p_pa", "p (Pa)", ".3f")
_PRESSURE_IS = "{p_pa:.7g} Pa is {t_k:.4f} K"


def _helium(isotope: int, **given: list[float]) -> dict[str, Any]:
    t_k, p_pa = both_ways(
        partial(its90.helium_temperature_k, isotope=isotope),
        partial(its90.helium_pressure_pa, isotope=isotope),
        **given,
    )
    return converted(rows_of(t_k=t_k, p_pa=p_pa), _PRESSURE_IS)


HELIUM = Calculator(
    slug="helium",
    title="Helium vapour pressure",
    summary="³He from 0.65 to 3.2 K and ⁴He from 1.25 to 5 K, both ways.",
    inputs=[_ISOTOPE, *_PRESSURES],
    outputs=[conversions(_PASCAL, parts.KELVIN)],
    compute=_helium,
    example={"pressures_pa": [101325, 5041.8]},
    example_text="⁴He boils at 4.2221 K under 101 325 Pa; its lambda point is 2.1768 K.",
)


def _hydrogen(**given: list[float]) -> dict[str, Any]:
    t_k, p_pa = both_ways(its90.hydrogen_temperature_k, its90.hydrogen_pressure_pa, **given)
    return converted(rows_of(t_k=t_k, p_pa=p_pa), _PRESSURE_IS)


HYDROGEN = Calculator(
    slug="hydrogen",
    title="Hydrogen vapour pressure",
    summary="Equilibrium hydrogen, within 10 mK of 17.035 K and of 20.27 K, both ways.",
    inputs=_PRESSURES,
    outputs=[conversions(_PASCAL, parts.KELVIN)],
    compute=_hydrogen,
    example={"pressures_pa": [101325, 33321.3]},
    example_text="Under 101 325 Pa equilibrium hydrogen boils at 20.2711 K.",
)


def _gas(
    points: Rows, isotope: int, density_mol_per_m3: float | None, **given: list[float]
) -> dict[str, Any]:
    gas = its90.GasThermometer.fit(
        [(point["t_k"], point["p_pa"]) for point in points], isotope, density_mol_per_m3
    )
    t_k, p_pa = both_ways(gas.temperature_k, gas.pressure_pa, **given)
    result: dict[str, Any] = {"answer": "Calibrated from {:g} to {:g} K.".format(*gas.range_k)}
    if len(t_k):
        virial = its90.second_virial_m3_per_mol(t_k, isotope)
        result = converted(rows_of(t_k=t_k, p_pa=p_pa, virial_m3_per_mol=virial), _PRESSURE_IS)
    if density_mol_per_m3 != gas.density_mol_per_m3:
        result["notes"] = ["For ⁴He from 4.2 K up the scale does not use the density."]
    return {**result, "a": gas.a, "b": gas.b, "c": gas.c}


GAS = Calculator(
    slug="gas-thermometer",
    title="Gas thermometer",
    summary="The interpolating helium gas thermometer, from 3 K to the neon point.",
    inputs=[
        _ISOTOPE,
        Number(
            "density_mol_per_m3",
            "Gas density N/V (mol/m³)",
            optional=True,
            help="Needed for ³He, and for a lowest point below 4.2 K.",
        ),
        Sheet(
            "points",
            "Calibration points",
            [_KELVIN_CELL, Number("p_pa", "p (Pa)")],
            max_rows=3,
            help="Neon, hydrogen, and one temperature between 3 and 5 K.",
        ),
        *_PRESSURES,
    ],
    outputs=[
        Figure("a", "a (K)", ".9e"),
        Figure("b", "b (K/Pa)", ".9e"),
        Figure("c", "c (K/Pa²)", ".9e"),
        conversions(_PASCAL, parts.KELVIN, Figure("virial_m3_per_mol", "B(T) (m³/mol)", ".4e")),
    ],
    compute=_gas,
    example={
        "points": rows_of(t_k=[4.5, 13.8033, 24.5561], p_pa=[5931.2, 18334.6, 32671.9]),
        "pressures_pa": [13262.0, 26596.5],
    },
    example_text="Simulated pressures of a ⁴He thermometer calibrated from 4.5 K.",
)


def _radiation(wavelength_nm: float, reference: str, **given: list[float]) -> dict[str, Any]:
    with refusing("wavelength_nm"):
        its90.radiation_temperature_c(1, wavelength_nm, reference)
    t_c, ratio = both_ways(
        partial(its90.radiation_temperature_c, wavelength_nm=wavelength_nm, reference=reference),
        partial(its90.radiance_ratio, wavelength_nm=wavelength_nm, reference=reference),
        **given,
    )
    return converted(rows_of(t_c=t_c, ratio=ratio), "A ratio of {ratio:.7g} is {t_c:.3f} °C")


RADIATION = Calculator(
    slug="radiation",
    title="Radiation thermometer",
    summary="Planck's law against the silver, gold or copper point, from 961.78 °C up.",
    inputs=[
        Number("wavelength_nm", "Wavelength in vacuum (nm)"),
        Choice("reference", "Reference point", ["Ag", "Au", "Cu"]),
        Numbers("ratios", "Ratios of spectral radiance"),
        parts.TEMPERATURES_C,
    ],
    outputs=[conversions(Figure("ratio", "L/L(reference)", ".8g"), parts.CELSIUS)],
    compute=_radiation,
    example={"wavelength_nm": 650, "reference": "Ag", "temperatures_c": [1064.18, 1084.62]},
    example_text="The gold and copper points against silver, at 650 nm.",
)


def _magnetic(points: Rows, **given: list[float]) -> dict[str, Any]:
    at_k, chi = column(points, "t_k"), column(points, "susceptibility")
    with refusing("points"):
        fitted = its90.MagneticThermometer.fit(at_k, chi, parts.weights(points, "u"))
    assert fitted.statistics
    t_k, found = both_ways(fitted.temperature_k, fitted.susceptibility, **given)
    u_k = None if fitted.statistics.covariance is None else fitted.uncertainty_k(t_k)
    return {
        **parts.fit_report(fitted.statistics, ["C (K)"], "in χ"),
        "residuals": rows_of(t_k=at_k, residual=fitted.statistics.residuals),
        "conversions": rows_of(susceptibility=found, t_k=t_k, u_k=u_k),
    }


MAGNETIC = Calculator(
    slug="magnetic",
    title="Magnetic thermometer",
    summary="Curie's law from 0.01 to 0.65 K: the national scale of DSTU 4017, not the ITS-90.",
    inputs=[
        Sheet(
            "points",
            "Calibration points",
            [_KELVIN_CELL, Number("susceptibility", "χ"), Number("u", "u(χ)", optional=True)],
            help="Between 0.65 and 3 K, with χ in any unit.",
        ),
        Numbers("susceptibilities", "Susceptibilities χ"),
        Numbers("temperatures_k", "Temperatures T (K)"),
    ],
    outputs=[
        conversions(
            Figure("susceptibility", "χ", ".7g"),
            Figure("t_k", "T (K)", ".6f"),
            Figure("u_k", "u of the curve (K)", UNCERTAINTY),
        ),
        *parts.fit_outputs("unit of χ", parts.KELVIN, Figure("residual", "Residual", ".2e")),
    ],
    compute=_magnetic,
    example={
        "points": rows_of(t_k=[0.8, 1, 2, 2.5], susceptibility=[0.6251, 0.4999, 0.2501, 0.1999]),
        "susceptibilities": [5, 25],
    },
    example_text="Simulated readings of a salt whose Curie constant is 0.5 K.",
)
