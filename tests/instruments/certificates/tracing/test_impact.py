"""Expected shifts are calculated independently, from ITS-90's table 1 and IEC 60751."""

import csv
import io

from django.db import connection
from django.test.utils import CaptureQueriesContext

from instruments.calibration.calculation import recalculate
from instruments.calibration.editing import start_calibration
from instruments.certificates.review import submit_for_review
from instruments.certificates.tracing.chain import all_steps, chain_of
from instruments.certificates.tracing.impact.assessing import assess_impact
from instruments.certificates.tracing.impact.suspect import suspect_for
from instruments.register.equipment import add_customer, update_instrument
from instruments.register.records import void_record
from its90 import CallendarVanDusen, reference_ratio, reference_slope
from tests.instruments.certificates.tracing.impacts import (
    GAINS,
    POINTS_C,
    R_OHM,
    TIN,
    WATER,
    ZINC,
    affected,
    at_points,
    check,
    near,
    shifts,
)
from tests.support.builders import (
    IPQ_R_TPW,
    bridge,
    cell,
    certify,
    days_ago,
    register,
    resistor,
    sprt,
)
from tests.support.calibrations import bath, calculated, with_all_accepted
from tests.support.certificates import amended, issued
from tests.support.pdfs import pdf_text


def test_a_references_shift_grows_with_w_and_is_shared_with_a_second(compare):
    faulty = sprt()
    alone, shared = compare([faulty]), compare([faulty, sprt()])
    in_celsius = compare([faulty], read=POINTS_C, in_celsius=True)

    found = affected(faulty, 25)

    # It read too high, so the bath was colder than stated.
    assert at_points(found[alone]) == near([-25 * gain for gain in GAINS])
    assert at_points(found[shared]) == near([-12.5 * gain for gain in GAINS])
    assert at_points(found[in_celsius]) == near([-25 * gain for gain in GAINS])
    assert "was read in °C" in found[in_celsius].notes[0]
    assert list(shifts(found[alone]).values())[3] == near(-25 * GAINS[2], 0.2)
    assert (found[alone].severity, found[alone].status) == ("Exceeds its U", "Not yet issued")
    assert affected(faulty, 0.1)[alone].severity == "Within its U"


def test_the_checks_give_the_period_and_what_was_allowed_for(compare, work):
    faulty = sprt()
    check(faulty, 50, 0.5)
    work()
    before, between = compare([faulty], 60), compare([faulty], 30)
    check(faulty, 10, 25.5)
    work()
    faulty = update_instrument(faulty, "In use again", may_release=True, status="in_service")
    after = compare([faulty], 5, read=[r * (1 + 25.5e-3 * WATER[1]) for r in R_OHM])

    finding = suspect_for(faulty)
    found = {each.calibration: each for each in assess_impact(finding).affected}

    assert (finding.offset, finding.since) == (near(25.5), days_ago(50))
    assert before not in found
    assert at_points(found[between]) == near([-25 * gain for gain in GAINS])
    assert at_points(found[after]) == near([0, 0, 0])
    assert "was allowed for" in found[after].notes[0]


def test_a_reviewer_is_told_that_a_standard_has_since_failed_its_check(
    compare, pages, work, blank_pages, person
):
    faulty = sprt()
    calibration = compare([faulty], 30)
    check(faulty, 10, 25)
    work()
    with_all_accepted(recalculate(calibration), person("reviewer"))
    draft = submit_for_review(calibration, calibration.author)
    work()
    page = pages("reviewer").get(draft.get_absolute_url()).text
    assert f"{faulty.short_name}: Its latest check is past its limit." in page
    assert f"/instruments/{faulty.pk}/impact/" in page and "no warnings" not in page


def test_a_recalibration_ends_the_period(work):
    faulty = sprt()
    check(faulty, 50, 25)
    old = faulty.current_record
    values = {"r_tpw_ohm": 25.3224, "current_ma": 1, "expanded_u_mk": 2}
    certify(faulty, days_ago(20), coefficients=old.sprt.coefficients, **values)
    work()
    finding = suspect_for(faulty)
    assert (finding.offset, finding.since, finding.until) == (near(25), days_ago(100), days_ago(21))


def test_a_check_that_is_grossly_off_asks_for_the_offset(pages):
    broken = sprt()
    check(broken, 50, 11_000)
    page = pages("viewer").get(f"/instruments/{broken.pk}/impact/")
    assert page.status_code == 400 and "up to 10000" in page.text


