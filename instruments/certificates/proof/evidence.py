"""What the database holds behind a result, as the parts of its bundle."""

from collections import defaultdict
from typing import Any

from django.db.models import Model, Q

from instruments.acquisition.models import Reduction
from instruments.calibration.models import Result
from instruments.certificates.proof import layout
from instruments.certificates.proof.zipping import Part
from instruments.register.models import CalibrationRecord, Characteristic, Instrument
from labcal.audit.models import Change
from labcal.files.models import StoredFile

# Not where it is kept, who owns it, or the laboratory's notes on it.
_OF_AN_INSTRUMENT = (
    *("id", "kind", "manufacturer", "model", "serial", "fixed_point", "maker_drift_mk_per_year"),
    *("alpha_ppm_per_k", "beta_ppm_per_k2", "coefficients_at_c", "drift_ppm_per_year"),
    *("immersion_depth_m", "pressure_pa", "delta_2h_permil", "delta_17o_permil"),
    "delta_18o_permil",
)
_OF_A_REDUCTION = (
    *("id", "revision", "reason", "made_at", "software", "measured_on", "quantity", "current_ma"),
    *("instrument_id", "cell_id", "resistor_id", "bridge_id"),
    *("cell_record_id", "resistor_record_id", "bridge_record_id"),
    *("settings", "conditions", "warnings", "details"),
)


def _stated(row: Model) -> dict[str, Any]:
    values = {f.name: getattr(row, f.name) for f in row._meta.fields if not f.is_relation}
    return {name: value for name, value in values.items() if value not in (None, "")}


def _added(file: StoredFile, folder: str, parts: dict[str, Part]) -> str:
    """Equal bytes go in once, whatever they were called."""
    start = f"{folder}/{file.sha256[:12]}-"
    name = next((n for n in parts if n.startswith(start)), start + layout.plain_name(file.name))
    parts[name] = file
    return name


def _reduction(reduction: Reduction, parts: dict[str, Part]) -> dict[str, Any]:
    series = reduction.series
    return {
        "raw_file": _added(series.acquisition.file, "raw", parts),
        "received_as": series.acquisition.file.name,
        "channel": series.channel,
        "mapping": series.source,
        **{name: getattr(reduction, name) for name in _OF_A_REDUCTION},
    }


def _record(record: CalibrationRecord, parts: dict[str, Part]) -> dict[str, Any]:
    return {
        **_stated(record),
        "document": _added(record.document, "standards", parts) if record.document else None,
        "sub_ranges": {
            row.sub_range: {"low_c": row.low_c, "high_c": row.high_c, "coefficients": row.by_name}
            for row in record.coefficient_sets.all()
        },
        "points": [_stated(point) for point in record.points.all()],
    }


def _standards(
    result: Result, reductions: list[Reduction], parts: dict[str, Part]
) -> list[dict[str, Any]]:
    records: dict[Instrument, set[CalibrationRecord | None]] = defaultdict(set)
    for used in result.dependencies.select_related("instrument", "record__document"):
        records[used.instrument].add(used.record)
    for reduction in reductions:
        for role in ("cell", "resistor", "bridge"):
            if item := getattr(reduction, role):
                records[item].add(getattr(reduction, f"{role}_record"))
    return [
        {
            **_as_it_stood(item, result),
            "records": [_record(r, parts) for r in sorted(filter(None, own), key=lambda r: r.pk)],
            "findings": _findings(item, result),
        }
        for item, own in records.items()
    ]


def _as_it_stood(item: Instrument, result: Result) -> dict[str, Any]:
    """The register may be edited between a result's approval and its issue."""
    values = {name: getattr(item, name) for name in _OF_AN_INSTRUMENT}
    since = Change.objects.filter(
        subject=item.audit_key, record_type=item._meta.label_lower, at__gt=result.made_at
    )
    for before in since.order_by("-id").values_list("before", flat=True):
        values |= {name: value for name, value in before.items() if name in values}
    return values


def _findings(item: Instrument, result: Result) -> list[dict[str, Any]]:
    """What the checks and studies that the result draws on found of this standard."""
    inputs = result.inputs
    links = {each.link for reading in inputs.readings for each in reading.recorded}
    links |= {each.link for point in inputs.set_points for each in point.recorded}
    r_tpw_ohm = {each.reference.r_tpw_ohm for p in inputs.set_points for each in p.references}
    used = Q(source__in=links) | Q(name=Characteristic.Name.R_TPW_OHM, value__in=r_tpw_ohm)
    known = item.characteristics.filter(used, found_on__lte=result.calibrated_on)
    return [_stated(each) for each in known]


def evidence_of(result: Result) -> dict[str, Part]:
    parts: dict[str, Part] = {}
    reductions = list(
        Reduction.objects.filter(uses__result=result)
        .select_related("series__acquisition__file", "cell", "resistor", "bridge")
        .order_by("id")
    )
    typed_c = dict(result.calibration.measurements.values_list("series", "t90_c"))
    for reduction in reductions:
        described = _reduction(reduction, parts)
        if (t90_c := typed_c.get(reduction.series_id)) is not None:
            described["typed_t90_c"] = t90_c
        parts[layout.reduction_name(reduction.pk)] = described
    parts[layout.STANDARDS] = {"standards": _standards(result, reductions, parts)}
    return parts
