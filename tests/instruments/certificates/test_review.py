import pytest
from django.core.exceptions import ValidationError

from instruments.calibration.calculation import recalculate
from instruments.calibration.editing import cancel_calibration, update_calibration
from instruments.certificates.approval import approve_certificate
from instruments.certificates.document.rendering import certificate_source
from instruments.certificates.preferences import update_settings
from instruments.certificates.review import send_back, submit_for_review
from instruments.register.equipment import add_customer, update_customer, update_instrument
from labcal.audit.actor import acting_as
from labcal.laboratory.details import update_laboratory
from labcal.laboratory.models import Laboratory
from tests.support.calibrations import calculated, ipq_calibration
from tests.support.fixtures import PASSWORD
from tests.support.pdfs import pdf_text


@pytest.fixture
def calibration(person):
    return ipq_calibration(person("technician"))


@pytest.fixture
def draft(calibration):
    return submit_for_review(calibration, calibration.author, has_annex=False)


def test_the_reviewer_sees_the_watermarked_draft_and_every_warning(draft, pages, work):
    reviewer, address = pages("reviewer"), draft.get_absolute_url()
    assert "Approve and issue" not in reviewer.get(address).text
    work()
    page = reviewer.get(address).text
    assert "Approve and issue" in page and len(draft.result.warnings) > 1
    assert all(warning in page for warning in draft.result.warnings)
    assert address in reviewer.get("/").text
    assert "Approve and issue" not in pages("technician").get(address).text

    sheets = pdf_text(reviewer.get(f"{address}draft/").getvalue()).split("\f")[:-1]
    assert all("Draft, without a number" in sheet for sheet in sheets)
    assert 'class="watermark"' in certificate_source(draft.statement).html

    reviewer.post(f"{address}approve/", {"password": PASSWORD})
    seen = draft.heading.to_dict()
    draft.refresh_from_db()
    added = {name for name, value in draft.heading.to_dict().items() if value != seen[name]}
    assert added == {"number", "issued_on", "authorised_by", "verification_url"}


def test_a_missing_address_is_warned_of_before_submission_and_in_review(calibration, pages, work):
    customer, client = add_customer(name="Dairy"), pages("reviewer")
    calculated(update_calibration(calibration, customer=customer))
    calibration.refresh_from_db()
    signs = ("customer has no address", f"/customers/{customer.pk}/edit/")

    def shown(record):
        work()
        page = client.get(record.get_absolute_url()).text
        return [sign in page for sign in signs]

    assert all(shown(calibration))
    assert all(shown(submit_for_review(calibration, calibration.author, has_annex=False)))
    update_customer(customer, address="1 Milk Street")
    assert "Result out of date" in client.get(calibration.get_absolute_url()).text
    assert not any(shown(recalculate(calibration)))


def test_a_failed_issue_shows_on_its_calibration(draft, person, pages, work, monkeypatch):
    def refuse(*_):
        raise ValidationError("The logo is gone.")

    work()
    certificate = approve_certificate(draft, person("reviewer"))
    monkeypatch.setattr("instruments.certificates.issue.render_certificate", refuse)
    work()
    assert "could not be issued" in pages().get(draft.calibration.get_absolute_url()).text
    page = pages().get(certificate.get_absolute_url()).text
    assert "The logo is gone." in page and "keeps its number" in page


def test_nobody_approves_their_own_work(calibration, person):
    editor, submitter = person("reviewer", "editor"), person("reviewer", "submitter")
    with acting_as(editor.username):
        update_calibration(calibration, ambient_c=23)
    draft = submit_for_review(calculated(calibration), submitter)
    for involved in (editor, submitter):
        with pytest.raises(ValidationError, match="second person"):
            approve_certificate(draft, involved)
    with pytest.raises(ValidationError, match="Only a reviewer"):
        approve_certificate(draft, person("technician", "other"))
    assert not approve_certificate(draft, person("reviewer")).is_self_reviewed


def test_a_one_person_laboratory_says_so(person):
    update_settings(needs_second_person=False)
    alone = person("reviewer")
    certificate = approve_certificate(submit_for_review(ipq_calibration(alone), alone), alone)
    assert certificate.is_self_reviewed
    assert "without review by a second person" in certificate_source(certificate.statement).html


