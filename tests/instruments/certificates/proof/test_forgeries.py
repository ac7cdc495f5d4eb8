"""Each change is caught, by the check that should catch it."""

import json
from dataclasses import replace
from functools import reduce

import pytest
from lxml import etree

from instruments.certificates.proof.checking import readings, results
from instruments.certificates.proof.keys import laboratory_key
from instruments.certificates.proof.seal import seal_pdf
from instruments.engine import Inputs, calculate
from instruments.engine.findings import Finding
from tests.instruments.certificates.proof.examples import KINDS
from tests.instruments.certificates.proof.forging import next_digit
from tests.instruments.certificates.proof.judges import NAMESPACES

pytestmark = pytest.mark.xdist_group("proof")
POINT = "outcome.solutions.0.points.1"
CURVE = "outcome.solutions.0.curve"


def change(evidence, path, how, name="statement.json"):
    *parents, last = (int(step) if step.isdigit() else step for step in path.split("."))
    with evidence.editing(name) as data:
        holder = reduce(lambda part, step: part[step], parents, data)
        holder[last] = how(holder[last])
    return evidence


def unsealed(pdf):
    return pdf[: pdf.index(b"%%EOF") + 6]


def recalculated(evidence):
    with evidence.editing("statement.json") as statement:
        statement["outcome"] = calculate(Inputs.from_dict(statement["inputs"])).to_dict()
    return evidence


def with_changed_digit(evidence, place):
    """In the item's reading on the twelfth line, which lies in the first set point."""
    (name,) = evidence.under("raw")
    lines = evidence[name].decode().split("\n")
    lines[12] = next_digit(lines[12][: place or None]) + (lines[12][place:] if place else "")
    evidence[name] = "\n".join(lines).encode()
    return name


@pytest.mark.parametrize("kind", KINDS)
def test_an_untouched_bundle_agrees(bundle, kind, differences):
    assert differences(bundle(kind)) == {}


def test_the_least_digit_of_a_raw_file(bundle, differences):
    evidence = bundle("pt100")
    name = with_changed_digit(evidence, 0)
    assert differences(evidence)["files"].startswith(f"{name} was changed")


def test_a_digit_of_a_raw_file_under_a_new_signature(bundle, differences):
    evidence = bundle("pt100")
    name = with_changed_digit(evidence, -4)
    found = differences(evidence.resign())
    assert found.keys() == {"readings", "results"}
    assert f"Set point 1, the item, from {name}: the value (Ω)" in found["readings"]


def test_a_result_changed_everywhere_and_sealed_again(bundle, differences):
    evidence = bundle("fixed_points")
    right = evidence.statement.outcome.main.points[1].value_text
    found = differences(change(evidence, f"{POINT}.value_text", next_digit).reissue())
    assert found == {
        "results": f"At In, R (Ω), as printed: stated {next_digit(right)}, "
        f"but the evidence gives {right}."
    }


def _scaled(factor):
    return lambda text: f"{float(text) * factor:.8e}"


