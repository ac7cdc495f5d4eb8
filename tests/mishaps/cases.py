"""Which runs a set of seeds stands for."""

from functools import cache

from tests.mishaps.catalogue import MISHAPS, OF_U
from tests.mishaps.chance import Chance
from tests.mishaps.figures import WRONG_IN_U
from tests.mishaps.methods import SCENARIOS
from tests.mishaps.trial import Case

# Limits are set by looking at seeds below 4000, so only the second set can be quoted.
SEEDS = {"tuning": range(25), "report": range(4000, 4080)}


@cache
def _sound_job(scenario, seed):
    return SCENARIOS[scenario].draw(scenario, seed)


def sound_cases(seeds, scenarios=SCENARIOS):
    return [Case(scenario, seed) for seed in seeds for scenario in scenarios]


def mishap_cases(seeds, scenarios=SCENARIOS, names=MISHAPS, repeats=1):
    """Each mishap at each size in each scenario, on `repeats` of the seeds that it can befall."""
    cases = []
    for name in names:
        mishap = MISHAPS[name]
        for scenario in scenarios:
            fitting = [seed for seed in seeds if mishap.befalls(_sound_job(scenario, seed))]
            for size in mishap.sizes_in(scenario):
                chosen = sorted(fitting, key=lambda seed: Chance(name, size, seed).random())
                count = repeats * mishap.draws
                cases += [Case(scenario, seed, name, size) for seed in chosen[:count]]
    return cases


def is_harmful(case):
    """By the simulator's own budget. A U that was made smaller is harmful too."""
    errors = SCENARIOS[case.scenario].unchecked_errors(case.job()[0])
    return case.mishap in OF_U or max(each.in_u for each in errors) > WRONG_IN_U


def thinned(cases, most):
    """In an order that is blind to what they will give, so that any first part is a fair sample."""
    return sorted(cases, key=lambda case: Chance("thinning", case).random())[:most]
