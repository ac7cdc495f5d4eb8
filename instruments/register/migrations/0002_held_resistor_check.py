from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("register", "0001_initial"),
    ]

    operations = [
        migrations.AlterField(
            model_name="characteristic",
            name="name",
            field=models.CharField(
                choices=[
                    ("r_tpw_ohm", "R(TPW) at the certificate's current (Ω)"),
                    ("held_r_tpw_ohm", "R(TPW) of a check that is held back (Ω)"),
                    ("drift_mk", "Drift since the last calibration (mK)"),
                    ("drift_ppm", "Departure from the predicted value (10⁻⁶)"),
                    ("held_resistance_ohm", "Resistance of a check that is held back (Ω)"),
                    ("repeatability_mk", "Repeatability (standard uncertainty, mK)"),
                    ("reproducibility_mk", "Reproducibility (standard uncertainty, mK)"),
                    ("self_heating_mk_per_ma2", "Self-heating (mK/mA²)"),
                    ("ratio_error", "Largest error of a ratio"),
                    ("stability_mk", "Stability (half-range, mK)"),
                    ("radial_mk", "Radial non-uniformity (half-range, mK)"),
                    ("axial_mk", "Axial non-uniformity (half-range, mK)"),
                    ("heat_flow_mk", "Departure from the hydrostatic slope (mK)"),
                ],
                max_length=30,
            ),
        ),
    ]
