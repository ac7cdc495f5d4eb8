from datetime import date

import pytest
from django.core.exceptions import ValidationError

from instruments.assurance.checks import present_offset, record_check, void_check
from instruments.assurance.models import Check, CheckDrift
from instruments.assurance.studies.record import record_study, withdraw_study
from instruments.register.characteristics import known_on
from instruments.register.equipment import update_instrument
from instruments.register.records import void_record
from tests.instruments.assurance.histories import PER_MK, check, half_yearly, r_at
from tests.support import builders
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

pytestmark = pytest.mark.usefixtures("lab")


def result(recorded):
    return CheckDrift.objects.get(of=recorded)


def published(instrument, name):
    return [found.value for found in known_on(instrument, name, date.max)]


def test_a_check_is_compared_published_and_withdrawn():
    thermometer = sprt()
    recorded = check(thermometer, 1.2, u_ohm=0.1 * PER_MK * IPQ_R_TPW)
    assert result(recorded).u == pytest.approx(0.1 * 2**0.5, rel=1e-4)
    assert published(thermometer, "drift_mk") == [pytest.approx(1.2, abs=1e-4)]
    assert published(thermometer, "r_tpw_ohm") == [r_at(thermometer, 1.2)]

    with pytest.raises(ValidationError, match="Say why"):
        void_check(recorded, " ")
    void_check(recorded, "Wrong thermometer")
    assert published(thermometer, "drift_mk") == published(thermometer, "r_tpw_ohm") == []


@pytest.mark.parametrize(("certified_ma", "heating_mk"), [(0, 0), (1, 1.5), (2, 6)])
def test_two_currents_give_the_value_at_the_certificates(certified_ma, heating_mk):
    thermometer = sprt(current_ma=certified_ma)
    cold_ohm = r_at(thermometer, 0.4 - heating_mk)
    recorded = check(thermometer, 0.4 - heating_mk + 1.5, zero_current_ohm=cold_ohm)
    assert result(recorded).drift == pytest.approx(0.4, abs=1e-4)


def test_another_current_is_not_comparable_until_self_heating_is_known(work):
    thermometer, water, zinc = sprt(current_ma=0), cell(), cell("Zn")
    recorded = check(thermometer, 6.5, current_ma=2, cell=water)
    work()
    assert "2 mA and the certificate at 0 mA" in result(recorded).not_comparable_because
    assert published(thermometer, "drift_mk") == []

    readings = [
        {"cell": where, "current_ma": ma, "resistance_ohm": r_ohm, "u_ohm": 1e-6}
        for ma in (1, 2)
        for where, r_ohm in [(water, r_at(thermometer, 1.5 * ma**2)), (zinc, 65.04 + 8e-5 * ma**2)]
    ]
    study = record_study(
        "self-heating", instrument=thermometer, measured_on=days_ago(0), readings=readings
    )
    work()
    assert result(recorded).drift == pytest.approx(0.5, abs=2e-4)

    withdraw_study(study, "Another thermometer's")
    work()
    assert published(thermometer, "drift_mk") == []


def test_an_uncorrected_value_gets_the_cells_corrections_as_they_stand(work):
    thermometer, deep = sprt(), cell(immersion_depth_m=0.25, offset_mk=-0.05)
    corrected = check(thermometer, 0, is_corrected=False, cell=deep)
    assert result(corrected).drift == pytest.approx(0.1825 + 0.05, abs=1e-4)
    assert result(check(thermometer, 0, ago=1, is_corrected=False)).drift is None

    void_record(deep.current_record, "The sign was mistyped")
    certify(deep, offset_mk=0.05, expanded_u_mk=0.2)
    work()
    assert published(thermometer, "drift_mk") == [pytest.approx(0.1825 - 0.05, abs=1e-4)]

    update_instrument(deep, immersion_depth_m=None)
    work()
    assert "no immersion depth" in result(corrected).not_comparable_because


def test_gallium_typed_as_w_or_as_two_resistances():
    thermometer, wr, wr_per_mk = sprt(), 1.11813889, 3.9524e-6
    w = wr - 0.00012134 * (wr - 1) - 9.919e-6 * (wr - 1) ** 2 + wr_per_mk
    typed = record_check(thermometer, days_ago(9), w_ga=w, current_ma=1)
    assert result(typed).drift == pytest.approx(1, abs=0.002)

    in_cell = check(thermometer, 0, ago=1, resistance_ohm=w * r_at(thermometer, 2), cell=cell("Ga"))
    assert "needs a TPW check" in result(in_cell).not_comparable_because
    check(thermometer, 2)
    assert result(in_cell).drift == pytest.approx(1, abs=0.002)


