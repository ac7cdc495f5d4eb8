import django.core.validators
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("calibration", "0003_methods_from_registry"),
    ]

    operations = [
        migrations.AddField(
            model_name="calibration",
            name="reference_temperature_c",
            field=models.FloatField(
                blank=True,
                help_text="The certificate states R at this temperature.",
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(0),
                    django.core.validators.MaxValueValidator(60),
                ],
                verbose_name="reference temperature (°C)",
            ),
        ),
        migrations.AddField(
            model_name="measurement",
            name="item_temperature_c",
            field=models.FloatField(
                blank=True,
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(0),
                    django.core.validators.MaxValueValidator(60),
                ],
                verbose_name="item's temperature (°C)",
            ),
        ),
        migrations.AddField(
            model_name="measurement",
            name="ratio",
            field=models.FloatField(
                blank=True,
                help_text="As the bridge shows it.",
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(0.0001),
                    django.core.validators.MaxValueValidator(10000.0),
                ],
                verbose_name="ratio, item over standard",
            ),
        ),
        migrations.AddField(
            model_name="measurement",
            name="standard_temperature_c",
            field=models.FloatField(
                blank=True,
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(0),
                    django.core.validators.MaxValueValidator(60),
                ],
                verbose_name="standard's temperature (°C)",
            ),
        ),
        migrations.AddField(
            model_name="measurement",
            name="u_ratio",
            field=models.FloatField(
                blank=True,
                help_text="Repeats need none.",
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(1e-12),
                    django.core.validators.MaxValueValidator(0.01),
                ],
                verbose_name="type A uncertainty of the ratio",
            ),
        ),
    ]
