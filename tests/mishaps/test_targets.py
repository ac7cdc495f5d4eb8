"""A short form of `python -m benchmarks.mishaps`, and checks of the simulator itself."""

import ast
from pathlib import Path

import pytest

from tests.mishaps import report
from tests.mishaps.cases import SEEDS, is_harmful, mishap_cases, sound_cases, thinned
from tests.mishaps.figures import Figures
from tests.mishaps.installation import open_laboratory
from tests.mishaps.redundancies import TRACE
from tests.mishaps.scale import POINT_C, reference_emf_uv, reference_ratio
from tests.mishaps.trial import run_all, violations

SHORT_SEEDS = SEEDS["tuning"][:4]
SHORT_MISHAPS = 30


def must_be_stopped(case):
    return is_harmful(case) and max(violations(case.job()[0]).values()) > TRACE


@pytest.mark.slow
def test_the_targets_hold(db):
    spoilt = thinned(list(filter(must_be_stopped, mishap_cases(SHORT_SEEDS))), SHORT_MISHAPS)
    figures = Figures(list(run_all(open_laboratory(), sound_cases(SHORT_SEEDS) + spoilt)))
    assert figures.to_stop and figures.growth is not None
    assert not figures.missed_targets(), report.markdown(figures)


def test_sound_records_seldom_hold_a_trace():
    jobs = [case.job()[0] for case in sound_cases(SEEDS["tuning"])]
    assert sum(max(violations(job).values()) > TRACE for job in jobs) <= 0.01 * len(jobs)


def test_its_scale_gives_the_published_values():
    for point, wr in {
        "Ar": 0.21585975,
        "Hg": 0.84414211,
        "Sn": 1.89279768,
        "Al": 3.3760086,
    }.items():
        assert reference_ratio(POINT_C[point]) == pytest.approx(wr, abs=1e-8)
    assert reference_emf_uv(1000, "S") == pytest.approx(9587, abs=0.5)
    assert reference_emf_uv(1000, "R") == pytest.approx(10506, abs=0.5)


def test_it_takes_no_physics_from_the_product():
    for path in Path(__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                module = getattr(node, "module", None) or node.names[0].name
                assert module.split(".")[0] not in ("its90", "instruments"), path
