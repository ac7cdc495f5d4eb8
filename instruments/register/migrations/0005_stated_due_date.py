from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("register", "0004_coefficients_at"),
    ]

    operations = [
        migrations.AddField(
            model_name="instrument",
            name="stated_due_on",
            field=models.DateField(
                blank=True,
                help_text="Until a certificate is entered, it stands in place of the interval's due date.",
                null=True,
                verbose_name="due date as stated",
            ),
        ),
    ]
