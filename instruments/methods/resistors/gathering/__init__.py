"""A resistor's ratios to a standard resistor, from a bridge's files or typed in."""

from dataclasses import replace
from datetime import date
from statistics import fmean
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet

from instruments.acquisition.models import Series
from instruments.acquisition.quantities import Quantity
from instruments.calibration.gathering import lookalikes
from instruments.calibration.gathering.drift import AroundDay
from instruments.calibration.gathering.ledger import Ledger
from instruments.calibration.gathering.protocol import Gathering
from instruments.calibration.gathering.readings import ratio_reading, series_reading
from instruments.calibration.gathering.standards import resistor_temperature
from instruments.calibration.gathering.uncertainties import of_electrics
from instruments.calibration.models import Calibration, Measurement, Purpose
from instruments.engine import inputs
from instruments.engine.filling import RecordedUncertainty
from instruments.engine.findings import Rule, Weight
from instruments.engine.limits import RESISTOR_DRIFT_PPM
from instruments.engine.sources import RESISTOR_SINCE_CHECK
from instruments.methods.resistors import calculation
from instruments.methods.resistors.gathering import mix_ups, series_of_ratios
from instruments.methods.resistors.gathering.usual_drift import usual_drift_ppm
from instruments.register.models import CalibrationRecord, Instrument
from instruments.register.resistors import (
    alpha_at,
    certified_at,
    has_unplaced_coefficients,
    resistor_on,
)
from instruments.register.standing import record_in_force
from labcal.web.tables import Column
from labcal.web.templatetags.display import grouped

_OF_A_THERMOMETER = (
    *("point", "t90_c", "resistance_ohm", "zero_current_ohm", "emf_uv", "u_type_a"),
    *("expanded_u_mk", "cell", "anneal_c", "anneal_hours"),
)

COEFFICIENTS_NOT_PLACED = Rule(
    "coefficients_not_placed",
    Weight.ERROR,
    "{name} was last certified at {earlier_c:g} °C, and its α is another at {reference_c:g} °C. "
    "Edit it, and say at which temperature its α and β hold.",
)
SAME_READINGS = Rule(
    "same_readings_twice",
    Weight.ERROR,
    "{name} has the same readings as another series. Remove one.",
)


def _own(row: Measurement, name: str) -> Any:
    """The type checker cannot see the columns that a method adds."""
    return getattr(row, name)


def _standard_c(row: Measurement) -> float | None:
    t_c: float | None = _own(row, "standard_temperature_c")
    return row.series.resistor_temperature_c if row.series else t_c


def _ratio(row: Measurement) -> str:
    if row.series is None:
        return grouped(_own(row, "ratio"))
    reduction = row.series.reduction
    return f"{series_of_ratios.mean_used(reduction):.10g}" if reduction else grouped(None)


def _check_standard(item: Instrument, standard: Instrument | None, t_c: float | None) -> None:
    if standard is None:
        raise ValidationError({"resistor": "Name the standard that the ratio is to."})
    if standard == item:
        raise ValidationError({"resistor": f"{item.short_name} cannot be its own standard."})
    if t_c is None:
        raise ValidationError(
            {"standard_temperature_c": f"The temperature of {standard.short_name} is missing."}
        )


def _of_the_item(calibration: Calibration, ledger: Ledger) -> dict[str, float | None]:
    item, reference_c = calibration.instrument, calibration.own_options[calculation.REFERENCE_C]
    alpha = None if item.alpha_ppm_per_k is None else alpha_at(item, reference_c)
    own = {calculation.ALPHA: alpha, calculation.BETA: item.beta_ppm_per_k2}
    records = item.records.filter(void_reason="")
    # Once issued, this certificate would become the one at whose temperature α is taken to hold.
    last_c = records.values_list("reference_temperature_c", flat=True).first()
    if has_unplaced_coefficients(item) and last_c is not None and last_c != reference_c:
        ledger.add(COEFFICIENTS_NOT_PLACED.about(item, earlier_c=last_c, reference_c=reference_c))
    return own


def _check_counted_once(series: list[Series], ledger: Ledger) -> None:
    """A file that was sent twice would pass for two repeats that agree."""
    seen = set()
    for each in series:
        if (readings := (each.readings.sha256, each.measured_on)) in seen:
            ledger.add(SAME_READINGS(each.audit_key, name=str(each)))
        seen.add(readings)


