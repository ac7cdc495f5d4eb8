"""The half of a method that knows the database: which measurements it takes, and their inputs.

Each method's package has a module `gathering` whose `GATHERING` is one of these.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from importlib import import_module
from typing import Any, ClassVar

from django.core.exceptions import ValidationError
from django.db.models import QuerySet

from instruments.acquisition.models import EQUIPMENT_KINDS, Series
from instruments.calibration.gathering.last_certificate import LastCertificate
from instruments.calibration.gathering.ledger import Ledger
from instruments.calibration.models import Calibration, Measurement
from instruments.engine import inputs
from instruments.engine.findings import Rule, Weight
from instruments.register.models import CalibrationRecord
from labcal.laboratory.models import today
from labcal.web.tables import Column

UNUSABLE_MEASUREMENT = Rule("unusable_measurement", Weight.ERROR, "{reason}")


class Gathering(ABC):
    heading: ClassVar[str] = "Measurements"
    when_empty: ClassVar[str] = "Add its series, or type its values in."
    item_in_series: ClassVar[str] = "instrument"  # the field of a series that names the item
    offers_pasting: ClassVar[bool] = False
    help_texts: ClassVar[Mapping[str, str]] = {}  # by field, in place of the usual ones

    # Fields of a measurement. A series gives all of these, so they are only for a typed value.
    value_fields: ClassVar[tuple[str, ...]]  # the first is the value itself
    standards: ClassVar[tuple[str, ...]]

    def takes_measurements(self, calibration: Calibration) -> bool:
        return True

    def points(self, calibration: Calibration) -> Sequence[str]:
        """The fixed points at which it can be measured."""
        return ()

    @abstractmethod
    def series_fields(self, calibration: Calibration) -> list[str]:
        """What is asked for beside a series."""

    @abstractmethod
    def typed_fields(self, calibration: Calibration) -> list[str]:
        """What is asked for with a typed value."""

    def required_fields(self, calibration: Calibration) -> list[str]:
        return [self.value_fields[0], "measured_on"]

    @abstractmethod
    def pasted_columns(self, calibration: Calibration) -> dict[str, str]:
        """By field, the title of each column of pasted values."""

    @abstractmethod
    def pasted_fields(self, calibration: Calibration) -> list[str]:
        """What is asked for once, for all the pasted values."""

    @abstractmethod
    def about_series(self, calibration: Calibration) -> str: ...

    @abstractmethod
    def about_typing(self, calibration: Calibration) -> str: ...

    @abstractmethod
    def table_columns(self, calibration: Calibration) -> list[Column]:
        """Of the table of its measurements, after their date and origin."""

    @abstractmethod
    def fitting_series(self, calibration: Calibration) -> QuerySet[Series]: ...

    @abstractmethod
    def check_series(self, calibration: Calibration, series: Series) -> None:
        """Refuse one that cannot serve. It is asked again later, since a series can be changed."""

    def check_typed(self, row: Measurement) -> None:
        if getattr(row, self.value_fields[0]) is None:
            raise ValidationError({self.value_fields[0]: "Give this value, or a series."})
        for name in ("cell", "resistor", "bridge"):
            if (used := getattr(row, name)) and used.kind not in EQUIPMENT_KINDS[name]:
                raise ValidationError({name: f"{used.short_name} is of the wrong kind for this."})

    def check_measurement(self, row: Measurement) -> None:
        """Refuse one that is being entered, or complete it."""
        row.clean_fields()
        if row.series is None:
            self.check_typed(row)
            row.measured_on = row.measured_on or today()
            return
        for name in (*self.value_fields, *Measurement.GIVEN_BY_A_SERIES):
            if getattr(row, name) is not None:
                raise ValidationError({name: "The series gives this."})
        self.check_series(row.calibration, row.series)

    @abstractmethod
    def measurement(self, row: Measurement, ledger: Ledger) -> inputs.Measurement | None:
        """Its inputs; or else None, and the reason is in the ledger."""

    def earlier_points(
        self, calibration: Calibration, record: CalibrationRecord, now: inputs.Inputs
    ) -> tuple[inputs.EarlierPoint, ...]:
        """What the item's last certificate gives for what is measured now."""
        sensor = calibration.method_in_use.sensor(calibration.instrument.kind, calibration.curve)
        certificate = LastCertificate(record, sensor, calibration.current_ma)
        in_cells_c = [each.t90_c for each in now.measurements]
        return certificate.at_each(in_cells_c + [each.t90_c for each in now.set_points])

    def gather(self, calibration: Calibration, ledger: Ledger) -> dict[str, Any]:
        """The fields of `Inputs` that hold its readings, and any further numbers as `own`."""
        gathered = []
        for row in calibration.measurements_in_order():
            ledger.days.add(row.day)
            try:
                if row.series:
                    self.check_series(calibration, row.series)
                gathered.append(self.measurement(row, ledger))
            except ValidationError as refusal:
                link = row.series.audit_key if row.series else ""
                ledger.add(UNUSABLE_MEASUREMENT(link, reason=" ".join(refusal.messages)))
        return {"measurements": tuple(filter(None, gathered))}


def gathering_of(calibration: Calibration) -> Gathering:
    package = type(calibration.method_in_use).__module__
    gathering: Gathering = import_module(f"{package}.gathering").GATHERING
    return gathering
