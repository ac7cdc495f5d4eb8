"""A stored job names its function, so a function that moves needs a migration."""

from collections.abc import Mapping

from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor


def rename_operations(new_names: Mapping[str, str]) -> migrations.RunPython:
    """`new_names` maps old dotted names to new ones. The migration must depend on `jobs`."""

    def rename(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
        jobs = apps.get_model("jobs", "Job").objects
        for old, new in new_names.items():
            jobs.filter(operation=old).update(operation=new)

    return migrations.RunPython(rename)
