"""The languages that a customer's certificates can be in."""

from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models
from django.urls import reverse

from labcal.audit.records import Audited

ENGLISH = "en"
WITH_ENGLISH = f"+{ENGLISH}"
# By code, the name and the decimal mark.
SHIPPED = {ENGLISH: ("English", "."), "de": ("German", ","), "et": ("Estonian", ",")}


class Language(Audited):
    """One that the laboratory has added, or its corrections to one that is shipped."""

    code = models.CharField(
        max_length=2,
        unique=True,
        validators=[RegexValidator(r"^[a-z]{2}\Z", "Give two small letters, such as fi.")],
        error_messages={"unique": "This language is there already."},
        help_text="Its two letters in ISO 639-1.",
    )
    name = models.CharField(max_length=50, help_text="In English, as the pages show it.")
    decimal_mark = models.CharField(max_length=1, choices={",": "Comma", ".": "Point"})
    phrases = models.JSONField(default=dict, blank=True, help_text="By their English wording.")

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("language", args=[self.code])


def languages() -> dict[str, Language]:
    """By code. A shipped one has no row until it is corrected."""
    shipped = (Language(code=code, name=n, decimal_mark=m) for code, (n, m) in SHIPPED.items())
    return {each.code: each for each in (*shipped, *Language.objects.all())}


def language_choices() -> dict[str, str]:
    choices = {}
    for code, language in languages().items():
        choices[code] = language.name
        if code != ENGLISH:
            choices[code + WITH_ENGLISH] = f"{language.name} with English"
    return choices


def validate_language(choice: str) -> None:
    if choice not in (choices := language_choices()):
        raise ValidationError(f"Give one of: {', '.join(choices)}.")


def language_field(label: str, if_empty: str) -> "models.CharField[str, str]":
    help_text = f"Such as de, or de+en for German with English. {if_empty}"
    return models.CharField(
        label, max_length=5, blank=True, validators=[validate_language], help_text=help_text
    )
