"""The worker's job for an upload: read it, settle its mapping, and store its series."""

import json
from dataclasses import asdict, replace
from typing import Any

import numpy as np
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils import timezone

from instruments.acquisition import profiles
from instruments.acquisition.carrying_over import carry_over
from instruments.acquisition.doubts import Doubt, current_doubt, doubts_about
from instruments.acquisition.extraction import Extracted, extract_channels
from instruments.acquisition.growth import supersede_series, supersede_shorter_versions
from instruments.acquisition.mapping import OF_A_CHANNEL, Mapping
from instruments.acquisition.models import Acquisition, Profile, Series
from instruments.acquisition.preview import describe
from instruments.acquisition.quantities import UNITS
from instruments.acquisition.reading import ReadError, Table, read_table
from instruments.acquisition.readings import Readings, as_npy, currents_of
from instruments.acquisition.reduce import start_reduction
from instruments.acquisition.serials import with_instruments
from instruments.acquisition.statements import stated_current
from instruments.register.models import Instrument
from its90.reduction import split_by_current
from labcal.files.storage import write_chunks
from labcal.jobs.lease import report_progress
from labcal.laboratory.models import Laboratory
from labcal.web.refusals import refusing


class _FileReader:
    """Reads the upload with given options, and keeps the last table: most callers want it again."""

    def __init__(self, acquisition: Acquisition) -> None:
        self.file = acquisition.file
        self.time_zone = Laboratory.current().time_zone
        self.last: dict[str, Table] = {}

    def __call__(self, options: dict[str, Any]) -> Table:
        key = json.dumps(options, sort_keys=True)
        if key not in self.last:
            self.last.clear()
            self.last[key] = read_table(
                self.file.path,
                Mapping(options=options).read_options(self.time_zone),
                name=self.file.name,
                progress=report_progress,
                preview=True,
            )
        return self.last[key]


def _was_previewed_otherwise(acquisition: Acquisition, table: Table) -> bool:
    """Whether what was confirmed is an earlier version's preview, with other columns."""
    preview = acquisition.preview
    if not preview or preview.get("rules") == table.rules:
        return False
    return [each["name"] for each in preview["columns"]] != [c.name for c in table.columns]


def _settle_mapping(
    acquisition: Acquisition, read: _FileReader
) -> tuple[Profile | None, Mapping | None]:
    sent = Mapping.from_json(acquisition.mapping)
    if acquisition.is_confirmed:
        return None, None if _was_previewed_otherwise(acquisition, read(sent.options)) else sent
    if acquisition.revision > 1:  # a person asked for the preview
        return None, None
    if sent.channels:
        mapping = profiles.by_named_column(sent, read(sent.options))
        is_unclear = mapping and acquisition.instrument and len(mapping.channels) > 1
        return None, None if is_unclear else mapping
    return profiles.by_profile(acquisition, read) or (
        None,
        profiles.by_column_names(sent, read(sent.options)),
    )


def _by_current(readings: Readings) -> list[dict[str, Any]]:
    groups: dict[float | None, list[Any]] = {None: [readings["value"]]}
    if (currents_ma := currents_of(readings)) is not None:
        groups = {}
        for run in split_by_current(currents_ma):
            groups.setdefault(run.current_ma, []).append(readings["value"][run.start : run.stop])
    summaries = []
    for current_ma, runs in groups.items():
        values = np.concatenate(runs)
        u = float(values.std(ddof=1) / np.sqrt(len(values))) if len(values) > 1 else None
        summaries.append(
            {"current_ma": current_ma, "count": len(values), "mean": values.mean(), "u_type_a": u}
        )
    return summaries


def _setup(acquisition: Acquisition, profile: Profile | None, found: Extracted) -> dict[str, Any]:
    """A channel's own equipment beats the upload's, and the upload's beats a profile's."""
    setup = {**(profile.setup if profile else {}), **acquisition.setup}
    for role in OF_A_CHANNEL:
        if pk := getattr(found.channel, role):
            setup[role] = Instrument.objects.get(pk=pk)
    if found.resistor_temperature_c is not None:
        setup["resistor_temperature_c"] = found.resistor_temperature_c
    return setup


