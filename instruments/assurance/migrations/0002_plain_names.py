import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("assurance", "0001_initial")]

    # Neither model is audited, so no entry of the change log names them.
    operations = [
        migrations.RenameModel("Comparison", "CheckDrift"),
        migrations.RenameModel("Standing", "DriftStatus"),
        migrations.AlterField(
            "CheckDrift",
            "of",
            models.OneToOneField(
                on_delete=django.db.models.deletion.CASCADE,
                primary_key=True,
                related_name="check_drift",
                serialize=False,
                to="assurance.check",
            ),
        ),
        migrations.AlterField(
            "DriftStatus",
            "instrument",
            models.OneToOneField(
                on_delete=django.db.models.deletion.CASCADE,
                primary_key=True,
                related_name="drift_status",
                serialize=False,
                to="register.instrument",
            ),
        ),
    ]
