"""Figures from ITS-90's table 1, and short ways to ask for an impact."""

import pytest

from instruments.assurance.checks import record_check
from instruments.certificates.tracing.impact.assessing import assess_impact
from instruments.certificates.tracing.impact.suspect import suspect_for
from tests.support.builders import (
    IPQ_POINTS,
    IPQ_R_TPW,
    days_ago,
)

# Wr, and its slope for a kelvin.
WATER, TIN, ZINC = (1, 3.98853e-3), (1.89279768, 3.71272e-3), (2.56891730, 3.49537e-3)
POINTS_C = [0.01, 231.928, 419.527]
OHM_PER_MK = IPQ_R_TPW * WATER[1] / 1000
# How many mK a millikelvin in R(TPW) is worth: 1, 2.033 and 2.931.
GAINS = [w * WATER[1] / slope for w, slope in (WATER, TIN, ZINC)]
R_OHM = [r for _, r in IPQ_POINTS]


def near(values, within=2e-3):
    return pytest.approx(values, rel=within, abs=2e-3)


def affected(standard, offset, days=60, **given):
    finding = suspect_for(standard, offset=offset, since=days_ago(days), **given)
    return {each.calibration: each for each in assess_impact(finding).affected}


def shifts(each):
    assert each.estimate, each.no_estimate_because
    return {shift.where: shift.shift_mk for shift in each.shifts}


def at_points(each):
    return list(shifts(each).values())[:3]


def check(reference, days, drift_mk, **equipment):
    r_ohm = IPQ_R_TPW + drift_mk * OHM_PER_MK
    return record_check(reference, days_ago(days), resistance_ohm=r_ohm, current_ma=1, **equipment)
