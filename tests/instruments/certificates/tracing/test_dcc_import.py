import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile

from instruments.calibration.certifying import record_values
from instruments.calibration.editing import start_calibration
from instruments.certificates.proof.dcc import write_dcc
from instruments.certificates.statement import Heading, Statement
from instruments.certificates.tracing.dcc.importing import import_dcc, preview_dcc
from instruments.certificates.tracing.dcc.reading import read_dcc
from instruments.register.models import Attachment, CalibrationRecord
from instruments.register.records import enter_own_result
from its90 import CallendarVanDusen
from labcal.files.storage import write_chunks
from tests.formats.releases.kept import Release
from tests.instruments.certificates.proof.forging import Bundle
from tests.instruments.certificates.tracing.dccs import column, dcc_xml, real
from tests.support.builders import IPQ_R_TPW, cell, days_ago, register, sprt
from tests.support.calibrations import calculated, ipq_calibration, typed_run

pytestmark = pytest.mark.usefixtures("lab")
SERIAL = "string-manufacturer-item"
RESISTANCE = "dcc_gp_temperatur_resistance_v12.xml"


def stored(content):
    return write_chunks("certificate.xml", [content])


def our_dcc_and_record(calibration):
    result, heading = calibration.result, Heading("N-1", "2024-03-01", "Us", "", "EE", *"ABCD")
    statement = Statement(heading, result.particulars, result.inputs, result.outcome)
    values = {"certificate_number": "N-1", "issuer": "Us", **record_values(result)}
    return stored(write_dcc(statement)), enter_own_result(calibration.instrument, **values)


def rows(record):
    return [(p.t90_c, p.indication, p.expanded_u_mk) for p in record.points.all()]


def test_every_example_of_ptb_imports(shared):
    paths = [p for p in sorted((shared / "dcc" / "examples").glob("*.xml")) if p.name != RESISTANCE]
    item = register("thermometer", serial=SERIAL)
    assert len(paths) == 4
    for path in paths:
        record = import_dcc(stored(path.read_bytes()))
        assert (record.instrument, record.issuer) == (item, "Kalibrierfirma GmbH")
        assert (str(record.calibrated_on), record.coverage_factor) == ("1957-08-13", 2)
        assert rows(record)[::4] == [(33.098, 33.17, 61), (320.004, 319.92, 61)]
        assert item.attachments.first().file.path.read_bytes() == path.read_bytes()
        notes = " ".join(preview_dcc(read_dcc(stored(path.read_bytes()))).notes)
        assert ("before the adjustment" in notes) == ("adjustment" in path.name)


def test_ptbs_pt100_in_base_units_has_its_coefficients_checked(shared):
    content = (shared / "dcc" / "examples" / RESISTANCE).read_bytes()
    register("prt", serial=SERIAL, nominal_ohm=100)
    with pytest.raises(ValidationError, match="coefficients miss the certificate's point"):
        import_dcc(stored(content.replace(b"0.0039155", b"0.0039255")))
    assert not CalibrationRecord.objects.exists() and not Attachment.objects.exists()

    record = import_dcc(stored(content))

    values = (record.r0_ohm, record.cvd_a, record.cvd_b, record.current_ma)
    assert values == (100.0225, 0.0039155, -6.469e-7, 1)
    # 0.0039 Ω at 0.3916 Ω/K, and 0.0048 Ω at 0.3839 Ω/K.
    assert [row[:2] for row in rows(record)[::8]] == [(-0.001, 100.022), (60, 123.288)]
    assert [row[2] for row in rows(record)[::8]] == pytest.approx([9.958, 12.503], rel=2e-3)


