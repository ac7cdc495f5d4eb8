import hashlib
from typing import Any

from django import forms

from instruments.certificates.languages.keeping import english_phrases, phrases_of, problem_with
from instruments.register.models import Language
from labcal.web.forms import RecordForm

_CHARACTERS_A_LINE = 60


class NewLanguageForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = Language
        fields = ["name", "code", "decimal_mark"]


class PhraseField(forms.CharField):
    def __init__(self, english: str, translation: str) -> None:
        lines = 1 + max(len(english), len(translation)) // _CHARACTERS_A_LINE
        widget = forms.Textarea({"rows": lines})
        super().__init__(label=english, initial=translation, required=False, widget=widget)
        self.english = english

    def validate(self, value: str) -> None:
        if value and (problem := problem_with(value, self.english)):
            raise forms.ValidationError(problem)


class LanguageForm(forms.Form):
    decimal_mark = forms.ChoiceField(choices=Language._meta.get_field("decimal_mark").flatchoices)

    def __init__(self, language: Language, **options: Any) -> None:
        super().__init__(initial={"decimal_mark": language.decimal_mark}, **options)
        phrases = phrases_of(language)
        # Those that still need a translation come first.
        for english in sorted(english_phrases(), key=phrases.__contains__):
            name = f"phrase_{hashlib.sha256(english.encode()).hexdigest()[:12]}"
            self.fields[name] = PhraseField(english, phrases.get(english, ""))

    def phrase_fields(self) -> list[forms.BoundField]:
        """Any that were refused first, or they would be hard to find."""
        phrases = (each for each in self if isinstance(each.field, PhraseField))
        return sorted(phrases, key=lambda each: not each.errors)

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        values["phrases"] = {
            field.english: values.pop(name)
            for name, field in self.fields.items()
            if isinstance(field, PhraseField) and name in values and name in self.data
        }
        return {name: values[name] for name in ("decimal_mark", "phrases") if name in values}
