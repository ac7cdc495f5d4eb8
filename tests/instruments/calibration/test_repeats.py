import pytest

from instruments.engine.budgeting import of_repeats
from instruments.engine.filling import RecordedUncertainty, as_row


def scatter(u_mk, dof):
    return [
        as_row(
            "Scatter",
            RecordedUncertainty("scatter", u_mk, "mK", "A series", evaluation="A", dof=dof),
        )
    ]


@pytest.mark.parametrize(
    ("second", "u_mk", "dof"),
    [((3, 4), 18**0.5 / 2, 8), ((4, 100), 2.5, 625 / (81 / 4 + 256 / 100))],  # GUM, G.2b
)
def test_the_mean_of_repeats_has_their_effective_degrees_of_freedom(second, u_mk, dof):
    (row,) = of_repeats([scatter(3, 4), scatter(*second)], [0, 0.1])
    assert (row.contribution, row.dof) == pytest.approx((u_mk, dof))
