"""Calibrations for tests, made through the product's operations."""

from instruments.acquisition.reduce import reduce_again
from instruments.budgets.cmcs import approve_cmc, propose_cmc
from instruments.budgets.templating import latest_templates, save_template
from instruments.calibration.editing import accept_deviation, start_calibration
from instruments.calibration.runs import start_run, type_set_points
from instruments.engine.findings import Weight
from instruments.engine.method import method_labels
from labcal.jobs.runner import run_queued_jobs
from tests.support.builders import IPQ_POINTS, certify, days_ago, register, sprt, upload


def calculated(calibration):
    run_queued_jobs()
    calibration.refresh_from_db()
    return calibration


def problems(calibration):
    return " ".join(problem["text"] for problem in calculated(calibration).problems)


def standard_template(method, typed=0.0, **values):
    """The shipped template's next version: `typed` in every row, but for those in `values`."""
    run_queued_jobs()
    name = method_labels()[method]
    latest = latest_templates().get(name=name)
    rows = [{**spec.to_dict(), "value": values.get(spec.name, typed)} for spec in latest.specs]
    return save_template(rows, latest, name=name, method=method)


def approved_cmc(on=None, **details):
    usual = {"service_id": "T/1", "item": "thermometer", "method": "comparison"}
    return approve_cmc(propose_cmc(**{**usual, **details}), on or days_ago(300))


def ipq_calibration(by, instrument=None, **details):
    """The IPQ resistances, typed in with U = 1 mK."""
    rows = [{"t90_c": t, "resistance_ohm": r, "expanded_u_mk": 1.0} for t, r in IPQ_POINTS[::-1]]
    item = instrument or register("sprt", nominal_ohm=25.5, interval_months=24)
    return calculated(
        start_calibration(item, by, **{"sub_ranges": ["TPW-Zn"], "measurements": rows, **details})
    )


def bath(stability_mk=1, uniformity_mk=2, **details):
    medium = register("bath", **details)
    certify(medium, stability_mk=stability_mk, uniformity_mk=uniformity_mk)
    return medium


def typed_run(by, item, rows, references=None, medium=None, in_celsius=True, **details):
    """The calibration of `item` from rows of (reference…, item), with 1 mK in the typed rows."""
    run = start_run(
        by,
        references or [sprt()],
        items=[item],
        medium=medium or bath(),
        details={"template": standard_template("comparison", 1.0), **details},
    )
    type_set_points(run, days_ago(2), rows, references_in_celsius=in_celsius)
    return calculated(item.calibrations.first())


def steady_series(log, **context):
    """Its dozen readings are too few to show a plateau, so they are declared steady."""
    series = upload(log, **context).current_series[0]
    if series.reduction.needs_a_look:
        reduce_again(series, "Read on the plateau", {"process": "steady"})
        run_queued_jobs()
        series.refresh_from_db()
    return series


def with_all_accepted(calibration, reviewer):
    """With a deviation for everything that blocks it."""
    for finding in calculated(calibration).findings_of(Weight.BLOCK):
        calculated(accept_deviation(calibration, finding.key, "Known.", reviewer))
    return calculated(calibration)
