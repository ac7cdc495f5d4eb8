from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("assurance", "0002_plain_names")]

    # The next migration turns the stored sentences into codes. `held_because` keeps its name, so
    # that a check's history still shows the sentences in the change log.
    operations = [
        migrations.AlterField(
            "Check",
            "held_because",
            models.TextField(
                blank=True,
                choices=[
                    ("outdated_reduction", "its equipment's records have changed"),
                    ("not_in_ohms", "its series is not in ohms"),
                    ("needs_a_look", "its curve needs a look"),
                    ("no_cell", "its series names no cell"),
                    ("no_current", "its series has no measuring current"),
                    ("series_refused", "its series does not make a valid check"),
                    ("no_depth", "its cell has no immersion depth"),
                    ("no_pressure", "its cell has no gas pressure"),
                    ("no_depth_or_pressure", "its cell has no immersion depth or gas pressure"),
                    ("other", "another reason"),
                ],
                editable=False,
            ),
        ),
        migrations.AddField(
            "Check",
            "held_parameters",
            models.JSONField(
                blank=True, editable=False, null=True, verbose_name="details of the hold"
            ),
        ),
        migrations.AddField(
            "Check",
            "void_code",
            models.CharField(
                blank=True,
                choices=[
                    ("by_a_person", "by a person"),
                    ("superseded", "with its superseded series"),
                    ("other_instrument", "because its series is another instrument's"),
                ],
                editable=False,
                max_length=20,
                verbose_name="voided",
            ),
        ),
        migrations.RenameField("CheckDrift", "not_comparable_because", "not_comparable_code"),
        migrations.AddField(
            "CheckDrift", "not_comparable_parameters", models.JSONField(blank=True, null=True)
        ),
    ]
