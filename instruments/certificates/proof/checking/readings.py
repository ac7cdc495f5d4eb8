"""Every reading, worked out again from the bytes of its raw file or of its extract."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from instruments.acquisition.reading import ReadError
from instruments.acquisition.readings import Readings
from instruments.acquisition.recompute import extract_series
from instruments.certificates.proof.checking.archive import BundleError
from instruments.certificates.proof.checking.contents import Contents, Data, Use
from instruments.certificates.proof.extracts import read_csv, reduce_as_recorded
from instruments.engine.comparing import close, difference
from instruments.engine.filling import RecordedUncertainty
from instruments.engine.inputs import Inputs, Reading
from its90 import Its90Error
from its90.reduction import Reduced
from its90.reduction.cell import OWN_TO_THE_CELL
from its90.reduction.currents import SAME_CURRENT_WITHIN


def _tolerance(reading: Reading) -> float:
    """About 0.1 µK or less, in the reading's unit."""
    return {"°C": 1e-7, "µV": 1e-6}.get(reading.unit, 1e-10 * abs(reading.value))


def _found_again(
    found: RecordedUncertainty, reading: Reading, reduced: Reduced
) -> RecordedUncertainty:
    """Those inputs of a budget that come from the series itself."""
    if found.link != reading.link:
        return found
    if found.source == "self_heating":
        return replace(found, u=(reduced.self_heating and reduced.self_heating.u) or 0)
    if found.source == "plateau_range":
        return replace(found, u=(reduced.plateau_range or 0) / 2 / 3**0.5)
    return found


def _read_again(reading: Reading, reduced: Reduced, current_ma: float | None) -> Reading:
    zero, value = reduced.zero_current, reduced.working
    if current_ma == 0 and zero:
        value = zero
    elif current_ma is not None and not (
        value.current_ma and abs(current_ma / value.current_ma - 1) <= SAME_CURRENT_WITHIN
    ):
        raise BundleError(difference("The measuring current (mA)", current_ma, value.current_ma))
    if reading.zero_current_value is None:
        zero = None
    own_to_cell = (c.size_ohm or 0 for c in reduced.corrections if c.name in OWN_TO_THE_CELL)
    return replace(
        reading,
        value=value.corrected,
        u=value.u,
        dof=(reduced.working if reading.window else value).dof or None,
        zero_current_value=zero.corrected if zero else None,
        zero_current_u=zero.u if zero else None,
        cell_offset=sum(own_to_cell),
        recorded=tuple(_found_again(each, reading, reduced) for each in reading.recorded),
    )


def _differences(stated: Reading, found: Reading) -> Iterator[str]:
    unit, within = stated.unit, _tolerance(stated)
    yield from close(f"the value ({unit})", stated.value, found.value, within)
    yield from close(
        f"at zero current ({unit})", stated.zero_current_value, found.zero_current_value, within
    )
    yield from close(f"the cell's offset ({unit})", stated.cell_offset, found.cell_offset, within)
    uncertainties = [
        ("type A uncertainty", stated.u, found.u),
        ("type A uncertainty at zero current", stated.zero_current_u, found.zero_current_u),
        *((a.source, a.u, b.u) for a, b in zip(stated.recorded, found.recorded, strict=True)),
    ]
    for what, one, other in uncertainties:
        yield from close(f"{what} ({unit})", one or 0, other or 0, within, 1e-6)
    # Scatter that is only rounding noise has no degrees of freedom worth the name.
    if (found.u or 0) > within:
        yield from close("degrees of freedom", stated.dof, found.dof, relative=1e-3)


def _correction_differences(reduction: Data, reduced: Reduced, within: float) -> Iterator[str]:
    stated = {each["name"]: each["size_ohm"] for each in reduction["details"]["corrections"]}
    found = {each.name: each.size_ohm for each in reduced.corrections}
    for name in stated | found:
        yield from close(
            f"correction “{name}”", stated.get(name) or 0, found.get(name) or 0, within
        )


class Rereading:
    """Keeps each reading that differs, so that the results can show what follows from it."""

    def __init__(self, contents: Contents) -> None:
        self.contents = contents
        self.corrected: dict[Reading, Reading] = {}
        self.withheld = 0  # values that the extracts lack

    def _current_ma(self, use: Use) -> float | None:
        if use.reading.unit != "Ω":
            return None
        if use.reference:
            return (self.contents.record_of(use) or {}).get("current_ma")
        return self.contents.statement.inputs.current_ma

    def _read(self, path: Path, reduction: Data) -> tuple[Readings, bool]:
        """The readings, and whether they have times."""
        if self.contents.is_customers:
            readings = read_csv(path)
            self.withheld += int(np.isnan(readings["value"]).sum())
            return readings, reduction["has_times"]
        series = extract_series(path, reduction["mapping"])
        return series.readings, series.has_times

    def _of_series(self, path: Path, reduction: Data) -> Iterator[tuple[Use, list[str]]]:
        readings, has_times = self._read(path, reduction)
        for use in self.contents.uses:
            if self.contents.reduction_of(use.reading) is not reduction:
                continue
            try:
                reduced = reduce_as_recorded(readings, has_times, reduction, use.reading.window)
                found = _read_again(use.reading, reduced, self._current_ma(use))
            except (Its90Error, BundleError) as error:
                differences = [str(error)]
            else:
                if differences := list(_differences(use.reading, found)):
                    self.corrected[use.reading] = found
                if use.reading.window is None:
                    within = _tolerance(use.reading)
                    differences += _correction_differences(reduction, reduced, within)
            yield use, differences

    def differences(self) -> Iterator[str]:
        by_file = defaultdict(list)
        source = "extract" if self.contents.is_customers else "raw_file"
        for reduction in self.contents.reductions.values():
            by_file[reduction[source]].append(reduction)
        for name, reductions in by_file.items():
            try:
                with self.contents.archive.unpacked(name) as path:
                    for reduction in reductions:
                        for use, differences in self._of_series(path, reduction):
                            yield from (f"{use.label}, from {name}: {d}" for d in differences)
            except ReadError as error:
                yield str(ReadError(error.cause, error.line, name))
            except BundleError as error:
                yield str(error)

    @property
    def inputs(self) -> Inputs:
        """A reading that agrees stays as stated, so that its last bits can cross no threshold."""

        def right(reading: Reading) -> Reading:
            return self.corrected.get(reading, reading)

        stated = self.contents.statement.inputs
        return replace(
            stated,
            measurements=tuple(replace(m, reading=right(m.reading)) for m in stated.measurements),
            set_points=tuple(
                replace(
                    point,
                    item=right(point.item),
                    references=tuple(
                        replace(each, reading=right(each.reading)) for each in point.references
                    ),
                )
                for point in stated.set_points
            ),
        )