def test_a_resistor_is_held_to_its_predicted_value():
    standard = resistor(100, days_ago(1461), alpha_ppm_per_k=2, drift_ppm_per_year=0.05)
    # 0.2 of drift in four years, 1.0 for half a kelvin, and 0.3 that nothing explains.
    record_check(standard, days_ago(0), resistance_ohm=100.00015, temperature_c=23.5)
    assert published(standard, "drift_ppm") == [pytest.approx(0.3)]

    without_alpha = record_check(resistor(), days_ago(0), resistance_ohm=25, temperature_c=20)
    assert "Enter the resistor's α" in result(without_alpha).not_comparable_because


def test_a_cell_is_held_to_its_certified_offset():
    water = cell(offset_mk=-0.03)
    record_check(water, days_ago(0), offset_mk=-0.1, cell=cell())
    assert published(water, "drift_mk") == [pytest.approx(-0.07)]


def test_an_industrial_prt_is_held_to_its_r0():
    prt = register("prt", nominal_ohm=100)
    certify(prt, r0_ohm=100, cvd_a=3.9083e-3, cvd_b=-5.775e-7, current_ma=1, expanded_u_mk=20)
    recorded = record_check(prt, days_ago(0), resistance_ohm=100.00469, current_ma=1)
    assert result(recorded).drift == pytest.approx(2, abs=0.001)


def test_a_certificate_entered_later_takes_over_the_checks_since_its_date(work):
    thermometer = sprt(days_ago(400))
    before, after = check(thermometer, 1, ago=60), check(thermometer, 1.2, ago=10)
    values = {"coefficients": {"TPW-Zn": {"a": -1e-4, "b": -1e-5}}, "expanded_u_mk": 2}
    certify(thermometer, days_ago(30), r_tpw_ohm=r_at(thermometer, 1.1), current_ma=1, **values)
    work()
    assert [result(before).drift, result(after).drift] == pytest.approx([1, 0.1], abs=1e-4)
    assert published(thermometer, "drift_mk") == pytest.approx([0.1, 1], abs=1e-4)


def test_a_bad_check_is_refused_and_not_kept():
    thermometer = sprt()
    check(thermometer, 0)
    for values, cause in [
        ({"current_ma": None}, "needed for the kind"),
        ({"resistance_ohm": None}, "either a resistance or W"),
        ({"resistance_ohm": 2.53}, "far from the 25.5 Ω"),
        ({"resistance_ohm": float("nan")}, "finite"),
        ({"offset_mk": 1.0}, "does not apply"),
        ({"current_ma": 1e-200, "zero_current_ohm": 25.3}, "in milliamperes"),
        ({"ago": -1}, "in the future"),
        ({}, "recorded already"),
    ]:
        with pytest.raises(ValidationError, match=cause):
            check(thermometer, 0, **values)
    assert Check.objects.count() == 1


def test_the_wrong_equipment_is_refused():
    with pytest.raises(ValidationError, match="TPW cell or a gallium"):
        check(sprt(), 0, cell=cell("Sn"))
    with pytest.raises(ValidationError, match="Only SPRTs"):
        record_check(bridge(), days_ago(0), resistance_ohm=25)


def test_the_last_good_check_and_the_present_offset():
    thermometer = sprt(days_ago(728))
    assert present_offset(thermometer) is None
    checks = half_yearly(thermometer, [0.1, 0.2, 25.3, 25.4])
    offset = present_offset(thermometer)
    assert (offset.last_good, offset.good_on, offset.latest) == (
        checks[1],
        days_ago(364),
        checks[3],
    )
    assert offset.is_past_limit and offset.drift == pytest.approx(25.4, abs=1e-3)

    never_good = sprt(days_ago(100))
    check(never_good, -9)
    assert present_offset(never_good).good_on == days_ago(100)


def test_a_check_quarantines_though_its_instrument_was_edited_since(lab, work):
    thermometer = builders.sprt()
    values = {"resistance_ohm": builders.IPQ_R_TPW + 1e-3, "current_ma": 1, "is_corrected": True}
    record_check(thermometer, builders.days_ago(1), **values)  # 10 mK
    update_instrument(thermometer, nominal_ohm=28)
    work()
    thermometer.refresh_from_db()
    assert thermometer.status == "quarantined"
