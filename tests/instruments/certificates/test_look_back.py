"""Certificates in force, held against today's checks and budget terms."""

import csv
import io
import re
from unittest.mock import patch

import pytest
from django.db import OperationalError

from instruments.calibration.calculation import recalculate
from instruments.calibration.editing import accept_deviation, start_calibration
from instruments.certificates.look_back import examining, running
from instruments.certificates.models import LookBack
from instruments.certificates.superseding import withdraw_certificate
from instruments.register.equipment import add_customer, update_instrument
from labcal.audit.actor import acting_as
from labcal.audit.models import Change
from labcal.jobs.models import Job
from labcal.jobs.runner import run_job
from labcal.jobs.sweep import sweep
from tests.instruments.certificates.first_rules import by_first_rules
from tests.support.builders import (
    IPQ_COEFFICIENTS,
    IPQ_POINTS,
    IPQ_R_TPW,
    bridge,
    cell,
    certify,
    days_ago,
    register,
    sprt,
    steady_log,
)
from tests.support.calibrations import (
    approved_cmc,
    calculated,
    ipq_calibration,
    standard_template,
    steady_series,
    typed_run,
)
from tests.support.certificates import issued, second_person
from tests.support.pages import main_of, page_text, text_in

pytestmark = pytest.mark.usefixtures("blank_pages")


@pytest.fixture
def look_back(api, work):
    """Starts one, and gives it with what it lists by certificate."""

    def run():
        reply = api("reviewer").post("look-backs/")
        assert reply.status_code == 201, reply.json()
        work()
        done = api("viewer").get(f"look-backs/{reply.json()['id']}/").json()
        assert done["finished_at"], Job.objects.get(pk=done["job"]).error
        doubts = api("viewer").get("look-back-doubts/", {"look_back": done["id"]}).json()
        return done, {each["certificate"]: each for each in doubts["results"]}

    return run


def pt100(by, temperatures_c, owner=None, references=None, **details):
    rows = [(t, 100 * (1 + 3.9083e-3 * t - 5.775e-7 * t**2)) for t in temperatures_c]  # IEC 60751
    return typed_run(by, register("prt", nominal_ohm=100, owner=owner), rows, references, **details)


def wrong_resistor(by, owner=None):
    """A 25 Ω standard was named for a 100 Ω one."""
    rows = [(0, 25), (100, 138.5055 / 4)]
    return typed_run(by, register("prt", nominal_ohm=100, owner=owner), rows, curve="none")


def from_series(by, standard):
    """The IPQ thermometer, from a bridge's ratios against a standard of 25 Ω."""
    item, day = register("sprt", nominal_ohm=25.5), days_ago(2)
    used = {"instrument": item, "resistor": standard, "bridge": bridge(), "current_ma": 1}
    series = [
        steady_series(steady_log(r / 25, day, "ratio", 9 + hour, 4e-8), cell=cell(point), **used)
        for hour, (point, (_, r)) in enumerate(
            zip(("Zn", "Sn", "TPW"), IPQ_POINTS[::-1], strict=True)
        )
    ]
    details = {"sub_ranges": ["TPW-Zn"], "template": standard_template("fixed_point", 0.05)}
    rows = [{"series": each} for each in series]
    return calculated(start_calibration(item, by, measurements=rows, **details))


def standard_resistor(expanded_u_ppm):
    standard = register("resistor", nominal_ohm=25)
    certify(standard, value_ohm=25, expanded_u_ppm=expanded_u_ppm, reference_temperature_c=23)
    return standard


