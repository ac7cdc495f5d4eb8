"""PDFs from templates. A PDF can load the assets that its caller names, and nothing else."""

import io
import mimetypes
import re
import threading
import unicodedata
from collections.abc import Mapping
from functools import cache, lru_cache
from html import unescape
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from django.core import checks
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.template.loader import render_to_string
from django.utils.http import content_disposition_header

from labcal.laboratory.models import Laboratory

SCHEME = "asset:"
_FONTS = ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf", "DejaVuSans-Oblique.ttf")
_MARKUP = re.compile(r"<[^<>]*>")
_MOST_NAMED = 3
_rendering = threading.Lock()  # Pango's font map is not safe to share between threads


@cache
def _fonts() -> dict[str, bytes]:
    """matplotlib ships DejaVu Sans, which has Ω, µ, superscripts and Cyrillic."""
    spec = find_spec("matplotlib")
    assert spec and spec.origin
    folder = Path(spec.origin).parent / "mpl-data" / "fonts" / "ttf"
    return {name: (folder / name).read_bytes() for name in _FONTS}


def _fetcher(assets: Mapping[str, bytes]) -> Any:
    from weasyprint.urls import URLFetcher, URLFetcherResponse

    class NamedAssets(URLFetcher):
        def fetch(self, url: str, headers: Any = None) -> Any:
            name = url.removeprefix(SCHEME)
            if not url.startswith(SCHEME) or name not in assets:
                raise ValueError(f"A PDF may not load {url}")
            media_type = mimetypes.guess_type(name)[0] or "application/octet-stream"
            return URLFetcherResponse(url, assets[name], {"Content-Type": media_type})

    return NamedAssets(fail_on_errors=True)


def _rendered(html: str, assets: Mapping[str, bytes], **options: Any) -> tuple[bytes, set[str]]:
    """With the characters that no font has."""
    from weasyprint import HTML
    from weasyprint.text.fonts import FontConfiguration
    from weasyprint.urls import FatalURLFetchingError

    with _rendering:
        try:
            source = HTML(string=html, url_fetcher=_fetcher({**_fonts(), **assets}))
            document = source.render(font_config=FontConfiguration(), **options)
            pdf = bytes(document.write_pdf(**options))
        except FatalURLFetchingError as error:  # a BaseException, which no job would catch
            raise ValueError(str(error.__cause__ or error)) from error
    return pdf, {chr(code) for font in document.fonts.values() for code in font.missing}


def html_to_pdf(html: str, assets: Mapping[str, bytes] | None = None, **options: Any) -> bytes:
    """The HTML refers to an asset as `asset:NAME`."""
    return _rendered(html, assets or {}, **options)[0]


@cache
def _in_own_fonts() -> frozenset[str]:
    from fontTools.ttLib import TTFont  # type: ignore[import-untyped]

    codes = (set(TTFont(io.BytesIO(font), lazy=True).getBestCmap()) for font in _fonts().values())
    return frozenset(map(chr, set.intersection(*codes))) | set("\t\n\r")


@lru_cache(maxsize=64)
def _without_glyph(characters: str) -> set[str]:
    """Only Pango knows which of the system's fonts it would take."""
    return _rendered(render_to_string("web/characters.html", {"characters": characters}), {})[1]


def check_glyphs(html: str) -> None:
    """Refuses a character that no font has, and names it with the text around it."""
    text = re.sub(r"[ \n]+", " ", unescape(_MARKUP.sub(" ", html)))
    # A private one means something else in each font, as a bullet from Word does.
    lacking = {each for each in set(text) if unicodedata.category(each) == "Co"}
    if unusual := set(text) - _in_own_fonts() - lacking:
        lacking |= _without_glyph("".join(sorted(unusual)))
    if not lacking:
        return
    named = []
    for each in sorted(lacking, key=text.find)[:_MOST_NAMED]:
        at = text.find(each)
        around = " ".join(text[max(at - 25, 0) : at + 25].replace(each, "□").split())
        name = unicodedata.name(each, "which has no name").lower()
        named.append(f"U+{ord(each):04X} ({name}) in “{around}”")
    raise ValidationError(
        f"No font on the server can print {'; '.join(named)}. Type another character in its "
        "place, or have a font for it installed and LabCal started again."
    )


def render_pdf(
    template: str, context: dict[str, Any], assets: Mapping[str, bytes] | None = None
) -> bytes:
    html = render_to_string(template, {"laboratory": Laboratory.current(), **context})
    return html_to_pdf(html, assets)


def pdf_response(name: str, content: bytes) -> HttpResponse:
    """For PDFs made here, which a browser may show."""
    headers = {"Content-Disposition": content_disposition_header(False, name) or ""}
    return HttpResponse(content, "application/pdf", headers=headers)


def check_pango(**_: Any) -> list[checks.CheckMessage]:
    from ctypes.util import find_library

    if find_library("pangoft2-1.0"):
        return []
    hint = "On Debian: apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0"
    return [checks.Warning("Pango is missing, so no PDF can be made.", hint, id="labcal.W001")]
