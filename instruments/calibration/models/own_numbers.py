"""Columns for the numbers that only one method asks for.

Being real columns, they need no code of their own in forms, the API, the change log or a copy.
"""

from collections.abc import Sequence

from django.db import models

from instruments.engine.method import Number, methods
from labcal.web.columns import optional_number
from labcal.web.validators import between

OWN_OPTIONS = {each.name: each for method in methods().values() for each in method.own_options}
OWN_VALUES = {each.name: each for method in methods().values() for each in method.own_values}


def add_columns(model: type[models.Model], numbers: dict[str, Number]) -> None:
    for each in numbers.values():
        column = optional_number(
            each.label, *between(each.low, each.high), help_text=each.help_text
        )
        column.contribute_to_class(model, each.name)


def of_other_methods(
    record: models.Model, every: dict[str, Number], own: Sequence[Number]
) -> dict[str, str]:
    """By field, a refusal for each such number that the record has."""
    others = every.keys() - {each.name for each in own}
    given = (name for name in others if getattr(record, name) is not None)
    return dict.fromkeys(given, "This method does not take it.")
