"""A PDF template's text in the certificate's languages. The context holds a `speaker`."""

import re
from typing import Any

from django import template
from django.utils.safestring import SafeString, mark_safe

from instruments.certificates.languages.speaking import Speaker
from instruments.engine.words import BLANK, Figure, words

register = template.Library()
register.filter("figure", lambda text: Figure(text))


@register.simple_tag(takes_context=True)
def show(context: Any, text: str) -> SafeString:
    """A second language follows the first, unless it reads the same."""
    versions = context["speaker"].in_each(text, is_html=True)
    (_, leading), *others = versions.items()
    seconds = (f'<span class="other" lang="{c}">{s}</span>' for c, s in others if s != leading)
    return mark_safe(" ".join([leading, *seconds]))


@register.simple_tag(takes_context=True)
def say(context: Any, phrase: str, **parts: str) -> SafeString:
    return show(context, words(phrase, **parts))


@register.simple_tag(takes_context=True)
def say_in_one_line(context: Any, phrase: str) -> str:
    """As plain text, which the template escapes."""
    return " / ".join(dict.fromkeys(context["speaker"].in_each(words(phrase)).values()))


def _css_string(text: str) -> str:
    return '"' + re.sub(r"[^\w \u0080-\U0010ffff]", lambda c: f"\\{ord(c[0]):06x} ", text) + '"'


@register.simple_tag(takes_context=True)
def page_numbers(context: Any, phrase: str) -> SafeString:
    """The value of a CSS `content`. The phrase's blanks are named as CSS's counters."""
    speaker: Speaker = context["speaker"]
    phrases = dict.fromkeys(speaker.phrase(phrase, book) for book in speaker.languages)
    pieces = enumerate(BLANK.split(" / ".join(phrases)))
    return mark_safe(" ".join(f"counter({p})" if at % 2 else _css_string(p) for at, p in pieces))