def test_it_lists_what_would_be_stopped_or_get_a_larger_u(person, api, pages, look_back):
    by = person("technician")
    dairy, mill = add_customer(name="Dairy", email="qa@dairy.example"), add_customer(name="Mill")
    with by_first_rules():
        stopped, misfit = issued(wrong_resistor(by, dairy)), issued(pt100(by, (0, 200, 419), dairy))
        issued(ipq_calibration(by, register("sprt", nominal_ohm=25.5, owner=mill)))
        withdraw_certificate(issued(wrong_resistor(by, mill)), person("reviewer"), "Wrong")
    api("reviewer"), api("viewer")
    last_change = Change.objects.first().pk

    done, listed = look_back()

    assert (done["examined"], set(listed)) == (3, {stopped.pk, misfit.pk})
    assert done["listed"] == {"stopped": 1, "larger_u": 1, "not_recomputed": 0}
    assert listed[stopped.pk]["kind"] == "stopped"
    assert re.search(r"25\S* Ω, but it is nominally 100 Ω", listed[stopped.pk]["causes"][0]["text"])
    (growth,) = listed[misfit.pk]["growths"]
    # Callendar–Van Dusen through these points is 27 mK from the ITS-90 near 80 °C.
    assert growth["of"] == "curve" and growth["stated"] < 15 and 27 <= growth["now"] < 40
    assert "misfit of the equation" in growth["cause"]
    written = Change.objects.filter(pk__gt=last_change).values_list("record_type", flat=True)
    assert {each for each in written if not each.startswith("accounts.")} == {
        *("certificates.lookback", "certificates.doubt")
    }
    (customer,) = api("viewer").get(f"look-backs/{done['id']}/customers/").json()
    assert (customer["name"], customer["stopped"], customer["larger_u"]) == (
        *("Dairy", [stopped.number], [misfit.number]),
    )

    client, path = pages("viewer"), f"/look-backs/{done['id']}/"
    text = page_text(client.get(path))
    assert "Of 3 certificates in force, 1 would now be stopped and 1 would get a larger U" in text
    assert re.search(rf"{misfit.number} .* Dairy Would get a larger U .* Curve at \d+ °C", text)
    assert "qa@dairy.example" in text and "Mill" not in text
    rows = list(csv.DictReader(io.StringIO(client.get(path, {"export": "csv"}).text)))
    assert [(each["Finding"], each["E-mail"], each["U now"]) for each in rows] == [
        ("Would be stopped", "qa@dairy.example", ""),
        ("Would get a larger U", "qa@dairy.example", str(growth["now"])),
    ]
    assert f"{stopped.number},{misfit.number}" in client.get(path, {"export": "customers"}).text
    assert "lists it. Would be stopped." in page_text(client.get(stopped.get_absolute_url()))
    assert "An upgrade" not in page_text(client.get("/look-backs/"))


def test_u_of_r_that_lacked_the_resistor_is_listed(person, look_back):
    with by_first_rules():
        certificate = issued(from_series(person("technician"), standard_resistor(5)))

    doubt = look_back()[1][certificate.pk]

    at_zinc = next(each for each in doubt["growths"] if each["where"] == "Zn, in Ω")
    assert (doubt["kind"], at_zinc["of"]) == ("larger_u", "value")
    assert at_zinc["stated"] < 5e-6 * 65.04 <= at_zinc["now"] < 1.5 * 5e-6 * 65.04
    assert "standard resistor" in at_zinc["cause"]


def test_a_references_next_check_gives_a_larger_u_or_stops_it(person, api, look_back, work):
    references = {shift_mk: sprt(drift_limit_mk=10) for shift_mk in (0, 4, 25)}
    certificates = {
        shift_mk: issued(pt100(person("technician"), (0, 50, 100), references=[each], curve="none"))
        for shift_mk, each in references.items()
    }
    for shift_mk, each in references.items():
        r_ohm = IPQ_R_TPW * (1 + 3.988e-6 * shift_mk)
        check = {"checked_on": days_ago(1), "resistance_ohm": r_ohm, "current_ma": 1}
        assert api().post("checks/", {"instrument": each.pk, **check}).status_code == 201
    work()

    listed = look_back()[1]

    assert certificates[0].pk not in listed
    grown, stopped = (listed[certificates[shift_mk].pk] for shift_mk in (4, 25))
    assert grown["kind"] == "larger_u" and len(grown["growths"]) == 3
    for each in grown["growths"]:  # by a rectangle of 4 mK, at k = 2
        assert each["now"] ** 2 - each["stated"] ** 2 >= 0.9 * (2 * 4) ** 2 / 3
        assert each["cause"] == "In the budget: “Reference: drift since its check” (new)."
    assert stopped["kind"] == "stopped"
    assert "past_limit_after" in [each["code"] for each in stopped["causes"]]


