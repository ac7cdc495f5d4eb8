"""Measurements in fixed-point cells, as several methods take them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, ClassVar

from django.core.exceptions import ValidationError
from django.db.models import QuerySet

from instruments.acquisition.models import Series
from instruments.acquisition.quantities import Quantity
from instruments.calibration.gathering import lookalikes, uncertainties
from instruments.calibration.gathering.ledger import Ledger
from instruments.calibration.gathering.protocol import Gathering
from instruments.calibration.gathering.readings import series_reading
from instruments.calibration.models import Calibration, Measurement, Purpose
from instruments.engine import inputs
from instruments.engine.findings import Rule, Weight
from instruments.register.consistency import NOMINAL_TOLERANCE
from instruments.register.kinds import PLATINUM, Kind
from its90 import FIXED_POINTS, fixed_point_at
from labcal.web.tables import Column
from labcal.web.templatetags.display import grouped, rounded_to

ONLY_R_TPW = "Only R(TPW) of a platinum thermometer can serve here."
_PURPOSE = ["purpose", "anneal_c", "anneal_hours"]

NO_ZERO_CURRENT_VALUE = Rule(
    "no_zero_current_value", Weight.ERROR, "The {point} of {day} has no R at zero current."
)


def _settle_point(row: Measurement) -> None:
    cell = (row.series or row).cell
    named = {row.point, cell.fixed_point if cell else ""}
    if row.t90_c is not None:
        if (near := fixed_point_at(row.t90_c)) is None:
            hint = " Is it in kelvin?" if fixed_point_at(row.t90_c - 273.15) else ""
            raise ValidationError({"t90_c": f"No fixed point is near {row.t90_c} °C.{hint}"})
        named.add(near)
    points = sorted(named - {""})
    if len(points) != 1:
        raise ValidationError(
            {"point": f"It cannot be at {' and '.join(points)}." if points else "Name it."}
        )
    row.point = points[0]
    if row.point == "TPW" and row.t90_c not in (None, FIXED_POINTS["TPW"].t90_c):
        raise ValidationError({"t90_c": "W is taken against R at 0.01 °C exactly, not at 0 °C."})


def _typed_reading(row: Measurement) -> inputs.Reading:
    value, unit = (row.emf_uv, "µV") if row.resistance_ohm is None else (row.resistance_ohm, "Ω")
    if row.calibration.current_ma == 0 and row.zero_current_ohm:
        value = row.zero_current_ohm
    assert value is not None
    return inputs.Reading(
        value,
        unit,
        row.u_type_a,
        zero_current_value=row.zero_current_ohm,
        zero_current_u=row.u_type_a,
    )


def _check_typed_currents(rows: Sequence[Measurement], ledger: Ledger) -> None:
    """If one typed R has a zero-current value beside it, the others were read with current too."""
    if any(row.zero_current_ohm for row in rows):
        for row in rows:
            if row.resistance_ohm and not row.zero_current_ohm:
                ledger.add(NO_ZERO_CURRENT_VALUE(point=row.point, day=str(row.day)))


def _value(row: Measurement) -> str:
    if row.series is None:
        return grouped(row.resistance_ohm or row.emf_uv)
    reduction = row.series.reduction
    return rounded_to(reduction.value, reduction.u) if reduction else grouped(None)


def _has_purposes(calibration: Calibration) -> bool:
    """Only a platinum thermometer is measured as found, and annealed."""
    return calibration.instrument.kind in PLATINUM


class InCells(Gathering):
    """As it stands, it reads a platinum thermometer that is itself the item."""

    heading = "Measurements in cells"
    value_fields: ClassVar[tuple[str, ...]] = ("resistance_ohm", "zero_current_ohm")
    standards: ClassVar[tuple[str, ...]] = ("cell", "resistor", "bridge")

    def points(self, calibration: Calibration) -> Sequence[str]:
        return list(FIXED_POINTS)

    def series_fields(self, calibration: Calibration) -> list[str]:
        return [*_PURPOSE * _has_purposes(calibration), "expanded_u_mk"]

    def typed_fields(self, calibration: Calibration) -> list[str]:
        own = ["point", *self.value_fields, "measured_on", "u_type_a", "expanded_u_mk"]
        return [*own, *self.standards, *_PURPOSE * _has_purposes(calibration)]

    def pasted_columns(self, calibration: Calibration) -> dict[str, str]:
        value = Measurement._meta.get_field(self.value_fields[0])
        title = str(value.verbose_name)  # type: ignore[union-attr]
        return {"t90_c": "t₉₀ (°C)", value.name: title, "expanded_u_mk": "U at k = 2 (mK)"}

    def pasted_fields(self, calibration: Calibration) -> list[str]:
        return ["measured_on", *(name for name in self.standards if name != "cell")]

    def about_series(self, calibration: Calibration) -> str:
        return "A series is offered once its upload names its thermometer and its cell."

    def about_typing(self, calibration: Calibration) -> str:
        current_ma = calibration.current_ma
        at_current = "" if current_ma is None else f", at {current_ma:g} mA"
        return f"A typed value is taken as already corrected to the fixed point{at_current}."

    def table_columns(self, calibration: Calibration) -> list[Column]:
        return [
            Column("Point", "point"),
            *[Column("Purpose", "get_purpose_display")] * _has_purposes(calibration),
            Column("Cell", lambda row: (cell := (row.series or row).cell) and cell.short_name),
            Column(f"Value ({calibration.reading_unit})", _value, numeric=True),
        ]

    def fitting_series(self, calibration: Calibration) -> QuerySet[Series]:
        own = Series.objects.filter(is_superseded=False, instrument=calibration.instrument)
        return own.exclude(cell=None)

    def check_item(self, calibration: Calibration, series: Series) -> None:
        if series.instrument != (item := calibration.instrument):
            raise ValidationError(f"{series} is not a measurement of {item.short_name}.")

    def check_quantity(self, series: Series) -> None:
        is_converted = series.quantity == Quantity.RATIO and series.resistor
        if not (series.quantity == Quantity.RESISTANCE or is_converted):
            raise ValidationError(
                f"{series} gives no resistance: a ratio needs its standard resistor."
            )

    def check_series(self, calibration: Calibration, series: Series) -> None:
        if series.cell is None:
            raise ValidationError(f"{series} names no fixed-point cell.")
        self.check_item(calibration, series)
        self.check_quantity(series)

    def check_typed(self, row: Measurement) -> None:
        if row.resistance_ohm is not None and row.emf_uv is not None:
            raise ValidationError({self.value_fields[0]: "Give this value, or a series."})
        super().check_typed(row)
        at_zero_ohm = row.zero_current_ohm
        if at_zero_ohm and not 0 <= 1 - at_zero_ohm / (row.resistance_ohm or 1) < 1e-3:
            raise ValidationError(
                {"zero_current_ohm": "It must be a little below the value at the current."}
            )

    def check_point(self, row: Measurement) -> None:
        is_r_tpw = row.point == "TPW" and _has_purposes(row.calibration)
        if row.purpose != Purpose.RESULT and not is_r_tpw:
            raise ValidationError({"point": ONLY_R_TPW})

    def check_size(self, row: Measurement) -> None:
        """Catches a wrong unit or a slip of the hand as it is typed, and not later in the fit."""
        r_ohm, nominal_ohm = row.resistance_ohm, row.calibration.instrument.nominal_ohm
        if not (row.point == "TPW" and r_ohm and nominal_ohm):
            return
        if abs(r_ohm / nominal_ohm - 1) > NOMINAL_TOLERANCE["r_tpw_ohm"]:
            raise ValidationError(
                {"resistance_ohm": f"It is far from the nominal {nominal_ohm:g} Ω."}
            )

    def check_measurement(self, row: Measurement) -> None:
        super().check_measurement(row)
        _settle_point(row)
        is_anneal = row.purpose == Purpose.ANNEAL
        if any((value is None) == is_anneal for value in (row.anneal_c, row.anneal_hours)):
            raise ValidationError(
                {"anneal_c": "An anneal, and only an anneal, has a temperature and hours."}
            )
        self.check_point(row)
        self.check_size(row)

    def sensor_c(self, row: Measurement, point: str) -> float:
        """A resistance is corrected to the fixed point already."""
        return FIXED_POINTS[point].t90_c if row.t90_c is None else row.t90_c

    def measurement(self, row: Measurement, ledger: Ledger) -> inputs.Measurement | None:
        calibration, series, day = row.calibration, row.series, row.day
        reading = series_reading(series, calibration, ledger) if series else _typed_reading(row)
        if reading is None:
            return None
        item, used = calibration.instrument, series or row
        point = used.cell.fixed_point if used.cell else row.point
        r_ohm = reading.value if reading.unit == "Ω" else None
        recorded = uncertainties.of_electrics(ledger, used.resistor, used.bridge, r_ohm, day)
        if used.cell:
            record = None if used.cell == item else ledger.use(used.cell, "cell", day)
            recorded += uncertainties.of_cell(used.cell, record, day, ledger)
        thermometer = series.instrument if series else item
        if thermometer and thermometer.kind != Kind.CELL:
            reduction, current_ma = series.reduction if series else None, calibration.current_ma
            recorded += uncertainties.of_thermometer_in_cell(
                thermometer, used.cell, reduction, current_ma or 0, day, ledger
            )
        if thermometer and thermometer != item:
            ledger.use(thermometer, "reference", day)
        elif series and series.reduction:
            ledger.lookalikes += lookalikes.behind_ratios(series.reduction, item)
        return inputs.Measurement(
            point=point,
            t90_c=self.sensor_c(row, point),
            day=day.isoformat(),
            reading=replace(reading, recorded=tuple(recorded)),
            purpose=row.purpose,
            expanded_u_mk=row.expanded_u_mk,
            is_in_item=used.cell == item,
            anneal_c=row.anneal_c,
            anneal_hours=row.anneal_hours,
        )

    def gather(self, calibration: Calibration, ledger: Ledger) -> dict[str, Any]:
        gathered = super().gather(calibration, ledger)
        if calibration.current_ma == 0:
            _check_typed_currents(list(calibration.measurements.filter(series=None)), ledger)
        return gathered
