"""Every mishap, by name. Each changes a sound job in place, and says in words what it did.

Its `trace` names the redundancies that it can violate. Whether a run does so is worked out from
its records, against all the redundancies of its method, and never from the product's answer.
"""

from tests.mishaps.catalogue import bench, changes, misnaming, slips, swaps, uncertainties
from tests.mishaps.catalogue.mishap import Mishap

MISHAPS = {
    each.name: each
    for module in (misnaming, swaps, changes, slips, bench, uncertainties)
    for each in vars(module).values()
    if isinstance(each, Mishap)
}