def test_ordinary_events_and_accepted_deviations_list_nothing(person, api, look_back, work):
    by, customer, standard = person("technician"), add_customer(name="Dairy"), standard_resistor(1)
    first = approved_cmc(low_c=0, high_c=100, expanded_u_mk=9)
    reference = sprt()
    with by_first_rules():
        late = pt100(by, (0, 50, 100), customer, [sprt(days_ago(800))], curve="none")
        accept_deviation(late, late.problems[0]["text"], "Checked", person("reviewer"))
        issued(calculated(late))
    issued(pt100(by, (0, 50, 100), customer, [reference]))
    series = issued(from_series(by, standard)).calibration.measurements.first().series

    # The CMC dates from before the measurements, as one that is entered late does.
    approved_cmc(days_ago(10), follows=first, low_c=0, high_c=100, expanded_u_mk=90)
    standard_template("comparison", 30)
    certify(standard, days_ago(0), value_ohm=25.00005, expanded_u_ppm=9, reference_temperature_c=23)
    for route, changes in {
        f"customers/{customer.pk}/": {"address": "2 Milk Lane", "name": "The Dairy"},
        f"instruments/{reference.pk}/": {"serial": "Renamed", "interval_months": 1},
    }.items():
        assert api().patch(route, changes).status_code == 200
    again = api().post(f"series/{series.pk}/reduce/", {"reason": "To be sure"})
    assert again.status_code < 300, again.json()
    work()

    done, listed = look_back()

    assert (done["examined"], listed) == (3, {})


def test_a_standard_that_was_overdue_by_its_corrected_certificate_is_listed(person, api, look_back):
    reference = sprt()
    certificate = issued(pt100(person("technician"), (0, 50, 100), references=[reference]))
    voiding = f"calibration-records/{reference.current_record_id}/void/"
    assert api("reviewer").post(voiding, {"reason": "A wrong year"}).status_code == 200
    values = {"r_tpw_ohm": IPQ_R_TPW, "current_ma": 1, "expanded_u_mk": 2}
    certify(reference, days_ago(830), coefficients=IPQ_COEFFICIENTS, **values)

    doubt = look_back()[1][certificate.pk]

    assert (doubt["kind"], doubt["causes"][0]["code"]) == ("stopped", "overdue")


def test_a_block_that_a_longer_interval_cleared_is_listed(person, look_back):
    certificates = {}
    for days in (800, 100):
        reference = sprt(days_ago(days))
        with by_first_rules():
            calibration = pt100(person("technician"), (0, 50), references=[reference], curve="none")
            reference.locked().store({"interval_months": 120})  # all that 0.1.0 noted of it
            certificates[days] = issued(calculated(recalculate(calibration)))

    listed = look_back()[1]

    assert list(listed) == [certificates[800].pk]
    (cause,) = listed[certificates[800].pk]["causes"]
    assert "Its interval of 24 months was changed only after the measurement" in cause["text"]


def test_one_that_cannot_be_recomputed_is_listed_and_holds_up_no_other(
    person, api, look_back, monkeypatch
):
    by, standard = person("technician"), standard_resistor(1)
    broken, outdated = issued(ipq_calibration(by)), issued(from_series(by, standard))
    with by_first_rules():
        stopped = issued(wrong_resistor(by))
    voiding = f"calibration-records/{standard.current_record_id}/void/"
    assert api("reviewer").post(voiding, {"reason": "Mistyped"}).status_code == 200
    certify(standard, value_ohm=25.0001, expanded_u_ppm=1, reference_temperature_c=23)
    attempt = examining.attempt
    monkeypatch.setattr(
        examining, "attempt", lambda each: 1 / 0 if each == broken.calibration else attempt(each)
    )

    _, listed = look_back()

    assert [listed[each.pk]["kind"] for each in (broken, outdated, stopped)] == [
        *("not_recomputed", "not_recomputed", "stopped")
    ]
    assert "ZeroDivisionError" in listed[broken.pk]["causes"][0]["text"]
    assert listed[outdated.pk]["causes"][0]["code"] == "reduction_outdated"


