"""Industrial platinum thermometers: the Callendar–Van Dusen equation of IEC 60751."""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from its90 import checks, least_squares
from its90.checks import Array, Values, number_or_array
from its90.errors import CalibrationError
from its90.least_squares import LeastSquares
from its90.numerics import newton
from its90.reference import GRACE_K, reference_ratio, reference_slope

RANGE_C = (-200.0, 850.0)
# Room for a sensor that is out of tolerance at an end of the standard's range.
_EXTRAPOLATION_LIMITS_C = (-215.0, 900.0)
# Above this an ice point that reads a little low would have to fix C.
_C_NEEDS_A_POINT_BELOW_C = -5.0
_PLATINUM_A = (0.003, 0.005)


@dataclass(frozen=True)
class CallendarVanDusen:
    """R = R₀·[1 + A·t + B·t² + C·(t − 100)·t³], with C only below 0 °C.

    >>> pt100 = CallendarVanDusen.iec60751(100)
    >>> round(pt100.resistance(100), 4), round(pt100.temperature(60.25584), 4)
    (138.5055, -100.0)
    """

    r0_ohm: float
    a: float
    b: float
    c: float = 0.0
    range_c: tuple[float, float] = RANGE_C
    # Of R₀, A, B and, if it was fitted, C; residuals in Ω.
    statistics: LeastSquares | None = field(default=None, repr=False, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "r0_ohm", checks.positive(self.r0_ohm, "R₀"))
        for name in "abc":
            object.__setattr__(self, name, checks.finite(getattr(self, name), name.upper()))
        object.__setattr__(self, "range_c", checks.span(self.range_c))
        _check_temperatures(np.array(self.range_c))
        t = np.linspace(*self.range_c, 100)
        is_sound = (self._slope(t) > 0).all() and (self._resistance(t) > 0).all()
        if not (is_sound and _PLATINUM_A[0] < self.a < _PLATINUM_A[1]):
            raise CalibrationError(
                f"A = {self.a:.5g}, B = {self.b:.5g} and C = {self.c:.5g} do not describe a "
                "platinum thermometer, whose A is near 0.0039 and whose resistance is positive "
                "and rises"
            )

    @classmethod
    def iec60751(cls, r0_ohm: float = 100.0) -> "CallendarVanDusen":
        """The standard's own curve."""
        return cls(r0_ohm, 3.9083e-3, -5.775e-7, -4.183e-12)

    @classmethod
    def fit(
        cls,
        t_c: ArrayLike,
        r_ohm: ArrayLike,
        u_ohm: ArrayLike | None = None,
        *,
        fit_c: bool | None = None,
    ) -> "CallendarVanDusen":
        """R₀, A, B and, by default if a point lies below −5 °C, C. Holds between the points."""
        t, r = checks.columns(temperature=t_c, resistance=r_ohm)
        checks.positive_array(r, "resistance")
        _check_temperatures(t)
        checks.rising(t, r, 2.0, "the resistance", "°C")
        if fit_c is None:
            fit_c = bool((t < _C_NEEDS_A_POINT_BELOW_C).any())
        if fit_c and not (t < 0).any():
            raise CalibrationError("C needs a point below 0 °C")
        # Linear in R₀, R₀·A, R₀·B and R₀·C.
        linear = least_squares.solve(_basis(t)[:, : 4 if fit_c else 3], r, u_ohm)
        r0, *products = linear.coefficients
        # Platinum loses its resistance about 250 K below 0 °C, not within 50 K.
        if t.min() > 0 and r0 < 50 * products[0]:
            raise CalibrationError("the resistance vanishes near 0; was kelvin given for °C?")
        values = np.array([r0, *np.divide(products, r0)])
        change = np.eye(len(values)) / r0
        change[:, 0] = 1, *(-values[1:] / r0)
        covariance = None if linear.covariance is None else change @ linear.covariance @ change.T
        statistics = replace(linear, coefficients=values, covariance=covariance)
        c = values[3] if fit_c else 0.0
        return cls(r0, values[1], values[2], c, (t.min(), t.max()), statistics)

    def resistance(self, t_c: ArrayLike, *, extrapolate: bool = False) -> Values:
        return number_or_array(self._resistance(self._checked(t_c, extrapolate)))

    def temperature(self, r_ohm: ArrayLike, *, extrapolate: bool = False) -> Values:
        r = checks.positive_array(r_ohm, "resistance")
        ends_c = (
            _EXTRAPOLATION_LIMITS_C if extrapolate else np.add(self.range_c, (-GRACE_K, GRACE_K))
        )
        low, high = self._resistance(np.array(ends_c))
        where = "this curve ({:.6g} to {:.6g} °C)".format(
            *(ends_c if extrapolate else self.range_c)
        )
        checks.within(r, low, high, "resistance", "Ω", where, 1e-12 * self.r0_ohm)
        start = (r / self.r0_ohm - 1) / self.a
        t = newton(lambda t: (self._resistance(t) - r) / self._slope(t), start, 1e-7, "temperature")
        return number_or_array(t)

    def sensitivity(self, t_c: ArrayLike, *, extrapolate: bool = False) -> Values:
        """dR/dT in Ω/K."""
        return number_or_array(self._slope(self._checked(t_c, extrapolate)))

    def uncertainty_ohm(self, t_c: ArrayLike, *, extrapolate: bool = False) -> Values:
        """The standard uncertainty of the fitted curve."""
        t, statistics = self._checked(t_c, extrapolate), least_squares.required(self.statistics)
        design = self.r0_ohm * _basis(t)[..., : len(statistics.coefficients)]
        design[..., 0] = self._resistance(t) / self.r0_ohm
        return number_or_array(statistics.curve_uncertainty(design))

    def uncertainty_k(self, t_c: ArrayLike, *, extrapolate: bool = False) -> Values:
        u_ohm = self.uncertainty_ohm(t_c, extrapolate=extrapolate)
        return u_ohm / self.sensitivity(t_c, extrapolate=extrapolate)

    def error_k(self, t_c: ArrayLike, nominal_r0_ohm: float) -> Values:
        """What a readout set to the standard curve shows, minus the true temperature."""
        shown_c = self.iec60751(nominal_r0_ohm).temperature(self.resistance(t_c), extrapolate=True)
        return number_or_array(shown_c - np.asarray(t_c, dtype=float))

    def _checked(self, t_c: ArrayLike, extrapolate: bool) -> Array:
        t = checks.finite_array(t_c, "temperature")
        if extrapolate:
            _check_temperatures(t)
        else:
            checks.within(t, *self.range_c, "temperature", "°C", "this curve", GRACE_K)
        return t

    def _resistance(self, t: Array) -> Array:
        cold = np.minimum(t, 0.0)
        return self.r0_ohm * (1 + t * (self.a + self.b * t) + self.c * (cold - 100) * cold**3)

    def _slope(self, t: Array) -> Array:
        cold = np.minimum(t, 0.0)
        return self.r0_ohm * (self.a + 2 * self.b * t + self.c * (4 * cold - 300) * cold**2)


def _basis(t: Array) -> Array:
    cold = np.minimum(t, 0.0)
    return np.stack([np.ones_like(t), t, t**2, (cold - 100) * cold**3], axis=-1)


def _check_temperatures(t_c: Array) -> None:
    checks.within(t_c, *_EXTRAPOLATION_LIMITS_C, "temperature", "°C", "Callendar–Van Dusen")


def misfit_k(points_c: ArrayLike, weighted_by_u: ArrayLike | None, t_c: Array) -> Array:
    """How far the equation is from platinum, when it is fitted to points at these temperatures.

    Platinum follows the reference function of the ITS-90, and no quadratic does.
    """
    fit = CallendarVanDusen.fit(points_c, 100 * reference_ratio(np.array(points_c)), weighted_by_u)
    ratio = fit.resistance(t_c, extrapolate=True) / 100
    return np.asarray((ratio - reference_ratio(t_c)) / reference_slope(t_c))


def with_known_error(expanded: Array, error: Array, k: float) -> Array:
    """An error that is not corrected can be added to u in quadrature, or to U as it is.

    Either covers it (GUM, F.2.4.5), so the smaller is taken.
    """
    return np.minimum(np.hypot(expanded, k * error), expanded + np.abs(error))
