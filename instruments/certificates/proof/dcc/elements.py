"""The DCC's small parts: texts, contacts and D-SI quantities."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from lxml.builder import ElementMaker  # type: ignore[import-not-found]

from instruments.certificates.languages.speaking import Speaker
from instruments.engine.words import joined, words

NAMESPACES = {"dcc": "https://ptb.de/dcc", "si": "https://ptb.de/si"}
Element = Any

_NOT_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")
_UNITS = {
    "": r"\one",
    "%": r"\percent",
    "10⁻⁶": r"\micro\ohm\ohm\tothe{-1}",  # of a resistance
    "Ω": r"\ohm",
    "µV": r"\micro\volt",
    "°C": r"\degreecelsius",
    "K": r"\kelvin",
    "mK": r"\milli\kelvin",
    "mA": r"\milli\ampere",
}
_POWERS = {"": 1, "²": 2, "³": 3, "⁴": 4}
_speaker: ContextVar[Speaker] = ContextVar("speaker")


@contextmanager
def spoken_by(speaker: Speaker) -> Iterator[None]:
    """Every text inside is written in its languages."""
    token = _speaker.set(speaker)
    try:
        yield
    finally:
        _speaker.reset(token)


def _add_text(element: Element, content: str) -> None:
    element.text = _NOT_XML.sub("\ufffd", content).strip()


def _maker(prefix: str) -> Any:
    """It leaves out a child that is None, and takes a list as so many children."""
    handlers = {
        str: _add_text,
        type(None): lambda element, nothing: None,
        list: lambda element, children: element.extend(c for c in children if c is not None),
    }
    return ElementMaker(namespace=NAMESPACES[prefix], nsmap=NAMESPACES, typemap=handlers)


DCC, SI = _maker("dcc"), _maker("si")


def dsi_unit(unit: str) -> str:
    r"""
    >>> print(dsi_unit("µV/°C²"), dsi_unit("K/°C³"), dsi_unit("K/°C"))
    \micro\volt\kelvin\tothe{-2} \kelvin\tothe{-2} \one
    """
    above, is_per_degree, power_text = unit.partition("/°C")
    if not is_per_degree:
        return _UNITS[unit]
    power = _POWERS[power_text] - (above == "K")
    per_kelvin = rf"\kelvin\tothe{{-{power}}}" if power else r"\one"
    return per_kelvin if above in ("1", "K") else _UNITS[above] + per_kelvin


def text(tag: str, *paragraphs: str) -> Element | None:
    """All words for people pass through here, each paragraph as whole sentences or a name.

    PTB's Schematron wants exactly one `content` for each language, so a paragraph is a line of it.
    """
    if not (whole := joined((each for each in paragraphs if each.strip()), "\n")):
        return None
    versions = _speaker.get().in_each(whole)
    return DCC(tag, [DCC.content(said, lang=code) for code, said in versions.items()])


def name(title: str) -> Element:
    return text("name", title if title.strip() else words("Not stated"))


def optional(tag: str, value: str) -> Element | None:
    return DCC(tag, value) if value.strip() else None


def listed(tag: str, members: Sequence[Element]) -> Element | None:
    """The schema allows no empty list."""
    present = [each for each in members if each is not None]
    return DCC(tag, present) if present else None


def contact(tag: str, who: str, address: str) -> Element:
    lines = address.strip().splitlines() or [words("No address is stated.")]
    return DCC(tag, name(who), DCC.location(text("further", *lines)))


def _attributes(key: str, ref_type: str) -> dict[str, str]:
    return {"id": key, **({"refType": ref_type} if ref_type else {})}


def quantity(
    key: str, title: str, value: str, unit: str, ref_type: str = "", label: str = ""
) -> Element:
    """`key` is the quantity's id, by which `labcal verify` finds it: it must not change."""
    real = SI.real(SI.label(label) if label else None, SI.value(value), SI.unit(dsi_unit(unit)))
    return DCC.quantity(name(title), real, _attributes(key, ref_type))


def uncertainties(expanded: Sequence[str], k: float, coverages: Sequence[str]) -> Element:
    """A single entry of a D-SI list holds for every value."""
    return SI.measurementUncertaintyUnivariateXMLList(
        SI.expandedMUXMLList(
            SI.valueExpandedMUXMLList(" ".join(expanded)),
            SI.coverageFactorXMLList(f"{k:g}"),
            SI.coverageProbabilityXMLList(
                " ".join(coverages if len(set(coverages)) > 1 else coverages[:1])
            ),
        )
    )


def column(
    key: str,
    title: str,
    values: Sequence[str],
    unit: str,
    ref_type: str = "",
    uncertainty: Element | None = None,
) -> Element:
    numbers = SI.realListXMLList(
        SI.valueXMLList(" ".join(values)), SI.unitXMLList(dsi_unit(unit)), uncertainty
    )
    return DCC.quantity(name(title), numbers, _attributes(key, ref_type))
