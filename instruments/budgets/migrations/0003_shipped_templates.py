from typing import Any

from django.db import migrations, models

# By method, the names under which 0.1.0 installed its templates.
NAMES = {
    "fixed_point": "Fixed points",
    "comparison": "Comparison",
    "thermocouple": "Thermocouple at fixed points",
    "cell_comparison": "Cell against cell",
}


def mark_shipped(apps: Any, editor: Any) -> None:
    templates = apps.get_model("budgets", "Template").objects
    for method, name in NAMES.items():
        templates.filter(method=method, name=name, version=1).update(is_shipped=True)


class Migration(migrations.Migration):
    dependencies = [("budgets", "0002_cmcs_of_resistance")]

    operations = [
        migrations.AddField(
            model_name="template",
            name="is_shipped",
            field=models.BooleanField(
                default=False, editable=False, verbose_name="it came with LabCal"
            ),
        ),
        migrations.RunPython(mark_shipped),
    ]
