"""The base of all that a result stores as JSON.

The API and evidence bundles give out that JSON, so its names outlive those of the code. A field is
only ever added, and with a default that gives the earlier meaning.
"""

from collections.abc import Callable, Mapping
from dataclasses import fields
from functools import cache
from typing import Annotated, Any, ClassVar, Self, TypeVar, get_args, get_type_hints

from instruments.engine.measurands import MEASURANDS, TEMPERATURE
from its90 import Its90Error
from its90.reduction.plain import Plain

_NOT_COMPARED = "not compared"
_Value = TypeVar("_Value")
# A field, such as a label, that can differ between two results that state the same.
NotCompared = Annotated[_Value, _NOT_COMPARED]


class Stored(Plain):
    # By field, its name in JSON. {u} and {at} stand for the suffixes of the object's `measurand`,
    # so that no number is ever stored under the name of another unit.
    json_names: ClassVar[Mapping[str, str]] = {}
    # Properties that are written for programs that read the JSON, and are not read back.
    also_written: ClassVar[tuple[str, ...]] = ()

    def to_dict(self) -> dict[str, Any]:
        names = _json_names(self.json_names, getattr(self, "measurand", TEMPERATURE.name))
        data = {names.get(name, name): value for name, value in super().to_dict().items()}
        return data | {name: getattr(self, name) for name in self.also_written}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        names = _json_names(cls.json_names, str(data.get("measurand", TEMPERATURE.name)))
        in_code = {stored: name for name, stored in names.items()}
        return super().from_dict(
            {in_code.get(key, key): v for key, v in data.items() if key not in cls.also_written}
        )


def _json_names(names: Mapping[str, str], measurand: str) -> dict[str, str]:
    if measurand not in MEASURANDS:
        raise Its90Error(f"No result can be of the quantity {measurand}.")
    of = MEASURANDS[measurand]
    return {name: each.format(u=of.suffix, at=of.range_suffix) for name, each in names.items()}


def _compared_fields(kind: Any) -> list[str]:
    hints = get_type_hints(kind, include_extras=True)
    return [each.name for each in fields(kind) if _NOT_COMPARED not in get_args(hints[each.name])]


compared_fields: Callable[[type], list[str]] = cache(_compared_fields)
