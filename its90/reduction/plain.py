"""Inputs as plain JSON data and back, so that a stored reduction can be recomputed."""

import math
from collections.abc import Callable, Mapping
from dataclasses import MISSING, Field, fields
from functools import cache
from numbers import Integral, Real
from types import NoneType, UnionType
from typing import Any, ClassVar, Literal, Self, Union, get_args, get_origin, get_type_hints

from its90.checks import finite
from its90.errors import Its90Error


def _described(owner: Any) -> dict[str, tuple[Any, str]]:
    """By field, its annotation and its name in a refusal."""
    kinds = get_type_hints(owner)
    return {
        each.name: (kinds[each.name], f"{owner.__name__}.{each.name}") for each in fields(owner)
    }


_fields: Callable[[type], dict[str, tuple[Any, str]]] = cache(_described)


class Plain:
    """Base of the frozen input dataclasses: each field is checked against its annotation.

    Numbers become finite floats, lists become tuples and mappings become the nested dataclass,
    so an input read back from JSON equals the one that was stored.
    """

    __dataclass_fields__: ClassVar[dict[str, Field[Any]]]

    def __post_init__(self) -> None:
        for name, (kind, where) in _fields(type(self)).items():
            given = getattr(self, name)
            if (value := _converted(given, kind, where)) is not given:
                object.__setattr__(self, name, value)
        self._check()

    def _check(self) -> None:
        """Refuse values that have the right type but make no sense."""

    def to_dict(self) -> dict[str, Any]:
        """Every field, defaults included, ready for `json.dumps`."""
        return {name: _as_data(getattr(self, name)) for name in _fields(type(self))}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """The reverse of `to_dict`. An unknown name is refused, as it may be a misspelt one."""
        unknown = sorted(set(data) - _fields(cls).keys())
        if unknown:
            raise Its90Error(f"{cls.__name__} has no field called {', '.join(unknown)}.")
        for field in fields(cls):
            if field.default is field.default_factory is MISSING and field.name not in data:
                raise Its90Error(f"{cls.__name__}.{field.name} is missing.")
        return cls(**data)


def _as_data(value: Any) -> Any:
    if isinstance(value, Plain):
        return value.to_dict()
    if isinstance(value, tuple):
        return tuple(map(_as_data, value))
    return dict(value) if isinstance(value, dict) else value


@cache
def _parts(kind: Any) -> tuple[Any, tuple[Any, ...]]:
    return get_origin(kind), get_args(kind)


def _converted(value: Any, kind: Any, where: str) -> Any:
    if kind is Any or (type(value) is kind and (kind is not float or math.isfinite(value))):
        return value
    origin, options = _parts(kind)
    if origin in (Union, UnionType) and options[1] is NoneType:
        return None if value is None else _converted(value, options[0], where)
    if value is None:
        raise Its90Error(f"{where} is missing.")
    if origin is Literal:
        if value not in options:
            raise Its90Error(f"{where} must be one of {', '.join(options)}, not {value!r}.")
        return options[options.index(value)]
    if origin is tuple and isinstance(value, list | tuple):
        return tuple(_converted(item, options[0], where) for item in value)
    if origin is dict and isinstance(value, Mapping):
        return {name: _converted(item, options[1], where) for name, item in value.items()}
    if kind is float and isinstance(value, Real) and not isinstance(value, bool):
        return finite(float(value), where)
    if kind is int and isinstance(value, Integral) and not isinstance(value, bool):
        return int(value)
    if kind in (bool, str) and isinstance(value, kind):
        return value
    if origin is None and issubclass(kind, Plain):
        if isinstance(value, kind):
            return value
        if isinstance(value, Mapping):
            return kind.from_dict(value)
    raise Its90Error(f"{where} must be of type {kind.__name__}, not {value!r}.")