@pytest.mark.parametrize(
    ("kind", "path", "how", "named"),
    [
        ("fixed_points", f"{POINT}.value", lambda r: r + 1e-7, "At In, R (Ω)"),
        ("fixed_points", f"{POINT}.value_text", lambda text: text[:4], "as printed"),
        ("fixed_points", f"{POINT}.w_text", next_digit, "At In, W"),
        ("fixed_points", f"{POINT}.expanded.text_mk", next_digit, "U (mK)"),
        ("fixed_points", f"{POINT}.expanded_value_text", next_digit, "U (Ω)"),
        ("fixed_points", f"{POINT}.expanded.service_id", lambda _: "T/1", "CMC"),
        ("fixed_points", f"{POINT}.budget.rows", lambda rows: rows[1:], "budget row"),
        ("fixed_points", "outcome.solutions.1.points.0.value_text", next_digit, "zero current"),
        ("fixed_points", "outcome.solutions", lambda both: both[:1], "Measuring currents"),
        ("fixed_points", "outcome.coverage_factor", lambda _: 3, "coverage factor"),
        ("fixed_points", "outcome.stability.cycles.0.r_tpw_text", next_digit, "R(TPW) on"),
        ("fixed_points", f"{CURVE}.r_tpw_text", _scaled(1 + 1e-7), "mK apart"),
        ("fixed_points", f"{CURVE}.functions.0.coefficients.0.text", _scaled(1.001), "mK apart"),
        ("fixed_points", f"{CURVE}.functions.0.high_c", lambda t: t - 1, "to (°C)"),
        ("fixed_points", f"{CURVE}.expanded_u_mk.40", lambda u: 0.99 * u, "U(t)"),
        ("pt100", f"{POINT}.t90_text", next_digit, "t₉₀"),
        ("fixed_points", f"{POINT}.expanded.is_raised", lambda _: True, "raised to the CMC"),
        ("fixed_points", f"{POINT}.budget.dof", lambda _: 2, "degrees of freedom"),
        ("cell", "outcome.solutions.0.points.0.expanded_value_text", next_digit, "U (mK)"),
        ("typed_thermometer", f"{POINT}.expanded_value_text", next_digit, "U (°C)"),
        ("pt100", f"{POINT}.error_text", next_digit, "Error (K)"),
        ("pt100", f"{POINT}.verdict", lambda _: "pass", "Conformity"),
        ("pt100", "outcome.conformity.verdict", lambda _: "pass", "Conformity"),
        ("pt100", "outcome.solutions.0.points", lambda points: points[:-1], "Points"),
        ("pt100", f"{CURVE}.functions.0.coefficients.2.text", _scaled(1.0001), "mK apart"),
        ("thermocouple", f"{CURVE}.functions.0.coefficients.1.text", _scaled(1.01), "mK apart"),
        ("typed_thermometer", f"{CURVE}.functions.0.coefficients.1.text", _scaled(1.01), "apart"),
        ("cell", "outcome.solutions.0.points.0.value_text", next_digit, "Offset (mK)"),
    ],
)
def test_each_kind_of_result_is_compared(bundle, kind, path, how, named):
    stated = change(bundle(kind), path, how).statement
    assert named in next(results.result_differences(stated.outcome, stated.inputs))


@pytest.mark.parametrize(
    ("kind", "path", "how", "check", "named"),
    [
        ("cell", "measurements.1.reading.value", lambda r: r + 1e-7, "readings", "the value"),
        ("cell", "measurements.1.reading.u", lambda u: u / 2, "readings", "type A"),
        ("cell", "measurements.1.reading.cell_offset", lambda _: 1e-6, "readings", "offset"),
        ("fixed_points", "current_ma", lambda _: 2, "readings", "measuring current"),
        ("pt100", "set_points.1.item.window.end_s", lambda s: s - 300, "readings", "the value"),
        ("fixed_points", "measurements.1.t90_c", lambda t: t + 1e-4, "standards", "t₉₀"),
        ("thermocouple", "measurements.1.t90_c", lambda t: t + 1e-2, "standards", "t₉₀"),
        ("pt100", "set_points.0.found.0.u", lambda u: u / 2, "standards", "u of certificate"),
        ("pt100", "set_points.0.item.found.0.u", lambda u: u / 2, "standards", "u of certificate"),
        (
            *("pt100", "set_points.1.references.0.reference.r_tpw_ohm"),
            *(lambda r: r + 1e-5, "standards", "R(TPW)"),
        ),
        (
            *("typed_thermometer", "set_points.1.references.0.reference.sub_ranges.0.values.0"),
            *(lambda a: a * 1.001, "standards", "not those of its certificate"),
        ),
    ],
)
def test_a_changed_input_with_results_to_match(bundle, differences, kind, path, how, check, named):
    found = differences(recalculated(change(bundle(kind), f"inputs.{path}", how)).resign())
    assert named in found[check]


