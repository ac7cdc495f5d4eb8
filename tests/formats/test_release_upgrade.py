"""A release's laboratory means and does the same after an upgrade, or a restore from its backup.

releases/laboratory says what it holds, and releases/visit.py what is read and done there. Most
expected values are the release's own answers to the same visit.
"""

import difflib

import pytest

from tests.formats.releases import visit
from tests.formats.releases.comparing import assert_same, assert_same_but_for_new_terms, numbers_in
from tests.formats.releases.dcc_changes import words_of_0_1_0
from tests.formats.releases.kept import VERSIONS, Release
from tests.formats.releases.pdf_changes import assert_same_rows_in_celsius, pdf_words

# One process visits an installation, and the tests share what it saw.
pytestmark = pytest.mark.xdist_group("release")

# What today's rules correct. Every other result of the release must stay exactly as it was.
UNDERSTATED = ["DRAFT", "READY-CVD"]  # U(t) lacked the misfit of Callendar–Van Dusen
# No point of these is in the scope, so they may claim no accreditation.
BEYOND_SCOPE = ["READY-COUPLE-IN-BATH", "READY-ITS90", "READY-CELL", "READY-COUPLE"]
STOPPED = "READY-NO-CURVE"  # its reference was 25 mK off at its next check


class Visited:
    def __init__(self, version, way, name, folder):
        self.release = Release(version)
        self.seen = self.release.visit(name, way, folder / "data")

    def answers(self, step):
        """The release's, and today's."""
        if failure := self.seen["failures"].get(step):
            pytest.fail(failure, pytrace=False)
        return self.release.answers[step], self.seen[step]

    def same(self, step, part=None, compare=assert_same):
        """Today's answer, once it is known to be the release's."""
        kept, now = self.answers(step)
        if part:
            kept, now = kept[part], now[part]
        compare(kept, now)
        return now


@pytest.fixture(
    scope="module",
    params=[
        pytest.param((version, way), id=f"{version} {way}", marks=marks)
        for version in VERSIONS
        for way, marks in {"folder": [], "backup": [pytest.mark.slow]}.items()
    ],
)
def short(request, tmp_path_factory):
    return Visited(*request.param, "short", tmp_path_factory.mktemp("release"))


@pytest.fixture(scope="module", params=VERSIONS)
def long(request, tmp_path_factory):
    return Visited(request.param, "folder", "long", tmp_path_factory.mktemp("release"))


def test_it_opens_and_its_files_and_change_log_stay_intact(short):
    assert (short.seen["upgrade"], short.seen["integrity"]) == (0, 0)


@pytest.mark.parametrize(
    "part", [*visit.LISTS, *visit.SETTINGS, "changes", "traceability", "drift of each"]
)
def test_the_api_answers_the_same(short, part):
    assert short.same("read", part)


@pytest.mark.parametrize("serial", visit.FAULTY)
def test_a_fault_reaches_the_same_results_by_as_much(short, serial):
    assert any(each["worst"] for each in short.same("assess_faults", serial)["affected"])


def test_a_waiting_job_of_every_operation_runs(short):
    operations = short.release.path("operations.txt").read_text().split()
    assert short.answers("run_waiting_jobs")[0]["operations"] == operations
    statuses = short.same("run_waiting_jobs", "jobs")
    assert len(statuses) >= len(operations) and set(statuses.values()) == {"done"}


def test_the_waiting_import_calculation_and_issue_are_done(short):
    assert len(short.same("run_waiting_jobs", "imported")) == 1
    calculated = short.same("run_waiting_jobs", "calculated", assert_same_but_for_new_terms)
    assert calculated["calibration"]["status"] == "ready"
    issued = short.same("run_waiting_jobs", "issued")
    assert (issued["certificate"]["status"], issued["verify"]) == ("issued", 0)


@pytest.mark.parametrize("part", ["read", "alerts", "checks", "drift"])
def test_the_next_days_work_finds_the_same(short, part):
    assert short.same("run_waiting_jobs", part)


def test_calculating_again_leaves_a_draft_in_review_unless_its_u_was_too_small(short):
    kept, now = (answer["drafts"] for answer in short.answers("calculate_again"))
    assert_same(kept["DEV-DRAFT"], now["DEV-DRAFT"])
    assert [now[serial]["status"] for serial in ("DEV-DRAFT", "DRAFT")] == ["in_review", "void"]
    assert "today's rules" in now["DRAFT"]["return_reason"]


def test_calculating_again_keeps_deviations_accepted_and_the_blocked_blocked(short):
    kept, now = (
        {serial: each["calibration"] for serial, each in answer["open"].items()}
        for answer in short.answers("calculate_again")
    )
    assert {
        serial: each["status"] for serial, each in now.items() if each["status"] != "ready"
    } == {
        **dict.fromkeys([*visit.BLOCKED, "DEV-PARTLY", STOPPED], "blocked"),
        "INCOMPLETE": "incomplete",
    }
    assert [each["code"] for each in now[STOPPED]["problems"]] == ["past_limit_after"]
    del kept[STOPPED]
    assert_same(kept, now)


def test_calculating_again_gives_the_same_results(short):
    kept, now = (answer["open"] for answer in short.answers("calculate_again"))
    for serial in kept.keys() - {STOPPED}:
        is_new = serial in ("WAITING", *UNDERSTATED, *BEYOND_SCOPE)
        (assert_same_but_for_new_terms if is_new else assert_same)(kept[serial], now[serial])


