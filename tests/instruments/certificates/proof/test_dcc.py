from dataclasses import replace

import pytest

from instruments.certificates.proof.dcc import write_dcc
from instruments.engine.conformity import NOT_JUDGED
from instruments.engine.particulars import AcceptedDeviation
from tests.instruments.certificates.proof import judges
from tests.instruments.certificates.proof.examples import KINDS, MARKUP
from tests.instruments.certificates.proof.judges import find

pytestmark = pytest.mark.xdist_group("proof")


def column(xml, key, part="valueXMLList"):
    return find(xml, f"string(//*[@id='{key}']//si:{part})").split()


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_follows_the_schema(bundle, kind, shared):
    xml = bundle(kind)["certificate.xml"]
    judges.check_schema(xml, shared)
    rows = (line.split("\t") for line in (shared / "dcc/refTypes.tsv").read_text().splitlines())
    known = {(name, element) for name, elements in rows for element in elements.split(",")}
    used = {
        (each.get("refType"), each.tag.partition("}")[2]) for each in find(xml, "//*[@refType]")
    }
    assert used <= known


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_has_valid_units_and_the_numbers_of_its_pdf(bundle, kind):
    evidence = bundle(kind)
    judges.check_units(evidence["certificate.xml"])
    judges.check_numbers_are_printed(evidence["certificate.xml"], evidence["certificate.pdf"])


def test_the_judge_of_units_can_refuse():
    assert not any(map(judges.is_dsi_unit, [r"\ohms", r"\milli"]))


def test_the_units_are_the_right_ones(bundle):
    def units(kind):
        return {
            each.get("id"): each.xpath(
                "string(si:*/si:unit | si:*/si:unitXMLList)", namespaces=judges.NAMESPACES
            )
            for each in find(bundle(kind)["certificate.xml"], "//dcc:quantity")
        }

    assert (
        units("pt100").items()
        >= {
            "main.t90": r"\degreecelsius",
            "main.value": r"\ohm",
            "main.error": r"\kelvin",
            "main.u": r"\milli\kelvin",
            "main.current": r"\milli\ampere",
            "main.function1.R0": r"\ohm",
            "main.function1.B": r"\kelvin\tothe{-2}",
        }.items()
    )
    assert units("thermocouple")["main.function1.c2"] == r"\micro\volt\kelvin\tothe{-2}"
    assert units("cell")["main.value"] == r"\milli\kelvin"
    polynomial = [units("typed_thermometer")[f"main.function1.{name}"] for name in "ABC"]
    assert polynomial == [r"\kelvin", r"\one", r"\kelvin\tothe{-1}"]


def test_an_errors_uncertainty_is_in_kelvin(bundle):
    xml = bundle("pt100")["certificate.xml"]
    in_k, in_mk = column(xml, "main.error", "valueExpandedMUXMLList"), column(xml, "main.u")
    assert [1000 * float(each) for each in in_k] == pytest.approx([float(each) for each in in_mk])


def test_each_point_has_its_verdict_and_limits(bundle):
    xml = bundle("pt100")["certificate.xml"]
    verdicts = find(xml, "//*[@id='main.error']//dcc:conformity/text()")
    assert verdicts == ["pass", "conditionalPass", "conditionalFail", "fail", "pass"]
    limits = find(xml, "//*[@refType='basic_toleranceLimitUpper']//si:value/text()")
    class_a = [0.15 + 0.002 * t_c for t_c in (0, 90, 100, 150, 0)]
    assert [float(each) for each in limits] == pytest.approx(class_a, abs=1e-3)
    assert find(xml, "//*[@id='main.verdict']/dcc:conformity/text()") == ["fail"]


def test_markup_stays_text(bundle):
    xml = bundle("fixed_points")["certificate.xml"]
    assert find(xml, "//dcc:customer/dcc:name/dcc:content/text()") == [MARKUP]
    assert find(xml, "//dcc:item//dcc:value/text()") == [MARKUP]
    assert not find(xml, "//*[local-name()='b'] | //comment()")


def test_an_amendment_with_every_optional_part(bundle, shared):
    stated = bundle("pt100").statement
    earlier = {"replaces_number": "T-1", "replaces_sha256": "ab" * 32, "replaces_as": "amendment"}
    heading = replace(stated.heading, replaces_because="A \x00 slip\x0b", is_demo=True, **earlier)
    deviation = AcceptedDeviation("Overdue.", " Checked since. ", "Reviewer")
    particulars = replace(stated.particulars, deviations=[deviation], procedure=" P 1\n")
    outside = replace(stated.outcome.main.points[0], verdict=NOT_JUDGED, tolerance_k=None)
    outcome = replace(
        stated.outcome,
        as_found=[outside, *stated.outcome.main.points[1:]],
        conformity=replace(stated.outcome.conformity, as_found_verdict="conditional fail"),
    )
    xml = write_dcc(replace(stated, heading=heading, particulars=particulars, outcome=outcome))
    judges.check_schema(xml, shared)
    previous = find(xml, "//dcc:previousReport/*/text()[normalize-space()]")
    assert previous == ["T-1", "SHA256", "ab" * 32]
    assert find(xml, "//dcc:typeOfChange/text()") == ["amended"]
    assert "A \ufffd slip" in xml.decode() and "Reviewer:  Checked since." in xml.decode()
    assert find(xml, "//*[@id='asFound.verdict']/dcc:conformity/text()") == ["conditionalFail"]
    assert not find(xml, "//*[@id='asFound.verdict1']/dcc:conformity")


def test_it_calls_the_item_what_the_pdf_does_and_says_what_u_is_of(bundle):
    def item_of(xml):
        return find(xml, "string(//dcc:item/dcc:name/dcc:content)")

    assert item_of(bundle("thermocouple")["certificate.xml"]) == "Thermocouple, type S"
    stated = bundle("fixed_points").statement
    main = replace(
        stated.outcome.main, curve=replace(stated.outcome.main.curve, qualification="PRT")
    )
    xml = write_dcc(replace(stated, outcome=replace(stated.outcome, solutions=[main])))
    assert item_of(xml) == "Platinum resistance thermometer (PRT)"
    assert b"it is the uncertainty of W" in xml


def test_an_interval_is_stated_only_if_it_was_agreed(bundle):
    assert find(bundle("fixed_points")["certificate.xml"], "//dcc:period/text()") == ["P12M"]
    assert not find(bundle("pt100")["certificate.xml"], "//dcc:period")
