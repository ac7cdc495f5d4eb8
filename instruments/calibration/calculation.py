"""The worker's job for a calibration: a result, or the reasons why there is none."""

from dataclasses import dataclass, replace

from django.core.exceptions import ValidationError
from django.db import transaction

from instruments import engine
from instruments.calibration.earlier_stops import Stop, evasions, stops_to_keep
from instruments.calibration.gathering.ledger import Ledger
from instruments.calibration.gathering.whole import gather_inputs, gather_particulars
from instruments.calibration.models import Calibration, Dependency, Result, UsedReduction
from instruments.engine.differences import outcome_differences
from instruments.engine.findings import Finding, Rule, Weight, distinct
from instruments.engine.later_rules import still_stands
from instruments.engine.sameness import has_same_warnings, is_same
from instruments.engine.scope import is_wholly_beyond
from its90 import Its90Error
from labcal import __version__
from labcal.jobs.queue import announce, enqueue
from labcal.laboratory.models import Laboratory

CALCULATION_STOPS = Rule("calculation_stops", Weight.ERROR, "The calculation stops: {reason}.")


@dataclass
class Attempt:
    ledger: Ledger
    problems: list[Finding]
    stops: list[Stop]
    result: Result | None = None


def _outcome(inputs: engine.Inputs, ledger: Ledger, latest: Result | None) -> engine.Outcome | None:
    is_whole = all(each.weight == Weight.BLOCK for each in ledger.findings if each.stops_the_result)
    try:
        if latest and (latest.inputs, latest.software) == (inputs, __version__):
            return engine.checked(inputs, latest.outcome)
        return engine.calculate(inputs)
    except engine.Incomplete as incomplete:
        # A reading that is there but cannot be used is not missing as well.
        has_error = any(each.weight == Weight.ERROR for each in ledger.findings)
        ledger.findings += (
            each
            for each in incomplete.findings
            if not (has_error and each.weight == Weight.MISSING)
        )
    except Its90Error as error:
        if is_whole:  # else it may only follow from what is missing
            ledger.add(CALCULATION_STOPS(reason=str(error)))
    return None


def attempt(calibration: Calibration) -> Attempt:
    """What the records give now. Nothing is stored."""
    ledger = Ledger()
    inputs = gather_inputs(calibration, ledger)
    outcome = _outcome(inputs, ledger, calibration.result or calibration.results.first())
    if outcome:
        ledger.findings += list(evasions(calibration, inputs, outcome, ledger.findings))
    findings = distinct([*ledger.findings, *(outcome.findings if outcome else ())])
    accepted = {deviation.key for deviation in calibration.deviations.all()}
    problems = [each for each in findings if each.stops_the_result and each.key not in accepted]
    stops = stops_to_keep(calibration, inputs, outcome, problems)
    if outcome is None or problems:
        return Attempt(ledger, problems, stops)
    result = Result(
        calibration=calibration,
        software=__version__,
        calibrated_on=max(ledger.days),
        inputs_json=inputs.to_dict(),
        outcome_json=outcome.to_dict(),
        particulars_json=gather_particulars(calibration, ledger, findings).to_dict(),
    )
    return Attempt(ledger, [], stops, result)


def _stands_under_later_rules(stored: Result, fresh: Result) -> bool:
    """They may list more standards, but each that was listed must be as it was."""
    then, now = stored.particulars, fresh.particulars
    is_beyond = is_wholly_beyond(fresh.inputs, fresh.outcome)
    claims_too_much = is_beyond and Laboratory.current().accreditation
    listed = tuple(each for each in now.standards if any(is_same(each, s) for s in then.standards))
    return (
        not claims_too_much
        and len(listed) == len(then.standards)
        and is_same(then, replace(now, standards=then.standards))
        and still_stands((stored.inputs, stored.outcome), (fresh.inputs, fresh.outcome))
    )


def _states_the_same(stored: Result | None, fresh: Result | None) -> bool:
    """Another processor or version makes no difference, unless it changes what would be printed."""
    if stored is None or fresh is None:
        return False
    if stored.inputs.rules < fresh.inputs.rules:
        return _stands_under_later_rules(stored, fresh)
    return (
        is_same(stored.inputs, fresh.inputs)
        and is_same(stored.particulars, fresh.particulars)
        and has_same_warnings(stored.findings, fresh.findings)
        and not any(outcome_differences(stored.inputs, stored.outcome, fresh.outcome))
    )


def is_stale(calibration: Calibration) -> bool:
    """Whether the records now give another result than it has, or would block it."""
    return not _states_the_same(calibration.result, attempt(calibration).result)


def _store(result: Result, ledger: Ledger) -> Result:
    latest: Result | None = result.calibration.results.first()
    if latest and _states_the_same(latest, result):
        return latest
    result.store()
    for (standard, role, day), record in ledger.standards.items():
        Dependency(
            result=result, instrument=standard, record=record, role=role, used_on=day
        ).store()
    for reduction in ledger.reductions.values():
        UsedReduction(result=result, reduction=reduction).store()
    return result


def calculate_result(calibration_id: int) -> None:
    calibration = Calibration.objects.get(pk=calibration_id)
    if calibration.is_frozen:
        return
    made = attempt(calibration)
    with transaction.atomic():
        current = calibration.locked()
        if current.revision == calibration.revision and not current.is_frozen:
            result = _store(made.result, made.ledger) if made.result else None
            problems = [problem.to_dict() for problem in made.problems]
            stops = [stop.to_dict() for stop in made.stops]
            current.store({"result": result, "problems": problems, "earlier_stops": stops})
            announce("calibration changed", current)


def opened(calibration: Calibration) -> Calibration:
    """Locked for a change, which a certified or cancelled calibration refuses."""
    calibration = calibration.locked()
    if calibration.is_frozen:
        state = calibration.Status(calibration.status).label.lower()
        raise ValidationError(f"{calibration} is {state} and cannot be changed.")
    return calibration


@transaction.atomic
def recalculate(calibration: Calibration) -> Calibration:
    """Drop the result and have a worker make the next. Every change to a calibration ends here."""
    calibration = opened(calibration)
    calibration.revision += 1
    job = enqueue(calculate_result, calibration)
    calibration.result, calibration.problems, calibration.job = None, [], job
    calibration.save()
    return calibration
