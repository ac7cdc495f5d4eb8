"""DCCs with several items, channels or states, in the layouts that the schema allows."""

import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile

from instruments.certificates.tracing.dcc.importing import import_dcc, preview_dcc
from instruments.certificates.tracing.dcc.reading import parse_dcc
from instruments.register.models import Instrument
from labcal.files.storage import write_chunks
from tests.instruments.certificates.tracing.dccs import column, dcc_with, real
from tests.support.builders import register
from tests.support.limits import capped

CELSIUS = r"\degreecelsius"
THERMOMETER = Instrument(kind="thermometer", serial="A-17")
PT100 = Instrument(kind="prt", serial="A-17", nominal_ohm=100)
GOOD, OFF = [(0, 0.01), (100, 100.01)], [(0, 0.5), (100, 100.5)]


def named(name):
    return f"<dcc:name><dcc:content>{name}</dcc:content></dcc:name>" if name else ""


def group(*parts, name="", tag="list", attributes=""):
    return f"<dcc:{tag} {attributes}>{named(name)}{''.join(parts)}</dcc:{tag}>"


def result(*parts, **options):
    return group(group(*parts, tag="data"), tag="result", **options)


def measurement(*results, more="", **options):
    return group(more, group(*results, tag="results"), tag="measurementResult", **options)


def condition(content, attributes=""):
    inner = group(content, tag="influenceCondition", attributes=attributes)
    return group(inner, tag="influenceConditions")


def status(word):
    return condition(f"<dcc:status>{word}</dcc:status>")


def quantity(ref_type, values, name="", unit=CELSIUS, expanded="0.02"):
    plain = column(ref_type, values, unit, expanded)
    return plain.replace("<si:realList", f"{named(name)}<si:realList", 1)


def references(values="0.000 100.000"):
    return quantity("basic_referenceValue", values, expanded="")


def readings(values, name="", **options):
    return quantity("basic_measuredValue", values, name, **options)


def errors(values, name=""):
    return quantity("basic_measurementError", values, name)


def item(serial, attributes="", parts=""):
    value = f"<dcc:issuer>manufacturer</dcc:issuer><dcc:value>{serial}</dcc:value>"
    identifications = group(group(value, tag="identification"), tag="identifications")
    return group(identifications, parts, tag="item", attributes=attributes)


def previewed(measurements, items=None, number=None, instrument=THERMOMETER):
    return preview_dcc(parse_dcc(dcc_with(measurements, items)), instrument, number)


def points(values):
    return [(point["t90_c"], point["reading_c"]) for point in values["points"]]


def one(*parts):
    return measurement(result(*parts))


LEFT, FOUND = references() + readings("0.01 100.01"), references() + readings("0.50 100.50")


def row(t_c, *shown, name=""):
    return group(references(t_c), *map(readings, shown), name=name)


@pytest.mark.parametrize(
    "measurements",
    [
        one(row("0", "0.01", name="Point 1"), row("100", "100.01", name="Point 2")),
        measurement(result(row("0", "0.01"), name="Ice"), result(row("100", "100.01"))),
        one(references("0"), readings("0.01"), references("100"), readings("100.01")),
        one(group(references("0"), references("100")), group(readings("0.01"), readings("100.01"))),
        one(references(), group(readings("0.01"), readings("100.01"))),
        one(references(), errors("0.01 0.01")),
        one(references(), readings("10 100010", unit=r"\milli\degreecelsius")),
        one(group(LEFT, condition(group(readings("23"), tag="data")))),
        one(group(FOUND, name="As received"), group(LEFT, name="As returned")),
        one(group(LEFT, name="Nach Justage"), group(FOUND, name="Vor Justage")),
        one(group(FOUND, name="Before adjustment"), group(LEFT)),
        one(group(FOUND, status("beforeRepair")), group(LEFT, status("afterRepair"))),
        one(group(FOUND, attributes='refType="x_asFound"'), group(LEFT)),
        one(references(), readings("0.5 100.5", "As found"), readings("0.01 100.01", "As left")),
        one(
            references(), errors("0.5 0.5", "Error as found"), errors("0.01 0.01", "Error as left")
        ),
        one(references(), group(readings("0.5 100.5"), name="As found"), readings("0.01 100.01")),
        measurement(result(FOUND), name="Results as found") + one(LEFT),
        measurement(result(FOUND), more=status("beforeAdjustment")) + one(LEFT),
        measurement(result(references(), readings("NaN 1"), name="As found"), result(LEFT)),
    ],
    ids=range(19),
)
def test_any_layout_gives_the_points_as_left(measurements):
    assert points(previewed(measurements).values) == GOOD


