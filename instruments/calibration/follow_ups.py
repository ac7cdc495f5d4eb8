"""Keeping open calibrations abreast of what they are made from."""

from django.db import transaction

from instruments.acquisition.models import Series
from instruments.budgets.models import Template
from instruments.calibration.calculation import recalculate
from instruments.calibration.editing import update_calibration
from instruments.calibration.models import Calibration, Run
from instruments.calibration.models.calibrations import IS_OPEN
from instruments.calibration.runs import search_again
from instruments.engine.links import INSTRUMENT, link_to


@transaction.atomic
def follow_series(series_id: int) -> None:
    series = Series.objects.get(pk=series_id)
    for calibration in Calibration.objects.filter(IS_OPEN, measurements__series=series).distinct():
        recalculate(calibration)
    for run in Run.objects.filter(uploads__acquisition=series.acquisition_id):
        if not run.is_frozen:
            search_again(run)


@transaction.atomic
def follow_instrument(instrument_id: int) -> None:
    """A standard's new certificate, status or check may be what a blocked calibration waits for."""
    link = link_to(INSTRUMENT, instrument_id)
    for calibration in Calibration.objects.filter(IS_OPEN, result=None):
        if any(finding.link == link for finding in calibration.findings):
            recalculate(calibration)


@transaction.atomic
def follow_template(template_id: int) -> None:
    """Those that have no result yet move to the new version; the others keep theirs."""
    template = Template.objects.get(pk=template_id)
    earlier = {"template__name": template.name, "template__version__lt": template.version}
    for calibration in Calibration.objects.filter(IS_OPEN, result=None, **earlier):
        update_calibration(calibration, template=template)
