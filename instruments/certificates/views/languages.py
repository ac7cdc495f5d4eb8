from functools import partial

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.urls import reverse

from instruments.certificates.languages import keeping
from instruments.certificates.languages.forms import LanguageForm, NewLanguageForm
from instruments.register.models import Language
from instruments.register.models.languages import ENGLISH
from instruments.register.models.languages import languages as known_languages
from labcal.accounts.access import Request, requires
from labcal.accounts.roles import Role
from labcal.laboratory.models import Laboratory
from labcal.web.edit_conflicts import edits
from labcal.web.pages import bind, form_page
from labcal.web.tables import Column, table


@requires(Role.ADMINISTRATOR)
def languages(request: Request) -> HttpResponse:
    english = set(keeping.english_phrases())

    def lacking(language: Language) -> int:
        return len(english - keeping.phrases_of(language).keys()) * (language.code != ENGLISH)

    columns = [
        Column("Language", "name", link=True),
        Column("Code", "code"),
        Column("Decimal mark", lambda each: each.get_decimal_mark_display()),
        Column("Your own phrases", lambda each: len(each.phrases), numeric=True),
        Column("Not translated", lacking, numeric=True),
    ]
    page = {
        "title": "Languages",
        "table": table(list(known_languages().values()), columns),
        "actions": [("Add a language", reverse("language-new"))],
    }
    return render(request, "certificates/languages.html", page)


@requires(Role.ADMINISTRATOR)
def add(request: Request) -> HttpResponse:
    form = bind(request, NewLanguageForm)
    return form_page(request, "Add a language", form, keeping.add_language, submit="Add")


@requires(Role.ADMINISTRATOR)
@edits(Laboratory)  # the lock of all languages, since a shipped one may have no row
def language(request: Request, code: str) -> HttpResponse:
    if (shown := known_languages().get(code)) is None:
        raise Http404
    return form_page(
        request,
        f"Certificates in {shown}",
        bind(request, LanguageForm, language=shown),
        partial(keeping.update_language, code),
        then="languages",
        intro="Keep each blank, such as {number}, wherever your sentence needs it. A phrase that "
        "you leave empty is printed as LabCal ships it, or else in English.",
        template="certificates/language.html",
    )
