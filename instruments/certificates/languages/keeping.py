"""The phrases of each language: as shipped, as the laboratory has them, and changing those."""

import tomllib
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction

from instruments.budgets.models import Template
from instruments.budgets.templating import latest_templates
from instruments.certificates.models import CertificateSettings
from instruments.certificates.statement import Phrasebook
from instruments.engine.words import BLANK
from instruments.register.models import Language
from instruments.register.models.languages import ENGLISH, SHIPPED, languages
from labcal.jobs.queue import announce
from labcal.laboratory.models import Laboratory

LONGEST_PHRASE = 2000
_COMPLETE = "de"  # a shipped file, whose keys are all of LabCal's own phrases


@cache
def shipped_phrases(code: str) -> Mapping[str, str]:
    if code == ENGLISH or code not in SHIPPED:
        return {}
    return tomllib.loads(Path(__file__).with_name(f"{code}.toml").read_text("utf-8"))


def _own_texts(templates: Iterable[Template]) -> list[str]:
    settings = CertificateSettings.current()
    wording = (settings.opening_words, settings.traceability, settings.closing_words)
    rows = (spec.name for template in templates for spec in template.specs)
    return [each for each in (Laboratory.current().accreditation, *wording, *rows) if each]


def english_phrases() -> list[str]:
    """All that can be translated: the laboratory's own wording and rows, and then LabCal's."""
    shipped = shipped_phrases(_COMPLETE)
    own = (each for each in _own_texts(latest_templates()) if each not in shipped)
    return [*dict.fromkeys(own), *shipped]


def phrases_of(language: Language) -> dict[str, str]:
    return {**shipped_phrases(language.code), **language.phrases}


def phrasebooks_for(choice: str, template: Template | None) -> tuple[Phrasebook, ...]:
    """`choice` is such as de or de+en. Other templates' rows may name other customers."""

    def book(language: Language) -> Phrasebook:
        phrases = phrases_of(language)
        if language.phrases:
            wanted = {*shipped_phrases(_COMPLETE), *_own_texts(filter(None, [template]))}
            phrases = {english: own for english, own in phrases.items() if english in wanted}
        return Phrasebook(language.code, language.decimal_mark, phrases)

    known = languages()
    books = tuple(book(known[code]) for code in (choice or ENGLISH).split("+"))
    return () if books == (Phrasebook(),) else books


def problem_with(translation: str, english: str) -> str:
    """A blank that is lost would take a number off the certificate. Empty if it is sound."""
    wanted, given = (sorted(BLANK.findall(each)) for each in (english, translation))
    if wanted != given:
        blanks = ", ".join(f"{{{name}}}" for name in wanted)
        return f"It must have exactly these blanks: {blanks}." if wanted else "It has no blanks."
    return f"It has over {LONGEST_PHRASE} characters." * (len(translation) > LONGEST_PHRASE)


def _corrected(language: Language, phrases: Mapping[str, str]) -> dict[str, str]:
    """One that is empty, or as shipped, is no correction."""
    known, shipped = {*english_phrases(), *language.phrases}, shipped_phrases(language.code)
    kept = dict(language.phrases)
    for english, translation in phrases.items():
        if english not in known:
            raise ValidationError({"phrases": f"No certificate has the phrase “{english}”."})
        usual = english if language.code == ENGLISH else shipped.get(english)
        if translation.strip() in ("", usual):
            kept.pop(english, None)
        elif problem := problem_with(translation, english):
            raise ValidationError({"phrases": f"“{english}”: {problem}"})
        else:
            kept[english] = translation.strip()
    return kept


@transaction.atomic
def update_language(
    code: str, phrases: Mapping[str, str] | None = None, **changes: Any
) -> Language:
    """Phrases that are not named stay. A draft in review in this language is voided."""
    Laboratory.current().locked()  # a shipped language may have no row to lock yet
    language = languages()[code]
    language.store({**changes, "phrases": _corrected(language, phrases or {})})
    announce("language changed", language)
    return language


@transaction.atomic
def add_language(code: str, phrases: Mapping[str, str] | None = None, **details: Any) -> Language:
    Laboratory.current().locked()
    if code in languages():
        raise ValidationError({"code": "This language is there already."})
    language = Language(code=code, **details)
    return language.store({"phrases": _corrected(language, phrases or {})})
