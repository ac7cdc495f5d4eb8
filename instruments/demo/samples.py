"""Files for a visitor to upload. They are made on request, so that their dates are recent."""

from collections.abc import Callable
from datetime import timedelta

from django.http import Http404, HttpResponse
from django.utils.http import content_disposition_header

from instruments.demo.equipment import named, true_values
from instruments.demo.logs import cell_log
from instruments.register.models import Instrument
from its90 import FIXED_POINTS
from labcal.accounts.access import Request, requires
from labcal.accounts.roles import Role
from labcal.laboratory.models import Laboratory, today


def _log_of_052(cell_serial: str, hour: int) -> bytes:
    thermometer, cell = named("052"), named(cell_serial)
    record = true_values(thermometer)
    assert record.sprt
    drifted = record.sprt.with_r_tpw(record.sprt.r_tpw_ohm + 1.8e-4)
    r_ohm = drifted.resistance(FIXED_POINTS[cell.fixed_point].t90_c)
    return cell_log(thermometer, cell, r_ohm, today() - timedelta(days=1), hour)


SAMPLES: dict[str, Callable[[], bytes]] = {
    "simulated_052_Zn.csv": lambda: _log_of_052("SIM-Zn", 6),
    "simulated_052_Sn.csv": lambda: _log_of_052("SIM-Sn", 12),
    "simulated_052_TPW.csv": lambda: _log_of_052("J2027", 18),
}


@requires(Role.VIEWER)
def sample(request: Request, name: str) -> HttpResponse:
    if name not in SAMPLES or not Laboratory.current().is_demo:
        raise Http404
    try:
        content = SAMPLES[name]()
    except Instrument.DoesNotExist:
        raise Http404("A serial number of this sample's equipment was changed.") from None
    disposition = content_disposition_header(True, name) or ""
    return HttpResponse(content, "text/csv", headers={"Content-Disposition": disposition})