@pytest.mark.parametrize(
    "measurements",
    [
        one(group(FOUND), group(LEFT)),
        one(FOUND, LEFT),
        measurement(result(FOUND, name="Inlet"), result(LEFT, name="Outlet")),
        one(FOUND) + one(LEFT),
        one(references(), readings("0.5 100.5"), readings("0.01 100.01")),
        one(references(), references(), readings("0.5 100.5"), readings("0.01 100.01")),
        one(references(), group(readings("0.5 100.5")), group(readings("0.01 100.01"))),
        one(FOUND, readings("0.01 100.01"), errors("0.5 0.5"), errors("0.01 0.01")),
        one(row("0", "0.5", "0.01"), row("100", "100.5", "100.01")),
        one(
            *(row("0", "0.5", name="CH1"), row("0", "0.01", name="CH2")),
            *(row("100", "100.5", name="CH1"), row("100", "100.01", name="CH2")),
        ),
        one(group(FOUND, name="Channel 1 as found"), group(LEFT, name="Channel 2 as left")),
    ],
    ids=range(11),
)
def test_two_sensors_are_a_question_and_never_merged(measurements):
    preview = previewed(measurements)
    assert (preview.asked, preview.values) == (["result_set"], {})
    assert [points(each.values) for each in preview.result_sets] == [OFF, GOOD]
    assert points(previewed(measurements, number=2).values) == GOOD


OTHER, OURS = item("B-18", 'id="b"'), item("A-17", 'id="a"')


@pytest.mark.parametrize(
    ("measurements", "items"),
    [
        (one(group(FOUND, attributes='refId="b"'), group(LEFT, attributes='refId="a"')), None),
        (measurement(result(FOUND, name="S/N B-18"), result(LEFT, name="S/N a-17")), None),
        (
            one(group(FOUND, attributes='id="x"'), group(LEFT, attributes='id="y"')),
            item("B-18", 'refId="x"') + item("A-17", 'refId="y"'),
        ),
        (
            one(group(FOUND, attributes='refId="b"'), group(LEFT, attributes='refId="a"')),
            item("Readout", parts=group(OTHER, OURS, tag="subItems")),
        ),
    ],
    ids=["links", "names", "links from the items", "parts of one item"],
)
def test_an_item_gets_its_own_results(measurements, items):
    items = items or OTHER + OURS
    assert points(previewed(measurements, items).values) == GOOD
    assert "to another item" in " ".join(previewed(measurements, items, number=1).notes)


def test_results_of_another_item_alone_are_not_taken_unasked():
    assert previewed(one(group(FOUND, attributes='refId="b"')), OTHER + OURS).chosen is None
    assert previewed(one(FOUND) + one(LEFT), OTHER + OURS).chosen is None
    assert "names 2 items" in " ".join(previewed(one(LEFT), OTHER + OURS).notes)


def test_ranges_of_one_thermometer_can_be_taken_together():
    high = references("200 300") + readings("200.1 300.1")
    whole = [*GOOD, (200, 200.1), (300, 300.1)]
    assert points(previewed(one(group(LEFT), group(high))).values) == whole
    apart = one(group(LEFT, name="Low"), group(high, name="High"))
    assert previewed(apart).chosen is None
    assert points(previewed(apart, number=3).values) == whole


@pytest.mark.parametrize(
    "block",
    [
        one(references("0 100 0 100"), readings("0.5 100.5 0.01 100.01")),
        one(references("0 0 100 100"), readings("0.5 0.01 100.5 100.01")),
        one(row("0", "0.5"), row("100", "100.5"), row("0", "0.01"), row("100", "100.01")),
    ],
    ids=range(3),
)
def test_two_probes_in_one_table_are_a_question(block):
    preview = previewed(block)
    assert (preview.asked, preview.values) == (["result_set"], {})
    *passes, whole = (points(each.values) for each in preview.result_sets)
    assert (passes, len(whole)) == ([OFF, GOOD], 4)
    notes = " ".join(previewed(block, number=3).notes)
    assert "more than once" in notes and "holds one set" not in notes


def test_a_lost_row_is_noted():
    odd = group(references("50"), readings("122", "Middle", unit="|fahrenheit"))
    lost = previewed(one(row("0", "0.01"), odd, row("100", "100.01")))
    assert "“Middle” is not taken over" in " ".join(lost.notes)


def curve(r0_ohm, **options):
    terms = [("R0", r0_ohm, r"\ohm"), ("A", 3.9083e-3, r"\per\kelvin")]
    terms.append(("B", -5.775e-7, r"\kelvin\tothe{-2}"))
    return group(*(real(value, unit, label) for label, value, unit in terms), **options)


def test_coefficients_go_with_their_own_table():
    def table(r0_ohm, name):
        return group(references("0"), readings(r0_ohm, unit=r"\ohm"), name=name)

    def r0_ohm(*parts, number=None):
        return previewed(measurement(*parts), number=number, instrument=PT100).values.get("r0_ohm")

    states = result(curve(100.01, name="As left"), curve(100.5, name="As found"))
    assert r0_ohm(states) == 100.01
    assert r0_ohm(result(curve(100.01), curve(100.5))) is None
    tables = result(table(100.5, "Channel 1"), table(100.01, "Channel 2"))
    curves = result(curve(100.01, name="Channel 2"), curve(100.5, name="Channel 1"))
    assert [r0_ohm(tables, curves, number=n) for n in (None, 1, 2)] == [None, 100.5, 100.01]


