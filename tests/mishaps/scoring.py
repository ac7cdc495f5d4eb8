"""The true error of each value that a result states, beside its U."""

from math import log
from typing import NamedTuple

from tests.mishaps.job import ITEM, REFERENCE
from tests.mishaps.scale import TPW_C, polynomial, reference_emf_uv, reference_ratio

CURVE_STEP = 8  # of the result's table of U(t), which has about 120 rows


class Error(NamedTuple):
    """In mK or, for a resistor, in 10⁻⁶."""

    quantity: str  # "point", "W" or "curve"
    t_c: float
    size: float
    expanded_u: float

    @property
    def in_u(self):
        return abs(self.size) / self.expanded_u


def point_error(job, t_c, value):
    truth = job.truths[ITEM]
    if job.kind == "cell":
        return value - (truth.reading(t_c) - job.truths[REFERENCE].reading(t_c)) / truth.per_unit(
            t_c
        )
    return (value - truth.reading(t_c)) / truth.per_unit(t_c)


def w_error(job, t_c, w):
    return point_error(job, t_c, w * job.truths[ITEM].reading(TPW_C))


def _number(text):
    return float("".join(text.split()).replace("−", "-"))


def _its90_miss(job, curve, function, c, t_c):
    truth = job.truths[ITEM]
    # At fixed points U(t) is for a user who measures R(TPW) anew; a bath's is for the printed one.
    measured_ohm = truth.reading(TPW_C) * (1 + job.users_tpw_error)
    r_tpw_ohm = _number(curve["r_tpw_text"]) if job.bath else measured_ohm
    w = truth.reading(t_c) / r_tpw_ohm
    if function["name"] == "Ar-TPW":
        deviation = (w - 1) * (c["a"] + c["b"] * log(w))
    else:
        deviation = polynomial([0, *(c.get(name, 0) for name in "abc")], w - 1)
    return (reference_ratio(t_c) + deviation - w) * r_tpw_ohm


def _curve_error(job, curve, t_c):
    function = min(
        (f for f in curve["functions"] if f["low_c"] - 1e-6 <= t_c <= f["high_c"] + 1e-6),
        key=lambda f: f["high_c"] - f["low_c"],
    )
    c = {each["name"]: _number(each["text"]) for each in function["coefficients"]}
    truth = job.truths[ITEM]
    reading = truth.reading(t_c)
    match curve["model"]:
        case "its90":
            miss = _its90_miss(job, curve, function, c, t_c)
        case "cvd":
            below_zero = c.get("C", 0) * (t_c - 100) * t_c**3 * (t_c < 0)
            miss = c["R0"] * (1 + c["A"] * t_c + c["B"] * t_c**2 + below_zero) - reading
        case "polynomial":
            miss = t_c - reading - polynomial([c.get(name, 0) for name in "ABCD"], reading)
        case "thermocouple":
            deviation = polynomial([c.get(f"c{power}", 0) for power in range(4)], t_c)
            miss = reference_emf_uv(t_c) + deviation - reading
    return miss / truth.per_unit(t_c)


def stated_errors(job, solution):
    """From the texts that a certificate would print."""
    errors = []
    for point in solution["points"]:
        t_c = 23 if job.kind == "resistor" else _number(point["t90_text"])
        per_unit = 1 if job.kind == "cell" else job.truths[ITEM].per_unit(t_c)
        size = point_error(job, t_c, _number(point["value_text"]))
        errors.append(Error("point", t_c, size, _number(point["expanded_value_text"]) / per_unit))
        if point.get("w_text") and not job.bath and t_c != TPW_C:
            size = w_error(job, t_c, _number(point["w_text"]))
            errors.append(Error("W", t_c, size, _number(point["expanded"]["text_mk"])))
    if curve := solution.get("curve"):
        table = list(zip(curve["t_c"], curve["expanded_u_mk"], strict=True))
        for t_c, u_mk in [*table[:-1:CURVE_STEP], table[-1]]:
            errors.append(Error("curve", t_c, _curve_error(job, curve, t_c), u_mk))
    return errors
