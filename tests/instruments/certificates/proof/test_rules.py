"""A later correction of the arithmetic must not make a genuine bundle look forged."""

from dataclasses import replace

import pytest

from instruments.engine.findings import Finding
from instruments.engine.rules import RULES
from instruments.methods.cells import Cells, calculation
from labcal.cli import main


@pytest.fixture
def verified(tmp_path, capsys):
    def of(evidence):
        status = main(["verify", str(evidence.saved(tmp_path / "evidence.zip"))])
        said = capsys.readouterr()
        return status, said.out + said.err

    return of


@pytest.fixture
def evidence(bundle, monkeypatch):
    """Of today's rules, which a later version has followed since."""
    issued = bundle("cell")
    monkeypatch.setitem(RULES, max(RULES) + 1, "A cell's offset was corrected.")
    return issued


def test_it_verifies_by_its_own_rules_and_says_what_todays_give(evidence, verified, monkeypatch):
    earlier = calculation.calculate

    def corrected(inputs):
        outcome = earlier(inputs)
        if inputs.rules < max(RULES):
            return outcome
        point = replace(outcome.main.points[0], value=1.23, value_text="1.23")
        return replace(outcome, solutions=[replace(outcome.main, points=[point])])

    monkeypatch.setattr(calculation, "calculate", corrected)
    status, said = verified(evidence)
    assert status == 0 and "DIFFERS" not in said
    assert "A cell's offset was corrected." in said and "the evidence gives 1.23" in said
    assert said.strip().endswith("Today's rules give another result: see above.")


def test_a_check_that_would_stop_it_today_is_named(evidence, verified, monkeypatch):
    def stricter(inputs, outcome):
        return [Finding("new", "block", text="Too few days.")] * (inputs.rules == max(RULES))

    monkeypatch.setattr(Cells, "checks", [stricter])
    status, said = verified(evidence)
    assert status == 0 and "They would stop it: Too few days." in said


def test_rules_that_change_nothing_for_it_are_not_mentioned(evidence, verified):
    status, said = verified(evidence)
    assert status == 0 and "rules" not in said


def test_rules_of_a_later_version_are_not_taken_for_a_forgery(bundle, verified):
    evidence = bundle("cell")
    with evidence.editing("manifest.json") as manifest:
        manifest["rules"] += 1
    status, said = verified(evidence.resign())
    assert status == 2 and "Use a newer LabCal" in said
