"""One run: drawn, spoilt, entered, judged and rolled back."""

import re
from typing import NamedTuple

from django.db import transaction

from tests.mishaps import redundancies
from tests.mishaps.catalogue import MISHAPS
from tests.mishaps.chance import Chance
from tests.mishaps.client import Refused
from tests.mishaps.methods import SCENARIOS
from tests.mishaps.scoring import Error, stated_errors


class Case(NamedTuple):
    """All that a replay needs. A sound run has no mishap."""

    scenario: str
    seed: int
    mishap: str = ""
    size: float = 0

    def __str__(self):
        spoilt = f":{self.mishap}:{self.size:g}" if self.mishap else ""
        return f"{self.scenario}:{self.seed}{spoilt}"

    @classmethod
    def named(cls, name):
        scenario, seed, *spoilt = name.split(":")
        return cls(scenario, int(seed), *([spoilt[0], float(spoilt[1])] if spoilt else []))

    def job(self):
        """With what the mishap did to it, in words."""
        job = SCENARIOS[self.scenario].draw(self.scenario, self.seed)
        if not self.mishap:
            return job, ""
        return job, MISHAPS[self.mishap].spoil(job, self.size, Chance(self)) or ""


def _answer(laboratory, job):
    """The result's outcome, or else the code and the text of all that stops it."""
    try:
        laboratory.keep_records(job)
        route = f"calibrations/{SCENARIOS[job.scenario].enter(laboratory, job)}/"
    except Refused as refusal:
        route, reasons = refusal.args
        return None, [(f"refused {re.sub(r'[0-9]+/', '', route)}", str(reasons))]
    laboratory.work()
    calibration = laboratory.technician.get(route)
    if calibration["status"] != "ready":
        problems = [(each["code"], each["text"]) for each in calibration["problems"]]
        return None, problems or [(calibration["status"], "")]
    return laboratory.technician.get(f"results/{calibration['result']}/")["outcome"], []


def _with_twins_u(error, twin):
    """If the twin was stopped too, the simulator's own U stands."""
    alike = [Error(*each) for each in twin["errors"] if each[0] == error.quantity]
    nearest = min(alike, key=lambda each: abs(each.t_c - error.t_c), default=error)
    return error._replace(expanded_u=nearest.expanded_u)


def violations(job):
    found = redundancies.of_any_job(job) | SCENARIOS[job.scenario].redundancies(job)
    return {name: round(abs(figure), 2) for name, figure in found.items()}


def run(laboratory, case, twin=None):
    """What happened, fit for a line of JSON. `twin` is that of the same job without the mishap."""
    job, what = case.job()
    with transaction.atomic():
        outcome, stops = _answer(laboratory, job)
        transaction.set_rollback(True)
    if outcome:
        errors = stated_errors(job, outcome["solutions"][0])
    else:
        errors = SCENARIOS[case.scenario].unchecked_errors(job)
        errors = [_with_twins_u(each, twin) for each in errors] if twin else errors
    violated = violations(job)
    return {
        "case": str(case),
        **case._asdict(),
        "what": what,
        "is_logged": job.is_logged,
        "stopped_by": sorted({code for code, _ in stops}),
        "messages": [text for _, text in stops] or outcome["warnings"],
        "traces": {name: size for name, size in violated.items() if size > redundancies.TRACE},
        "error_in_u": round(max(each.in_u for each in errors), 3),
        "errors": [[each.quantity, *(float(f"{n:.6g}") for n in each[1:])] for each in errors],
    }


def run_all(laboratory, cases, earlier=()):
    """Yields each run that is not among the `earlier` ones, after its sound twin if that is not."""
    done = {Case.named(each["case"]): each for each in earlier}
    for case in cases:
        sound = Case(case.scenario, case.seed)
        if sound not in done:
            done[sound] = run(laboratory, sound)
            yield done[sound]
        if case not in done:
            yield run(laboratory, case, done[sound])
