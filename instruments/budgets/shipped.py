"""The templates that a laboratory starts with, one for each method.

They have no typed values: a figure that nobody here has examined must not reach a certificate. The
published examples show what such figures look like, and are added only when a reviewer asks.
"""

from collections.abc import Sequence
from typing import Any

from django.db import transaction

from instruments.budgets.models import Template
from instruments.budgets.templating import save_template
from instruments.engine.filling import RowSpec
from instruments.engine.method import Method, methods
from labcal.jobs.models import Job
from labcal.jobs.queue import enqueue
from labcal.laboratory.models import Laboratory


def _install(name: str, method: str, rows: Sequence[RowSpec], **details: Any) -> None:
    Laboratory.current().locked()
    if not Template.objects.filter(name=name).exists():
        save_template([row.to_dict() for row in rows], name=name, method=method, **details)


def _methods_without_template() -> list[Method]:
    """By the method's name, since its label may be reworded. A name that is taken is left alone."""
    templates = Template.objects.filter(version=1).values_list("method", "name", "is_shipped")
    served = {method for method, _, is_shipped in templates if is_shipped}
    taken = {name for _, name, _ in templates}
    return [m for m in methods().values() if m.name not in served and m.label not in taken]


@transaction.atomic
def install_shipped_templates(laboratory_id: int) -> None:
    notes = "Rows that no record fills need a typed value: here, once, or in each calibration."
    for method in _methods_without_template():
        _install(method.label, method.name, method.rows, notes=notes, is_shipped=True)


def notice_new_methods() -> None:
    """An upgrade can bring a method, whose template the laboratory then lacks."""
    if not _methods_without_template():
        return
    laboratory = Laboratory.objects.first()
    if laboratory and not Job.objects.of(install_shipped_templates, laboratory.pk).pending():
        enqueue(install_shipped_templates, laboratory)


def has_published_examples() -> bool:
    names = [each.name for method in methods().values() for each in method.published_budgets]
    return Template.objects.filter(name__in=names, version=1).count() == len(names)


@transaction.atomic
def add_published_examples() -> None:
    for method in methods().values():
        for each in method.published_budgets:
            notes = f"Its typed values are another laboratory's. Source: {each.source}"
            _install(each.name, method.name, each.rows, notes=notes)
