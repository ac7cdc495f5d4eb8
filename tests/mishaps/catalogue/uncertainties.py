"""A U typed at k = 1, or in the wrong unit."""

from tests.mishaps.catalogue.mishap import mishap
from tests.mishaps.job import REFERENCE
from tests.mishaps.laboratory import reference_points
from tests.mishaps.standards import CELLS, RESISTORS

NO_TRACE = "None: half of an ordinary U is a possible one."
TOO_SMALL = "It is far below what the best laboratories claim."


def _with_own_u(job):
    return [each for each in job.readings if each.own_u_mk]


def _scale_own_u(job, factor):
    for each in _with_own_u(job):
        each.own_u_mk *= factor
    return f"each typed U is {factor:g} of the true one"


def _scale_certificate(job, factor):
    """That of the standard which weighs most in the method."""
    if job.bath:
        serial = job.references[REFERENCE]
        job.retyped[serial] = {"points": reference_points(serial, factor)}
    elif job.kind == "resistor":
        serial = job.resistor
        job.retyped[serial] = {"expanded_u_ppm": RESISTORS[serial].expanded_u_ppm * factor}
    else:
        cells = (each.cell for each in job.readings if each.cell)
        serial = max(cells, key=lambda cell: CELLS[cell].expanded_u_mk)
        job.retyped[serial] = {"expanded_u_mk": CELLS[serial].expanded_u_mk * factor}
    return f"the U of {serial} was entered as {factor:g} of the true one"


@mishap(NO_TRACE, _with_own_u)
def own_u_at_k_1(job, size, chance):
    return _scale_own_u(job, 0.5)


@mishap(TOO_SMALL, _with_own_u)
def own_u_in_kelvin(job, size, chance):
    return _scale_own_u(job, 1e-3)


@mishap(NO_TRACE)
def standards_u_at_k_1(job, size, chance):
    return _scale_certificate(job, 0.5)


@mishap(TOO_SMALL)
def standards_u_in_the_wrong_unit(job, size, chance):
    return _scale_certificate(job, 1e-4 if job.kind == "resistor" else 1e-3)  # %, or K
