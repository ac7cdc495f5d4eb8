"""What is amiss with a calibration, or worth knowing.

A finding is a code with parameters. Its sentence is made when it is shown, so it can be reworded
or translated without changing what a reviewer has accepted.
"""

import hashlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, Protocol

from instruments.engine.criteria import Criterion
from instruments.engine.stored import Stored

# The code of a sentence that was stored without one.
AS_WRITTEN = "as_written"
# Parameters that only fill the sentence. A link identifies its record, whatever that is called.
_ONLY_WORDING = ("name", "words")


class Weight(StrEnum):
    FIGURE = "figure"  # what a check found, whether or not that is amiss
    NOTE = "note"
    WARNING = "warning"  # the reviewer must see it
    BLOCK = "block"  # no result, unless a reviewer accepts a deviation
    MISSING = "missing"  # no result until more is measured
    BUDGET = "budget"  # no result until a budget is whole
    ERROR = "error"  # no result until a record is put right


class Named(Protocol):
    @property
    def audit_key(self) -> str: ...
    @property
    def short_name(self) -> str: ...


_rules: dict[str, "Rule"] = {}


@dataclass(frozen=True)
class Finding(Stored):
    """`text` is the sentence as it was stored. It stands in if the code is no longer known."""

    code: str
    weight: str
    parameters: dict[str, Any] = field(default_factory=dict, hash=False)
    link: str = ""
    text: str = field(default="", compare=False)

    @property
    def sentence(self) -> str:
        try:
            return _rules[self.code].in_words(**self.parameters)
        except (KeyError, TypeError):
            return self.text

    @property
    def key(self) -> str:
        """Equal for the same finding about the same record, whatever its words."""
        stated = [
            (name, f"{value:.4g}" if isinstance(value, float) else str(value))
            for name, value in sorted(self.parameters.items())
            if name not in _ONLY_WORDING
        ]
        # Nobody accepts a figure, and two may differ only in what they are of.
        has_only_words = self.code == AS_WRITTEN or self.weight == Weight.FIGURE
        words = self.sentence if has_only_words else ""
        return hashlib.sha256(repr((self.code, self.link, stated, words)).encode()).hexdigest()[:16]

    @property
    def stops_the_result(self) -> bool:
        return self.weight not in (Weight.FIGURE, Weight.NOTE, Weight.WARNING)

    @property
    def criterion(self) -> Criterion | None:
        """The check that it comes from, if the review page names that."""
        if self.weight == Weight.FIGURE:
            return Criterion(self.parameters["criterion"])
        return rule.criterion if (rule := _rules.get(self.code)) else None

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict() | {"text": self.sentence}


@dataclass(frozen=True)
class Rule:
    """One kind of finding. Its code and its parameters' names are stored, so they never change.

    >>> rule = Rule("example", Weight.WARNING, "{name} is {miss_mk:.1f} mK off.")
    >>> rule(name="SPRT 052", miss_mk=3.14).sentence
    'SPRT 052 is 3.1 mK off.'
    """

    code: str
    weight: Weight
    sentence: str | Callable[..., str]
    criterion: Criterion | None = None

    def __post_init__(self) -> None:
        if _rules.setdefault(self.code, self) is not self:
            raise ValueError(f"Two rules have the code {self.code}.")

    def __call__(self, link: str = "", /, **parameters: str | float) -> Finding:
        return Finding(self.code, self.weight.value, dict(parameters), link)

    def about(self, record: Named, **parameters: str | float) -> Finding:
        """Linked to the record, which the sentence has as `name`."""
        return self(record.audit_key, name=record.short_name, **parameters)

    def in_words(self, **parameters: Any) -> str:
        if isinstance(self.sentence, str):
            return self.sentence.format(**parameters)
        return self.sentence(**parameters)


def _figure_in_words(
    name: str, size: float, limit: float, unit: str, is_least: bool = False, **_: str
) -> str:
    bound = "at least" if is_least else "at most"
    size_text, limit_text = (f"{float(f'{each:.3g}'):zg} {unit}".strip() for each in (size, limit))
    return f"{name}: {size_text}; {bound} {limit_text} is allowed."


_FIGURE = Rule("figure", Weight.FIGURE, _figure_in_words)
_MET = Rule("met", Weight.FIGURE, "{words}")


def figure(
    criterion: Criterion,
    name: str,
    size: float,
    limit: float,
    unit: str,
    link: str = "",
    is_least: bool = False,
) -> Finding:
    """What a check found against its limit. A check that fails gives a rule's finding as well.

    >>> figure(Criterion.HELD_STILL, "R(TPW) across Zn", 0.1234, 2, "mK").sentence
    'R(TPW) across Zn: 0.123 mK; at most 2 mK is allowed.'
    """
    numbers = {"size": float(size), "limit": float(limit), "is_least": is_least}
    return _FIGURE(link, criterion=criterion.value, name=name, unit=unit, **numbers)


def met(criterion: Criterion, words: str, link: str = "") -> Finding:
    """That a check with no figure was made and passed."""
    return _MET(link, criterion=criterion.value, words=words)


def distinct(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    return tuple({each.key: each for each in findings}.values())


def sentences(findings: Iterable[Finding], weight: Weight) -> tuple[str, ...]:
    return tuple(dict.fromkeys(each.sentence for each in findings if each.weight == weight))


class Incomplete(Exception):
    """There is no result, for these reasons."""

    def __init__(self, *findings: Finding) -> None:
        self.findings = distinct(findings)
        super().__init__(" ".join(each.sentence for each in self.findings))
