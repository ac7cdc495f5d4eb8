"""Every mishap, by name. Each changes a sound job in place, and says in words what it did.

Its `trace` names the redundancies that it can violate. Whether a run does so is worked out from
its records, against all the redundancies of its method, and never from the product's answer.
"""

from tests.mishaps.catalogue import bench, changes, misnaming, slips, swaps, uncertainties
from tests.mishaps.catalogue.mishap import Mishap


def _by_name(*modules):
    found = (each for module in modules for each in vars(module).values())
    return {each.name: each for each in found if isinstance(each, Mishap)}


MISHAPS = _by_name(misnaming, swaps, changes, slips, bench, uncertainties)
OF_U = _by_name(uncertainties)
