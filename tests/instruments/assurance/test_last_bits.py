"""Another processor's last bits change nothing, and any change that could be printed does."""

import pytest
from django.db.models import F, QuerySet

from instruments.assurance.corrected_records import follow_equipment
from instruments.assurance.evaluate import evaluate_laboratory
from instruments.assurance.models import Check, CheckDrift
from instruments.register.models import Characteristic
from labcal.audit.models import Change
from tests.instruments.assurance.histories import PER_MK, check
from tests.support.builders import cell, sprt

pytestmark = pytest.mark.usefixtures("lab")

# The error that a few last bits of a resistance make, and a tenth of the finest printed digit.
SHIFTS_MK = pytest.mark.parametrize(("shift_mk", "is_a_change"), [(1e-9, False), (1e-5, True)])


@SHIFTS_MK
@pytest.mark.parametrize("field", ["drift", "u", "r_tpw_ohm"])
def test_a_check_is_published_again_only_if_it_changed(work, field, shift_mk, is_a_change):
    # Of all thermometers, one of 0.25 Ω changes by the fewest ohms. A drift of 0 has no scale.
    check(sprt(r_tpw_ohm=0.25, nominal_ohm=0.25), 0)
    work()
    shift = shift_mk * (0.25 * PER_MK if field == "r_tpw_ohm" else 1)
    CheckDrift.objects.update(**{field: F(field) + shift})

    evaluate_laboratory()
    assert Characteristic.objects.filter(is_withdrawn=True).exists() == is_a_change


@SHIFTS_MK
def test_a_typed_check_is_corrected_again_only_if_that_changes_it(work, shift_mk, is_a_change):
    water = cell(immersion_depth_m=0.25)
    check(sprt(), 0, is_corrected=False, cell=water)
    work()
    QuerySet(Check).update(cell_correction_mk=0.1825 + shift_mk)  # past the change log
    changes = Change.objects.count()

    follow_equipment(water.pk)
    assert (Change.objects.count() > changes) == is_a_change