def test_a_resistor_as_found_and_as_left():
    values = (readings(v, name, unit=r"\ohm") for v, name in ((99, "As found"), (100, "As left")))
    resistor = Instrument(kind="resistor", serial="A-17")
    assert previewed(one(*values), instrument=resistor).values["value_ohm"] == 100


@pytest.mark.parametrize(
    ("stated", "note"),
    [("0.0 0.0", ""), ("-0.010 -0.010", "opposite sign"), ("0.018 0.010", "less than half of U")],
)
def test_a_stated_error_is_held_against_reading_minus_reference(stated, note):
    preview = previewed(one(LEFT, errors(stated)))
    assert points(preview.values) == GOOD
    assert [note in each for each in preview.notes if "error" in each] == [True] * bool(note)


HYBRID = (
    '<dcc:quantity refType="basic_measuredValue"><si:hybrid>'
    r"<si:real><si:value>273.16</si:value><si:unit>\kelvin</si:unit></si:real>"
    rf"<si:real><si:value>0.10</si:value><si:unit>{CELSIUS}</si:unit></si:real>"
    "</si:hybrid></dcc:quantity>"
)


@pytest.mark.parametrize(
    ("parts", "cause"),
    [
        (LEFT + errors("0.01 0.31"), r"At 100\.000 °C the stated error is 0\.31 K, but .* 0\.010"),
        (references() + errors("0.1 0.1", "Correction"), "sign is in doubt"),
        (references("0") + HYBRID, "two units, which disagree"),
        (references("1 99") + LEFT, "not clear which reference"),
        (references("1 " * 1001) + readings("1 " * 1001), "up to 1,000 points"),
        (references("1") * 5001, "up to 5,000 quantities"),
        (references("1 " * 100_001), "up to 100,000 numbers"),
        ("<a/>" * 300_001, "up to 300,000 tags"),
        (references() + readings("0 100") * 501, "up to 500 sets"),
    ],
    ids=range(9),
)
def test_a_doubtful_or_oversized_dcc_is_refused(parts, cause):
    with capped(), pytest.raises(ValidationError, match=cause):
        previewed(one(parts))


def test_a_dcc_with_too_many_items_or_bytes(lab):
    named = f"<dcc:item><dcc:identifications>{'<dcc:identification/>' * 2001}</dcc:identifications>"
    for content, cause in [
        (dcc_with(one(LEFT), item("1") * 501), "up to 500 items"),
        (dcc_with(one(LEFT), f"{named}</dcc:item>"), "up to 2,000 identifications"),
        (dcc_with(one(LEFT)) + b" " * 20_000_000, "up to 20 MB"),
    ]:
        with capped(), pytest.raises(ValidationError, match=cause):
            import_dcc(write_chunks("a.xml", [content]))


@pytest.mark.parametrize("name", ["found_left_lists", "found_left_results", "second_item"])
def test_ordinary_files_give_this_serials_points_as_left(name, shared, lab):
    register("thermometer", serial="F-thermometer")
    content = (shared / "files" / "ordinary" / f"dcc_{name}.xml").read_bytes()
    record = import_dcc(write_chunks("a.xml", [content]))
    found = [(point.t90_c, point.reading_c) for point in record.points.all()]
    assert found == [(0, 0.01), (50, 50.01), (100, 100.01)]


def test_a_channel_is_chosen_on_the_page_or_in_the_api(shared, api, pages):
    first, second = register("thermometer", serial="F-thermometer"), register("thermometer")

    def file(name="two_channels"):
        path = shared / "files" / "ordinary" / f"dcc_{name}.xml"
        return {"file": SimpleUploadedFile("a.xml", path.read_bytes())}

    def post(path="", name="two_channels", **values):
        return api().post(f"dcc-imports/{path}", file(name) | values, format="multipart").json()

    assert "reading minus reference is 0.500 K" in str(post(name="error_disagrees"))
    preview = post("preview/")
    assert (preview["asked"], preview["result_set"]) == (["result_set"], None)
    assert [each["name"][-9:] for each in preview["result_sets"]] == ["Channel 1", "Channel 2"]
    assert "2: Results / Channel 2" in post()["result_set"][0]
    assert "are 1 to 2" in post(result_set=3)["result_set"][0]
    assert [p["reading_c"] for p in post(result_set=1)["points"]] == [0.5, 50.5, 100.5]
    assert first.attachments.get().description.endswith("Channel 1")

    client = pages()
    url = f"{client.post('/dcc/', file()).url}?instrument={second.pk}"
    assert "Choose which results" in client.post(url).text and not second.records.exists()
    client.post(f"{url}&result_set=2")
    assert [p.reading_c for p in second.records.get().points.all()] == [0.01, 50.01, 100.01]