@pytest.mark.parametrize(
    ("kind", "field", "named"),
    [
        ("resistor", "value_ohm", "certified_ohm"),
        ("resistor", "alpha_ppm_per_k", "alpha_per_k"),
        ("bridge", "ratio_correction", "the bridge's correction"),
        ("cell", "offset_mk", "offset_mk"),
        ("cell", "immersion_depth_m", "depth_m"),
        ("cell", "delta_2h_permil", "delta_2h"),
        ("cell", "expanded_u_mk", "u of certificate"),
    ],
)
def test_conditions_that_are_not_the_standards(bundle, differences, kind, field, named):
    evidence = bundle("fixed_points")
    with evidence.editing("standards.json") as data:
        standard = next(each for each in data["standards"] if each["kind"] == kind)
        (standard if field in standard else standard["records"][0])[field] *= 1.000001
    found = differences(evidence.resign())
    assert found.keys() == {"standards"} and named in found["standards"]


def test_a_references_u_below_its_certificates(bundle, differences):
    evidence = bundle("typed_thermometer")
    with evidence.editing("standards.json") as data:
        (record,) = next(each for each in data["standards"] if each["kind"] == "sprt")["records"]
        record["points"] = [{"t90_c": t, "expanded_u_mk": u} for t, u in ((120, 3), (160, 3))]
    (line,) = differences(evidence.resign())["standards"].splitlines()
    assert line.startswith("Set point 4") and "at least 1.5" in line


def test_a_correction_that_was_not_the_one_made(bundle, differences):
    evidence = bundle("fixed_points")
    name = evidence.under("reductions")[0]
    change(evidence, "details.corrections.0.size_ohm", lambda size: 2 * size, name)
    assert "correction" in differences(evidence.resign())["readings"]


def test_a_pdf_that_prints_other_numbers(bundle, differences):
    other = change(bundle("pt100"), f"{POINT}.value_text", next_digit)
    change(other, "outcome.solutions.0.points.3.verdict", lambda _: "pass")
    change(other, f"{CURVE}.functions.0.coefficients.1.text", _scaled(1.0001))
    change(other, "outcome.solutions.0.points.2.tolerance_text", next_digit)
    change(other, "outcome.hysteresis_mk", lambda mk: mk + 1)
    change(other, f"{CURVE}.functions.0.high_c", lambda t: t + 50)
    found = differences(bundle("pt100").reissue(printed=other.statement))
    assert found.keys() == {"pdf"}
    named = ("At 90 °C", "At 100 °C", "At 150 °C", "print A", "the hysteresis", "the end of")
    lines = found["pdf"].splitlines()
    assert all(words in line for words, line in zip(named, lines, strict=True)), lines


def test_an_embedded_xml_with_another_number_or_unit(bundle, differences):
    evidence = bundle("cell")
    value = evidence.statement.outcome.main.points[0].value_text
    xml = evidence["certificate.xml"].decode().replace(f">{value}<", f">{next_digit(value)}<")
    found = differences(evidence.reissue(xml=xml.replace(r"\degreecelsius", r"\kelvin").encode()))
    assert found.keys() == {"xml"}
    assert "main.value: the XML has" in found["xml"] and "main.t90" in found["xml"]


def test_a_new_xml_that_lacks_or_changes_what_an_earlier_form_did_not_have(bundle, differences):
    def named(kind, change):
        evidence = bundle(kind)
        root = etree.fromstring(evidence["certificate.xml"])
        change(lambda path: root.xpath(path, namespaces=NAMESPACES)[0])
        found = differences(evidence.reissue(xml=etree.tostring(root)))
        assert found.keys() == {"xml"}
        return {line.partition(":")[0] for line in found["xml"].splitlines()}

    def drop_u_of_w_and_warm_the_room(first):
        first("//*[@id='main.w']//si:expandedMUXMLList").clear()
        first("//*[@id='zeroCurrent.room.t']//si:value").text = "23.6"

    def pass_every_point(first):
        first("//dcc:conformityXMLList").text = "pass pass pass pass pass"

    assert named("fixed_points", drop_u_of_w_and_warm_the_room) == {"main.w", "zeroCurrent.room.t"}
    assert named("pt100", pass_every_point) == {"main.verdicts"}


