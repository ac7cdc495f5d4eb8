"""The results, calculated again: by the bundle's own rules, and by today's."""

from collections.abc import Iterator
from dataclasses import replace

from instruments.certificates.statement import Statement
from instruments.engine import Incomplete, Inputs, Outcome, calculate, unchecked
from instruments.engine.differences import outcome_differences
from instruments.engine.rules import RULES, todays_rules
from its90 import Its90Error


def result_differences(stated: Outcome, inputs: Inputs) -> Iterator[str]:
    if inputs.rules not in RULES:
        yield f"It names version {inputs.rules} of the rules, which this LabCal does not know."
        return
    try:
        # Without the checks, which state no number and were written for later results.
        found = unchecked(inputs)
    except (Incomplete, Its90Error) as error:
        yield f"The evidence gives no result: {error}"
        return
    yield from outcome_differences(inputs, stated, found)


def by_todays_rules(statement: Statement) -> list[str]:
    """What they would make of a genuine result of earlier rules; nothing if it is the same."""
    if (inputs := statement.inputs).rules == todays_rules():
        return []
    try:
        now = calculate(replace(inputs, rules=todays_rules()))
    except (Incomplete, Its90Error) as error:
        changes = [f"They give no result: {error}"]
    else:
        accepted = {each.finding for each in statement.particulars.deviations}
        changes = [
            *outcome_differences(inputs, statement.outcome, now),
            *(
                f"They would stop it: {each.sentence}"
                for each in now.findings
                if each.stops_the_result and each.sentence not in accepted
            ),
        ]
    since = [f"Version {n}: {change}" for n, change in RULES.items() if n > inputs.rules]
    return [*since, *changes] if changes else []
