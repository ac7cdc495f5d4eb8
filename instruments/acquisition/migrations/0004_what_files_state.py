from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("acquisition", "0003_codes_for_sentences")]

    operations = [
        migrations.AddField(
            "profile",
            "statements",
            models.JSONField(
                blank=True,
                default=dict,
                help_text="The confirmed file's units, further headings and zones.",
            ),
        ),
        migrations.AddField(
            "profile",
            "follows_serials",
            models.JSONField(
                blank=True,
                default=dict,
                help_text="By channel: whether the serial in its heading was right.",
            ),
        ),
        migrations.AddField(
            "series",
            "most_rows_lost",
            models.TextField(blank=True, help_text="Says so if most of its rows gave no reading."),
        ),
    ]
