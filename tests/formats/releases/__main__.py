"""The process in which a kept laboratory is filled or visited: it has one installation to itself.

It reads its task as JSON from the standard input, and writes what it saw to the file named there.
"""

import json
import os
import sys
import traceback
from pathlib import Path

import instruments
import its90
import labcal
from tests.formats.releases import inside


def _fill(task):
    from tests.formats.releases.laboratory import fill

    inside.open_with("migrate")
    tokens = fill()
    mark = inside.command("integrity")["printed"].split()[-1]
    inside.command("backup", task["backup"])
    return {"tokens": tokens, "mark": mark}


def _visit(task):
    from tests.formats.releases.later_visits import LATER_VISITS
    from tests.formats.releases.visit import VISITS

    inside.travel_to(inside.days_ago(-1))
    seen = {"upgrade": inside.open_with(*task["upgrade"])["status"], "failures": {}}
    staff = inside.Staff(task["tokens"])
    for step in (VISITS | LATER_VISITS).get(task["visit"], []):
        try:
            seen[step.__name__] = step(staff)
        except Exception:  # the later steps may still tell something
            seen["failures"][step.__name__] = traceback.format_exc()
    seen["integrity"] = inside.command("integrity", "--mark", task["mark"])["status"]
    return seen


task = json.load(sys.stdin)
for package in (instruments, its90, labcal):
    assert Path(package.__file__).parents[1] == Path(task["code"]), package.__file__
os.environ["EMAIL_URL"] = "dummymail://"  # mail is queued and sent, but goes nowhere
Path(task["seen"]).write_text(json.dumps(_visit(task) if "visit" in task else _fill(task)))
