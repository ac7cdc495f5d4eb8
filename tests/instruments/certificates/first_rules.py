"""Issuing as release 0.1.0 did: by its arithmetic, and past the checks that came later."""

from contextlib import contextmanager
from unittest.mock import patch

from instruments.engine.findings import Finding
from instruments.engine.rules import RULES

_BLOCKS_OF_THEN = ("overdue", "not_in_service", "not_calibrated", "out_of_range")


@contextmanager
def by_first_rules():
    stops = Finding.stops_the_result.fget

    def stopped_then(finding):
        return stops(finding) and (not finding.criterion or finding.code in _BLOCKS_OF_THEN)

    with (
        patch.dict(RULES, {1: RULES[1]}, clear=True),
        patch.object(Finding, "stops_the_result", property(stopped_then)),
    ):
        yield
