"""What a customer's bundle takes over from the whole one: the numbers, and few of the words.

Nothing is found by searching for other customers' names, which may be misspelt, changed since or
never registered. Words are left out unless the certificate prints them or a check needs them.
"""

from collections.abc import Collection
from typing import Any

from instruments.acquisition.models import Series
from instruments.acquisition.readings import load_array
from instruments.certificates.proof import extracts, layout
from instruments.certificates.proof.checking.contents import Contents, Data
from instruments.certificates.proof.zipping import Part, intact_path
from instruments.engine import links

# These are written for the reviewer. They name files, channels and the run's other items.
_FOR_THE_REVIEWER = ("findings", "warnings", "lookalikes")
# The label of such a record names only the item or the standard that it is of. Any other label
# may name a second instrument: a study's title has the cell that it was made in, whoever owns it.
_PLAINLY_LABELLED = ("", links.INSTRUMENT, links.RECORD, links.REDUCTION, links.CHECK)

_WORDS_OF_A_STANDARD = ("kind", "manufacturer", "model", "serial", "fixed_point")
_WORDS_OF_A_RECORD = ("calibrated_on", "issuer", "certificate_number")
_WORDS_OF_A_FINDING = ("name", "found_on", "source")
_WORDS_OF_A_REDUCTION = ("made_at", "software", "measured_on", "quantity")


def _numbers_and(words: Collection[str], stated: Data) -> Data:
    return {
        name: value
        for name, value in stated.items()
        if name in words or isinstance(value, int | float | None)
    }


def _discreet(part: Any) -> Any:
    if isinstance(part, list | tuple):
        return [_discreet(each) for each in part]
    if not isinstance(part, dict):
        return part
    kept = {name: _discreet(v) for name, v in part.items() if name not in _FOR_THE_REVIEWER}
    if "label" in kept and kept.get("link", "").partition(":")[0] not in _PLAINLY_LABELLED:
        kept["label"] = kept["link"]
    return kept


def _statement(whole: Contents) -> Data:
    statement: Data = _discreet(whole.statement.to_dict())
    if budget := statement["inputs"]["budget"]:
        budget["name"] = budget["link"]  # a template may be named for the customer who needed it
    return statement


def _record(record: Data, whole: Contents) -> Data:
    """Without its PDF, which is addressed to whoever owned the standard and may list others."""
    kept = _numbers_and([*_WORDS_OF_A_RECORD, "sub_ranges"], record)
    kept |= {"document": None, "points": [_numbers_and((), each) for each in record["points"]]}
    if record["document"]:
        kept["document_sha256"] = whole.sha256_of(record["document"])
    if record.get("void_reason"):
        kept["void_reason"] = "The laboratory has the reason."
    return kept


def _standard(standard: Data, whole: Contents) -> Data:
    return {
        **_numbers_and(_WORDS_OF_A_STANDARD, standard),
        "records": [_record(each, whole) for each in standard["records"]],
        "findings": [_numbers_and(_WORDS_OF_A_FINDING, each) for each in standard["findings"]],
    }


def _of_reduction(number: int, whole: Contents) -> dict[str, Part]:
    reduction, series = whole.reductions[number], Series.objects.get(reductions=number)
    windows = {use.reading.window for use in whole.uses if use.reading.reduction_id == number}
    described = {
        **_numbers_and([*_WORDS_OF_A_REDUCTION, "settings", "conditions"], reduction),
        "extract": layout.extract_name(number),
        "raw_sha256": whole.sha256_of(reduction["raw_file"]),
        "unit": series.unit or "ratio",
        "has_times": series.has_times,
        "started_at": series.started_at,
    }
    if None in windows:  # else only its set points count, and each has corrections of its own
        described["details"] = {"corrections": reduction["details"]["corrections"]}
    readings = extracts.without_those_left_out(
        load_array(intact_path(series.readings)), series.has_times, reduction, windows
    )
    return {
        layout.reduction_name(number): described,
        layout.extract_name(number): extracts.as_csv(readings),
    }


def customer_parts(whole: Contents) -> dict[str, Part]:
    parts: dict[str, Part] = {
        layout.PDF: whole.archive.read(layout.PDF),
        layout.XML: whole.archive.read(layout.XML),
        layout.STATEMENT: _statement(whole),
        layout.STANDARDS: {"standards": [_standard(s, whole) for s in whole.standards.values()]},
    }
    for number in whole.reductions:
        parts |= _of_reduction(number, whole)
    return parts