def test_our_own_dccs_give_the_record_that_their_issue_made(person):
    by, water, probe = person("technician"), cell(), CallendarVanDusen.iec60751(100)
    tested = cell()
    in_cells = [
        {"cell": c, "resistance_ohm": r, "expanded_u_mk": 0.2, "measured_on": days_ago(d)}
        for d in (5, 4)
        for c, r in ((water, IPQ_R_TPW), (tested, IPQ_R_TPW - 1e-5))
    ]
    emfs = [
        {"point": name, "emf_uv": emf_uv, "expanded_u_mk": 200}
        for name, emf_uv in (("Sn", 1715.0), ("Zn", 3446.9))
    ]
    couple = register("thermocouple", thermocouple_type="S")
    calibrations = [
        ipq_calibration(by),
        typed_run(
            by,
            register("prt", nominal_ohm=100),
            [(t, probe.resistance(t)) for t in (1, 50, 99, 150)],
        ),
        typed_run(by, register("thermometer"), [(t, t + 0.02) for t in (1, 50, 99)]),
        calculated(start_calibration(couple, by, measurements=emfs)),
        calculated(start_calibration(tested, by, measurements=in_cells)),
    ]
    names = ["r_tpw_ohm", "current_ma", "r0_ohm", "cvd_a", "cvd_b", "offset_mk", "expanded_u_mk"]
    for file, ours in map(our_dcc_and_record, calibrations):
        item = ours.instrument
        alike = ("nominal_ohm", "thermocouple_type", "fixed_point")
        twin = register(item.kind, **{name: getattr(item, name) for name in alike})
        answers = {"offset_includes_isotopes": True} if item.kind == "cell" else {}

        record = import_dcc(file, twin, **answers)

        assert rows(record) == rows(ours)
        assert [getattr(record, name) for name in names] == [getattr(ours, name) for name in names]
        assert record.sprt == ours.sprt


@pytest.mark.parametrize(
    ("name", "kind", "details"),
    [
        ("evidence-1.zip", "sprt", {"nominal_ohm": 25.5}),
        ("evidence-2.zip", "prt", {"nominal_ohm": 100}),
        ("evidence-3.zip", "thermocouple", {"thermocouple_type": "S"}),
    ],
)
def test_a_dcc_of_release_0_1_0_gives_the_same_record_as_todays(name, kind, details):
    kept = Bundle(Release("0.1.0").path(name).read_bytes())
    old, new = (
        import_dcc(stored(xml), register(kind, **details))
        for xml in (kept["certificate.xml"], write_dcc(kept.statement))
    )
    printed = [(float(p.t90_text), float(p.value_text)) for p in kept.statement.outcome.main.points]
    assert sorted(row[:2] for row in rows(old)) == sorted(printed)
    assert rows(new) == rows(old)
    names = ["r_tpw_ohm", "current_ma", "r0_ohm", "cvd_a", "cvd_b", "sprt"]
    assert [getattr(new, name) for name in names] == [getattr(old, name) for name in names]


def test_what_the_file_lacks_is_asked_and_what_it_states_stands(api):
    item, client = register("sprt", serial="a-17", nominal_ohm=25.5), api("technician")

    def post(path="", **values):
        file = SimpleUploadedFile("a.xml", dcc_xml())
        return client.post(f"dcc-imports/{path}", {"file": file, **values}, format="multipart")

    preview = post("preview/").json()
    assert (preview["instrument"], preview["asked"]) == (item.pk, ["current_ma", "sub_ranges"])
    assert set(post().json()) == {"current_ma", "sub_ranges"}
    answers = {"current_ma": 1, "sub_ranges": ["TPW-Zn"]}
    assert "The DCC states this" in post(r_tpw_ohm=25.4, **answers).text

    record = post(**answers).json()

    assert record["r_tpw_ohm"] == IPQ_R_TPW
    assert record["coefficients"]["TPW-Zn"]["a"] == pytest.approx(-0.00012134, rel=1e-3)
    # 0.0001 Ω is 0.99 mK at 0.10099 Ω/K, and 1.13 mK at 0.08850 Ω/K.
    assert [point["expanded_u_mk"] for point in record["points"]][::2] == [0.99, 1.13]
    assert "entered already" in post(**answers).text
    assert api("viewer").post("dcc-imports/preview/").status_code == 403


def test_coefficients_for_a_part_of_a_sub_range_claim_no_more(person):
    curve = sprt().current_record.sprt
    table = [(t_c, curve.resistance(t_c)) for t_c in (0.02, 50, 99, 150)]
    item = register("sprt", nominal_ohm=25.5)
    file, ours = our_dcc_and_record(
        typed_run(person("technician"), item, table, sub_ranges=["TPW-Zn"])
    )

    record = import_dcc(file, register("sprt", nominal_ohm=25.5))

    assert record.sprt.coefficients == ours.sprt.coefficients
    assert record.sprt.range_c[1] == 150


