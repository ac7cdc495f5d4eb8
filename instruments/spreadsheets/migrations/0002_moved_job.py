from django.db import migrations

from labcal.jobs.renaming import rename_operations


class Migration(migrations.Migration):
    dependencies = [("spreadsheets", "0001_initial"), ("jobs", "0001_initial")]

    operations = [
        rename_operations(
            {
                "instruments.overview.spreadsheets.importing.run_import": "instruments.spreadsheets.importing.run_import"
            }
        )
    ]
