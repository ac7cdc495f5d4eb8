from typing import Any

from django.db import migrations, models

# The sentences by which 0.1.0 told these things apart.
CARRIED = "Carried over: "
LOST = "Not carried over from the earlier series: "
SEVERAL_FLAT_PARTS = (
    "The readings have more than one flat part. Check the curve and choose the window."
)
CODES_BY_ENDING = {
    ", so no offset.": "no_cell_certificate",
    ", so its ratios are not corrected.": "no_bridge_certificate",
    " has no α, so its temperature is not corrected for.": "resistor_not_corrected",
    " has no drift rate, so none is corrected for.": "resistor_not_corrected",
}


def code_of(warning: str) -> str:
    if warning == SEVERAL_FLAT_PARTS:
        return "several_flat_parts"
    return next((code for end, code in CODES_BY_ENDING.items() if warning.endswith(end)), "curve")


def add_codes(apps: Any, _: Any) -> None:
    series = apps.get_model("acquisition", "Series").objects
    for pk, reason, warnings in list(series.values_list("pk", "reason", "warnings")):
        carried = reason.removeprefix(CARRIED) if reason.startswith(CARRIED) else ""
        losses = [text for text in warnings if text.startswith(LOST)]
        if carried or losses:
            series.filter(pk=pk).update(carried_reason=carried, not_carried_over=losses)
    reductions = apps.get_model("acquisition", "Reduction").objects
    for pk, reason, warnings in list(reductions.values_list("pk", "reason", "warnings")):
        is_own = bool(reason) and not reason.startswith(CARRIED)
        if is_own or warnings:
            codes = [code_of(text) for text in warnings]
            reductions.filter(pk=pk).update(has_own_reason=is_own, warning_codes=codes)


class Migration(migrations.Migration):
    dependencies = [("acquisition", "0002_file_name")]

    operations = [
        migrations.AddField(
            "series",
            "carried_reason",
            models.CharField(
                blank=True, help_text="As it was given, if for a superseded series.", max_length=500
            ),
        ),
        migrations.AddField(
            "series",
            "not_carried_over",
            models.JSONField(
                blank=True,
                default=list,
                help_text="Those of the warnings that tell of a lost setting.",
            ),
        ),
        migrations.AddField(
            "reduction",
            "has_own_reason",
            models.BooleanField(
                default=False,
                help_text="The reason was given for this series, and not carried over.",
            ),
        ),
        migrations.AddField(
            "reduction",
            "warning_codes",
            models.JSONField(blank=True, default=list, help_text="One for each warning."),
        ),
        migrations.RunPython(add_codes, migrations.RunPython.noop),
    ]
