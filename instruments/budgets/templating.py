"""Saving budget templates, and reading one without a calibration."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet

from instruments.budgets.models import Template, TemplateRow
from instruments.engine.filling import Filled, combine, fill_rows
from its90 import BudgetError
from labcal.audit.actor import responsible_actor
from labcal.audit.in_bulk import save_new
from labcal.jobs.queue import announce
from labcal.web.refusals import by_row, refusing

MOST_ROWS = 200


def latest_templates() -> QuerySet[Template]:
    newer = Template.objects.filter(name=OuterRef("name"), version__gt=OuterRef("version"))
    return Template.objects.filter(~Exists(newer))


def _check_row(row: TemplateRow, earlier: Sequence[TemplateRow]) -> None:
    """All rows of a template are saved together, so this needs no query."""
    row.clean_fields(["template"])
    row.clean()
    for other in (each for each in earlier if each.name == row.name):
        if other.at == row.at:
            raise ValidationError("This quantity is there twice for the same place.")
        if other.spec.manner != row.spec.manner:  # one value may be typed for all its places
            raise ValidationError(
                "A repeated quantity keeps its unit, its distribution and “already standard”."
            )


@transaction.atomic
def save_template(
    rows: Sequence[Mapping[str, Any]], follows: Template | None = None, **details: Any
) -> Template:
    """A new template or, under the name of the one that it `follows`, that one's next version."""
    template = Template(made_by=responsible_actor(), **details)
    if follows and follows.name == template.name:
        if not latest_templates().filter(pk=follows.locked().pk).exists():
            raise ValidationError("Somebody has saved a newer version. Open that one and edit it.")
        if follows.method != template.method:
            raise ValidationError({"method": "A new version keeps the method. Choose a new name."})
        template.version = follows.version + 1
    if not 0 < len(rows) <= MOST_ROWS:
        raise ValidationError({"rows": f"A template has from 1 to {MOST_ROWS} rows."})
    template.store()
    stored: list[TemplateRow] = []
    for number, values in enumerate(rows, 1):
        row = TemplateRow(template=template, **values)
        with by_row("rows", f"Row {number}"):
            _check_row(row, stored)
        stored.append(row)
    save_new(stored)
    if template.version > 1:
        announce("template changed", template)
    return template


def typed_budget(template: Template, at: float) -> Filled:
    """The budget that its typed values give on their own, at this place in a CMC's range."""
    method = template.method_in_use
    with refusing():
        place = method.place_without_item(at, template.specs)
        left_out = method.sources_needing_an_item(place)
        rows, missing = fill_rows(template.specs, place, not_applicable=left_out)
        if missing:
            names = "; ".join(spec.name for spec in missing)
            where = place.point or f"{at:g} {method.measurand.range_unit}"
            raise BudgetError(f"At {where} these rows have no typed value: {names}.")
        return combine(rows, method.measurand)
