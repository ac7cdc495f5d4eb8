"""Neither a sentence nor the last bit of a float decides what a stored record means."""

import math
from importlib import import_module

import pytest
from django.db import connection
from django.db.migrations.loader import MigrationLoader

from instruments.acquisition.reduce import is_outdated, looks_like_bath_log
from instruments.acquisition.warning_codes import WarningCode
from tests.support.builders import days_ago, resistor, steady_log, upload

MIGRATION = "0003_codes_for_sentences"
# As 0.1.0 wrote them.
LOST = "Not carried over from the earlier series: window (“Door”). Set again what still applies."
CARRIED = "Carried over from the earlier series: excluded readings (“Door”)."
WARNINGS = {
    "The readings have more than one flat part. Check the curve and choose the window.": (
        "several_flat_parts"
    ),
    "With this R(TPW) the readings are off the scale, so nothing is shown in mK.": "curve",
    "Cell C1 had no certificate on 2026-03-04, so no offset.": "no_cell_certificate",
    "Bridge B1 had no certificate on 2026-03-04, so its ratios are not corrected.": (
        "no_bridge_certificate"
    ),
    "R1 has no α, so its temperature is not corrected for.": "resistor_not_corrected",
    "R1 has no drift rate, so none is corrected for.": "resistor_not_corrected",
}


def test_the_sentences_of_0_1_0_become_codes(lab):
    reasons = ["Carried over: Door", "Door", ""]
    stored = [upload(steady_log(25.5 + n, days_ago(1))).current_series[0] for n in range(3)]
    apps = MigrationLoader(connection).project_state(("acquisition", MIGRATION)).apps
    for series, reason in zip(stored, reasons, strict=True):
        apps.get_model("acquisition", "Series").objects.filter(pk=series.pk).update(
            reason=reason, warnings=[CARRIED, LOST]
        )
        apps.get_model("acquisition", "Reduction").objects.filter(series=series.pk).update(
            reason=reason, warnings=list(WARNINGS), is_trusted=False
        )

    import_module(f"instruments.acquisition.migrations.{MIGRATION}").add_codes(apps, None)

    for series in stored:
        series.refresh_from_db()
        assert (series.warnings, series.not_carried_over) == ([CARRIED, LOST], [LOST])
        assert series.reduction.warning_codes == list(WARNINGS.values())
    assert [series.reason for series in stored] == reasons
    assert [series.carried_reason for series in stored] == ["Door", "", ""]
    assert [series.reduction.needs_a_look for series in stored] == [True, False, True]

    untouched = stored[2].reduction
    untouched.warnings = ["In other words"] * len(WARNINGS)
    assert looks_like_bath_log(stored[2], untouched)
    assert untouched.warnings_of(WarningCode.CURVE) == ["In other words"]


@pytest.mark.parametrize(
    ("temperature_c", "outdated"), [(math.nextafter(23.1, 24), False), (23.100001, True)]
)
def test_a_last_bit_does_not_outdate_a_reduction(lab, temperature_c, outdated):
    log = steady_log(1.02, days_ago(1), "ratio")
    standard = resistor(alpha_ppm_per_k=1)
    (series,) = upload(log, resistor=standard, resistor_temperature_c=23.1).current_series
    series.reduction.conditions["resistor"]["temperature_c"] = temperature_c
    assert is_outdated(series.reduction) == outdated
