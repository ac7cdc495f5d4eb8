from datetime import timedelta

from instruments.assurance.changes_since import changes_since
from labcal.laboratory.models import today
from tests.support.builders import IPQ_COEFFICIENTS, IPQ_R_TPW, certify, days_ago, sprt


def test_each_change_to_a_standard_is_told_once_with_who_and_why(api, work):
    standard, other, technician = sprt(), sprt(), api("technician")
    record, route = standard.current_record, f"instruments/{standard.pk}/"
    before = len(changes_since(standard, today()))

    technician.patch(route, {"interval_months": 120, "reason": "Stable"})
    technician.patch(route, {"drift_limit_mk": 2, "location": "Shelf", "range_high_c": 660})
    technician.patch(f"instruments/{other.pk}/", {"interval_months": 60})
    api("administrator").patch("laboratory/", {"drift_limit_mk": 9})
    measured = {"checked_on": days_ago(3), "resistance_ohm": IPQ_R_TPW, "current_ma": 1}
    check = technician.post("checks/", {"instrument": standard.pk, **measured}).json()
    technician.post(f"checks/{check['id']}/void/", {"reason": "Warm mantle"})
    technician.post(f"calibration-records/{record.pk}/void/", {"reason": "Wrong date"})
    values = {"r_tpw_ohm": IPQ_R_TPW, "current_ma": 1, "expanded_u_mk": 2}
    number = {"certificate_number": record.certificate_number}
    again = certify(standard, days_ago(10), coefficients=IPQ_COEFFICIENTS, **values, **number)

    told = changes_since(standard, today())[before:]
    assert [each.what for each in told] == [
        "Its calibration interval was changed from 24 months to 120 months.",
        "Its highest temperature was changed from none to 660 °C.",
        "Its drift limit was changed from the laboratory's 3 mK to 2 mK.",
        "The laboratory's drift limit was changed from 3 mK to 9 mK.",
        f"Check of {standard.short_name} on {days_ago(3)} was voided.",
        f"Certificate {record} was voided.",
        f"Certificate {again} was entered as a correction of {record}.",
        f"Certificate {again} was entered in place of {record}. That puts off its due date.",
    ]
    assert [(each.who, each.reason, each.is_confirmed) for each in told[:6]] == [
        ("technician", "Stable", False),
        ("technician", "", None),
        ("technician", "", None),
        ("administrator", "", False),
        ("technician", "Warm mantle", None),
        ("technician", "Wrong date", None),
    ]
    assert changes_since(standard, today() + timedelta(days=1)) == []
