import io
from zipfile import ZIP_DEFLATED, ZipFile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from instruments.register.models import Attachment
from instruments.spreadsheets.old_certificates.matching import Matcher
from tests.support.builders import register, sprt
from tests.support.limits import capped


def pdf(name):
    return b"%PDF-1.4 " + name.encode()


def zipped(*names, **others):
    content = io.BytesIO()
    with ZipFile(content, "w", ZIP_DEFLATED) as files:
        for name, data in ({name: pdf(name) for name in names} | others).items():
            files.writestr(name, data)
    return content.getvalue()


def announcing(count, size):
    """An archive whose list of members gives each this size."""
    content = io.BytesIO()
    with ZipFile(content, "w") as files:
        for number in range(count):
            files.writestr(f"{number}.pdf", pdf("a"))
            files.getinfo(f"{number}.pdf").file_size = size
    return content.getvalue()


@pytest.fixture
def upload(api):
    def post(content):
        file = SimpleUploadedFile("old.zip", content)
        return api().post("certificate-imports/", {"file": file}, format="multipart").json()

    return post


def test_a_name_is_matched_by_whole_serial_numbers_only(lab):
    serials = ("B77", "77", "1234", "1234-2", "2019", "3", "A/15")
    baths = {register("bath", serial=serial, model="M").pk: serial for serial in serials}
    baths[register("bath", serial="500", model="7341").pk] = "500 of 7341"
    register("bath", serial="500", model="7380")
    expected = {
        "Cal b77 2019-03-03.pdf": "B77",
        "2019/3/report_SN1234 (3).PDF": "1234",
        "1234-2 page 3.pdf": "1234-2",
        "Baths/B77/May 2019.pdf": "B77",
        "S-N 77.pdf": "77",
        "3.pdf": "3",
        "A_15.pdf": "A/15",
        "Fluke 7341 500.pdf": "500 of 7341",
        **dict.fromkeys(["500.pdf", "B77 and 1234.pdf", "12345.pdf", "scan 3 2019.pdf"]),
    }
    matcher = Matcher()
    assert {path: baths.get(matcher.match(path).instrument) for path in expected} == expected


def test_a_zip_is_previewed_corrected_attached_and_found(upload, api, pages, work):
    thermometer, bath, client = sprt(serial="1842"), register("bath", serial="B77"), api()
    record = thermometer.current_record
    names = [f"{record.certificate_number}.pdf", "../B77/PTB-4711.pdf", "scan.pdf", "other.pdf"]
    content = zipped(*names, "__MACOSX/._scan.pdf", **{"1842.pdf": b"<html>"})
    source = upload(content)
    route = f"certificate-imports/{source['id']}/"
    found = [(each["instrument"], each["by"], each["problem"]) for each in source["entries"]]
    assert found == [
        (thermometer.pk, "number", ""),
        (bath.pk, "serial", ""),
        *[(None, "", "")] * 2,
        (None, "", "It is not a PDF."),
    ]
    assert not Attachment.objects.exists()

    client.post(f"{route}assign/", {"files": [{"number": 3, "instrument": thermometer.pk}]})
    assert "has changed" in client.post(f"{route}confirm/", {"revision": 1}).text
    client.post(f"{route}confirm/", {"revision": 2})
    work()

    record.refresh_from_db()
    assert record.document.path.read_bytes() == pdf(names[0])
    assert bath.attachments.get().file.path.read_bytes() == pdf(names[1])
    assert thermometer.attachments.get().file.name == "scan.pdf"
    for words in ("ptb-4711", "B77 4711"):
        assert (
            bath.attachments.get().get_absolute_url() in pages().get("/search/", {"q": words}).text
        )
    again = f"certificate-imports/{upload(content)['id']}/"
    client.post(f"{again}confirm/", {"revision": 1})
    work()
    assert [each.get("outcome") for each in client.get(again).json()["entries"]][:2] == [
        "known"
    ] * 2
    assert Attachment.objects.count() == 2


def test_a_folder_is_sent_and_corrected_on_the_page(pages, work):
    first, second, client = register("bath", serial="B77"), register("bath", serial="B78"), pages()
    files = [SimpleUploadedFile(name, pdf(name)) for name in ("B77.pdf", "<i>scan.pdf")]
    url = client.post("/certificate-imports/new/", {"folder": files}).url
    page = client.get(url).text
    assert "1 PDF is matched" in page and "<i>" not in page
    assert "no registered instrument" in client.post(url, {"file_1": "B77", "file_2": "B79"}).text

    client.post(url, {"file_1": "", "file_2": "b78"})
    client.post(f"{url}confirm/2/")
    work()

    assert (first.attachments.count(), second.attachments.count()) == (0, 1)
    assert "1 PDF imported" in client.get(url).text
    assert "B77.pdf,,It is left out." in client.get(f"{url}?export=csv").text


def test_one_damaged_file_stops_all(upload, api, work):
    register("bath", serial="B77")
    content = io.BytesIO()
    with ZipFile(content, "w") as files:
        files.writestr("B77 a.pdf", pdf("a"))
        files.writestr("B77 b.pdf", pdf("b" * 9000 + "end"))
    route = f"certificate-imports/{upload(content.getvalue().replace(b'end', b'End'))['id']}/"
    api().post(f"{route}confirm/", {"revision": 1})
    work()
    assert "B77 b.pdf is damaged" in api().get(route).json()["error"]
    assert not Attachment.objects.exists()


def test_what_is_no_archive_of_pdfs_or_too_large_is_refused(upload):
    for content, cause in [
        (zipped("a.pdf")[:-30], "damaged, or no zip"),
        (b"Text", "It is not a PDF"),
        (zipped(*map(str, range(5001))), "up to 5,000 files"),
        (zipped(*(f"{n}{'x' * 60_000}/" for n in range(90))), "up to 5,000 files"),
        (announcing(21, 99_000_000), "may unpack to 2,000 MB"),
    ]:
        with capped():
            assert cause in str(upload(content))


def test_a_pdf_over_100_mb_is_left_out_and_the_list_has_no_entries(upload, api):
    content = zipped("a.pdf", **{"big.pdf": pdf(" " * 100_000_000)})
    with capped(50):
        assert upload(content)["entries"][1]["problem"] == "It is larger than 100 MB."
    (listed,) = api().get("certificate-imports/").json()["results"]
    assert (listed["status"], "entries" in listed) == ("preview", False)
