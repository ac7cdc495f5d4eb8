"""A bundle's data, read when a check first asks for it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from instruments.certificates.proof import layout
from instruments.certificates.proof.checking.archive import Archive, BundleError, manifest_of
from instruments.certificates.statement import Statement
from instruments.engine.inputs import Reading, Reference
from its90 import Its90Error

Data = dict[str, Any]


@dataclass(frozen=True)
class Use:
    """A reading, and the place in the calibration at which it is used."""

    label: str
    reading: Reading
    reference: Reference | None = None


@dataclass
class Contents:
    archive: Archive

    @cached_property
    def manifest(self) -> Data:
        return manifest_of(self.archive)

    @property
    def is_customers(self) -> bool:
        """It has extracts in place of raw files."""
        return layout.MADE_FROM in self.manifest

    def sha256_of(self, name: str) -> str:
        """As the manifest states it."""
        return str(self.manifest["files"][name]["sha256"])

    @cached_property
    def statement(self) -> Statement:
        try:
            return Statement.from_dict(self.archive.json(layout.STATEMENT))
        except Its90Error as error:
            raise BundleError(f"{layout.STATEMENT} cannot be read: {error}") from None

    def _uses(self) -> Iterator[Use]:
        inputs = self.statement.inputs
        for place, each in enumerate(inputs.measurements, 1):
            when = f"{each.point} on {each.day}".strip()
            yield Use(f"Measurement {place} ({when})", each.reading)
        for place, point in enumerate(inputs.set_points, 1):
            yield Use(f"Set point {place}, the item", point.item)
            for read in point.references:
                yield Use(f"Set point {place}, {read.reference.name}", read.reading, read.reference)

    @cached_property
    def uses(self) -> list[Use]:
        return list(self._uses())

    @cached_property
    def reductions(self) -> dict[int, Data]:
        used = {use.reading.reduction_id for use in self.uses}
        return {
            each: self.archive.json(layout.reduction_name(each))
            for each in sorted(each for each in used if each is not None)
        }

    @cached_property
    def standards(self) -> dict[int, Data]:
        return {each["id"]: each for each in self.archive.json(layout.STANDARDS)["standards"]}

    @cached_property
    def records(self) -> dict[int, Data]:
        return {
            record["id"]: {**record, "instrument": standard}
            for standard in self.standards.values()
            for record in standard["records"]
        }

    def reduction_of(self, reading: Reading) -> Data | None:
        return None if reading.reduction_id is None else self.reductions[reading.reduction_id]

    def record_of(self, use: Use) -> Data | None:
        """The certificate that has a reference thermometer's coefficients, as they were used."""
        assert use.reference
        reduction = self.reduction_of(use.reading)
        used = {
            each.name: dict(zip(each.names, each.values, strict=True))
            for each in use.reference.sub_ranges
        }
        used_ohm = use.reference.r_tpw_ohm
        fitting = [
            record
            for record in self.records.values()
            if used == {name: row["coefficients"] for name, row in record["sub_ranges"].items()}
            and (not reduction or reduction["instrument_id"] == record["instrument"]["id"])
        ]
        return min(
            fitting, key=lambda r: abs(nearest_r_tpw_ohm(r, used_ohm) - used_ohm), default=None
        )


def nearest_r_tpw_ohm(record: Data, used_ohm: float) -> float:
    """Of the certificate's own value and those of later checks."""
    findings = record["instrument"]["findings"]
    known_ohm = [record["r_tpw_ohm"], *(f["value"] for f in findings if f["name"] == "r_tpw_ohm")]
    return float(min(known_ohm, key=lambda each: abs(each - used_ohm)))