def test_a_cells_offset_acts_at_its_point_and_spreads_by_the_fit(at_fixed_points):
    tin, water = cell("Sn"), cell()
    calibration = at_fixed_points({"Sn": tin, "TPW": water})

    of_tin, of_water = (shifts(affected(each, 2)[calibration]) for each in (tin, water))

    assert [of_tin[name] for name in ("TPW", "Sn by W", "Zn by W")] == near([0, 2, 0])
    (curve,) = [s for s in affected(tin, 2)[calibration].shifts if s.where.startswith("Curve")][1:]
    ratio, slope = reference_ratio(curve.t90_c), reference_slope(curve.t90_c)
    lagrange = (ratio - 1) * (ratio - ZINC[0]) / ((TIN[0] - 1) * (TIN[0] - ZINC[0]))
    assert curve.shift_mk == near(2 * lagrange * TIN[1] / slope, 0.02)
    # A warm water cell makes R(TPW) too large and every W too small; R at the metals stands.
    assert [of_water[name] for name in ("TPW", "Sn by R", "Sn by W", "Zn by W")] == near(
        [2, 0, -2 * GAINS[1], -2 * GAINS[2]]
    )


def test_a_resistors_error_cancels_in_w_but_not_in_r(at_fixed_points):
    standard, ratio_bridge = resistor(), bridge()
    calibration = at_fixed_points(resistor=standard, bridge=ratio_bridge)

    of_resistor = shifts(affected(standard, 4)[calibration])
    of_bridge = shifts(affected(ratio_bridge, 4)[calibration])

    assert of_resistor["Zn by W"] == near(0)
    assert of_resistor["Zn by R"] == near(-4e-3 * ZINC[0] / ZINC[1])
    assert of_resistor["TPW"] == near(-4e-3 / WATER[1])
    too_high = 4e-6 * 25 / IPQ_R_TPW
    assert of_bridge["Zn by R"] == near(1000 * too_high / ZINC[1])
    assert of_bridge["Zn by W"] == near(-1000 * too_high * (ZINC[0] - 1) / ZINC[1])


def test_a_check_passes_on_the_fault_of_its_cell_or_resistor(compare, work):
    reference, water, standard = sprt(), cell(), resistor()
    check(reference, 40, 0, cell=water, resistor=standard)
    work()
    calibration = compare([reference], resistor=standard)

    by_cell, by_resistor = affected(water, 2)[calibration], affected(standard, 4)[calibration]

    assert at_points(by_cell) == near([2 * gain for gain in GAINS])
    assert by_cell.through == [f"the check of {reference.short_name} on {days_ago(40)}"]
    assert at_points(by_resistor) == near([0, 0, 0])
    # If the resistor was still right at the check, nothing cancels.
    assert at_points(affected(standard, 4, days=30)[calibration])[0] == near(4e-3 / WATER[1])
    steps = all_steps(chain_of(submit_for_review(calibration, calibration.author)))
    assert [(s.origin, s.instrument) for s in steps[1:4]] == [
        ("outside", reference),
        ("check", reference),
        ("outside", water),
    ]


def test_a_bath_moves_every_point_alike(compare):
    medium = bath()
    calibration, _ = compare([sprt()], medium=medium), compare([sprt()])
    (found,) = affected(medium, 7).values()
    assert found.calibration == calibration
    assert list(shifts(found).values()) == near([7] * 4)


def test_what_cannot_be_estimated_is_not_zero(compare):
    readout = register("bridge")
    certify(readout, ratio_correction=0, expanded_u_mk=1)
    calibration = compare([sprt()], bridge=readout)
    for offset, reason in ((3, "names no standard resistor"), (None, "No offset is given")):
        found = affected(readout, offset)[calibration]
        assert (found.severity, found.worst, found.exceeds_u) == ("No estimate", None, None)
        assert reason in found.no_estimate_because


def test_a_thermocouple_and_a_cell_move_with_their_reference_cell(
    person, compare, work, blank_pages
):
    by, tin, water, tested = person("technician"), cell("Sn"), cell(), cell()
    emfs = [{"cell": tin, "emf_uv": 1715.0}, {"point": "Zn", "emf_uv": 3446.9}]
    couple = start_calibration(
        register("thermocouple", thermocouple_type="S"),
        by,
        measurements=[{**row, "expanded_u_mk": 200} for row in emfs],
    )
    both = [
        {
            "cell": each,
            "resistance_ohm": IPQ_R_TPW,
            "expanded_u_mk": 0.2,
            "measured_on": days_ago(d),
        }
        for d in (50, 49)
        for each in (water, tested)
    ]
    of_cell = issued(calculated(start_calibration(tested, by, measurements=both)))
    void_record(certify(tested, days_ago(45), offset_mk=9, expanded_u_mk=0.2), "Another cell's")
    reference = sprt()
    check(reference, 40, 0, cell=tested)
    work()
    later = compare([reference])

    assert list(shifts(affected(tin, 30)[calculated(couple)]).values()) == near([30, 0, 30], 0.01)
    found = affected(water, 0.5)
    assert shifts(found[of_cell.calibration]) == near({"TPW": 0.5})
    assert at_points(found[later]) == near([0.5 * gain for gain in GAINS])


