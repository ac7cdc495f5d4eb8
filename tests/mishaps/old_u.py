"""The U that the rules of 0.1.0 gave the sound runs, to see whether later rules pad it.

After a change to the sound jobs, record it again: copy this package and benchmarks/mishaps.py
into a checkout of commit 88df357, and run `--record-old-u` there with each set of seeds.
"""

import json
from collections import defaultdict
from pathlib import Path
from statistics import fmean

RECORDED = Path(__file__).with_name("old_u.json")
# Here 0.1.0 was wrong: R lacked the resistor's U, and Callendar–Van Dusen its own misfit.
WAS_WRONG = {("fixed-points", "point"), ("pt100-in-bath", "curve")}


def mean_u(run):
    """By quantity."""
    stated = defaultdict(list)
    for quantity, _, _, expanded_u in run["errors"]:
        stated[quantity].append(expanded_u)
    return {quantity: float(f"{fmean(sizes):.4g}") for quantity, sizes in stated.items()}


def recorded():
    return json.loads(RECORDED.read_text()) if RECORDED.exists() else {}


def record(runs):
    known = recorded() | {run["case"]: mean_u(run) for run in runs if not run["stopped_by"]}
    lines = (f"{json.dumps(case)}: {json.dumps(sizes)}" for case, sizes in sorted(known.items()))
    RECORDED.write_text("{\n" + ",\n".join(lines) + "\n}\n")