@pytest.mark.parametrize("serial", visit.DRAFTS)
def test_a_draft_is_approved_and_issued_and_its_bundle_verifies(short, serial):
    kept, now = (answer[serial] for answer in short.answers("approve_drafts"))
    if serial in UNDERSTATED:  # it was submitted anew
        kept = kept | {"certificate": kept["certificate"] | {"id": now["certificate"]["id"]}}
    assert_same(kept, now)
    assert (now["certificate"]["status"], now["verify"]) == ("issued", 0)


def test_an_issued_certificate_is_amended(short):
    kept, amended = short.answers("amend")
    certificate = kept["amendment"]["certificate"]
    later = {"certificate": certificate | {"id": certificate["id"] + 1}}  # after the new draft
    assert_same_but_for_new_terms(kept | {"amendment": kept["amendment"] | later}, amended)
    assert (amended["earlier"], amended["amendment"]["verify"]) == ("superseded", 0)


def test_the_profile_reads_a_new_upload(short):
    upload = short.same("send_logs", "new.csv")
    assert upload["profile"] and upload["series"][0]["reduction"]["unit"] == "Ω"


def test_a_grown_log_still_says_what_was_and_was_not_carried_over(short):
    uploads = short.same("send_logs")
    (carried,), (partly,) = (uploads[name]["series"] for name in list(visit.logs.GROWING)[:2])
    assert carried["reduction"]["settings"]["excluded_readings"] == [3]
    assert any(text.startswith("Not carried over") for text in partly["warnings"])


@pytest.mark.parametrize("serial", visit.BLOCKED)
def test_a_held_check_blocks_until_it_is_reduced_again(short, serial):
    seen = short.same("release_held_checks", serial, assert_same_but_for_new_terms)
    assert (seen["submitting"], seen["calibration"]["status"]) == (400, "ready")


def test_ignored_alerts_escalate_but_not_those_of_customers(short):
    states = {
        alert["subject"].split()[-1]: alert["state"] for alert in short.same("wait_for_escalation")
    }
    assert [states[serial] for serial in ("OVERDUE", "CUSTOMERS-OVERDUE", "DUE")] == [
        "escalated",
        "new",
        "acknowledged",
    ]


def test_issued_files_keep_their_bytes(short):
    certificates = short.release.answers["read"]["certificates"]
    assert short.answers("hash_issued_files")[1] == {
        f"{each['number']} {part}": each[part]["sha256"]
        for each in certificates
        for part in ("pdf", "dcc", "evidence")
        if each[part]
    }


def test_each_of_its_certificates_gets_a_customers_bundle(short):
    assert "fetch_customers_bundles" not in short.seen["failures"], short.seen["failures"]
    fetched, kept = short.seen["fetch_customers_bundles"], short.release.answers["read"]
    serials = {each["id"]: each["serial"] for each in kept["instruments"]}
    issued = [each for each in kept["certificates"] if each["evidence"]]
    assert len(fetched) == len(issued) == 6
    for certificate in issued:
        seen = fetched[certificate["evidence"]["sha256"]]
        assert seen["status"] == 0 and certificate["evidence"]["sha256"] in seen["printed"], seen[
            "printed"
        ]
        named = {each for each in serials.values() if "ISSUED-" in each and each in seen["text"]}
        assert named <= {serials[certificate["instrument"]]}


@pytest.mark.slow
def test_the_impact_of_every_standard_is_the_same(long):
    impacts = long.same("assess_every_standard")
    assert impacts["SHOCKED"]["by its checks"]["affected"]


@pytest.mark.slow
def test_the_pages_of_kept_records_open(long):
    assert set(long.answers("open_pages")[1].values()) == {200}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("serial", "words"),
    [
        ("READY-CVD", "Callendar–Van Dusen"),
        (STOPPED, "had moved by +25 mK"),
        *((each, "no CMC of the laboratory covers") for each in BEYOND_SCOPE),
    ],
)
def test_a_corrected_result_is_printed_and_verifies(long, serial, words):
    printed = long.answers("print_certificates")[1][serial]
    assert printed["verify"] == 0 and words in " ".join(printed["pdf"].split())


@pytest.mark.slow
@pytest.mark.parametrize(
    "serial", sorted(set(visit.READY) - {STOPPED, *UNDERSTATED, *BEYOND_SCOPE})
)
class TestPrinting:
    @pytest.fixture
    def printed(self, long, serial):
        return [answer[serial] for answer in long.answers("print_certificates")]

    def test_the_xml_is_the_same_but_for_what_it_gained(self, printed):
        kept, now = (words_of_0_1_0(each["dcc"]) for each in printed)
        assert len(kept) > 500
        assert now == kept

    def test_the_words_and_numbers_are_the_same_but_for_the_layout(self, printed):
        kept, now = (pdf_words(each["pdf"]) for each in printed)
        assert len(numbers_in(" ".join(kept))) > 50
        if "Error (K)" in printed[0]["pdf"]:  # it has the short layout now, and all in °C
            assert_same_rows_in_celsius(*(each["pdf"] for each in printed))
        else:
            assert now == kept, list(difflib.unified_diff(kept, now, n=2))

    def test_its_bundle_verifies(self, printed):
        assert printed[1]["verify"] == 0
