"""The figures of a set of runs, and their targets."""

from collections import defaultdict
from statistics import fmean

from tests.mishaps import old_u

WRONG_IN_U = 2
LEAST_CAUGHT, MOST_FALSE_STOPS, COVERAGE, MOST_GROWTH = 0.99, 0.01, (0.93, 0.98), 0.10


def grouped(runs, *fields):
    groups = defaultdict(list)
    for run in runs:
        groups[tuple(run[field] for field in fields)].append(run)
    return dict(sorted(groups.items()))


def is_wrong(run):
    return run["error_in_u"] > WRONG_IN_U


class Figures:
    def __init__(self, runs):
        self.sound = [run for run in runs if not run["mishap"]]
        self.spoilt = [run for run in runs if run["mishap"]]
        self.false_stops = [run for run in self.sound if run["stopped_by"]]
        self.issued = [run for run in self.sound if not run["stopped_by"]]
        self.to_stop = [run for run in self.spoilt if is_wrong(run) and run["traces"]]
        self.misses = [run for run in self.to_stop if not run["stopped_by"]]
        self.traceless = [run for run in self.spoilt if is_wrong(run) and not run["traces"]]

    def coverages(self):
        """By scenario and quantity: for each run, the share of its values that U covers."""
        shares = defaultdict(list)
        for run in self.issued:
            covered = defaultdict(list)
            for quantity, _, size, expanded_u in run["errors"]:
                covered[quantity].append(abs(size) <= expanded_u)
            for quantity, values in covered.items():
                shares[run["scenario"], quantity].append(fmean(values))
        return shares

    def growths(self):
        """By scenario and quantity: for each run, how much its U grew."""
        old, growths = old_u.recorded(), defaultdict(list)
        for run in self.issued:
            now = old_u.mean_u(run)
            for quantity, then in old.get(run["case"], {}).items():
                growths[run["scenario"], quantity].append(now[quantity] / then - 1)
        return growths

    @property
    def caught(self):
        return 1 - len(self.misses) / len(self.to_stop) if self.to_stop else None

    @property
    def falsely_stopped(self):
        return len(self.false_stops) / len(self.sound) if self.sound else None

    @property
    def coverage(self):
        """Each quantity of each run counts once, or a curve's many values would decide it."""
        shares = [share for group in self.coverages().values() for share in group]
        return fmean(shares) if shares else None

    @property
    def growth(self):
        """The mean of the scenario and quantity that grew most, of those where 0.1.0 was right."""
        means = (fmean(each) for key, each in self.growths().items() if key not in old_u.WAS_WRONG)
        return max(means, default=None)

    def missed_targets(self):
        """A figure that these runs do not give misses nothing."""
        bounds = {
            "caught": (LEAST_CAUGHT, 1),
            "falsely_stopped": (0, MOST_FALSE_STOPS),
            "coverage": COVERAGE,
            "growth": (-1, MOST_GROWTH),
        }
        return [
            name
            for name, (low, high) in bounds.items()
            if (figure := getattr(self, name)) is not None and not low <= figure <= high
        ]
