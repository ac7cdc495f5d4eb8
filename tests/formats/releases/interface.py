"""What programs and scripts are written against, besides the API. Run as a module, it prints that.

A parameter is `name`, `name=` with a default, `*name` or `**name`; `*` begins those by keyword.
"""

import argparse
import dataclasses
import enum
import inspect
import json
import pkgutil
from importlib import import_module

from labcal.cli import COMMANDS

Parameter = inspect.Parameter
# These have no `__all__` above them, and the manual sends its readers to them.
OPEN_MODULES = ["its90.conformity", "its90.set_points", "its90.reduction.simulate"]
PACKAGES = ["its90", "its90.drift", "its90.reduction", "its90.validation"]


def parameters_of(thing):
    if isinstance(thing, enum.EnumType):  # its parameters are Python's, and vary with it
        return None
    try:
        parameters = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):  # a constant, a property or an exception
        return None
    words = []
    for each in parameters:
        if each.kind == Parameter.KEYWORD_ONLY and not any(word[0] == "*" for word in words):
            words.append("*")
        stars = {Parameter.VAR_POSITIONAL: "*", Parameter.VAR_KEYWORD: "**"}.get(each.kind, "")
        words.append(stars + each.name + "=" * (each.default is not Parameter.empty))
    return " ".join(words)


def _public_names(module):
    return getattr(module, "__all__", None) or [
        name
        for name, value in vars(module).items()
        if not name.startswith("_")
        and (name.isupper() or getattr(value, "__module__", None) == module.__name__)
    ]


def _members(cls):
    ours = [base for base in cls.__mro__ if base.__module__.startswith(("its90", "instruments"))]
    names = {name for base in ours for name in vars(base)}
    fields = (
        [each.name for each in dataclasses.fields(cls)] if dataclasses.is_dataclass(cls) else []
    )
    return [name for name in {*names, *fields} if not name.startswith("_")]


def names():
    studies = pkgutil.iter_modules(import_module("its90.studies").__path__, "its90.studies.")
    modules = [*PACKAGES, *OPEN_MODULES, *(each.name for each in studies)]
    found = {}
    for module in map(import_module, [*modules, "instruments.acquisition.reading"]):
        for name in _public_names(module):
            thing = getattr(module, name)
            found[f"{module.__name__}:{name}"] = parameters_of(thing)
            for member in _members(thing) if inspect.isclass(thing) else []:
                own = parameters_of(getattr(thing, member, None))
                found[f"{module.__name__}:{name}.{member}"] = own
    return found


def arguments_of(command):
    """By flag, or by place for an argument that has none."""
    parser = argparse.ArgumentParser(add_help=False)
    import_module(COMMANDS[command][0]).add_arguments(parser)
    places = [action for action in parser._actions if not action.option_strings]
    return {
        flag: {
            "values": 1 if action.nargs is None else action.nargs,
            "is_required": action.required,
            "choices": action.choices and [str(choice) for choice in action.choices],
        }
        for action in parser._actions
        for flag in action.option_strings or [f"argument {places.index(action) + 1}"]
    }


if __name__ == "__main__":
    commands = {command: arguments_of(command) for command in COMMANDS}
    print(json.dumps({"names": names(), "commands": commands}, indent=1, sort_keys=True))
