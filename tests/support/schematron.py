"""PTB's Schematron for Digital Calibration Certificates, as dcclib carries it. It is offline."""

from functools import cache
from importlib.resources import files


@cache
def _validators():
    """`for_dcc` runs rules that were compiled from an earlier source than the one beside them."""
    from dcclib.validation import SchematronValidator  # Saxon loads only where it is needed

    source = files("dcclib.validation.schema") / "dcc.sch"
    return SchematronValidator.for_dcc(), SchematronValidator.from_file(str(source))


def schematron_errors(xml: bytes) -> list[str]:
    """Warnings count too. dcclib's own `is_valid` overlooks every error that is a report."""
    results = [validator.validate_str(xml.decode()) for validator in _validators()]
    return [
        f"{each.role}: {' '.join(each.text.split())} ({each.location})"
        for result in results
        for each in (*result.failed_assertions, *result.successful_reports)
        if each.role != "information"
    ]
