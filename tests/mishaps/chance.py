"""Seeded draws, and the budget rows that they come from."""

import random
from dataclasses import dataclass
from math import exp, hypot, log

DIVISORS = {"standard": 1, "normal": 2, "rectangular": 3**0.5, "triangular": 6**0.5}


class Chance(random.Random):
    """Built on `random()` alone, whose sequence Python keeps for good."""

    def __init__(self, *words):
        super().__init__(" ".join(map(str, words)))

    def normal(self, u):
        return u * (sum(self.random() for _ in range(12)) - 6)

    def between(self, low, high):
        return low + (high - low) * self.random()

    def box(self, half_width):
        return self.between(-half_width, half_width)

    def across_decades(self, low, high):
        return exp(self.between(log(low), log(high)))

    def one_of(self, options):
        options = list(options)
        return options[int(self.random() * len(options))]

    def happens(self, share):
        return self.random() < share

    def sign(self):
        return self.one_of((-1, 1))

    def error(self, *rows):
        return sum(row.drawn(self) for row in rows)


@dataclass(frozen=True)
class Row:
    """As a budget states it: U at k = 2 if it is normal, or else a half-width."""

    size: float
    distribution: str = "rectangular"

    def __mul__(self, factor):
        return Row(abs(self.size * factor), self.distribution)

    @property
    def u(self):
        return self.size / DIVISORS[self.distribution]

    def drawn(self, chance):
        if self.distribution == "rectangular":
            return chance.box(self.size)
        if self.distribution == "triangular":
            return chance.box(self.size / 2) + chance.box(self.size / 2)
        return chance.normal(self.u)


def combined(*rows):
    return hypot(*(row.u for row in rows))
