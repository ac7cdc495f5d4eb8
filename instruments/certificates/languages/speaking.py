"""Putting the engine's words into a certificate's languages. No Django: the XML uses it too."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from html import escape

from instruments.certificates.statement import Phrasebook
from instruments.engine.words import BLANK, Figure, Words

_DECIMAL_POINT = re.compile(r"(?<=\d)\.(?=\d)")
# Symbols, such as Zn, R(TPW) and mK, are the same in every language.
_A_WORD = re.compile(r"[^\W\d_][a-z]{2}")


def _as_html(text: str) -> str:
    return escape(text).replace("\r\n", "\n").replace("\n", "<br>")


@dataclass
class Speaker:
    """It notes the phrases that it is asked for and a language lacks."""

    languages: Sequence[Phrasebook]
    untranslated: dict[str, None] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.languages = self.languages or [Phrasebook()]

    @property
    def leading(self) -> Phrasebook:
        return self.languages[0]

    def phrase(self, english: str, book: Phrasebook) -> str:
        is_lacking = book.code != "en" and english not in book.phrases
        if is_lacking and _A_WORD.search(BLANK.sub("", english)):
            self.untranslated[english] = None
        return book.phrases.get(english, english)

    def _say(self, text: str, book: Phrasebook, is_html: bool) -> str:
        printed: Callable[[str], str] = _as_html if is_html else str
        if isinstance(text, Figure):
            # A figure stays on one line with its unit, and all of a document has one mark.
            mark = (self.leading if is_html else book).decimal_mark
            shown = printed(_DECIMAL_POINT.sub(mark, text))
            return shown.replace(" ", "\N{NO-BREAK SPACE}") if is_html else shown
        if not isinstance(text, Words):
            return printed(text)
        phrase = self.phrase(text.phrase, book)
        pieces = BLANK.split(phrase) if text.parts else [phrase]
        said = "".join(
            self._say(text.parts[piece], book, is_html) if place % 2 else printed(piece)
            for place, piece in enumerate(pieces)
        )
        return f"<strong>{said}</strong>" if is_html and text.is_strong else said

    def in_each(self, text: str, is_html: bool = False) -> dict[str, str]:
        """By the language's code."""
        return {book.code: self._say(text, book, is_html) for book in self.languages}
