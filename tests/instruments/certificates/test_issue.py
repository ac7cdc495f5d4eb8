"""Numbers without gaps, one PDF each, and nothing changed afterwards."""

from concurrent.futures import ThreadPoolExecutor
from datetime import date
from threading import Barrier

import pytest
from dateutil.relativedelta import relativedelta
from django.core.exceptions import ValidationError
from django.db import connection
from django.test.utils import CaptureQueriesContext

from instruments.certificates import approval, issue
from instruments.certificates.approval import approve_certificate
from instruments.certificates.models import Certificate
from instruments.certificates.preferences import update_settings
from instruments.certificates.review import submit_for_review
from instruments.register.equipment import add_customer
from instruments.register.models import CalibrationRecord
from labcal.laboratory.details import update_laboratory
from tests.support.builders import certify, days_ago, register
from tests.support.calibrations import ipq_calibration
from tests.support.certificates import approved, issued, second_person
from tests.support.pdfs import pdf_text


def at_once(task, arguments):
    start = Barrier(len(arguments))

    def run(argument):
        start.wait()
        try:
            return task(argument)
        except ValidationError as refusal:
            return refusal
        finally:
            connection.close()

    with ThreadPoolExecutor(len(arguments)) as threads:
        return list(threads.map(run, arguments))


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize(
    ("many", "renders"), [(6, False), pytest.param(20, True, marks=pytest.mark.slow)]
)
def test_concurrent_issues_give_consecutive_numbers(person, many, renders):
    update_settings(number_pattern="{n}")
    by, reviewer = person("technician"), second_person()
    calibrations = [ipq_calibration(by) for _ in range(many)]
    drafts = [submit_for_review(each, by, has_annex=False) for each in calibrations]

    twice = Certificate.objects.first()
    outcomes = at_once(lambda draft: approve_certificate(draft, reviewer), [*drafts, twice])

    assert sum(isinstance(each, ValidationError) for each in outcomes) == 1  # the double click
    assert sorted(int(each.number) for each in Certificate.objects.all()) == list(
        range(1, many + 1)
    )
    if renders:  # afterwards, as in service, where rendering shares no process with approvals
        assert not any(at_once(issue.issue_certificate, [draft.pk for draft in drafts]))
        for each in Certificate.objects.all():
            assert f"No. {each.number}\n" in pdf_text(each.pdf.path.read_bytes())


@pytest.mark.django_db(transaction=True)
def test_a_crash_and_then_two_workers_leave_one_pdf(person, monkeypatch, blank_pages):
    certificate = approved(ipq_calibration(person("technician")), has_annex=False)

    def crash(*_):
        raise OSError("The disk is full")

    with monkeypatch.context() as patch, pytest.raises(OSError):
        patch.setattr(issue, "enter_in_register", crash)
        issue.issue_certificate(certificate.pk)
    assert at_once(issue.issue_certificate, [certificate.pk] * 2) == [None, None]

    record = CalibrationRecord.objects.get()
    assert (record.certificate, record.certificate.pdf) == (certificate, record.document)
    assert type(record.document).objects.filter(name__endswith=".pdf").count() == 1


def test_an_approval_that_the_register_refuses_spends_no_number(person):
    by, number = person("technician"), f"{days_ago(0).year}-0001"
    item = register("sprt", nominal_ohm=25.5)
    same = {"issuer": "Test Laboratory", "certificate_number": number, "expanded_u_mk": 1}
    curve = {"TPW-Zn": {"a": -1.2134e-4, "b": -9.919e-6}}
    certify(item, **same, r_tpw_ohm=25.3199, current_ma=1, coefficients=curve)
    clashing, other = ipq_calibration(by, item), ipq_calibration(by)
    with pytest.raises(ValidationError, match="entered already"):
        approved(clashing)
    clashing.refresh_from_db()
    assert (clashing.is_locked, approved(other).number) == (False, number)


def test_the_count_carries_on_and_starts_again_each_year(person, monkeypatch):
    update_settings(number_pattern="T{yy}/{n:3}", first_number=41)
    calibrations, numbers = [ipq_calibration(person("technician")) for _ in range(3)], []
    days = [date(2040, 12, 30), date(2040, 12, 31), date(2041, 1, 1)]
    for calibration, day in zip(calibrations, days, strict=True):
        monkeypatch.setattr(approval, "today", lambda day=day: day)
        numbers.append(approved(calibration).number)
    assert numbers == ["T40/041", "T40/042", "T41/001"]


def test_issue_updates_the_register_and_nothing_changes_afterwards(person, api, pages, blank_pages):
    calibration = ipq_calibration(person("technician"), agreed_interval_months=18)
    certificate = issued(calibration)
    administrator, address = api("administrator"), f"certificates/{certificate.pk}/"
    original, item = certificate.pdf.path.read_bytes(), certificate.instrument
    item.refresh_from_db()
    assert item.current_record.sprt.temperature(47.922451) == pytest.approx(231.928, abs=2e-5)
    assert item.due_on == days_ago(0) + relativedelta(months=18)
    label = pdf_text(administrator.get(f"{address}label/").content)
    assert f"Due {item.due_on}" in label and certificate.number in label and label.count("\f") == 1
    assert certificate.get_absolute_url() in pages().get(item.get_absolute_url()).text

    job = f"calibrations/{calibration.pk}/"
    replies = [
        administrator.patch(address, {"number": "1"}),
        administrator.delete(address),
        administrator.post(f"{address}send-back/", {"reason": "No"}),
        administrator.post("certificates/", {"calibration": calibration.pk}),
        administrator.patch(job, {"remarks": "Changed"}),
        administrator.post(f"{job}cancel/", {"reason": "No"}),
        administrator.delete(f"measurements/{calibration.measurements.first().pk}/"),
    ]
    assert [reply.status_code for reply in replies] == [405, 405, 400, 400, 400, 400, 400]
    for change in ({"number": "1"}, {"status": "in_review"}):
        with pytest.raises(ValidationError, match="is final"):
            Certificate.objects.get().store(change)
    with pytest.raises(ValidationError, match="stays on record"):
        certificate.delete()
    update_laboratory(name="Renamed")
    issue.issue_certificate(certificate.pk)
    assert administrator.get(f"{address}pdf/").getvalue() == original


def test_a_customers_label_has_no_due_date_unless_agreed(person, pages, blank_pages):
    item = register("sprt", nominal_ohm=25.5, interval_months=12, owner=add_customer(name="C"))
    certificate = issued(ipq_calibration(person("technician"), item))
    label = pdf_text(pages().get(f"{certificate.get_absolute_url()}label/").content)
    assert item.serial in label and "Due" not in label


def test_lists_make_no_more_queries_for_more_certificates(person, pages, api):
    by, browser, program = person("technician"), pages(), api()
    first, *others = [ipq_calibration(by) for _ in range(3)]

    def queries():
        with CaptureQueriesContext(connection) as made:
            assert browser.get("/certificates/").status_code == 200
            assert program.get("certificates/").status_code == 200
        return len(made)

    approved(first)
    queries()  # a token's first use is noted
    few = queries()
    for each in others:
        approved(each)
    assert queries() == few
