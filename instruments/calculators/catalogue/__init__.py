"""Every calculator, as the list page groups them."""

from instruments.calculators.catalogue import (
    budgets,
    industrial,
    other_thermometers,
    platinum,
    propagation,
    registered,
    reporting,
    scales,
    simulation,
    thermocouples,
)

GROUPS = {
    "Platinum thermometers": [
        registered.THERMOMETER,
        platinum.CONVERSION,
        platinum.FIT,
        platinum.QUALIFICATION,
    ],
    "Uncertainty": [
        budgets.BUDGET,
        simulation.MONTE_CARLO,
        propagation.CURVE,
        reporting.TYPE_A,
        reporting.ROUNDING,
    ],
    "Industrial sensors": [
        industrial.CVD_CONVERSION,
        industrial.CVD_FIT,
        industrial.CORRECTION,
        thermocouples.CONVERSION,
        thermocouples.FIT,
    ],
    "The scale and its forerunners": [scales.REFERENCE, scales.IPTS_68, scales.EPT_76],
    "Other thermometers of the scale": [
        other_thermometers.HELIUM,
        other_thermometers.HYDROGEN,
        other_thermometers.GAS,
        other_thermometers.RADIATION,
        other_thermometers.MAGNETIC,
    ],
}
CALCULATORS = {each.slug: each for group in GROUPS.values() for each in group}
