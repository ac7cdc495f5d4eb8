import pytest

from instruments.calibration.models import Calibration
from tests.instruments.methods.resistors.ratios import METHOD, posted
from tests.support.calibrations import (
    calculated,
    standard_template,
)


@pytest.fixture
def start(api):
    """A calibration through the API, with 0.1 × 10⁻⁶ in every row that no record fills."""
    client, template = api("technician"), standard_template(METHOD, 0.1)

    def of(item, measurements, **details):
        details = {"instrument": item.pk, "template": template.pk, **details}
        made = posted(client, "calibrations/", measurements=measurements, **details)
        return calculated(Calibration.objects.get(pk=made["id"]))

    return of
