"""Reading what LabCal 0.1.0 stored, which had pages' addresses for links and sentences for codes.

The addresses and sentences here are that release's. They stay as they are when today's change.
"""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from instruments.engine import links
from instruments.engine.findings import AS_WRITTEN, Finding, Weight

Data = Mapping[str, Any]

_PAGES = {
    "instruments": links.INSTRUMENT,
    "records": links.RECORD,
    "series": links.SERIES,
    "runs": links.RUN,
    "budgets": links.TEMPLATE,
    "cmcs": links.CMC,
    "checks": links.CHECK,
    "studies": links.STUDY,
}
_WARNINGS = {
    "curve_misses_point": (
        "The curve misses the point at {point} by {miss_mk:.3g} mK, more than its U of {u_mk} mK."
    ),
    "one_tpw_reading": (
        "One TPW reading serves every point, so a change of R(TPW) would go unseen."
    ),
    "not_hottest_first": "The points were not measured from the hottest down.",
    "not_an_sprt": "It does not qualify as an SPRT, and is called a PRT: {words}.",
    "shift_on_receipt": (
        "On receipt, R(TPW) was {shift_mk:+.1f} mK from its last certificate: tell its owner."
    ),
    "references_disagree": (
        "At {t_c:z.1f} °C the references {name} differ by {spread_mk:.1f} mK, "
        "more than the {allowed_mk:.1f} mK that their uncertainties allow."
    ),
    "of_a_series": "{name}: {warning}",
    "of_every_series": "Every series: {warning}",
    "reference_in_celsius": "{name} is given in °C, so LabCal's coefficients were not used.",
    "set_point_left_out": "{name} was left out: {reason}",
    "cells_at_a_current": (
        "The cells are compared at {current_ma:g} mA, so the offset holds "
        "the difference between their self-heating."
    ),
    "no_room_temperature": "The room temperature is not recorded.",
    "no_customer_address": (
        "The customer has no address, which a certificate needs (ISO/IEC 17025, 7.8.2.1)."
    ),
    "no_date_of_receipt": "The date of receipt is not recorded.",
    "no_condition_on_receipt": "The condition on receipt is not recorded.",
    "no_standard_named": "No standard is named, so the certificate can list none.",
}


def link_of(url: str) -> str:
    """
    >>> link_of("/checks/7/"), link_of("")
    ('assurance.check:7', '')
    """
    page = re.match(r"/(\w+)/(\d+)/", url)
    return links.link_to(_PAGES[page[1]], page[2]) if page and page[1] in _PAGES else ""


def as_it_was_stored(warning: Finding) -> Finding:
    """One of today's warnings as 0.1.0 wrote it, to be compared with one of that release's."""
    if warning.code not in _WARNINGS:
        return warning
    text = _WARNINGS[warning.code].format(**warning.parameters)
    return Finding(AS_WRITTEN, warning.weight, text=text)


def _readings(inputs: Data) -> Iterator[Data]:
    yield from (each["reading"] for each in inputs.get("measurements", ()))
    for point in inputs.get("set_points", ()):
        yield point["item"]
        yield from (each["reading"] for each in point["references"])


def in_todays_form(part: Data, inputs: Data) -> Data:
    """Any part of a result, or a whole statement. `inputs` are that result's."""
    if "rules" in inputs:  # every later release states them
        return part
    # A reduction's address holds its series and revision; only its reading holds its id.
    reductions = {
        each["url"]: links.link_to(links.REDUCTION, each["reduction_id"])
        for each in _readings(inputs)
        if each["reduction_id"]
    }

    def converted(value: Any) -> Any:
        if isinstance(value, list | tuple):
            return [converted(each) for each in value]
        if not isinstance(value, Mapping):
            return value
        new = {name: converted(each) for name, each in value.items()}
        if "url" in new:
            url = new.pop("url")
            new["link"] = reductions.get(url) or link_of(url)
        if "warnings" in new:
            new["findings"] = [
                {"code": AS_WRITTEN, "weight": Weight.WARNING.value, "text": text}
                for text in new["warnings"]
            ]
        return new

    return dict(converted(part))
