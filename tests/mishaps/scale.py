"""The ITS-90 and the thermocouples' reference functions, apart from the product's own."""

from math import exp, log

# Preston-Thomas, Metrologia 27 (1990), as reproduced in DSTU 4017-2001.
A = (
    -2.13534729, 3.18324720, -1.80143597, 0.71727204, 0.50344027, -0.61899395, -0.05332322,
    0.28021362, 0.10715224, -0.29302865, 0.04459872, 0.11868632, -0.05248134,
)  # fmt: skip
C = (
    2.78157254, 1.64650916, -0.13714390, -0.00649767, -0.00234444, 0.00511868, 0.00187982,
    -0.00204472, -0.00046122, 0.00045724,
)  # fmt: skip
POINT_C = {
    "Ar": -189.3442, "Hg": -38.8344, "TPW": 0.01, "Ga": 29.7646, "In": 156.5985, "Sn": 231.928,
    "Zn": 419.527, "Al": 660.323, "Ag": 961.78,
}  # fmt: skip
HEAD_MK_PER_M = {
    "Ar": 3.3, "Hg": 7.1, "TPW": -0.73, "Ga": -1.2, "In": 3.3, "Sn": 2.2, "Zn": 2.7, "Al": 1.6,
    "Ag": 5.4,
}  # fmt: skip
# The melting and freezing points only: a triple point has no pressure to choose.
PRESSURE_MK_PER_PA = {"Ga": -2e-5, "In": 4.9e-5, "Sn": 3.3e-5, "Zn": 4.3e-5, "Al": 7e-5, "Ag": 6e-5}
TPW_C = POINT_C["TPW"]

# NIST Monograph 175 (SRD 60), in mV from −50 °C to 1064.18 °C.
EMF_MV = {
    "S": (
        0.0, 5.40313308631e-3, 1.2593428974e-5, -2.32477968689e-8, 3.22028823036e-11,
        -3.31465196389e-14, 2.55744251786e-17, -1.25068871393e-20, 2.71443176145e-24,
    ),
    "R": (
        0.0, 5.28961729765e-3, 1.39166589782e-5, -2.38855693017e-8, 3.56916001063e-11,
        -4.62347666298e-14, 5.00777441034e-17, -3.73105886191e-20, 1.57716482367e-23,
        -2.81038625251e-27,
    ),
}  # fmt: skip


def polynomial(coefficients, x):
    total = 0.0
    for coefficient in reversed(coefficients):
        total = total * x + coefficient
    return total


def reference_ratio(t_c):
    t_k = t_c + 273.15
    if t_c < 0:
        return exp(polynomial(A, (log(t_k / 273.16) + 1.5) / 1.5))
    return polynomial(C, (t_k - 754.15) / 481)


def reference_emf_uv(t_c, letter="S"):
    return 1000 * polynomial(EMF_MV[letter], t_c)
