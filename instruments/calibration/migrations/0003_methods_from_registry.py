from django.db import migrations, models

import instruments.engine.method


class Migration(migrations.Migration):
    dependencies = [
        ("calibration", "0002_findings_by_code"),
    ]

    operations = [
        migrations.AlterField(
            model_name="calibration",
            name="method",
            field=models.CharField(choices=instruments.engine.method.method_labels, max_length=20),
        ),
    ]
