"""The words of a sheet that LabCal had to interpret. One that it does not know is asked once."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from instruments.spreadsheets.fields import Field, plain
from instruments.spreadsheets.sheet import Sheet

# Two answers that any word can have, beside its field's own.
NO_VALUE, LEAVE_OUT = "no_value", "leave_out"
NO_UNIT = "(no unit)"  # as a word: numbers for which the file states none
MOST_ASKED, MOST_LISTED_AS_READ = 100, 40
LONGEST_WORD = 100


def unit_topic(field: Field) -> str:
    """A word's topic is its field's name or, for a unit, this."""
    return f"{field.name}_unit"


def topics_of(sheet: Sheet) -> dict[str, tuple[str, dict[str, str]]]:
    """Each with its title, and the labels of the answers that are offered."""
    topics = {}
    for each in sheet.fields:
        answers = {**(each.meanings or each.choices), NO_VALUE: "No value"}
        topics[each.name] = each.label, answers
        if each.units:
            topics[unit_topic(each)] = f"{each.label}: unit", {unit: unit for unit in each.units}
    return {
        topic: (title, {**answers, LEAVE_OUT: "Leave these rows out"})
        for topic, (title, answers) in topics.items()
    }


@dataclass
class Word:
    topic: str
    word: str
    read_as: str  # empty while it waits for an answer
    first_line: int
    rows: int = 0


def _shown(word: str) -> str:
    return "".join(c if c.isprintable() else " " for c in word[:LONGEST_WORD]).strip()


def _key(topic: str, word: str) -> tuple[str, str]:
    """“In-Active” is “inactive”, but “1.5 y” is not “15 y”, nor is “mΩ” “MΩ”."""
    word = _shown(word)
    is_exact = topic.endswith("_unit") or topic == "owner" or any(map(str.isdigit, word))
    return topic, word if is_exact else plain(word) or word


def without_word(topic: str, answers: Mapping[str, str], word: str) -> dict[str, str]:
    """However it is spelled there."""
    return {w: answer for w, answer in answers.items() if _key(topic, w) != _key(topic, word)}


class Words:
    def __init__(self, answers: Mapping[str, Mapping[str, str]]) -> None:
        self._answers = {
            _key(topic, word): answer
            for topic, by_word in answers.items()
            for word, answer in by_word.items()
        }
        self._topics = set(answers)
        self._met: dict[tuple[str, str], Word] = {}

    def answer(self, topic: str, word: str) -> str:
        return self._answers.get(_key(topic, word), "") if topic in self._topics else ""

    def meet(self, topic: str, word: str, line: int, read_as: str = "") -> None:
        self._met.setdefault(_key(topic, word), Word(topic, _shown(word), read_as, line)).rows += 1

    def describe(self) -> list[dict[str, Any]]:
        """The questions first. More of them show once these are answered."""
        asked = [word for word in self._met.values() if not word.read_as]
        read = [word for word in self._met.values() if word.read_as]
        # Of hundreds of owners, only one with many rows is likely to be the laboratory itself.
        read.sort(key=lambda word: (word.topic == "owner", -word.rows))
        answered = [word for word in read if self.answer(word.topic, word.word)]
        guessed = [word for word in read if not self.answer(word.topic, word.word)]
        met = [*asked[:MOST_ASKED], *answered[: 5 * MOST_ASKED], *guessed[:MOST_LISTED_AS_READ]]
        return [{**asdict(word), "answer": self.answer(word.topic, word.word)} for word in met]
