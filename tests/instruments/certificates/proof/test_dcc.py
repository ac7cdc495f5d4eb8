import re
from dataclasses import replace

import pytest

from instruments.certificates.proof.dcc import write_dcc
from instruments.engine.conformity import NOT_JUDGED
from instruments.engine.particulars import AcceptedDeviation
from tests.instruments.certificates.proof import judges
from tests.instruments.certificates.proof.examples import KINDS, MARKUP
from tests.instruments.certificates.proof.judges import find
from tests.support.schematron import schematron_errors

pytestmark = pytest.mark.xdist_group("proof")


def column(xml, key, part="valueXMLList"):
    return find(xml, f"string(//*[@id='{key}']//si:{part})").split()


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_follows_the_schema(bundle, kind, shared):
    xml = bundle(kind)["certificate.xml"]
    judges.check_schema(xml, shared)
    rows = (line.split("\t") for line in (shared / "dcc/refTypes.tsv").read_text().splitlines())
    known = {(name, element) for name, elements in rows for element in elements.split(",")}
    of_tables = {("basic_1IndexTable", "list"), ("basic_tableIndex0", "quantity")}
    used = {
        (ref_type, each.tag.partition("}")[2])
        for each in find(xml, "//*[@refType]")
        for ref_type in each.get("refType").split()
    }
    assert used - known == of_tables  # PTB's examples are older than its table conventions


@pytest.mark.parametrize("kind", KINDS)
def test_ptbs_validators_accept_each_kind(bundle, kind):
    judges.check_ptb_accepts(bundle(kind)["certificate.xml"])


@pytest.mark.parametrize(
    ("pattern", "instead", "said"),
    [
        (">IS<", ">ZZ<", "country code"),
        ("release>v", "release>", "release version"),
        (' refId="room.t"', "", "not linked to a refId"),
        ("<dcc:usedMethods>.*?</dcc:usedMethods>", "", "methods"),
        ("<dcc:influenceConditions>.*?</dcc:influenceConditions>", "", "influence conditions"),
        ('(<dcc:content lang="en">LabCal</dcc:content>)', r"\1\1", "Duplicate language"),
    ],
)
def test_the_schematron_reports_a_broken_file(bundle, pattern, instead, said):
    xml = re.sub(pattern, instead, bundle("pt100")["certificate.xml"].decode(), flags=re.DOTALL)
    assert any(said in each for each in schematron_errors(xml.encode()))


def test_the_check_of_tables_reports_a_wrong_index(bundle):
    xml = bundle("cell")["certificate.xml"].replace(b"basic_tableIndex0", b"basic_tableIndex1")
    (error,) = judges.content_errors(xml)
    assert "Table indexes should start at 0" in error


def test_a_table_has_its_limits_as_columns_and_no_single_value(bundle):
    xml = bundle("pt100")["certificate.xml"]
    (table,) = judges.tables(xml)
    assert list(table) == [f"main.{c}" for c in ("t90", "value", "error", "lower", "upper", "u")]
    t_c, lower, upper = (list(map(float, table[f"main.{c}"])) for c in ("t90", "lower", "upper"))
    assert t_c == pytest.approx([0.02, 90, 100, 150, 0.01], abs=5e-3)
    class_a = [0.15 + 0.002 * each for each in t_c]  # IEC 60751
    assert upper == pytest.approx(class_a, abs=1e-3) and lower == [-each for each in upper]
    assert find(xml, "//dcc:conformityXMLList/text()") == [
        "pass conditionalPass conditionalFail fail pass"
    ]


@pytest.mark.parametrize("key", ["main", "zeroCurrent"])
def test_w_has_its_own_uncertainty(bundle, key):
    xml = bundle("fixed_points")["certificate.xml"]
    at_water, at_indium = column(xml, f"{key}.w", "valueExpandedMUXMLList")
    u_k = float(column(xml, f"{key}.u")[1]) / 1000
    # dWr/dT at indium is 3.801e-3 per kelvin (BIPM's Guide to the ITS-90). Both U have two digits.
    assert float(at_indium) == pytest.approx(3.801e-3 * u_k, rel=0.05)
    assert len(at_indium) == len(column(xml, f"{key}.w")[1])  # they end at the same digit
    assert (column(xml, f"{key}.w")[0], at_water) == ("1", "0")


def test_each_result_has_the_method_and_the_room(bundle):
    xml = bundle("fixed_points")["certificate.xml"]
    rooms = "//dcc:measurementResult[dcc:usedMethods]/*/*[@refType='basic_temperature']//si:value"
    count = len(find(xml, "//dcc:measurementResult"))
    assert count > 2 and find(xml, f"{rooms}/text()") == ["22.6"] * count
    unrecorded = bundle("cell")["certificate.xml"]
    assert "Not recorded." in find(unrecorded, "//*[@id='main']//dcc:text/dcc:content/text()")


@pytest.mark.parametrize(
    ("version", "release", "in_full"),
    [("0.1.0", "v0.1.0", []), ("1.2.0rc1", "v1.2.0", ["The exact version is 1.2.0rc1."])],
)
def test_the_release_is_in_ptbs_form(bundle, version, release, in_full):
    stated = bundle("cell").statement
    xml = write_dcc(replace(stated, heading=replace(stated.heading, software=version)))
    assert find(xml, "//dcc:dccSoftware//dcc:release/text()") == [release]
    assert find(xml, "//dcc:dccSoftware//dcc:description/dcc:content/text()") == in_full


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
    judges.check_ptb_accepts(xml)
    previous = find(xml, "//dcc:previousReport/*/text()[normalize-space()]")
    assert previous == ["T-1", "SHA256", "ab" * 32]
    assert find(xml, "//dcc:typeOfChange/text()") == ["amended"]
    assert "A \ufffd slip" in xml.decode() and "Reviewer:  Checked since." in xml.decode()
    assert find(xml, "//*[@id='asFound.verdict']/dcc:conformity/text()") == ["conditionalFail"]
    assert not find(xml, "//*[@id='asFound.verdict1']/dcc:conformity")
    assert not find(xml, "//*[@id='asFound.verdicts']")  # the list would have a gap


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