def test_it_reaches_customers_through_an_intermediate_standard(
    at_fixed_points, compare, api, pages, blank_pages
):
    tin, owner = cell("Sn"), add_customer(name="=Kelvin <b>& Sons</b>", email="qa@example.org")
    first = issued(at_fixed_points({"Sn": tin}))
    read = [R_OHM[0] + 1e-5, R_OHM[1], R_OHM[2] - 1e-5]
    second = issued(
        compare([first.instrument], item=register("thermometer", owner=owner), read=read)
    )
    third = amended(second)

    found = affected(tin, 40, until=days_ago(25))

    assert at_points(found[second.calibration]) == near([0, 40, 0], 0.01)
    assert found[third.calibration].through == [f"{first.instrument.short_name} ({first.number})"]
    assert found[second.calibration].status == "Superseded"
    assert "has no estimate" in affected(tin, None)[third.calibration].no_estimate_because

    query = f"?offset=40&since={days_ago(60)}&until={days_ago(25)}"
    answer = api("viewer").get(f"instruments/{tin.pk}/impact/{query}").json()
    assert [(c["name"], c["numbers"]) for c in answer["customers"]] == [
        (owner.name, [second.number, third.number])
    ]
    page = pages("viewer").get(f"/instruments/{tin.pk}/impact/{query}").text
    assert "<strong>3 certificates</strong>" in page and "<b>& Sons" not in page
    exported = pages("viewer").get(f"/instruments/{tin.pk}/impact/{query}&export=customers")
    (row,) = csv.DictReader(io.StringIO(exported.content.decode("utf-8-sig")))
    assert (row["Customer"], row["E-mail"]) == (f"'{owner.name}", "qa@example.org")
    exported = api("viewer").get(f"instruments/{tin.pk}/impact/results/{query}")
    rows = list(csv.DictReader(io.StringIO(exported.content.decode("utf-8-sig"))))
    assert [row["Finding"] for row in rows] == ["Exceeds its U"] * 3

    top = api("viewer").get(f"certificates/{third.pk}/traceability/").json()
    middle = top["steps"][0]
    assert (middle["origin"], middle["uncertainty"]) == ("ours", "U = 1.0 mK (k = 2)")
    assert [(s["name"], s["origin"], s["uncertainty"]) for s in middle["steps"]] == [
        (tin.short_name, "outside", "U = 0.2 mK (k = 2)")
    ]
    assert (
        tin.current_record.get_absolute_url() in pages("viewer").get(third.get_absolute_url()).text
    )
    dossier = pdf_text(api("viewer").get(f"instruments/{first.instrument.pk}/dossier/").content)
    assert all(each.number in dossier for each in (first, second, third))
    assert "<b>& Sons</b>" in dossier


def test_a_pass_becomes_a_fail(compare):
    faulty, probe = sprt(), CallendarVanDusen.iec60751(100)
    # Class A allows 0.15 K at 0 °C. It seems 0.14 K high, and is 0.165 K high.
    calibration = compare(
        [faulty],
        item=register("prt", nominal_ohm=100),
        shown=[probe.resistance(t_c + 0.14) for t_c in POINTS_C],
        details={"tolerance_class": "A", "decision_rule": "simple"},
    )
    found = affected(faulty, 25)[calibration]
    assert (found.stated_conformity, found.corrected_conformity) == ("pass", "fail")
    assert [shift.where for shift in found.shifts if shift.changes_verdict] == ["0 °C"]
    assert found.severity == "Conformity changes"
    assert affected(faulty, -25)[calibration].severity == "Exceeds its U"


def test_more_results_need_no_more_queries(compare, pages):
    faulty, client, counts = sprt(), pages("viewer"), []
    for _ in range(2):
        compare([faulty]), compare([faulty])
        with CaptureQueriesContext(connection) as queries:
            client.get(
                f"/instruments/{faulty.pk}/impact/?offset=2,5&since=2020-01-01&until=2999-01-01"
            )
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_bad_findings_are_refused(pages, api):
    standard, client = sprt(), pages("viewer")
    url = f"instruments/{standard.pk}/impact/"
    assert "No result rests on it" in client.get(f"/{url}").text
    for query, cause in (
        ("offset=1&since=2024-02-01&until=2024-01-01", "before the start"),
        ("offset=1e9&since=2024-01-01&until=2024-02-01", "up to 10000"),
        ("offset=nan&since=2024-01-01&until=2024-02-01", "number"),
    ):
        for answer in (client.get(f"/{url}?{query}"), api("viewer").get(f"{url}?{query}")):
            assert answer.status_code == 400 and cause in answer.text
    assert api("viewer").get(f"instruments/{register('thermometer').pk}/impact/").status_code == 400
