"""What a careful metrologist checks before signing. The review page lists these, in this order."""

from enum import StrEnum
from typing import Self


class Criterion(StrEnum):
    """The value is stored with a finding, so it never changes. The heading can."""

    heading: str

    IDENTITY = "identity", "The item is what it is said to be"
    HELD_STILL = "held_still", "The item held still"
    POINTS_AGREE = "points_agree", "Its points agree"
    SAME_ITEM = "same_item", "It is the same item as last time"
    REPEATS = "repeats", "Repeats are repeats"
    STEADY = "steady", "The readings were steady"
    DATES = "dates", "The dates fit together"
    STANDARDS_FIT = "standards_fit", "The standards were fit for use"
    STANDARDS_HELD = "standards_held", "The standards held, before and after"
    EVIDENCE = "evidence", "No evidence is passed over"
    CHECKED_LATELY = "checked_lately", "The standards were checked lately"
    CHAIN = "chain", "The chain is whole"
    REFERENCES_AGREE = "references_agree", "The references agree"
    EQUATION = "equation", "The equation fits"
    POSSIBLE_U = "possible_u", "U is possible"

    def __new__(cls, code: str, heading: str = "") -> Self:
        member = str.__new__(cls, code)
        member._value_, member.heading = code, heading
        return member