def _new_series(acquisition: Acquisition, source: Mapping, rules: int, found: Extracted) -> Series:
    with refusing(about=f"{acquisition.file.name}, channel {found.channel.name}"):
        currents = _by_current(found.readings)
    measured_on = acquisition.measured_on or timezone.localdate(
        found.started_at or acquisition.received_at
    )
    if not (acquisition.measured_on or found.started_at):
        found.warnings.append(
            "The file has no dates, so it counts as measured when it was received."
        )
    if found.started_at and (own_day := timezone.localdate(found.started_at)) != measured_on:
        found.warnings.append(
            f"The file starts on {own_day}, but its date of measurement was given as {measured_on}."
        )
    overall = currents[0] if len(currents) == 1 else {}
    return Series(
        acquisition=acquisition,
        channel=found.channel.name,
        source=replace(source, channels=(found.channel,)).to_json() | {"rules": int(rules)},
        quantity=UNITS[found.channel.unit].quantity,
        readings=write_chunks("readings.npy", as_npy(found.readings)),
        count=len(found.readings),
        mean=overall.get("mean"),
        u_type_a=overall.get("u_type_a"),
        currents=currents,
        has_times=found.has_times,
        started_at=found.started_at,
        measured_on=measured_on,
        skipped=asdict(found.skipped),
        warnings=found.warnings,
        most_rows_lost=found.most_rows_lost,
    )


def _replace_series(acquisition: Acquisition, new: list[tuple[Series, dict[str, Any]]]) -> None:
    superseded = [*supersede_series(acquisition), *supersede_shorter_versions(acquisition)]
    for series, setup in new:
        try:
            series.store({**setup, "readings": series.readings.stored()})
        except ValidationError as error:
            raise ValidationError(f"{series}: {' '.join(error.messages)}") from error
    carry_over(superseded, [series for series, _ in new])
    for series, _ in new:
        start_reduction(series)


def _read_channels(
    acquisition: Acquisition, profile: Profile | None, mapping: Mapping, table: Table, zone: str
) -> tuple[Mapping, list[tuple[Series, dict[str, Any]]], list[Doubt]]:
    """The mapping with the headings' instruments, its series with their set-ups, and any doubts."""
    is_confirmed = acquisition.is_confirmed
    matches = {} if is_confirmed else profiles.serials_to_follow(profile, mapping, table)
    if not (acquisition.instrument_id or (profile and profile.instrument_id)):
        mapping = with_instruments(mapping, matches)
    source = replace(mapping, options=mapping.read_options(zone).to_json())
    new = []
    doubts: list[Doubt] = []
    for found in extract_channels(table, mapping):
        setup, match = _setup(acquisition, profile, found), matches.get(found.channel.name)
        if current := stated_current(table, mapping, found.channel):
            if current.is_sure:
                setup.setdefault("current_ma", current.values_ma[0])
            doubt = current_doubt(found.channel.name, current, setup.get("current_ma"))
            # A profile that knows what its files state holds a person's answer to that.
            is_answered = profile and profile.statements and profile.current_ma
            doubts += [doubt] if doubt and (acquisition.current_ma or not is_answered) else []
        new.append((_new_series(acquisition, source, table.rules, found), setup))
        in_heading = match.instrument if match else None
        doubts += doubts_about(found, setup, in_heading, is_confirmed or bool(profile))
    return mapping, new, doubts


def _ingest(acquisition: Acquisition) -> None:
    read = _FileReader(acquisition)
    profile, mapping = _settle_mapping(acquisition, read)
    wanted = mapping or Mapping.from_json(acquisition.mapping)
    table = read(wanted.options)
    new: list[tuple[Series, dict[str, Any]]] = []
    doubts: list[Doubt] = []
    if mapping and not table.open_questions:
        wanted, new, doubts = _read_channels(acquisition, profile, mapping, table, read.time_zone)
    elif acquisition.is_confirmed and not mapping:
        wanted = Mapping(options=wanted.options)
    # Confirming a preview answers the doubts that it showed.
    shown = acquisition.preview.get("doubts", []) if acquisition.is_confirmed else []
    is_in_doubt = not all(doubt.is_among(shown) for doubt in doubts)
    outcome: dict[str, Any] = {
        "preview": describe(table, wanted, bool(acquisition.instrument_id), doubts),
        "stage": Acquisition.Stage.PREVIEWED,
    }

    with transaction.atomic():
        current = acquisition.locked()
        if current.revision != acquisition.revision or current.stage != Acquisition.Stage.RECEIVED:
            return  # a newer request, or an earlier attempt, has it
        if is_in_doubt:
            outcome["profile"] = profile  # the form starts from its equipment
        elif new:
            _replace_series(current, new)
            if current.remember:
                profiles.remember(current, wanted, table)
            outcome |= {"stage": Acquisition.Stage.INGESTED, "profile": profile}
        current.store(outcome)


def read_file(acquisition_id: int) -> None:
    acquisition = Acquisition.objects.get(pk=acquisition_id)
    try:
        _ingest(acquisition)
    except ReadError as error:
        error.name = acquisition.file.name
        raise ValidationError(str(error)) from error
