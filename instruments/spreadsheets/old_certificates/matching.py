"""Whose certificate a file is, by the serial number or the certificate's number in its path."""

import re
from collections import defaultdict
from collections.abc import Container, Iterator
from dataclasses import dataclass, field

from instruments.register.models import CalibrationRecord, Instrument
from instruments.spreadsheets.fields import plain

_DATE = re.compile(
    r"(?<!\d)(?:(?:19|20)\d\d[-._][01]\d[-._][0-3]\d|\d\d?[-._]\d\d?[-._]20\d\d)(?!\d)"
)
_COPY = re.compile(r"\s\(\d\)$")  # as Windows and browsers number a second file of one name
_LABEL = re.compile(r"^(?:sn|serial|nr|no|cert)(?=.)")
# These turn up in names by chance, so they count only after "SN", or as a file's whole name.
_COMMON = re.compile(r".{0,2}|(?:19|20)\d\d")
_MOST_WORDS = 8
_MOST_CANDIDATES = 5


@dataclass(frozen=True)
class Match:
    instrument: int | None = None
    record: int | None = None  # whose number the path has
    by: str = ""  # "number" or "serial"
    candidates: list[int] = field(default_factory=list)  # if it could be several instruments'


def _keys_in(name: str, known: Container[str]) -> Iterator[str]:
    """Runs of whole words. One that lies within a longer one is only a part of that."""
    words = [plain(word) for word in re.findall(r"[^\W_]+", name)]
    reached = 0
    for start in range(len(words)):
        for end in range(min(len(words), start + _MOST_WORDS), max(start, reached), -1):
            run = "".join(words[start:end])
            is_meant = end - start == len(words) or not _COMMON.fullmatch(run)
            labelled = _LABEL.sub("", run)
            if (is_meant and run in known) or (labelled != run and labelled in known):
                yield run if run in known else labelled
                reached = end
                break


def _keys_of(path: str, known: Container[str]) -> set[str]:
    *folders, name = path.split("/")
    name = _COPY.sub("", re.sub(r"(?i)\.pdf$", "", name))
    folders = [folder for folder in folders if not _COMMON.fullmatch(folder)]
    return {key for part in (*folders, name) for key in _keys_in(_DATE.sub(" ", part), known)}


class Matcher:
    def __init__(self) -> None:
        self._serials, self._numbers, self._models = defaultdict(list), defaultdict(list), {}
        for pk, serial, model in Instrument.objects.values_list("pk", "serial", "model"):
            self._serials[plain(serial)].append(pk)
            self._models[pk] = plain(model)
        records = CalibrationRecord.objects.filter(void_reason="")
        for pk, instrument, number in records.values_list("pk", "instrument", "certificate_number"):
            self._numbers[plain(number)].append((instrument, pk))
        self._known = self._serials.keys() | self._numbers.keys() | {*self._models.values()}

    def match(self, path: str) -> Match:
        keys = _keys_of(path, self._known)
        numbered = {pair for key in keys for pair in self._numbers.get(key, ())}
        by_number = {instrument for instrument, _ in numbered}
        by_serial = {pk for key in keys for pk in self._serials.get(key, ())}
        found = by_number & by_serial or by_number | by_serial
        if len(found) > 1 and not by_number:
            found = {pk for pk in found if self._models[pk] in keys} or found
        if len(found) != 1:
            return Match(candidates=sorted(found)[:_MOST_CANDIDATES])
        (instrument,) = found
        records = [record for owner, record in numbered if owner == instrument]
        record = records[0] if len(records) == 1 else None
        return Match(instrument, record, "number" if records else "serial")
