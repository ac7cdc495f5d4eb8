"""A platinum thermometer as its calibration record describes it: its curve and its U(t)."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
from django.core.exceptions import ValidationError

from instruments.register.consistency import fit_to_points
from instruments.register.models import CalibrationRecord
from its90 import (
    CallendarVanDusen,
    Its90Error,
    Sprt,
    UncertaintyCurve,
    round_result,
)
from its90.callendar_van_dusen import misfit_k, with_known_error
from its90.checks import Array
from its90.fixed_points import NOMINAL_WINDOW_K, TPW_C
from its90.reference import GRACE_K

MAX_SHIFT_MK = 250.0


class CertifiedThermometer:
    """Uncertainties are expanded, at the record's k. NaN stands where the record supports none."""

    def __init__(self, record: CalibrationRecord) -> None:
        curve = record.sprt or record.callendar_van_dusen
        if curve is None:
            raise ValidationError(
                {"instrument": f"Its certificate {record} has no coefficients to convert with."}
            )
        self.points = list(record.points.all())
        if isinstance(curve, Sprt):
            self.r_tpw_ohm = curve.r_tpw_ohm
        else:
            self.r_tpw_ohm = curve.resistance(TPW_C, extrapolate=True)
            if record.cvd_c is None and all(point.t90_c >= 0 for point in self.points):
                # With neither C nor a point there, nothing vouches for it below 0 °C.
                low_c, high_c = curve.range_c
                curve = replace(curve, range_c=(max(low_c, 0), max(high_c, 0)))
        self.record, self.curve, self.k = record, curve, record.coverage_factor

    def shift_mk(self, r_tpw_ohm: float) -> float:
        shift_mk = 1000 * (r_tpw_ohm - self.r_tpw_ohm) / self._slope(TPW_C)
        if abs(shift_mk) > MAX_SHIFT_MK:
            raise ValidationError(
                {
                    "todays_r_tpw_ohm": f"It is {shift_mk:+.1f} mK from the certificate's "
                    f"{self.r_tpw_ohm:.10g} Ω. Is it this thermometer's?"
                }
            )
        return float(shift_mk)

    def with_r_tpw(self, r_tpw_ohm: float) -> Sprt | CallendarVanDusen:
        if isinstance(self.curve, Sprt):
            return self.curve.with_r_tpw(r_tpw_ohm, max_shift_mk=MAX_SHIFT_MK)
        return replace(self.curve, r0_ohm=self.curve.r0_ohm * r_tpw_ohm / self.r_tpw_ohm)

    def stated_mk(self, t_c: Array) -> Array:
        """What the certificate says: its points' U joined by lines, and its overall U."""
        stated = np.full_like(t_c, self.record.expanded_u_mk or np.nan)
        if not self.points:
            return stated
        at_c, u_mk = self._point_table()
        joined = np.interp(t_c, at_c, u_mk)
        for point_c, point_mk in zip(at_c, u_mk, strict=True):
            # The curve may miss a point by its U, and that reading is still the point's own.
            is_near = np.abs(t_c - point_c) <= max(GRACE_K, point_mk / 1000)
            joined[is_near] = np.maximum(joined[is_near], point_mk)
        is_inside = (t_c >= at_c[0] - NOMINAL_WINDOW_K) & (t_c <= at_c[-1] + NOMINAL_WINDOW_K)
        return np.fmax(stated, np.where(is_inside | (stated > 0), joined, np.nan))

    def propagated_mk(self, t_c: Array, is_tpw_new: bool) -> Array:
        """The points' uncertainties through the curve, wherever they suffice to fit it."""
        u_mk = np.full_like(t_c, np.nan)
        if isinstance(self.curve, Sprt):
            segments = self.curve.segments
            for deviation, mask in segments.split(t_c, segments.edges_c):
                with suppress(Its90Error):
                    u_mk[mask] = self._sub_range_mk(deviation.sub_range.name, t_c[mask], is_tpw_new)
            return u_mk
        with suppress(Its90Error):
            at_c = [point.t90_c for point in self.points]
            u_k = np.array([point.expanded_u_mk for point in self.points]) / 1000
            r_ohm = [point.indication for point in self.points]
            u_ohm = u_k * self._slope(at_c)
            of_points_k = CallendarVanDusen.fit(at_c, r_ohm, u_ohm).uncertainty_k(
                t_c, extrapolate=True
            )
            u_mk = 1000 * with_known_error(of_points_k, misfit_k(at_c, u_ohm, t_c), self.k)
        return u_mk

    def expanded_mk(self, t_c: float) -> float | None:
        """U at one temperature, for a user who measures R(TPW) anew."""
        at_c = np.array([t_c])
        (u_mk,) = np.fmax(self.stated_mk(at_c), self.propagated_mk(at_c, is_tpw_new=True))
        return None if np.isnan(u_mk) else float(u_mk)

    def tpw_gain(self, t_c: Array) -> Array:
        """How many mK a millikelvin in R(TPW) is worth at each temperature."""
        ratio = self.curve.resistance(t_c, extrapolate=True) / self.r_tpw_ohm
        return ratio * self._slope(TPW_C) / self._slope(t_c)

    def _slope(self, t_c: float | list[float] | Array) -> Array:
        return self.curve.sensitivity(t_c, extrapolate=True)

    def _point_table(self) -> tuple[list[float], list[float]]:
        largest: dict[float, float] = {}
        for point in self.points:
            largest[point.t90_c] = max(point.expanded_u_mk, largest.get(point.t90_c, 0))
        return list(largest), list(largest.values())

    def _sub_range_mk(self, name: str, t_c: Array, is_tpw_new: bool) -> Array:
        fit = fit_to_points(self.record, name, self.points)
        u_tpw_mk = float(np.interp(TPW_C, *self._point_table())) / self.k
        # A new R(TPW) ends the cancelling of the old one's error; its own is added by the caller.
        curve = UncertaintyCurve(fit, {"TPW": u_tpw_mk}, u_tpw_in_use_mk=0 if is_tpw_new else None)
        inside_c = np.clip(t_c, *fit.range_c)
        is_inside = np.abs(t_c - inside_c) <= NOMINAL_WINDOW_K
        return np.where(is_inside, curve.expanded_mk(inside_c, self.k), np.nan)


def to_two_digits(expanded_mk: float, certificate_mk: float) -> float | None:
    """Rounded as usual, but never to below the certificate's figure."""
    if np.isnan(expanded_mk):
        return None
    rounded = float(round_result(0, expanded_mk).uncertainty)
    if rounded < certificate_mk * (1 - 1e-4):
        return float(round_result(0, certificate_mk, round_up=True).uncertainty)
    return rounded
