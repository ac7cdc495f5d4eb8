"""Taking a file in, and confirming how it is to be read."""

import hashlib
import json
from dataclasses import replace
from functools import partial
from typing import Any

from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction

from instruments.acquisition.growth import shorter_versions
from instruments.acquisition.ingest import read_file
from instruments.acquisition.mapping import OF_A_CHANNEL, Mapping
from instruments.acquisition.models import EQUIPMENT_KINDS, Acquisition, Profile
from instruments.acquisition.quantities import UNITS
from instruments.register.models import Instrument
from labcal.accounts.models import User
from labcal.files.models import StoredFile
from labcal.jobs.queue import enqueue


def _receipt(acquisition: Acquisition, sha256: str) -> str:
    setup = {name: getattr(value, "pk", value) for name, value in acquisition.setup.items()}
    sent = [sha256, acquisition.mapping, setup, str(acquisition.measured_on)]
    return hashlib.sha256(json.dumps(sent, sort_keys=True).encode()).hexdigest()


def _check_options(mapping: Mapping) -> None:
    try:
        mapping.read_options("UTC")
    except ValueError as error:
        raise ValidationError({"options": f"{error}."}) from error


def _start_reading(acquisition: Acquisition) -> Acquisition:
    if acquisition.stage == Acquisition.Stage.SUPERSEDED:
        raise ValidationError("This file has grown since. Use the upload of its longer version.")
    acquisition.stage, acquisition.job = Acquisition.Stage.RECEIVED, enqueue(read_file, acquisition)
    return acquisition.store()


def receive_file(
    file: StoredFile, sender: User, mapping: Mapping | None = None, **context: Any
) -> tuple[Acquisition, bool]:
    """The upload, and whether it is new: the same bytes with the same context make one record."""
    mapping = mapping or Mapping()
    _check_options(mapping)
    acquisition = Acquisition(
        file=file, file_name=file.name, sender=sender, mapping=mapping.to_json(), **context
    )
    acquisition.receipt = _receipt(acquisition, file.sha256)
    shorter = shorter_versions(file, sender.pk, partial(_receipt, acquisition))
    earlier = Acquisition.objects.filter(receipt=acquisition.receipt)
    try:
        with transaction.atomic():
            acquisition.file = file.stored()
            acquisition.store()
            for version in shorter:
                version.locked().store({"continued_by": acquisition})
            return _start_reading(acquisition), True
    except (IntegrityError, ValidationError):
        if earlier.exists():
            return earlier.get(), False
        raise


def _check_channels(mapping: Mapping) -> None:
    if not mapping.channels:
        raise ValidationError("Choose at least one column, and say what it holds.")
    if len({(c.column.casefold(), c.label) for c in mapping.channels}) < len(mapping.channels):
        raise ValidationError("A channel is named twice.")
    for channel in mapping.channels:
        if channel.unit not in UNITS:
            raise ValidationError(
                f"The unit of “{channel.name}” must be one of {', '.join(UNITS)}."
            )
        for role in OF_A_CHANNEL:
            pk = getattr(channel, role)
            if pk and not Instrument.objects.filter(pk=pk, kind__in=EQUIPMENT_KINDS[role]).exists():
                raise ValidationError(f"“{channel.name}” names no registered {role}.")


@transaction.atomic
def preview_again(
    acquisition: Acquisition, options: dict[str, Any], channel_column: str
) -> Acquisition:
    """Read the file with other options and stop at the preview, whatever a profile says."""
    acquisition = acquisition.locked()
    mapping = Mapping(options=options, channel_column=channel_column)
    _check_options(mapping)
    acquisition.mapping, acquisition.is_confirmed = mapping.to_json(), False
    acquisition.revision += 1
    return _start_reading(acquisition)


def answer_question(acquisition: Acquisition, number: int, choice: str) -> Acquisition:
    """Settle one of the preview's questions; `choice` is a choice's value, or else its label."""
    for question in acquisition.preview.get("questions", [])[number : number + 1]:
        for value, label in question["choices"]:
            if choice in (str(value), label):
                options = {**acquisition.mapping["options"], question["option"]: value}
                return preview_again(acquisition, options, acquisition.mapping["channel_column"])
    raise ValidationError("That question is settled already.")


@transaction.atomic
def confirm_mapping(
    acquisition: Acquisition, mapping: Mapping, remember: str = "", **context: Any
) -> Acquisition:
    """Have the file read by `mapping`. Series that it gave before are superseded, and kept."""
    acquisition = acquisition.locked()
    mapping = replace(mapping, options={**acquisition.mapping["options"], **mapping.options})
    _check_options(mapping)
    _check_channels(mapping)
    acquisition.revision += 1
    confirmed = {"mapping": mapping.to_json(), "is_confirmed": True, "remember": remember}
    acquisition.store({**acquisition.setup_with_profile, **context, **confirmed, "profile": None})
    if acquisition.instrument and sum(not channel.instrument for channel in mapping.channels) > 1:
        raise ValidationError("Several channels would get one thermometer. Name each channel's.")
    return _start_reading(acquisition)


@transaction.atomic
def forget_profile(profile: Profile) -> Profile:
    return profile.locked().store({"is_active": False})
