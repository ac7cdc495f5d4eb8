"""What a person entered, and so what no raw file can bear out."""

from collections.abc import Iterator

from instruments.certificates.proof.checking.contents import Contents
from instruments.engine.method import method_named
from its90.reduction import Settings


def _typed(contents: Contents) -> Iterator[str]:
    inputs, outcome = contents.statement.inputs, contents.statement.outcome
    for use in contents.uses:
        if typed := use.reading.typed_ratio:
            yield f"{use.label}: a ratio of {typed.ratio:.12g}"
        elif use.reading.reduction_id is None:
            yield f"{use.label}: {use.reading.value:.12g} {use.reading.unit}"
    for use, measurement in zip(contents.uses, inputs.measurements, strict=False):
        if measurement.expanded_u_mk is not None:
            yield f"{use.label}: U = {measurement.expanded_u_mk:g} mK, in place of a budget"
    yield from method_named(inputs.method).taken_as_stated(inputs)
    points = [*(point for each in outcome.solutions for point in each.points), *outcome.as_found]
    rows = {row.name: None for point in points for row in point.budget.rows if row.is_typed}
    if rows:
        yield f"Budget rows: {'; '.join(rows)}"
    for number, reduction in contents.reductions.items():
        if "typed_t90_c" in reduction:
            yield f"Reduction {number}: t₉₀ = {reduction['typed_t90_c']:.10g} °C"
        settings = Settings.from_dict(reduction["settings"])
        if settings.window or settings.excluded_readings or settings.excluded_spans:
            reason = f" ({reduction['reason']})" if "reason" in reduction else ""
            yield f"Reduction {number}: a person chose which readings count{reason}"


def typed_values(contents: Contents) -> list[str]:
    return list(_typed(contents))
