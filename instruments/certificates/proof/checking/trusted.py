"""What the laboratory vouches for, since nothing in the bundle can bear it out."""

from collections.abc import Iterator

from instruments.certificates.proof.checking.contents import Contents, Data


def _numbers(stated: Data) -> list[str]:
    """Under their names in the bundle, which end with their units."""
    return [f"{name} = {v:.12g}" for name, v in stated.items() if isinstance(v, float)]


def _of_record(record: Data) -> str:
    values = _numbers(record)
    for name, sub_range in record["sub_ranges"].items():
        values += (f"{name} {each}" for each in _numbers(sub_range["coefficients"]))
    if count := len(record["points"]):
        values.append(f"{count} points with their U")
    named = f"{record['certificate_number']} of {record['calibrated_on']}, by {record['issuer']}"
    return f"certificate {named}: {', '.join(values)}"


def _of_standard(standard: Data) -> Iterator[str]:
    if own := _numbers(standard):
        yield ", ".join(own)
    yield from map(_of_record, standard["records"])
    if not standard["records"]:
        yield "no certificate"
    for found in standard["findings"]:
        yield f"found on {found['found_on']}: {found['name']} = {found['value']:.12g}"


def standards_values(contents: Contents) -> list[str]:
    return [
        f"{standard['serial']} ({standard['kind']}), {each}"
        for standard in contents.standards.values()
        for each in _of_standard(standard)
    ]
