import django.core.validators
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("register", "0003_no_source_url"),
    ]

    operations = [
        migrations.AddField(
            model_name="instrument",
            name="coefficients_at_c",
            field=models.FloatField(
                blank=True,
                help_text="If empty, at the reference temperature of whichever certificate is in force.",
                null=True,
                validators=[
                    django.core.validators.MinValueValidator(0),
                    django.core.validators.MaxValueValidator(60),
                ],
                verbose_name="α and β hold at (°C)",
            ),
        ),
        migrations.AddConstraint(
            model_name="instrument",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("coefficients_at_c__isnull", True),
                    ("kind__in", ("resistor",)),
                    _connector="OR",
                ),
                name="coefficients_at_c_by_kind",
            ),
        ),
    ]