def test_it_is_sent_back_and_the_same_reviewer_approves_the_next(draft, api, pages, person):
    reviewer, address = api("reviewer"), f"certificates/{draft.pk}/"
    with pytest.raises(ValidationError, match="Only a reviewer, or whoever"):
        send_back(draft, person("technician", "other"), "No")
    assert reviewer.post(f"{address}send-back/", {"reason": " "}).status_code == 400
    reviewer.post(f"{address}send-back/", {"reason": "Note the room"})
    for page in (draft.calibration.get_absolute_url(), "/"):
        assert "Note the room" in pages().get(page).text
    assert reviewer.post(f"{address}approve/", {"password": PASSWORD}).status_code == 400

    again = api().post("certificates/", {"calibration": draft.calibration_id}).json()
    assert again["warnings"] == draft.result.warnings
    assert "Note the room" not in pages().get("/").text
    reply = reviewer.post(f"certificates/{again['id']}/approve/", {"password": PASSWORD})
    assert reply.json()["number"].endswith("-0001")


CHANGES = {
    "calibration was changed": lambda job: update_calibration(job, remarks="Bent"),
    "cancelled": lambda job: cancel_calibration(job, "Called off"),
    "wording": lambda job: update_settings(closing_words="Other"),
    "heading": lambda job: update_laboratory(name="Renamed"),
    "records": lambda job: update_instrument(job.instrument, model="Another"),
}


@pytest.mark.parametrize("said", CHANGES)
def test_a_change_voids_the_review_before_any_worker_has_seen_it(draft, person, said):
    CHANGES[said](draft.calibration)
    with pytest.raises(ValidationError, match=said):
        approve_certificate(draft, person("reviewer"))
    draft.refresh_from_db()
    assert (draft.status, draft.number, draft.calibration.is_locked) == ("void", "", False)


def test_a_worker_voids_it_for_a_real_change_only(draft, work, blank_pages):
    recalculate(draft.calibration)
    work()
    draft.refresh_from_db()
    assert draft.status == "in_review"
    update_calibration(draft.calibration, ambient_c=21)
    work()
    draft.refresh_from_db()
    assert draft.status == "void"


def test_what_cannot_be_submitted(draft, person):
    by, other = person("technician"), ipq_calibration(person("technician"))
    with pytest.raises(ValidationError, match="submitted already"):
        submit_for_review(draft.calibration, by)
    update_instrument(other.instrument, model="Another")
    with pytest.raises(ValidationError, match="Calculate it again"):
        submit_for_review(other, by)
    with pytest.raises(ValidationError, match="no result yet"):
        submit_for_review(recalculate(other), by)
    calculated(other)
    Laboratory(pk=1).save()
    with pytest.raises(ValidationError, match="has no name"):
        submit_for_review(other, by)


def test_an_unusable_seal_stops_approval_before_a_number_is_spent(
    draft, pages, monkeypatch, tmp_path
):
    monkeypatch.setenv("LABCAL_SEAL_FILE", str(tmp_path / "absent.p12"))
    page = pages("reviewer").post(f"{draft.get_absolute_url()}approve/", {"password": PASSWORD})
    draft.refresh_from_db()
    assert "cannot be used" in page.text and (draft.status, draft.number) == ("in_review", "")


def test_wrong_passwords_count_towards_the_lock_out(draft, api, pages, client, person):
    person("administrator")  # without one, the login leads to the set-up
    reviewer, route = api("reviewer"), f"certificates/{draft.pk}/approve/"
    browser = pages("reviewer")
    for _ in range(2):
        assert reviewer.post(route, {"password": "guess"}).json() == {
            "password": ["This is not your password."]
        }
        assert "not your password" in browser.post(f"/{route}", {"password": "x"}).text
    reviewer.post(route, {"password": "guess"}, HTTP_IF_MATCH="*", HTTP_IDEMPOTENCY_KEY="k")

    assert "Too many" in reviewer.post(route, {"password": PASSWORD}).json()["password"][0]
    assert client.post("/login/", {"username": "reviewer", "password": PASSWORD}).status_code == 429
    draft.refresh_from_db()
    assert draft.status == "in_review"
