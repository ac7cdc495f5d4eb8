from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [
        ("register", "0002_held_resistor_check"),
    ]

    operations = [
        migrations.RemoveField(
            model_name="characteristic",
            name="source_url",
        ),
    ]
