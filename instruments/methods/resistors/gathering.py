"""A resistor's ratios to a standard resistor, from a bridge's files or typed in."""

from dataclasses import replace
from statistics import fmean
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet

from instruments.acquisition.models import Series
from instruments.acquisition.quantities import Quantity
from instruments.calibration.gathering.ledger import Ledger
from instruments.calibration.gathering.protocol import Gathering
from instruments.calibration.gathering.readings import ratio_reading, series_reading
from instruments.calibration.gathering.uncertainties import of_electrics
from instruments.calibration.models import Calibration, Measurement, Purpose
from instruments.engine import inputs
from instruments.engine.findings import Rule, Weight
from instruments.methods.resistors import calculation
from instruments.methods.resistors.checks import UNCORRECTED_WITHIN_K
from instruments.register.models import Instrument
from instruments.register.resistors import certified_at, depends_on_temperature, resistor_on
from instruments.register.standing import record_in_force
from labcal.web.tables import Column
from labcal.web.templatetags.display import grouped, rounded_to

# From a certificate at 20 °C to a bath at 25 °C is as far as laboratories go.
STANDARD_CORRECTED_WITHIN_K = 5.5
_OF_A_THERMOMETER = (
    *("point", "t90_c", "resistance_ohm", "zero_current_ohm", "emf_uv", "u_type_a"),
    *("expanded_u_mk", "cell", "anneal_c", "anneal_hours"),
)

STANDARD_WITHOUT_ALPHA = Rule(
    "standard_without_alpha",
    Weight.BLOCK,
    "{name} was at {t_c:g} °C and has no α, but is certified at {certified_c:g} °C.",
)
STANDARD_FAR_FROM_CERTIFIED = Rule(
    "standard_far_from_certified_temperature",
    Weight.BLOCK,
    "{name} was at {t_c:g} °C, far from the {certified_c:g} °C of its certificate.",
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
    return rounded_to(row.series.mean, row.series.u_type_a)


def _check_standard(item: Instrument, standard: Instrument | None, t_c: float | None) -> None:
    if standard is None:
        raise ValidationError({"resistor": "Name the standard that the ratio is to."})
    if standard == item:
        raise ValidationError({"resistor": f"{item.short_name} cannot be its own standard."})
    if t_c is None:
        raise ValidationError(
            {"standard_temperature_c": f"The temperature of {standard.short_name} is missing."}
        )


def _check_its_temperature(row: Measurement, standard: Instrument, ledger: Ledger) -> None:
    record, t_c = record_in_force(standard, row.day), _standard_c(row)
    assert record and record.reference_temperature_c is not None and t_c is not None
    rule, within_k = STANDARD_WITHOUT_ALPHA, UNCORRECTED_WITHIN_K
    if depends_on_temperature(standard):
        rule, within_k = STANDARD_FAR_FROM_CERTIFIED, STANDARD_CORRECTED_WITHIN_K
    if round(abs(t_c - record.reference_temperature_c), 9) > within_k:
        # To a tenth, so that one acceptance serves for repeats at much the same temperature.
        about = {"t_c": round(t_c, 1), "certified_c": record.reference_temperature_c}
        ledger.add_about(standard, rule, **about)


def _of_the_item(calibration: Calibration, ledger: Ledger) -> dict[str, float | None]:
    item = calibration.instrument
    own = {calculation.ALPHA: item.alpha_ppm_per_k, calculation.BETA: item.beta_ppm_per_k2}
    earlier = item.records.filter(void_reason="", calibrated_on__lt=min(ledger.days)).first()
    if earlier and earlier.expanded_u_ppm:
        reference_c = calibration.own_options[calculation.REFERENCE_C]
        own[calculation.EARLIER_OHM] = certified_at(earlier, reference_c)
        own[calculation.EARLIER_U] = 2 * earlier.expanded_u_ppm / earlier.coverage_factor
    return own


def _standard_ohm(rows: list[Measurement]) -> float | None:
    standard, *others = {(row.series or row).resistor for row in rows}
    if standard is None or others:
        return None
    used = ((record_in_force(standard, row.day), row) for row in rows)
    return fmean(resistor_on(r, row.day, _standard_c(row)).value_ohm for r, row in used if r)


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
        if record_in_force(used.resistor, day):
            _check_its_temperature(row, used.resistor, ledger)
        reading = replace(reading, recorded=tuple(recorded))
        return inputs.Measurement("", _own(row, "item_temperature_c"), day.isoformat(), reading)

    def gather(self, calibration: Calibration, ledger: Ledger) -> dict[str, Any]:
        gathered, rows = super().gather(calibration, ledger), calibration.measurements_in_order()
        if not rows:
            return gathered
        own = _of_the_item(calibration, ledger)
        if not any(each.weight in (Weight.ERROR, Weight.MISSING) for each in ledger.findings):
            own[calculation.STANDARD_OHM] = _standard_ohm(rows)
        return gathered | {"own": {name: v for name, v in own.items() if v is not None}}


GATHERING = ResistorGathering()
