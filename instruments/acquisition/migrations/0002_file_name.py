from typing import Any

from django.db import migrations, models


def copy_names(apps: Any, _: Any) -> None:
    files = apps.get_model("files", "StoredFile").objects.filter(pk=models.OuterRef("file"))
    uploads = apps.get_model("acquisition", "Acquisition").objects
    uploads.update(file_name=models.Subquery(files.values("name")))


class Migration(migrations.Migration):
    dependencies = [("acquisition", "0001_initial")]

    operations = [
        migrations.AddField(
            model_name="acquisition",
            name="file_name",
            field=models.CharField(default="", editable=False, max_length=255),
            preserve_default=False,
        ),
        migrations.AddIndex("acquisition", models.Index(fields=["file_name"], name="upload_name")),
        migrations.RunPython(copy_names, migrations.RunPython.noop),
    ]
