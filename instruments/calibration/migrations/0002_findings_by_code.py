"""Accepted deviations and open problems get a code, parameters and a link in place of a sentence."""

import re
from typing import Any

from django.db import migrations, models

from instruments.engine.release_0_1_0 import link_of

DAY = r"\d{4}-\d\d-\d\d"
# By code, the sentences of 0.1.0 that a reviewer could accept, and that of a budget's empty row.
SENTENCES = {
    "not_in_service": rf"(?P<name>.+) was used although its status was “(?P<status>[^”]+)” on (?P<day>{DAY})\.",
    "not_calibrated": rf"(?P<name>.+) was used although it had no calibration on (?P<day>{DAY})\.",
    "overdue": rf"(?P<name>.+) was used although its calibration was due on (?P<due_on>{DAY})\.",
    "out_of_range": r"(?P<name>.+) was used at (?P<t_c>-?\d+) °C, (?P<side>below|above) its range's end of (?P<end_c>\S+) °C\.",
    "resistor_check_held": rf"(?P<name>.+) was used without its latest drift, because its check of (?P<checked_on>{DAY}) is held back\.",
    "tpw_check_held": rf"(?P<name>.+) was used with an earlier R\(TPW\), because its TPW check of (?P<checked_on>{DAY}) is held back\.",
    "stability_unknown": r"Its stability is unknown: R\(TPW\) before the anneal is missing\.",
    "not_stable": r"It is not stable: R\(TPW\) changed by (?P<change_ppm>\S+) × 10⁻⁶ in (?:its one cycle|the last of (?P<anneals>\d+) cycles), more than (?P<limit_ppm>\S+) × 10⁻⁶\.",
    "too_many_anneals": r"It is not stable: it needed more than (?P<most>\d+) cycles\.",
    "row_without_value": r"“(?P<row>.+)” has no value at (?P<places>.+?)\. (?P<cause>.+)",
}
READERS: dict[str, Any] = {
    "status": {"Away": "away", "Quarantined": "quarantined", "Retired": "retired"}.get,
    "anneals": lambda count: int(count or 1),
    **dict.fromkeys(("t_c", "most"), int),
    **dict.fromkeys(("end_c", "change_ppm", "limit_ppm"), float),
}
KINDS = {
    "sprt": "SPRT",
    "prt": "PRT",
    "thermocouple": "Thermocouple",
    "thermometer": "Direct-reading thermometer",
    "resistor": "Standard resistor",
    "bridge": "Bridge",
    "bath": "Bath",
    "furnace": "Furnace",
}


def recognised(sentence: str) -> tuple[str, dict[str, Any]]:
    for code, pattern in SENTENCES.items():
        if match := re.fullmatch(pattern, sentence, re.DOTALL):
            return code, {n: READERS.get(n, str)(text) for n, text in match.groupdict().items()}
    return "as_written", {}


def instruments_by_name(apps: Any) -> dict[str, set[int]]:
    by_name: dict[str, set[int]] = {}
    rows = apps.get_model("register", "Instrument").objects
    for pk, kind, point, serial in rows.values_list("pk", "kind", "fixed_point", "serial"):
        by_name.setdefault(f"{KINDS.get(kind, f'{point} cell')} {serial}", set()).add(pk)
    return by_name


def used_by(apps: Any, calibration_id: int) -> set[int]:
    """The standards that a calibration names anywhere, to tell apart two with the same name."""
    in_runs = {"items__calibration": calibration_id}
    electrics = ("resistor", "bridge")
    rows = [
        *apps.get_model("calibration", "Measurement")
        .objects.filter(calibration=calibration_id)
        .values_list(
            *("cell", *electrics), *(f"series__{n}" for n in ("instrument", "cell", *electrics))
        ),
        *apps.get_model("calibration", "Run")
        .objects.filter(**in_runs)
        .values_list(
            *("medium", "references__instrument", *electrics),
            *(f"set_points__readings__reduction__{name}" for name in electrics),
        ),
    ]
    return {pk for row in rows for pk in row}


def give_codes(apps: Any, editor: Any) -> None:
    by_name, deviations = instruments_by_name(apps), apps.get_model("calibration", "Deviation")
    for each in list(deviations.objects.all()):
        each.code, each.parameters = recognised(each.finding)
        named = by_name.get(each.parameters.get("name", ""), set())
        if len(named) > 1:
            named = named & used_by(apps, each.calibration_id)
        # With no one standard of that name it accepts nothing, and a reviewer is asked again.
        each.link = f"register.instrument:{min(named)}" if len(named) == 1 else ""
        each.save()

    calibrations = apps.get_model("calibration", "Calibration").objects
    for pk, problems in list(calibrations.exclude(problems=[]).values_list("pk", "problems")):
        findings = []
        for problem in problems:
            code, parameters = recognised(problem["text"])
            findings.append(
                {
                    "code": code,
                    "weight": "block" if problem["kind"] == "standard" else problem["kind"],
                    "parameters": parameters,
                    "link": link_of(problem["url"]),
                    "text": problem["text"],
                }
            )
        calibrations.filter(pk=pk).update(problems=findings)


class Migration(migrations.Migration):
    dependencies = [("calibration", "0001_initial"), ("register", "0002_held_resistor_check")]

    operations = [
        migrations.AddField(
            model_name="deviation",
            name="code",
            field=models.CharField(default="", editable=False, max_length=50),
            preserve_default=False,
        ),
        migrations.AddField(
            model_name="deviation",
            name="link",
            field=models.CharField(blank=True, editable=False, max_length=100),
        ),
        migrations.AddField(
            model_name="deviation",
            name="parameters",
            field=models.JSONField(blank=True, default=dict, editable=False),
        ),
        migrations.AlterField(
            model_name="deviation",
            name="finding",
            field=models.TextField(help_text="The sentence that the reviewer saw."),
        ),
        migrations.RunPython(give_codes),
    ]
