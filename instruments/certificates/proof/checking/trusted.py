"""What the laboratory vouches for, since nothing in the bundle can bear it out."""

from collections import defaultdict
from collections.abc import Iterator

from instruments.certificates.proof import layout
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


def earlier_key(contents: Contents) -> str | None:
    """The fingerprint of the PDF's seal, if a customer's bundle was signed with a later key."""
    return str(contents.manifest.get(layout.MADE_FROM, {}).get("sealed_by", "")) or None


def beyond_a_customers_bundle(contents: Contents, withheld: int) -> Iterator[str]:
    """What only the whole bundle can show."""
    by_file = defaultdict(list)
    for reduction in contents.reductions.values():
        by_file[reduction["raw_sha256"]].append(reduction["extract"])
    for sha256, names in by_file.items():
        yield f"That the raw file with SHA-256 {sha256} gives {', '.join(names)}."
    if withheld:
        yield f"That the {withheld} withheld values are those that a person left out."
    yield "That the standards' values are those of their certificates, which are not here."
    if fingerprint := earlier_key(contents):
        yield f"That the PDF's seal is by an earlier key of the same laboratory: {fingerprint}."
    whole = contents.manifest[layout.MADE_FROM]["sha256"]
    yield f"An assessor can check these in the whole bundle, whose SHA-256 is {whole}."
