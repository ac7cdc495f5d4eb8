import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("files", "0001_initial"),
        ("jobs", "0001_initial"),
        ("spreadsheets", "0002_moved_job"),
    ]

    operations = [
        migrations.AddField(
            model_name="spreadsheetimport",
            name="words",
            field=models.JSONField(
                blank=True,
                default=dict,
                help_text="By topic and word, what a person says that it means.",
            ),
        ),
        migrations.CreateModel(
            name="CertificateImport",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("received_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "entries",
                    models.JSONField(help_text="Each file's `number`, `path` and `instrument`."),
                ),
                ("revision", models.PositiveIntegerField(default=1)),
                ("imported_at", models.DateTimeField(blank=True, null=True)),
                (
                    "file",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="files.storedfile",
                    ),
                ),
                (
                    "job",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="jobs.job",
                        verbose_name="job",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
    ]
