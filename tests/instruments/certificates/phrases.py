"""The phrases in the source, found without running it."""

import ast
import re
from functools import cache
from pathlib import Path

from instruments.engine.criteria import Criterion
from instruments.engine.method import methods
from instruments.engine.sensors import SENSORS
from instruments.engine.words import BLANK

ROOT = Path(__file__).resolve().parents[3]
_TAG = re.compile(r'{% (?:say|say_in_one_line|page_numbers) "([^"]+)"')


@cache
def _trees():
    folders = ("instruments/engine", "instruments/methods", "instruments/certificates")
    paths = [path for folder in folders for path in (ROOT / folder).rglob("*.py")]
    paths += [ROOT / "instruments/register/kinds.py", *(ROOT / "its90").glob("*.py")]
    return [ast.parse(path.read_text()) for path in paths]


def _constants(node):
    return [n.value for n in ast.walk(node) if isinstance(n, ast.Constant) and type(n.value) is str]


def _in_templates():
    paths = sorted((ROOT / "templates/certificates/pdf").glob("*.html"))
    return [phrase for path in paths for phrase in _TAG.findall(path.read_text())]


def _given_to_words():
    for node in (node for tree in _trees() for node in ast.walk(tree)):
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "words" and node.args:
            first = node.args[0]
            for each in (first.body, first.orelse) if isinstance(first, ast.IfExp) else [first]:
                if isinstance(each, ast.Constant):
                    yield each.value


def _of_methods_and_sensors():
    for method in methods().values():
        yield from (method.label, method.description, method.about_curve)
        published = (row for budget in method.published_budgets for row in budget.rows)
        yield from (row.name for row in (*method.rows, *method.rows_by_themselves, *published))
    for sensor in SENSORS.values():
        yield from (sensor.about_values, sensor.about_errors, sensor.quantity)


def phrases_in_the_source():
    """A phrase that is first held in a variable is found only by printing a certificate."""
    checks = (each.heading for each in Criterion)
    found = [*_in_templates(), *_given_to_words(), *_of_methods_and_sensors(), *checks]
    return [each for each in dict.fromkeys(found) if re.search("[A-Za-z]{2}", BLANK.sub("", each))]


def all_text_in_the_source():
    return "\n".join([*_in_templates(), *(each for tree in _trees() for each in _constants(tree))])
