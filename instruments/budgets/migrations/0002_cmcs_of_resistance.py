import django.core.validators
from django.db import migrations, models

import instruments.engine.method
import labcal.web.validators


class Migration(migrations.Migration):
    dependencies = [
        ("budgets", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="cmc",
            name="expanded_u_ppm",
            field=models.FloatField(
                blank=True,
                null=True,
                validators=[labcal.web.validators.positive],
                verbose_name="relative U (10⁻⁶)",
            ),
        ),
        migrations.AddField(
            model_name="cmc",
            name="high_ohm",
            field=models.FloatField(
                blank=True,
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(1e-06),
                    django.core.validators.MaxValueValidator(1000000.0),
                ],
                verbose_name="to (Ω)",
            ),
        ),
        migrations.AddField(
            model_name="cmc",
            name="low_ohm",
            field=models.FloatField(
                blank=True,
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(1e-06),
                    django.core.validators.MaxValueValidator(1000000.0),
                ],
                verbose_name="nominal value from (Ω)",
            ),
        ),
        migrations.AlterField(
            model_name="cmc",
            name="expanded_u_mk",
            field=models.FloatField(
                blank=True,
                help_text="The value, the start of a range, or a.",
                null=True,
                validators=[labcal.web.validators.positive],
                verbose_name="U (mK)",
            ),
        ),
        migrations.AlterField(
            model_name="cmc",
            name="item",
            field=models.CharField(
                choices=[
                    ("sprt", "SPRT"),
                    ("platinum", "Platinum resistance thermometer"),
                    ("thermocouple", "Noble-metal thermocouple"),
                    ("thermometer", "Contact thermometer"),
                    ("cell", "Fixed-point cell"),
                    ("resistor", "Standard resistor"),
                ],
                max_length=20,
                verbose_name="instrument",
            ),
        ),
        migrations.AlterField(
            model_name="cmc",
            name="method",
            field=models.CharField(choices=instruments.engine.method.method_labels, max_length=20),
        ),
        migrations.AlterField(
            model_name="template",
            name="method",
            field=models.CharField(choices=instruments.engine.method.method_labels, max_length=20),
        ),
    ]
