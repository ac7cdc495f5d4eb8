from django.db import models

from instruments.engine.limits import LIMITS
from labcal.audit.records import ONLY_ID, Single
from labcal.web.validators import between


class CheckLimits(Single):
    """Its columns are those of `engine/limits.py`."""

    class Meta:
        verbose_name = "limits of the checks"
        constraints = [models.CheckConstraint(condition=models.Q(id=ONLY_ID), name="one_limits")]

    def __str__(self) -> str:
        return "Limits of the checks"

    @property
    def by_name(self) -> dict[str, float]:
        return {each.name: getattr(self, each.name) for each in LIMITS}


for _limit in LIMITS:
    models.FloatField(
        _limit.label,
        default=_limit.usual,
        validators=between(_limit.low, _limit.high),
        help_text=f"Usually {_limit.usual:g}.",
    ).contribute_to_class(CheckLimits, _limit.name)