def test_a_stated_range_is_not_widened_for_want_of_points():
    item = register("sprt", nominal_ohm=25.5)
    terms = {"a8": -1.2134e-4, "b8": -9.919e-6}
    table = real(IPQ_R_TPW, r"\ohm", "Rtpw")
    table += "".join(real(value, r"\one", name) for name, value in terms.items())

    def imported(high_k):
        ends = {"basic_validityRangeMin": 273.15, "basic_validityRangeMax": high_k}
        stated = "".join(real(t_k, r"\kelvin", ref_type=name) for name, t_k in ends.items())
        answers = {"current_ma": 1, "expanded_u_mk": 2, "coverage_factor": 2}
        return import_dcc(stored(dcc_xml(table, stated)), item, **answers)

    with pytest.raises(ValidationError, match=r"hold from 0 °C to 200 °C, .* to 419\.527 °C"):
        imported(473.15)
    assert list(imported(693).sprt.coefficients["TPW-Zn"].values()) == list(terms.values())


def test_a_resistor_in_kilohms():
    item = register("resistor", nominal_ohm=100)
    table = column("basic_measuredValue", "0.10000031", r"\kilo\ohm", "0.00000004")
    record = import_dcc(stored(dcc_xml(table)), item, reference_temperature_c=23)
    assert (record.value_ohm, record.expanded_u_ppm) == (100.00031, 0.4)


def test_entities_are_not_followed(tmp_path):
    private = tmp_path / "private.txt"
    private.write_text("A-17")
    register("sprt", serial="A-17", nominal_ohm=25.5)
    for declared in (f'[<!ENTITY s SYSTEM "{private.as_uri()}">]', '[<!ENTITY s "A-17">]'):
        content = f"<!DOCTYPE d {declared}>".encode() + dcc_xml().replace(b"A-17", b"&s;")
        with pytest.raises(ValidationError, match="entities and outside references are not"):
            read_dcc(stored(content))
    link = f'<i:include xmlns:i="http://www.w3.org/2001/XInclude" href="{private}" parse="text"/>'
    assert read_dcc(stored(dcc_xml().replace(b"A-17", link.encode()))).serials == []


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (b"</dcc:digitalCalibrationCertificate>", b"", "not well-formed"),
        (b"ptb.de/dcc", b"example.org", "not a Digital Calibration Certificate"),
        (b'"3.2.1"', b'"2.4.0"', "reads versions 3.x"),
        (b"2024-03-01", b"March", "is not a date"),
        (b"47.922451", b"NaN", "not a finite number"),
        (b"47.922451 ", b"", "3 temperatures, but 2 results"),
        (rb"\ohm", rb"\volt", "needs resistances"),
        (rb"\ohm", rb"\furlong", "needs resistances"),
        (b">0.0001<", b">0.0001 0.0002<", "3 values, but 2 uncertainties"),
        (rb"\ohm", rb"\ohm" + rb"\mega\one\tothe{9}" * 9, "needs resistances"),
        (b"25.319871 47.922451 65.039218", b"0 0 0", "do not rise"),
        (b"A-17", b"B-18", "Choose it"),
        (b"273.16", b"-5", "temperatures"),
    ],
)
def test_a_faulty_file_is_refused_with_its_cause(old, new, cause):
    register("sprt", serial="A-17", nominal_ohm=25.5)
    with pytest.raises(ValidationError, match=cause):
        import_dcc(stored(dcc_xml().replace(old, new)), current_ma=1, sub_ranges=["TPW-Zn"])
    assert not CalibrationRecord.objects.exists()


def test_the_preview_page_enters_nothing_until_it_is_confirmed(pages):
    item, client = register("sprt", nominal_ohm=25.5), pages("technician")
    assert "not well-formed" in client.post("/dcc/", {"file": SimpleUploadedFile("a", b"a")}).text
    url = client.post("/dcc/", {"file": SimpleUploadedFile("a.xml", dcc_xml())}).url
    assert "Choose the instrument" in client.get(url).text
    assert "needs readings" in client.get(f"{url}?instrument={register('thermometer').pk}").text
    url += f"?instrument={item.pk}"
    assert "does not name the serial number" in client.get(url).text
    assert client.post(url, {"sub_ranges": "TPW-Zn"}).status_code == 400
    assert not item.records.exists()

    done = client.post(url, {"sub_ranges": "TPW-Zn", "current_ma": "1,0"})

    assert done.url == item.records.get().get_absolute_url()
    assert client.get("/dcc/1:forged/").status_code == 404
