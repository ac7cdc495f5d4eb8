"""A result's inputs as they would have been, had a standard's fault been known."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from instruments.engine import Inputs, Outcome
from instruments.engine.filling import RecordedUncertainty
from instruments.engine.inputs import Measurement, Reading, ReferenceReading, SetPoint
from instruments.engine.method import method_named
from its90 import Sprt, reference_ratio, reference_slope

REFERENCE, CELL, RESISTOR, BRIDGE, MEDIUM = "reference", "cell", "resistor", "bridge", "medium"
CHECK = "check"
PPM = 1e-6


class NoEstimate(Exception):
    """Its message says why."""


@dataclass(frozen=True, eq=False)
class Fault:
    """A reading rests on a record if its budget links to it: `links` are those records.

    `size` is in mK for a cell or a bath, in 10⁻⁶ for a resistor or a bridge, and for a check the
    ohms to add to its R(TPW). A reference has instead the curves `certified` and `true`.
    """

    role: str
    name: str
    links: frozenset[str]
    days: frozenset[str]
    size: float = 0.0
    certified: Sprt | None = None
    true: Sprt | None = None
    is_in_r_tpw: bool = False  # then it stands in place of any check's R(TPW)


def _standard_ohm(reading: Reading) -> float:
    for each in reading.recorded:
        if each.source.endswith("resistor_calibration") and each.estimate:
            return each.estimate
    raise NoEstimate("A reading names no standard resistor, so a ratio's error gives no ohms.")


def _moved(reading: Reading, scale: float = 1, add: float = 0) -> Reading:
    at_zero = reading.zero_current_value
    return replace(
        reading,
        value=reading.value * scale + add,
        zero_current_value=at_zero and at_zero * scale + add,
    )


def _in_celsius(read: ReferenceReading, t_c: float) -> ReferenceReading:
    """In °C, because a correction may carry it a little past the end of its sub-range."""
    reading = read.reading
    if reading.unit == "Ω":
        ohm_per_k = float(read.reference.sprt.sensitivity(read.t90_c))
        recorded = tuple(each.converted(ohm_per_k / 1000) for each in reading.recorded)
        reading = replace(
            reading, unit="°C", u=reading.u and reading.u / ohm_per_k, recorded=recorded
        )
    return replace(read, reading=replace(reading, value=t_c))


@dataclass
class _Correction:
    faults: Sequence[Fault]
    outcome: Outcome
    applied: set[tuple[Fault, str]] = field(default_factory=set)
    notes: list[str] = field(default_factory=list)

    def on(self, role: str, day: str, recorded: Iterable[RecordedUncertainty]) -> list[Fault]:
        # What the reference's R(TPW) was measured with did not serve for this reading.
        links = {each.link for each in recorded if not each.source.startswith("reference_tpw_")}
        met = [f for f in self.faults if f.role == role and day in f.days and f.links & links]
        self.applied |= {(fault, day) for fault in met}
        return met

    def electrical(self, reading: Reading, day: str) -> Reading:
        for fault in self.on(BRIDGE, day, reading.recorded):
            reading = _moved(reading, add=-PPM * fault.size * _standard_ohm(reading))
        for fault in self.on(RESISTOR, day, reading.recorded):
            reading = _moved(reading, scale=1 + PPM * fault.size)
        return reading

    def ohm_per_mk(self, each: Measurement) -> float:
        for point in self.outcome.main.points:
            if (point.name, point.unit) == (each.point, "Ω"):
                return point.value_per_unit
        r_tpw_ohm = each.reading.value / reference_ratio(each.t90_c)
        return float(r_tpw_ohm * reference_slope(each.t90_c) / 1000)

    def measurement(self, each: Measurement) -> Measurement:
        reading = self.electrical(each.reading, each.day)
        warmer_mk = sum(fault.size for fault in self.on(CELL, each.day, reading.recorded))
        if reading.unit != "Ω" or not warmer_mk:
            return replace(each, reading=reading, t90_c=each.t90_c + warmer_mk / 1000)
        return replace(each, reading=_moved(reading, add=-warmer_mk * self.ohm_per_mk(each)))

    def reference_c(self, read: ReferenceReading, day: str) -> float:
        value, sprt = self.electrical(read.reading, day).value, read.reference.sprt
        own = self.on(REFERENCE, day, read.reading.recorded)
        checks = self.on(CHECK, day, read.reading.recorded)
        if read.reading.unit == "°C":
            for fault in own:
                assert fault.certified and fault.true
                self.notes.append(
                    f"{fault.name} was read in °C; its readout is taken to have held the "
                    "certificate's coefficients and R(TPW)."
                )
                r_ohm = fault.certified.resistance(value, extrapolate=True)
                value = float(fault.true.temperature(r_ohm, extrapolate=True))
            return value
        r_tpw_ohm = sprt.r_tpw_ohm + sum(fault.size for fault in checks)
        for fault in own:
            assert fault.certified and fault.true
            in_use_ohm, sprt = r_tpw_ohm, fault.true
            certified_ohm = fault.certified.r_tpw_ohm
            if fault.is_in_r_tpw or read.reference.r_tpw_ohm == certified_ohm:
                r_tpw_ohm = sprt.r_tpw_ohm
            if fault.is_in_r_tpw and abs(in_use_ohm - r_tpw_ohm) < abs(in_use_ohm - certified_ohm):
                self.notes.append(
                    f"A check had updated R(TPW) of {fault.name}, so its shift was allowed for, "
                    "provided that its coefficients still hold."
                )
        true = Sprt(r_tpw_ohm, sprt.coefficients, sprt.spans_c)
        return float(true.temperature(value, extrapolate=True))

    def set_point(self, point: SetPoint) -> SetPoint:
        warmer_k = sum(fault.size for fault in self.on(MEDIUM, point.day, point.recorded)) / 1000
        references = tuple(
            _in_celsius(read, self.reference_c(read, point.day) + warmer_k)
            for read in point.references
        )
        return replace(point, references=references, item=self.electrical(point.item, point.day))


def corrected_inputs(
    inputs: Inputs, outcome: Outcome, faults: Sequence[Fault]
) -> tuple[Inputs, list[str]]:
    """The inputs with `faults` taken out, and what a reader should know about that."""
    correction = _Correction(faults, outcome)
    corrected = replace(
        inputs,
        measurements=tuple(map(correction.measurement, inputs.measurements)),
        set_points=tuple(map(correction.set_point, inputs.set_points)),
    )
    cancelling = method_named(inputs.method).cancelling_errors
    for fault in faults:
        if fault.role in cancelling:
            correction.notes.append(cancelling[fault.role].format(name=fault.name))
        elif any((fault, day) not in correction.applied for day in fault.days):
            raise NoEstimate(f"The result does not say which of its readings rest on {fault.name}.")
    return corrected, list(dict.fromkeys(correction.notes))
