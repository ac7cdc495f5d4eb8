from benchmarks.load.copying import last_ids, multiply_since
from tests.support.builders import days_ago, register, sprt, steady_log, upload
from tests.support.calibrations import ipq_calibration
from tests.support.certificates import issued


def test_a_whole_serial_or_certificate_number_leads_straight_to_its_record(pages, person):
    thermometer, _ = sprt(serial="0088"), sprt(serial="00881")
    certificate, client = issued(ipq_calibration(person("technician"))), pages("viewer")
    for words, record in [
        (" 0088 ", thermometer),
        (certificate.number, certificate),
        (thermometer.current_record.certificate_number, thermometer.current_record),
    ]:
        assert client.get("/search/", {"q": words}).url == record.get_absolute_url()


def test_a_part_lists_the_matches_and_markup_stays_text(pages):
    sprt(serial="AB-0088"), sprt(serial="ab-0091")
    page = pages("viewer").get("/search/", {"q": "Ab-00"}).text
    assert "AB-0088" in page and "ab-0091" in page
    nothing = pages("viewer").get("/search/", {"q": "<b>%\0"}).text
    assert "Nothing matches" in nothing and "&lt;b&gt;%" in nothing


def test_a_whole_serial_number_comes_before_many_that_hold_it(pages):
    empty = last_ids()
    register("bath", serial="07")
    multiply_since(empty, times=30)
    twins = [register("sprt", serial="7", model=model, nominal_ohm=25.5) for model in "AB"]
    [(title, table, has_more)] = pages("viewer").get("/search/", {"q": "7"}).context["found"]
    shown = [row[0]["record"] for row in table["rows"]]
    assert (title, shown[:2], len(shown), has_more) == ("Equipment", twins, 20, True)


def test_an_upload_is_found_by_its_name_and_other_files_are_not(pages):
    kept, client = upload(steady_log(25.5, days_ago(1))), pages("viewer")
    assert client.get("/search/", {"q": kept.file.name}).url == kept.get_absolute_url()
    assert kept.get_absolute_url() in client.get("/uploads/", {"q": "sv"}).text
    readings = kept.current_series[0].readings.name
    assert "Nothing matches" in client.get("/search/", {"q": readings}).text
