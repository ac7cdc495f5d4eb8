"""The CMC table: its columns, its chart, and its exports."""

from collections.abc import Sequence
from itertools import cycle
from typing import TYPE_CHECKING, Any

from django.http import HttpResponse, JsonResponse

from instruments.budgets.cmcs import cmcs_in_force
from instruments.budgets.models import Cmc
from instruments.engine.measurands import TEMPERATURE
from labcal.laboratory.models import today
from labcal.web import charts
from labcal.web.csv_export import csv_response
from labcal.web.pdf import pdf_response, render_pdf
from labcal.web.tables import Column, table

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_COLOURS = (charts.BLUE, charts.AMBER, charts.GREEN, charts.RED)
_KCDB_LIMITS = ("lowerLimit", "upperLimit", "unit")
_KCDB_COLUMNS = [
    *("nmiServiceCode", "quantityValue", "instrument", "instrumentMethod"),
    *(f"{group}.{name}" for group in ("cmc", "cmcUncertainty") for name in _KCDB_LIMITS),
    *("uncertaintyEquation", "coverageFactor", "confidenceLevel", "parameters", "approvalDate"),
]


def range_text(cmc: Cmc) -> str:
    low, high = (
        f"{end:.10g} {cmc.measurand.range_unit}" for end in (cmc.claim.low, cmc.claim.high)
    )
    if low == high:
        return low + (f" ({cmc.fixed_point})" if cmc.fixed_point else "")
    return f"{low} to {high}"


def uncertainty_text(cmc: Cmc) -> str:
    if cmc.is_equation:
        terms = zip(cmc.claim.polynomial[1:], ("t/°C", "(t/°C)²"), strict=True)
        rest = "".join(f" {'+-'[size < 0]} {abs(size):g}·{of}" for size, of in terms if size)
        return f"({cmc.expanded_u_mk:g}{rest}) mK"
    if cmc.high_u_mk:
        return f"{cmc.expanded_u_mk:g} mK to {cmc.high_u_mk:g} mK"
    return cmc.measurand.with_unit(f"{cmc.claim.polynomial[0]:g}")


COLUMNS = [
    Column("Service", "service_id", link=True),
    Column("Instrument", "get_item_display"),
    Column("Method", "get_method_display"),
    Column("Range", range_text),
    Column("U", uncertainty_text, numeric=True),
    Column("k", lambda cmc: f"{cmc.coverage_factor:g} ({cmc.probability_percent:g} %)"),
    Column("Conditions", "conditions"),
    Column("Approved", "approved_on"),
]


def as_kcdb(cmc: Cmc) -> dict[str, Any]:
    """Under the field names of the BIPM's key comparison database."""
    claim, measurand = cmc.claim, cmc.measurand
    ends = [claim.low, claim.high]
    at_ends = [round(claim.expanded_u(end), 9) for end in ends]
    return {
        "nmiServiceCode": cmc.service_id,
        "quantityValue": measurand.name.capitalize(),
        "instrument": cmc.get_item_display(),
        "instrumentMethod": cmc.get_method_display(),
        "cmc": dict(zip(_KCDB_LIMITS, [*ends, measurand.range_unit], strict=True)),
        "cmcUncertainty": dict(zip(_KCDB_LIMITS, [*at_ends, measurand.unit], strict=True)),
        "uncertaintyEquation": {"equation": uncertainty_text(cmc)} if cmc.is_equation else None,
        "coverageFactor": cmc.coverage_factor,
        "confidenceLevel": cmc.probability_percent,
        "parameters": (
            [{"parameterName": "Conditions", "parameterValue": cmc.conditions}]
            if cmc.conditions
            else []
        ),
        "approvalDate": str(cmc.approved_on),
    }


def _flat(cmc: Cmc) -> list[Any]:
    entry = as_kcdb(cmc)
    entry |= {
        f"{g}.{name}": entry[g][name] for g in ("cmc", "cmcUncertainty") for name in _KCDB_LIMITS
    }
    entry |= {
        "uncertaintyEquation": uncertainty_text(cmc) * cmc.is_equation,
        "parameters": cmc.conditions,
    }
    return [entry[name] for name in _KCDB_COLUMNS]


def charted(cmcs: Sequence[Cmc]) -> list[Cmc]:
    """The chart has U in mK against temperature, so it shows no other quantity."""
    return [cmc for cmc in cmcs if cmc.measurand == TEMPERATURE]


def chart(cmcs: Sequence[Cmc]) -> bytes:
    cmcs = charted(cmcs)

    def draw(axes: "Axes") -> None:
        from matplotlib.ticker import LogLocator, NullFormatter

        services = [f"{cmc.get_item_display()}, {cmc.get_method_display().lower()}" for cmc in cmcs]
        looks = dict(
            zip(dict.fromkeys(services), zip(cycle("osD^v"), cycle(_COLOURS)), strict=False)
        )
        labelled = set()
        for cmc, service in zip(cmcs, services, strict=True):
            marker, colour = looks[service]
            t_c = cmc.places
            axes.plot(
                t_c,
                [cmc.claim.expanded_u(each) for each in t_c],
                linestyle="-" if len(t_c) > 1 else "",
                marker=marker,
                markevery=[0, -1],
                markersize=8 if marker == "o" else 5,
                fillstyle="none",
                color=colour,
                label="" if service in labelled else service,
            )
            labelled.add(service)
        axes.set(yscale="log", xlabel="t₉₀ (°C)", ylabel="U (mK)")
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.yaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_minor_formatter(NullFormatter())

    return charts.render_chart(draw, left=0.07)


def export(file_format: str) -> HttpResponse:
    """The table in force today, as “pdf”, “csv” or “json”."""
    cmcs, name = list(cmcs_in_force(today())), f"cmc-{today()}"
    if file_format == "json":
        return JsonResponse({"data": [as_kcdb(cmc) for cmc in cmcs]})
    if file_format == "csv":
        return csv_response(name, [_KCDB_COLUMNS, *map(_flat, cmcs)])
    context = {"table": table(cmcs, COLUMNS), "day": today(), "has_chart": bool(charted(cmcs))}
    images = {"chart.svg": chart(cmcs)} if charted(cmcs) else {}
    return pdf_response(f"{name}.pdf", render_pdf("budgets/cmc_pdf.html", context, images))
