"""Each route against a published figure or an independent calculation."""

from math import exp, sqrt

import pytest
from pytest import approx

from instruments.calculators.catalogue import CALCULATORS


@pytest.fixture
def ask(api):
    """Posts the worked example with changes; gives the answer, or the refusal as text."""
    client = api("viewer")

    def post(slug, status=200, **changes):
        response = client.post(f"calculators/{slug}/", {**CALCULATORS[slug].example, **changes})
        assert response.status_code == status, response.content
        return response.json() if status == 200 else str(response.json())

    return post


def planck(t_k):
    return 1 / (exp(0.014388 / (650e-9 * t_k)) - 1)


# For each calculator: where in the result, the expected value, and its tolerance.
EXPECTED = {
    "reference-function": [("conversions.0.wr", 2.56891730, 1e-8)],
    "sprt": [
        ("conversions.0.t_c", 231.928, 2e-5),
        ("conversions.1.dr_dt_ohm_per_k", 25.319871 * 3.49537e-3, 3e-5),
    ],
    "sprt-fit": [("coefficients.0.value", -1.2134e-4, 5e-8), ("curve.50.u", 0.43, 1e-6)],
    "helium": [("conversions.0.t_k", 4.2221, 5e-5)],
    "hydrogen": [("conversions.0.t_k", 20.27 + 0.033 / 30, 1e-9)],
    "radiation": [("conversions.0.ratio", planck(1337.33) / planck(1234.93), 1e-9)],
    "magnetic": [("conversions.0.t_k", 0.1, 1e-4)],
    "ipts-68": [("conversions.0.t_c", 99.974, 5e-4)],
    "ept-76": [("conversions.0.difference_mk", -2.2, 1e-6)],
    "callendar-van-dusen": [
        ("conversions.2.r_ohm", 60.26, 5e-3),
        ("conversions.0.tolerance_k", 0.35, 1e-9),
    ],
    "callendar-van-dusen-fit": [("coefficients.1.value", 3.9083e-3, 3e-7)],
    "correction": [
        ("conversions.0.correction_k", -0.1494, 5e-5),
        ("conversions.0.u_k", 0.0041, 5e-5),
        ("covariance.1.correlation", -0.93, 5e-3),
        ("residual_sd", 0.0035, 5e-5),
    ],
    "thermocouple": [("conversions.0.emf_mv", 9.587, 5e-4)],
    "budget": [("combined", 4.046, 5e-4), ("rows.0.share_percent", 900 / 4.046**2, 0.02)],
    "monte-carlo": [("intervals.0.high", 3.88, 0.01), ("intervals.1.high", 3.92, 0.001)],
    "uncertainty-curve": [("values.1.expanded_u_mk", 0.9, 1e-4)],
    "type-a": [("u", 0.0032, 5e-5)],
}


@pytest.mark.parametrize("slug", EXPECTED)
def test_worked_example(ask, slug):
    result = ask(slug)
    for path, expected, tolerance in EXPECTED[slug]:
        found = result
        for key in path.split("."):
            found = found[int(key) if key.isdigit() else key]
        assert found == approx(expected, abs=tolerance), path


def test_rounding_and_qualification(ask):
    assert ask("rounding")["answer"] == "10.058 ± 0.027"
    assert ask("rounding", uncertainty=10.47, round_up=True)["uncertainty"] == "11"
    assert ask("qualification")["qualifies_as"] == "SPRT"
    assert ask("qualification", w_ga=1.1180, w_hg=None)["qualifies_as"] == "PRT"


def test_an_ideal_gas_is_linear(ask):
    points = [{"t_k": t, "p_pa": 1000 * t} for t in (4.5, 13.8033, 24.5561)]
    found = ask("gas-thermometer", points=points, pressures_pa=[10_000], temperatures_k=[20])
    assert [(row["t_k"], row["p_pa"]) for row in found["conversions"]] == [
        approx((10, 10_000)),
        approx((20, 20_000)),
    ]


def test_several_sub_ranges_and_todays_r_tpw(ask):
    cold = [{"sub_range": "Ar-TPW", "name": name, "value": 0} for name in ("a4", "b4")]
    found = ask(
        "sprt",
        coefficients=CALCULATORS["sprt"].example["coefficients"] + cold,
        todays_r_tpw_ohm=25.32,
        resistances_ohm=[25.32 * 0.84414211, 47.922451 * 25.32 / 25.319871],
    )
    rows = found["conversions"][:2]
    assert [row["t_c"] for row in rows] == approx([-38.8344, 231.928], abs=2e-5)
    assert [row["sub_range"] for row in rows] == ["Ar-TPW", "TPW-Zn"]
    assert found["shift_mk"] == approx(0.129 / (25.32 * 3.9885e-3), rel=1e-3)


def test_extrapolation_is_asked_for_and_flagged(ask):
    assert "outside the range" in ask("sprt", 400, temperatures_c=[450])
    assert "1 of 3" in ask("sprt", temperatures_c=[450], extrapolate=True)["warnings"][0]


