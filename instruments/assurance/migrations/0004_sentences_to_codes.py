"""Turns the sentences that 0.1.0 stored into codes. The copies of them here never change."""

import re
from typing import Any

from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

SERIES = "Its series needs attention. "
CHANGE = "under “Change equipment”"
UNCORRECTABLE = "so readings in it cannot be corrected. Edit the cell."

# The first that fits is taken, so each list ends with those that keep any text as it stands.
HOLDS = {
    "outdated_reduction": f"{SERIES}Its equipment's records have changed. Reduce it again {CHANGE}, or all checks that this holds back at once, on the instrument's page.",
    "not_in_ohms": f"{SERIES}The series is not in ohms. Name its standard resistor {CHANGE}.",
    "needs_a_look": f"{SERIES}Its curve needs a look. Set or confirm its window first.",
    "no_cell": f"{SERIES}The series names no cell. Choose one {CHANGE}.",
    "no_current": f"{SERIES}The series has no measuring current. Enter it {CHANGE}.",
    "no_depth_or_pressure": f"<cell> has no immersion depth and no gas pressure, {UNCORRECTABLE}",
    "no_depth": f"<cell> has no immersion depth, {UNCORRECTABLE}",
    "no_pressure": f"<cell> has no gas pressure, {UNCORRECTABLE}",
    "series_refused": f"{SERIES}<text>",
    "other": "<text>",
}
MISMATCHES = {
    "no_calibration": "The instrument had no calibration on that day.",
    "no_certified_r_tpw": "Certificate <certificate> gives neither R(TPW) nor R₀.",
    "no_certified_gallium": "Certificate <certificate> does not reach the gallium point.",
    "no_certified_current": "Certificate <certificate> states no measuring current.",
    "uncorrected": "The value is not corrected for the cell, and names none.",
    "other_current": "It is at <measured_ma> mA and the certificate at <certified_ma> mA. Measure at two currents, or study the thermometer's self-heating.",
    "w_uncorrected": "W(Ga) is not corrected for its two cells.",
    "w_at_other_current": "W(Ga) is not at the certificate's current. Enter the two resistances instead.",
    "no_tpw_check": "W(Ga) needs a TPW check within <days> days.",
    "no_temperature": "The resistor's temperature is not known.",
    "no_alpha": "It is at <measured_c> °C and the certificate at <certified_c> °C. Enter the resistor's α.",
    "not_calculable": "<text>",
}
VOIDINGS = {
    "superseded": "A newer reading of its file superseded its series.",
    "other_instrument": "Its series belongs to another instrument.",
}
WORDS = ("cell", "certificate", "text")  # any other parameter is a number
NUMBER = r"-?\d+(?:\.\d+)?(?:e[-+]\d+)?"


def pattern_of(sentence: str) -> str:
    def group(parameter: re.Match[str]) -> str:
        name = parameter[1]
        return f"(?P<{name}>{'.+' if name in WORDS else NUMBER})"

    return re.sub(r"<(\w+)>", group, re.escape(sentence))


def code_and_parameters(text: str, sentences: dict[str, str]) -> tuple[str, dict[str, Any] | None]:
    for code, sentence in sentences.items():
        if match := re.fullmatch(pattern_of(sentence), text, re.DOTALL):
            parameters = {
                name: value if name in WORDS else float(value)
                for name, value in match.groupdict().items()
            }
            return code, parameters or None
    raise AssertionError("The last sentence fits any text.")


def to_codes(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    checks = apps.get_model("assurance", "Check").objects
    drifts = apps.get_model("assurance", "CheckDrift").objects

    for pk, text in list(checks.exclude(held_because="").values_list("pk", "held_because")):
        code, parameters = code_and_parameters(text, HOLDS)
        checks.filter(pk=pk).update(held_because=code, held_parameters=parameters)

    # A held check's drift repeats its hold. With any other code it would be published again.
    not_comparable = drifts.exclude(not_comparable_code="")
    for pk, text, is_held in list(
        not_comparable.values_list("pk", "not_comparable_code", "of__held_because")
    ):
        code, parameters = code_and_parameters(text, HOLDS if is_held else MISMATCHES)
        drifts.filter(pk=pk).update(not_comparable_code=code, not_comparable_parameters=parameters)

    checks.exclude(void_reason="").update(void_code="by_a_person")
    for code, sentence in VOIDINGS.items():
        checks.filter(void_reason=sentence, series__isnull=False).update(void_code=code)


class Migration(migrations.Migration):
    dependencies = [("assurance", "0003_reason_codes")]

    operations = [migrations.RunPython(to_codes)]
