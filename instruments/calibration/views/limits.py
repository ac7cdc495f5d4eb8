from django.http import HttpResponse

from instruments.calibration.forms.calibrations import CheckLimitsForm
from instruments.calibration.limits import update_limits
from instruments.calibration.models import CheckLimits
from labcal.accounts.access import Request, requires
from labcal.accounts.roles import Role
from labcal.web.edit_conflicts import edits
from labcal.web.pages import bind, form_page


@requires(Role.REVIEWER)
@edits(CheckLimits)
def edit_limits(request: Request) -> HttpResponse:
    return form_page(
        request,
        "Limits of the checks",
        bind(request, CheckLimitsForm, instance=CheckLimits.current()),
        update_limits,
        then="check-limits",
    )
