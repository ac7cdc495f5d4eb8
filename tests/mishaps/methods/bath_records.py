"""What the records of a comparison run give and show, worked out without the product."""

from itertools import combinations
from math import hypot
from statistics import fmean

from tests.mishaps import redundancies as records
from tests.mishaps.items import KINDS
from tests.mishaps.job import ITEM, REFERENCE, SECOND_REFERENCE
from tests.mishaps.methods.bath_entry import in_bath
from tests.mishaps.scale import TPW_C
from tests.mishaps.scoring import Error, point_error
from tests.mishaps.standards import BATHS

RANGE_GRACE_K = 1


def _shown_c(job, channel, read_on=None):
    """By this channel's record, from its own readings or from another's."""
    return [job.records[channel].temperature(e.value) for e in in_bath(job, read_on or channel)]


def _points(job):
    """The temperature, the item's value and the standard uncertainty in mK."""
    bath_c = map(fmean, zip(*(_shown_c(job, name) for name in job.references), strict=True))
    rows = zip(bath_c, in_bath(job, ITEM), job.of(REFERENCE), strict=True)
    points = [(t_c, item.value, hypot(item.u, reference.u)) for t_c, item, reference in rows]
    return points + [(TPW_C, each.value, each.u) for each in job.of(ITEM) if each.point]


def unchecked_errors(job):
    return [
        Error("point", t_c, point_error(job, t_c, value), 2 * u) for t_c, value, u in _points(job)
    ]


def _repeat(job, points):
    nominal = KINDS[job.kind].nominal
    visits = zip(points, in_bath(job, ITEM), job.of(REFERENCE), strict=False)
    for (one, item, reference), (other, again, _) in combinations(visits, 2):
        if abs(item.t_c - again.t_c) < 1:
            change = other[1] - one[1] - (nominal.reading(other[0]) - nominal.reading(one[0]))
            # The nominal slope, which carries one visit to the other, may be 2 % off.
            u_mk = hypot(item.u_repeat, reference.u_repeat, 10 * (other[0] - one[0]))
            yield change / item.per_unit / (2 * 2**0.5 * u_mk)


def _misfit_mk(job, read_on):
    """The widest disagreement between the thermometers that have a record."""
    columns = [_shown_c(job, channel, read_on.get(channel)) for channel in job.records]
    return 1000 * max(max(row) - min(row) for row in zip(*columns, strict=True))


def _crossed(job, points):
    """A swap shows if undoing it takes nine tenths of the disagreement away."""
    kind = KINDS[job.kind]
    u_mk = max(u for _, _, u in points)
    expanded_mk = hypot(kind.certificate_u_mk, 2 * kind.ordinary_change_mk, 2 * u_mk)
    as_named_mk = _misfit_mk(job, {})
    for one, other in combinations(job.truths, 2):
        if one in job.records and other in job.records:
            undone_mk = _misfit_mk(job, {one: other, other: one})
            yield as_named_mk / max(expanded_mk, 5 * undone_mk)


def redundancies(job):
    points, bath = _points(job), BATHS[job.bath]
    found = records.of_thermometer(job, points)
    found["repeat"] = records.worst(_repeat(job, points))
    found["another channel's record"] = records.worst(_crossed(job, points))
    beyond_k = max(max(bath.low_c - t_c, t_c - bath.high_c, 0) for t_c, _, _ in points)
    found["bath's range"] = beyond_k / RANGE_GRACE_K
    if SECOND_REFERENCE in job.references:
        shown = (_shown_c(job, name) for name in job.references)
        found["second reference"] = records.worst(
            1000 * (one_c - other_c) / (2 * hypot(one.u, other.u))
            for one_c, other_c, one, other in zip(*shown, *map(job.of, job.references), strict=True)
        )
    return found
