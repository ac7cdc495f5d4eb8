"""The probe or channel that a line of words names."""

import re

from .names import PROBE_WORDS

_LABEL = (
    r"(?i:(?:(?:switched|changed) to |new |next )?"
    rf"(?P<label>(?:{PROBE_WORDS}|ch|chan|channel|kanal|canal|voie)"
    r"(?:[ _.]*(?:id|no|nr|name|number|serial|s/?n)\b)*)(?![a-z])\.?)"
)
_FORMS = (
    re.compile(
        rf"(?:\W*|[^:]+: ?\S+ ){_LABEL}(?: ?\d\d?)? ?(?:[:=：]| (?:changed|switched) to )"
        r"\W*(?P<name>\w.{0,59}?)\W*$"
    ),
    # With no colon, only what looks like a name: "Probe B", but not "Probe reinserted".
    re.compile(rf"\W*{_LABEL}[ #]*(?P<name>[A-Z]|[A-Za-z_/.-]*\d[\w/.-]*?)(?: \(.*\))?\W*$"),
)
_CHANGED = r"(?:ex)?changed|swapped|replaced|switched|gewechselt|getauscht"
_CHANGE = re.compile(
    rf"(?i)\b(?:(?:{PROBE_WORDS}) (?:\w+ )?(?:{_CHANGED}|change|swap)(?<!not changed)"
    rf"|(?:{_CHANGED}|new|next|another|other|second|neuer?) (?:the )?(?:{PROBE_WORDS})s?"
    r"|(?:sensor|fühler|sonden)wechsel)\b"
)


def is_probe_change(text: str) -> bool:
    """Whether it says that there is another probe, whether or not it names that.

    >>> [is_probe_change(text) for text in ("probe changed", "new SPRT in", "Probe reinserted")]
    [True, True, False]
    """
    return bool(_CHANGE.search(text[:200]))


def probe_in(text: str) -> tuple[str, str] | None:
    """What the line calls it, and its name.

    >>> [probe_in(text) for text in ("Serial no.: A-17", "[Channel 2]", "Probe reinserted")]
    [('Serial no', 'A-17'), ('Channel', '2'), None]
    """
    match = next(filter(None, (form.match(text[:200]) for form in _FORMS)), None)
    return (match["label"], match["name"]) if match else None