def test_a_mistyped_spare_point_is_flagged(ask):
    indium = {"sub_range": "TPW-Zn", "t_c": 156.5985, "r_ohm": 40.7590, "u_mk": 0.5}
    found = ask("sprt-fit", points=[indium, *CALCULATORS["sprt-fit"].example["points"]])
    assert found["fits"][0]["dof"] == 1
    assert found["residuals"][0]["residual_mk"] < -1
    assert "larger than the points' uncertainties" in found["warnings"][0]


def test_class_verdicts(ask):
    # 0.1 Ω too much is 0.26 K at 0 °C, where class A allows 0.15 K; at −100 °C, 0.15 of 0.35 K.
    found = ask("callendar-van-dusen", r0_ohm=100.1, nominal_ohm=100, temperatures_c=[0, -100, 500])
    assert found["conversions"][0]["error_k"] == approx(0.1 / 0.39083, abs=1e-4)
    verdicts = [row["verdict"] for row in found["conversions"]]
    assert verdicts == ["outside A", "within A", "A is not defined here"]
    assert "Give the nominal R₀" in ask("callendar-van-dusen")["notes"][0]


def test_a_thermocouples_deviation_is_found(ask):
    # NIST's rows, plus 0.01 µV/°C.
    rows = [(500, 4.233), (1000, 9.587), (1500, 15.582)]
    points = [{"t_c": t, "emf_mv": emf + 1e-5 * t} for t, emf in rows]
    found = ask("thermocouple-fit", points=points, degree=1, emfs_mv=[9.597])
    assert found["coefficients"][1]["value"] == approx(0.01, abs=5e-4)
    assert found["conversions"][0]["t_c"] == approx(1000, abs=0.05)


ROWS = [
    {"name": "a", "distribution": "normal", "figure": 6, "divisor": 2},
    {"name": "b", "distribution": "rectangular", "figure": 2 * sqrt(3), "sensitivity": -2},
]


def test_correlation_and_bounds(ask):
    found = ask("budget", rows=ROWS, correlations=[{"first": "a", "second": "b", "r": 0.5}])
    assert found["combined"] == approx(sqrt(9 + 16 - 12))
    assert (found["lower_bound"], found["upper_bound"]) == approx((5, 7))


def test_students_k(ask):
    rows = [{"name": "a", "distribution": "standard", "figure": 1, "dof": 4}]
    assert ask("budget", rows=rows, probability=0.95)["expanded"] == approx(2.776, abs=1e-3)
    assert "k = 2.78" in ask("budget", rows=rows)["warnings"][0]


@pytest.mark.parametrize(("dof", "student_k"), [(1, 12.71), (2, 4.30), (3, 3.18)])
def test_a_monte_carlo_u_that_cannot_settle_is_flagged(ask, dof, student_k):
    rows = [{"name": "a", "distribution": "standard", "figure": 1, "dof": dof}]
    found = ask("monte-carlo", rows=rows, trials=100_000)
    assert found["intervals"][0]["high"] == approx(student_k, rel=0.05)
    assert any("no variance" in warning for warning in found["warnings"]) == (dof <= 2)


def test_sampling_noise_does_not_condemn_an_exact_linear_result(ask):
    rows = [{"name": "a", "distribution": "standard", "figure": 9}]
    assert ask("monte-carlo", rows=rows, trials=2000)["answer"].startswith("Too close to call")


def test_a_seed_repeats(ask):
    first, again, other = (ask("monte-carlo", trials=2000, seed=seed) for seed in (1, 1, 2))
    assert first == again
    assert first["intervals"] != other["intervals"]


@pytest.mark.parametrize(
    ("slug", "changes", "cause"),
    [
        ("budget", {"rows": [{**ROWS[0], "divisor": None}]}, "needs its k"),
        ("budget", {"rows": [{**ROWS[1], "divisor": 2}]}, "leave its divisor empty"),
        ("budget", {"rows": [{**ROWS[1], "figure": -1}]}, "must not be negative"),
        ("budget", {"rows": [{**ROWS[0], "name": str(n)} for n in range(61)]}, "the limit is 60"),
        ("budget", {"correlations": [{"first": "a", "second": "b", "r": 1}] * 2}, "twice"),
        ("monte-carlo", {"trials": 10**7}, "5000000"),
        ("monte-carlo", {"rows": ROWS * 10}, "With 20 rows, take at most 3000000"),
        ("helium", {"pressures_pa": [1e5] * 10_001}, "the limit is 10,000"),
        ("helium", {"pressures_pa": []}, "at least one value"),
        ("helium", {"pressure": [1e5]}, "Unknown field"),
        ("sprt", {"temperatures_c": [505.078]}, "kelvin"),
        ("callendar-van-dusen", {"a": 3.9e-3, "b": -6e-7}, "-100 °C"),
        ("uncertainty-curve", {"r_tpw_ohm": 25.5}, "every resistance"),
    ],
)
def test_a_refusal_names_the_cause(ask, slug, changes, cause):
    assert cause in ask(slug, 400, **changes)