def _standard_ohm(rows: list[Measurement]) -> float | None:
    """Of the first row's standard. Another one's repeats must agree with those."""
    standard = (rows[0].series or rows[0]).resistor
    rows = [row for row in rows if (row.series or row).resistor == standard]
    assert standard
    used = ((record_in_force(standard, row.day), row) for row in rows)
    return fmean(resistor_on(r, row.day, _standard_c(row)).value_ohm for r, row in used if r)


def _known_drift(
    recorded: list[RecordedUncertainty], around: AroundDay
) -> list[RecordedUncertainty]:
    """The whole result rests on the standard, so a drift that no record bounds must be typed."""
    if around.has_rate:
        return recorded
    unknown = RESISTOR_SINCE_CHECK if around.before().check else "resistor_drift"
    return [each for each in recorded if each.source != unknown]


class ResistorGathering(Gathering):
    when_empty = "Add its series of ratios, or type them in."
    offers_pasting = True
    help_texts = {"current_ma": "Through the item."}
    value_fields = ("ratio", "u_ratio", "standard_temperature_c")
    standards = ("resistor", "bridge")

    def series_fields(self, calibration: Calibration) -> list[str]:
        return ["item_temperature_c"]

    def typed_fields(self, calibration: Calibration) -> list[str]:
        return ["ratio", "u_ratio", *self.pasted_fields(calibration)]

    def required_fields(self, calibration: Calibration) -> list[str]:
        return ["ratio", *(name for name in self.pasted_fields(calibration) if name != "bridge")]

    def pasted_columns(self, calibration: Calibration) -> dict[str, str]:
        return {"ratio": "ratio, item over standard"}

    def pasted_fields(self, calibration: Calibration) -> list[str]:
        return ["measured_on", "item_temperature_c", "standard_temperature_c", *self.standards]

    def about_series(self, calibration: Calibration) -> str:
        return (
            "A series is offered once its upload has ratios, and names the item as its "
            "thermometer and the standard as its standard resistor."
        )

    def about_typing(self, calibration: Calibration) -> str:
        return (
            f"Type each ratio as it was read at {calibration.current_ma:g} mA. LabCal corrects "
            "for the bridge, for the standard's drift, and for both temperatures."
        )

    def table_columns(self, calibration: Calibration) -> list[Column]:
        def standard(row: Measurement) -> str | None:
            return resistor.short_name if (resistor := (row.series or row).resistor) else None

        return [
            Column("Ratio as read", _ratio, numeric=True),
            Column("Item's temperature (°C)", "item_temperature_c", numeric=True),
            Column("Standard", standard),
            Column("Its temperature (°C)", _standard_c, numeric=True),
        ]

    def fitting_series(self, calibration: Calibration) -> QuerySet[Series]:
        own = Series.objects.filter(is_superseded=False, instrument=calibration.instrument)
        return own.filter(quantity=Quantity.RATIO, cell=None).exclude(resistor=None)

    def check_series(self, calibration: Calibration, series: Series) -> None:
        item = calibration.instrument
        if series.instrument != item or series.cell:
            raise ValidationError(f"{series} is not a measurement of {item.short_name}.")
        # Ohms from a bridge hold a value of the standard that no record here can vouch for.
        if series.quantity != Quantity.RATIO:
            raise ValidationError(f"{series} holds no ratios.")
        try:
            _check_standard(item, series.resistor, series.resistor_temperature_c)
        except ValidationError as refusal:
            remedy = "Put that right under “Change equipment”."
            raise ValidationError(f"{series}: {refusal.messages[0]} {remedy}") from None

    def check_typed(self, row: Measurement) -> None:
        super().check_typed(row)
        _check_standard(row.calibration.instrument, row.resistor, _standard_c(row))

    def check_measurement(self, row: Measurement) -> None:
        for name in _OF_A_THERMOMETER:
            if getattr(row, name) not in (None, ""):
                raise ValidationError({name: "A resistor is measured by its ratio alone."})
        if row.purpose != Purpose.RESULT:
            raise ValidationError({"purpose": "A resistor is measured only for the result."})
        super().check_measurement(row)
        if _own(row, "item_temperature_c") is None:
            raise ValidationError({"item_temperature_c": "Give the item's temperature."})

    def measurement(self, row: Measurement, ledger: Ledger) -> inputs.Measurement | None:
        used, day = row.series or row, row.day
        assert used.resistor
        if row.series:
            reading = series_reading(row.series, row.calibration, ledger)
        else:
            ratio = _own(row, "ratio"), _own(row, "u_ratio")
            ledger.use(used.resistor, "resistor", day)  # so that its certificate, once in, counts
            reading = ratio_reading(*ratio, used.resistor, _standard_c(row), used.bridge, day)
        if reading is None:
            return None
        if reading.value <= 0:
            raise ValidationError(f"{used} gives no positive ratio. Check its leads and its sign.")
        recorded = of_electrics(ledger, used.resistor, used.bridge, reading.value, day)
        if record := record_in_force(used.resistor, day):
            ledger.findings += resistor_temperature(record, _standard_c(row) or 0)
            ledger.lookalikes += lookalikes.of_resistor(record, row.calibration.instrument, day)
            recorded = _known_drift(recorded, ledger.around(record, day))
        reading = replace(reading, recorded=tuple(recorded))
        return inputs.Measurement("", _own(row, "item_temperature_c"), day.isoformat(), reading)

    def earlier_points(
        self, calibration: Calibration, record: CalibrationRecord, now: inputs.Inputs
    ) -> tuple[inputs.EarlierPoint, ...]:
        t_c = calibration.own_options[calculation.REFERENCE_C]
        u_ppm = (record.expanded_u_ppm or 0) / record.coverage_factor
        r_ohm = certified_at(record, t_c)
        days = (date.fromisoformat(each.day) for each in now.measurements)
        day = max(days, default=record.calibrated_on)
        drift_ppm = usual_drift_ppm(record, day, RESISTOR_DRIFT_PPM.of(now))
        return (inputs.EarlierPoint(t_c, r_ohm, u_ppm, drift_ppm),) if r_ohm else ()

    def _measurements_of(self, other: Calibration) -> tuple[inputs.Measurement, ...]:
        measurements: tuple[inputs.Measurement, ...]
        measurements = super().gather(other, Ledger())["measurements"]
        return measurements

    def _note_mix_ups(self, rows: list[Measurement], ledger: Ledger, measured: Any) -> None:
        calibration, day = rows[0].calibration, rows[0].day
        standard, item = (rows[0].series or rows[0]).resistor, calibration.instrument
        assert standard
        item_c = fmean(_own(row, "item_temperature_c") for row in rows)
        reference_c = calibration.own_options[calculation.REFERENCE_C]
        ledger.lookalikes += mix_ups.with_alpha_reversed(item, item_c, reference_c, is_item=True)
        if record := record_in_force(standard, day):
            at_c = fmean(_standard_c(row) or 0 for row in rows), record.reference_temperature_c or 0
            ledger.lookalikes += mix_ups.with_alpha_reversed(standard, *at_c, is_item=False)
        rate_ppm = ledger.limits(day)[RESISTOR_DRIFT_PPM.name]
        ledger.findings += mix_ups.moved_alike(
            calibration, standard, measured, self._measurements_of, rate_ppm
        )

    def gather(self, calibration: Calibration, ledger: Ledger) -> dict[str, Any]:
        gathered, rows = super().gather(calibration, ledger), calibration.measurements_in_order()
        if not rows:
            return gathered
        own, series = _of_the_item(calibration, ledger), [row.series for row in rows if row.series]
        _check_counted_once(series, ledger)
        changes_ppm = map(series_of_ratios.change_ppm, ledger.reductions.values())
        own[calculation.UNSTEADY_PPM] = max(changes_ppm, default=None)
        if not any(each.weight in (Weight.ERROR, Weight.MISSING) for each in ledger.findings):
            own[calculation.STANDARD_OHM] = _standard_ohm(rows)
            self._note_mix_ups(rows, ledger, gathered["measurements"])
        return gathered | {"own": {name: v for name, v in own.items() if v is not None}}


GATHERING = ResistorGathering()