def test_it_works_in_batches_that_may_run_twice_and_waits_out_an_outage(
    person, api, work, monkeypatch
):
    monkeypatch.setattr(running, "BATCH", 2)
    with by_first_rules():
        certificates = [issued(wrong_resistor(person("technician"))) for _ in range(4)]
    started = api("reviewer").post("look-backs/").json()
    route = f"look-backs/{started['id']}/"
    assert api("reviewer").post("look-backs/").status_code == 400
    assert api("reviewer").post(f"{route}conclude/", {"conclusion": "Early"}).status_code == 400

    def locked(calibration):
        raise OperationalError("database is locked")

    with monkeypatch.context() as outage:
        outage.setattr(examining, "attempt", locked)
        run_job(started["job"])
    assert api().get(route).json()["examined"] == 0

    def overtaken(certificate):
        monkeypatch.setattr(running, "examine", examining.examine)
        running.examine_batch(started["id"])
        return examining.examine(certificate)

    monkeypatch.setattr(running, "examine", overtaken)
    run_job(started["job"])
    halfway = api().get(route).json()
    assert (halfway["examined"], halfway["total"], halfway["finished_at"]) == (2, 4, None)
    work()
    listed = api().get("look-back-doubts/").json()["results"]
    assert [each["certificate"] for each in listed] == [each.pk for each in certificates]
    assert api().get(route).json()["examined"] == 4


def test_an_upgrade_starts_one_and_the_dashboard_tells_a_reviewer(person, pages, work):
    with by_first_rules():
        issued(wrong_resistor(person("technician")))
        sweep()
    assert not LookBack.objects.exists()
    for _ in range(2):
        sweep()
        work()
    path, reviewer = LookBack.objects.get().get_absolute_url(), pages("reviewer")

    notice = text_in(main_of(reviewer.get("/")).get_element_by_id("look-back"))
    assert "lists 1 certificate in force" in notice
    assert "Look-back" not in page_text(pages("technician").get("/"))

    concluded = reviewer.post(f"{path}conclude/", {"conclusion": "It is our own."}, follow=True)
    assert re.search(r"Test reviewer concluded on \S+: It is our own", page_text(concluded))
    assert "Look-back" not in page_text(reviewer.get("/"))
    assert reviewer.post(f"{path}conclude/", {"conclusion": "Or not"}).status_code == 400

    assert "Of the first 0 of 1" in page_text(reviewer.post("/look-backs/start/", follow=True))
    work()
    assert "lists 1 certificate" in page_text(reviewer.get("/"))


def test_a_laboratory_with_no_earlier_results_gets_none_by_itself(person):
    issued(ipq_calibration(person("technician")))
    sweep()
    assert not LookBack.objects.exists()


@pytest.mark.parametrize("is_before_approval", [True, False])
def test_an_approver_who_had_a_hand_is_listed(person, look_back, is_before_approval):
    calibration = ipq_calibration(person("technician"), register("sprt", nominal_ohm=25.5))

    def edit():
        with acting_as(second_person().username):
            update_instrument(calibration.instrument, nominal_ohm=25)

    with (
        by_first_rules(),
        patch("instruments.certificates.review.deeds_by_person", return_value={}),
    ):
        if is_before_approval:
            edit()
            calibration = calculated(recalculate(calibration))
        issued(calibration)
    if not is_before_approval:
        edit()

    causes = [each["text"] for doubt in look_back()[1].values() for each in doubt["causes"]]

    assert ["who approved it, also changed the record" in each for each in causes] == (
        [True] if is_before_approval else []
    )