def test_a_loose_xml_that_is_not_the_embedded_one(bundle, differences):
    evidence = bundle("cell")
    evidence["certificate.xml"] += b"\n"
    assert differences(evidence.resign()).keys() == {"xml"}


def test_missing_and_extra_files(bundle, differences):
    evidence = bundle("pt100")
    (name,) = evidence.under("raw")
    evidence["raw/other.csv"] = evidence.pop(name)
    assert differences(evidence)["files"].splitlines() == [
        "raw/other.csv is in the zip, but not in the manifest.",
        f"{name} is missing.",
    ]
    assert differences(evidence.resign()) == {"readings": f"{name} is missing."}


def test_a_changed_manifest_or_signature(bundle, differences):
    evidence = change(bundle("cell"), "certificate", lambda _: "Other", "manifest.json")
    assert differences(evidence) == {"signature": "The manifest was changed after it was signed."}
    evidence = bundle("cell")
    signature = evidence["manifest.p7s"]
    evidence["manifest.p7s"] = signature[:-1] + bytes([signature[-1] ^ 1])
    assert "key did not make" in differences(evidence)["signature"]
    del evidence["manifest.p7s"]
    assert differences(evidence) == {"signature": "manifest.p7s is missing."}


def test_a_pdf_that_is_changed_added_to_or_unsealed(bundle, differences):
    evidence = bundle("cell")
    pdf = evidence["certificate.pdf"]
    for forged, named in (
        (pdf[:11] + b"\xff" + pdf[12:], "changed after it was signed"),
        (pdf + b"\n", "added to"),
        (unsealed(pdf), "no seals"),
    ):
        evidence["certificate.pdf"] = forged
        found = differences(evidence.resign())
        assert found.keys() == {"seal"} and named in found["seal"]


def test_another_signer(bundle, differences, own_key):
    evidence = bundle("cell")
    own_key()
    assert "sealed by another key" in differences(evidence.resign())["seal"]
    evidence["certificate.pdf"] = seal_pdf(unsealed(evidence["certificate.pdf"]), laboratory_key())
    assert "names another key" in differences(evidence.resign())["seal"]


@pytest.mark.parametrize("kind", KINDS)
def test_another_machines_last_bits_do_not_matter(bundle, differences, kind, monkeypatch):
    evidence, extract = bundle(kind), readings.extract_series

    def extracted(path, source):
        series = extract(path, source)
        series.readings["value"][::2] *= 1 + 2e-15
        return series

    def calculated(inputs):
        data = json.loads(json.dumps(inputs.to_dict()))
        items = [each["reading"] for each in data["measurements"]]
        for place, reading in enumerate([*items, *(p["item"] for p in data["set_points"])]):
            reading["value"] *= 1 + 1e-14 * (-1) ** place
        return calculate(Inputs.from_dict(data))

    monkeypatch.setattr(readings, "extract_series", extracted)
    monkeypatch.setattr(results, "calculate", calculated)
    assert differences(evidence) == {}


def test_a_later_versions_wording_does_not_matter(bundle, differences, monkeypatch):
    evidence = bundle("pt100")

    def reworded(inputs):
        outcome = calculate(inputs)
        points = [replace(point, name="Other", origins=()) for point in outcome.main.points]
        return replace(
            outcome,
            solutions=[replace(outcome.main, points=points)],
            conformity=replace(outcome.conformity, rule="other words", specification="other"),
            findings=[Finding("new", "warning", text="A new warning.")],
        )

    monkeypatch.setattr(results, "calculate", reworded)
    assert differences(evidence) == {}
