"""A reader who has only the printed figures reaches the printed verdict."""

import random
import re
from collections import Counter
from fractions import Fraction

import pytest

from instruments.engine.budgeting import Point, state_point
from instruments.engine.columns import CONFORMITY
from instruments.engine.conformity import conformity_of, with_errors
from instruments.engine.filling import RecordedUncertainty, as_row, combine
from instruments.engine.inputs import Inputs, Item, Specification

RULES = ("simple", "guard_band", "four_states")
CLASSES = {"AA": ("0.1", "0.0017"), "A": ("0.15", "0.002"), "B": ("0.3", "0.005")}  # IEC 60751


def by_ilac_g8(error, tolerance, band, rule):
    if abs(error) <= tolerance - (0 if rule == "simple" else band):
        return "pass"
    if rule != "four_states" or abs(error) > tolerance + band:
        return "fail"
    return "conditional pass" if abs(error) <= tolerance else "conditional fail"


def printed(t_c, error, u_mk, specification, rules=2):
    """Error, tolerance, guard band and verdict, as a certificate has them. Arguments are exact."""
    item, value, unit = Item("thermometer"), t_c + error, "°C"
    if specification.tolerance_class:
        item, unit = Item("prt", nominal_ohm=100), "Ω"
        value = 100 * (1 + Fraction("3.9083e-3") * value - Fraction("5.775e-7") * value**2)
    inputs = Inputs("comparison", item, specification=specification, rules=rules)
    budget = combine([as_row("All", RecordedUncertainty("", u_mk / 2, "mK", ""))])
    draft = Point("", float(t_c), float(value), unit, 1e-3, budget, ())
    (point,) = with_errors([state_point(draft, 2, inputs, is_fixed=False)], inputs)
    error_text, tolerance_text, verdict = (column.entry(point).text for column in CONFORMITY)
    factor = re.search(r"w = ([\d.]+)·U|$", conformity_of(inputs, [point]).rule)[1] or 0
    band = Fraction(factor) * Fraction(point.expanded.text) / 1000
    return error_text, tolerance_text, band, verdict


def cases(count):
    """Most errors lie on a limit, or from a microkelvin to a few U beside it."""
    chance = random.Random(15)
    for _ in range(count):
        t_c = Fraction(chance.randrange(5_000, 240_000), 1000)
        u_mk = chance.randrange(10, 100) * Fraction(10) ** chance.randrange(-1, 2)
        factor, rule = chance.choice(["1", "0.5", "0.83", "1.5"]), chance.choice(RULES)
        if name := chance.choice(["", "", *CLASSES]):
            t_c = round(t_c, 2)
            tolerance = Fraction(CLASSES[name][0]) + Fraction(CLASSES[name][1]) * t_c
        else:
            tolerance = Fraction(chance.choice(["1", "0.1", "0.0125", "0.33333", "2.5"]))
        band = Fraction(factor) * u_mk / 1000
        beside = chance.randrange(-9, 10) * Fraction(10) ** chance.randrange(-6, 0)
        limit = tolerance + chance.choice([-1, 0, 1]) * band
        error = chance.choice([-1, 1]) * (limit + chance.choice([0, beside, beside]))
        typed_k = None if name else float(tolerance)
        specification = Specification(rule, float(factor), name, "wire", typed_k)
        yield (t_c, error, float(u_mk), specification), by_ilac_g8(error, tolerance, band, rule)


def read_again(case, rules):
    error_text, tolerance_text, band, verdict = printed(*case, rules)
    rule = case[-1].decision_rule
    return verdict, by_ilac_g8(Fraction(error_text), Fraction(tolerance_text), band, rule)


def test_each_verdict_is_the_true_one_and_follows_from_the_printed_figures():
    seen = Counter()
    for case, truth in cases(3000):
        assert read_again(case, rules=2) == (truth, truth), case
        seen[case[-1].decision_rule, truth] += 1
    assert len(seen) == 8 and min(seen.values()) > 50


def test_the_first_rules_keep_their_digits_though_verdicts_did_not_follow_from_them():
    assert sum(len(set(read_again(case, rules=1))) > 1 for case, _ in cases(300)) > 10
    specification = Specification("simple", 1, tolerance_k=1)
    assert printed(50, Fraction("1.004"), 120, specification, 1) == ("1.00", "1.000", 0, "fail")


@pytest.mark.parametrize(
    ("error", "text", "verdict"),
    [
        ("0.9312", "0.93", "pass"),
        ("0.9961", "0.996", "pass"),
        ("1", "1.00", "pass"),
        ("1.0042", "1.004", "fail"),
        ("-1.00002", "-1.00002", "fail"),
        ("1.00000000001", "1.00", "pass"),
    ],
)
def test_an_error_has_further_digits_only_beside_a_limit(error, text, verdict):
    specification = Specification("simple", 1, tolerance_k=1)
    error_text, _, _, found = printed(Fraction("1063.1"), Fraction(error), 120, specification)
    assert (error_text, found) == (text, verdict)
