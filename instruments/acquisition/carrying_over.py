"""What a person set on a series goes to the one that supersedes it, or else that one says so."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from instruments.acquisition.mapping import OF_A_CHANNEL
from instruments.acquisition.models import SETUP_FIELDS, Series
from instruments.acquisition.readings import load_array
from instruments.acquisition.reduce import settings_of
from instruments.engine.sameness import is_same
from its90.reduction import Settings
from its90.reduction.currents import SAME_CURRENT_WITHIN
from labcal.audit.models import Change

_SAME_TIME_WITHIN_S = 1e-7  # times are kept to the microsecond
_EDITABLE = (*SETUP_FIELDS, "measured_on")
_ON_THE_TIME_AXIS = ("window", "excluded_spans")
_WORDS = {
    "is_check": "whether it is a check",
    "excluded_spans": "excluded stretches",
    "leave_out_outliers": "use of outliers",
    "working_current_ma": "working current",
    "wait_after_change_s": "wait after a change of current",
    "settled_within_mk": "settling tolerance",
}


@dataclass
class _Edits:
    setup: dict[str, Any] = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)
    lost: list[str] = field(default_factory=list)


def _in_words(names: Sequence[str]) -> str:
    labels = {each.name: str(each.verbose_name) for each in Series._meta.fields} | _WORDS
    return ", ".join(labels.get(name, name.replace("_", " ")) for name in names)


def _is_same_channel(old: Series, new: Series) -> bool:
    sheets = {each.source["options"].get("sheet") for each in (old, new)} - {None}
    return old.channel.casefold() == new.channel.casefold() and len(sheets) < 2


def _before_its_edits(series: Series) -> dict[str, Any]:
    """The fields that were changed on it, with the first value of each as the change log has it."""
    changes = Change.objects.filter(record_type=series._meta.label_lower, record_id=series.pk)
    return {
        name: value
        for before in changes.order_by("-id").values_list("before", flat=True)
        for name, value in before.items()
        if name in _EDITABLE
    }


def _confirmed_setup(old: Series) -> dict[str, Any]:
    """A profile may remember less than was named when the shorter file was confirmed."""
    setup = old.setup
    if old.source["resistor_temperature_column"]:
        setup.pop("resistor_temperature_c", None)
    return setup | ({"measured_on": old.measured_on} if old.acquisition.measured_on else {})


def _how_read(series: Series) -> tuple[Any, ...]:
    source = series.source
    return source["channels"][0]["unit"], source["current_column"], series.started_at


def _sort_setup(old: Series, new: Series, edits: _Edits) -> None:
    """An edit holds, unless whoever confirmed the new series stated something else."""
    is_confirmed, wanted = new.acquisition.is_confirmed, {}
    if old.acquisition.is_confirmed and not is_confirmed:
        wanted = _confirmed_setup(old)
        if _how_read(old) != _how_read(new):
            edits.lost.append("how the file is read")
    for name, first in _before_its_edits(old).items():
        # The form that maps a file again shows each channel's equipment as it was edited.
        was_shown = name in OF_A_CHANNEL and old.acquisition_id == new.acquisition_id
        stated = new.serializable_value(name)
        # The change log holds a date as text.
        is_restated = was_shown or not (is_same(stated, first) or str(stated) == str(first))
        if not (is_confirmed and is_restated):
            wanted[name] = getattr(old, name)
        elif not is_same(getattr(old, name), getattr(new, name)):
            edits.lost.append(name)
    edits.setup = {
        name: value for name, value in wanted.items() if not is_same(value, getattr(new, name))
    }


def _currents_ma(series: Series, typed_ma: float | None) -> set[float | None]:
    return {group["current_ma"] or typed_ma for group in series.currents}


def _is_among(current_ma: float | None, others_ma: set[float | None]) -> bool:
    """A logged current is the median of its readings, which moves a little as the log grows."""
    if current_ma is None:
        return None in others_ma
    return any(
        math.isclose(current_ma, other_ma, rel_tol=SAME_CURRENT_WITHIN)
        for other_ma in filter(None, others_ma)
    )


def _sort_settings(old: Series, new: Series, edits: _Edits) -> None:
    usual = Settings(settings_of(Series(cell=old.cell)).process).to_dict()
    chosen = {name: v for name, v in settings_of(old).to_dict().items() if v != usual[name]}
    if not chosen:
        return
    before, after = load_array(old.readings.path), load_array(new.readings.path)
    _, in_old, in_new = np.intersect1d(before["line"], after["line"], return_indices=True)
    has_same_times = (old.has_times == new.has_times and len(in_old) > 0) and np.allclose(
        before["elapsed_s"][in_old], after["elapsed_s"][in_new], rtol=0, atol=_SAME_TIME_WITHIN_S
    )
    new_ma = _currents_ma(new, edits.setup.get("current_ma", new.current_ma))
    holds = {
        **dict.fromkeys(_ON_THE_TIME_AXIS, has_same_times),
        "process": old.cell == edits.setup.get("cell", new.cell),
        "working_current_ma": all(
            _is_among(ma, new_ma) for ma in _currents_ma(old, old.current_ma)
        ),
    }
    if excluded := chosen.get("excluded_readings"):  # a line that is dropped shifts the others
        found = np.flatnonzero(np.isin(after["line"], before["line"][list(excluded)]))
        chosen["excluded_readings"] = found.tolist()
        holds["excluded_readings"] = len(found) > 0
    edits.settings = {name: value for name, value in chosen.items() if holds.get(name, True)}
    edits.lost += [name for name in chosen if name not in edits.settings]


def _given_reason(series: Series) -> str:
    return series.carried_reason or series.reason


def _quoted_reason(series: Series) -> str:
    return f" (“{_given_reason(series)}”)" if series.reason else ""


def _what_is_carried(old: Series, new: Series, edits: _Edits) -> list[str]:
    notices = []
    if carried := [*edits.setup, *edits.settings]:
        what = _in_words(carried) + _quoted_reason(old)
        notices.append(f"Carried over from the earlier series: {what}.")
    window = edits.settings.get("window") if new.count > old.count else None
    if window and load_array(new.readings.path)["elapsed_s"][-1] > window["end_s"]:
        notices.append("The log has grown past its window. Check where the window should end.")
    return notices


def _what_is_lost(old: Series, edits: _Edits) -> list[str]:
    # Earlier losses are repeated until a person has acted on the series.
    losses = [] if old.has_own_reason else list(old.not_carried_over)
    if edits.lost:
        what = _in_words(edits.lost) + _quoted_reason(old)
        losses.append(
            f"Not carried over from the earlier series: {what}. Set again what still applies."
        )
    return losses


def _take_edits(old: Series, new: Series) -> None:
    edits = _Edits()
    _sort_setup(old, new, edits)
    _sort_settings(old, new, edits)
    notices, losses = _what_is_carried(old, new, edits), _what_is_lost(old, edits)
    if notices or losses:
        reason = _given_reason(old) if edits.setup or edits.settings else ""
        carried = {
            "settings": edits.settings,
            "carried_reason": reason,
            "reason": reason and f"Carried over: {reason}"[:500],
            "warnings": [*new.warnings, *notices, *losses],
            "not_carried_over": losses,
        }
        new.store(edits.setup | carried)


def carry_over(superseded: Sequence[Series], stored: Sequence[Series]) -> None:
    """The new series are stored as they were read, so that the change log shows what is carried."""
    orphans = [
        f"Not carried over from the earlier series: what was set on “{old.channel}”"
        f"{_quoted_reason(old)}, which is no longer read."
        for old in superseded
        if old.reason and not any(_is_same_channel(old, new) for new in stored)
    ]
    for new in stored:
        if earlier := [old for old in superseded if _is_same_channel(old, new)]:
            _take_edits(earlier[0], new)
        elif orphans:
            new.store({"warnings": [*new.warnings, *orphans], "not_carried_over": orphans})
