"""Starting a calibration and changing it. Each change has its result calculated anew."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction

from instruments.budgets.models import Template
from instruments.budgets.templating import latest_templates
from instruments.calibration.calculation import opened, recalculate
from instruments.calibration.gathering.protocol import gathering_of
from instruments.calibration.models import Calibration, Deviation, Measurement, TypedValue
from instruments.calibration.models.calibrations import IS_OPEN
from instruments.engine.findings import Weight
from instruments.engine.method import Method, methods_for
from instruments.register.models import Instrument
from labcal.accounts.models import User
from labcal.accounts.roles import Role
from labcal.jobs.queue import announce
from labcal.web.refusals import by_row

USUAL_CURRENT_MA = 1.0
MOST_MEASUREMENTS = 200
Rows = Sequence[Mapping[str, Any]]


def usual_template(method: Method) -> Template | None:
    """The latest version of the one last used for this method, or else of the shipped one."""
    last = Calibration.objects.filter(method=method.name).exclude(template=None).first()
    shipped = Template.objects.filter(method=method.name, is_shipped=True)
    used = last.template if last else shipped.first()
    return latest_templates().filter(name=used.name).first() if used else None


def usual_values(instrument: Instrument, method: Method) -> dict[str, Any]:
    kind = instrument.kind
    return {
        "customer": instrument.owner,
        "template": usual_template(method),
        "current_ma": USUAL_CURRENT_MA if method.suits("current_ma", kind) else None,
        "curve": method.curves[kind][0] if method.suits("curve", kind) else "",
        **{each.name: each.usual for each in method.own_options},
    }


def _store_measurement(calibration: Calibration, values: Mapping[str, Any]) -> None:
    if calibration.measurements.count() >= MOST_MEASUREMENTS:
        raise ValidationError(f"A calibration takes at most {MOST_MEASUREMENTS} measurements.")
    row = Measurement(calibration=calibration, **values)
    gathering_of(calibration).check_measurement(row)
    row.store()


def _store_measurements(calibration: Calibration, measurements: Rows) -> None:
    for number, values in enumerate(measurements, 1):
        with by_row("measurements", f"Measurement {number}"):
            _store_measurement(calibration, values)


@transaction.atomic
def start_calibration(
    instrument: Instrument, by: User, method: str = "", measurements: Rows = (), **details: Any
) -> Calibration:
    offered = {each.name: each for each in methods_for(instrument.kind)}
    if not offered:
        kind = instrument.get_kind_display().lower()
        raise ValidationError({"instrument": f"LabCal has no method that calibrates a {kind}."})
    if (method := method or next(iter(offered))) not in offered:
        raise ValidationError(
            {"method": f"For {instrument.short_name} it is {' or '.join(offered)}."}
        )
    calibration = Calibration(instrument=instrument, method=method, author=by)
    calibration.store({**usual_values(instrument, offered[method]), **details})
    _store_measurements(calibration, measurements)
    return recalculate(calibration)


def _manners(template: Template | None) -> dict[str, tuple[str, str, bool]]:
    return {spec.name: spec.manner for spec in template.specs} if template else {}


@transaction.atomic
def update_calibration(calibration: Calibration, **changes: Any) -> Calibration:
    """A typed value goes if the new template would read it otherwise: as mm, say, and not mK."""
    calibration = opened(calibration)
    before = _manners(calibration.template)
    after = _manners(calibration.store(changes).template)
    for typed in calibration.typed_values.all():
        if before.get(typed.row) != after.get(typed.row):
            typed.delete()
    return recalculate(calibration)


@transaction.atomic
def add_measurements(calibration: Calibration, measurements: Rows) -> Calibration:
    calibration = opened(calibration)
    _store_measurements(calibration, measurements)
    return recalculate(calibration)


@transaction.atomic
def add_measurement(calibration: Calibration, **values: Any) -> Calibration:
    """One alone, so that a refusal names its field and not its row."""
    calibration = opened(calibration)
    _store_measurement(calibration, values)
    return recalculate(calibration)


@transaction.atomic
def remove_measurement(measurement: Measurement) -> Calibration:
    calibration = opened(measurement.calibration)
    measurement.delete()
    return recalculate(calibration)


@transaction.atomic
def set_typed_values(calibration: Calibration, values: Rows) -> Calibration:
    """Make `values` all that is typed for this calibration's budgets."""
    calibration = opened(calibration)
    names = _manners(calibration.template)
    stored = {(each.row, each.point): each for each in calibration.typed_values.all()}
    for value in values:
        if value["row"] not in names:
            raise ValidationError({"values": f"The template has no row “{value['row']}”."})
        with by_row("values", value["row"]):
            earlier = stored.pop((value["row"], value.get("point", "")), None)
            (earlier or TypedValue(calibration=calibration)).store(value)
    for dropped in stored.values():
        dropped.delete()
    return recalculate(calibration)


def waiting_beside(calibration: Calibration) -> list[Calibration]:
    """The others of its runs that lack budget values, and would read its own in the same way."""
    others = Calibration.objects.filter(
        IS_OPEN,
        run_items__run__in=calibration.run_items.values("run"),
        template=calibration.template,
        instrument__kind=calibration.instrument.kind,
    ).exclude(pk=calibration.pk)
    return [
        other
        for other in others.select_related("instrument").distinct().order_by("id")
        if other.findings_of(Weight.BUDGET)
    ]


@transaction.atomic
def share_typed_values(calibration: Calibration, values: Rows, is_shared: bool) -> Calibration:
    """If shared, those waiting beside it get `values` too, in the rows that they have not typed."""
    others = waiting_beside(calibration) if is_shared else []
    for each in sorted([calibration, *others], key=lambda each: each.pk):
        each.locked()  # in one order, so that two people who share do not wait for each other
    for other in waiting_beside(calibration) if is_shared else []:
        own = list(other.typed_values.values("row", "point", "value"))
        typed = {each["row"] for each in own}
        set_typed_values(other, [*own, *(each for each in values if each["row"] not in typed)])
    return set_typed_values(calibration, values)


@transaction.atomic
def accept_deviation(
    calibration: Calibration, finding: str, justification: str, by: User
) -> Calibration:
    """`finding` is the key of what blocks it or, for the API's callers, its present sentence."""
    calibration = opened(calibration)
    if not by.has_role(Role.REVIEWER):
        raise ValidationError("Only a reviewer can accept a deviation.")
    blocks = calibration.findings_of(Weight.BLOCK)
    if not (accepted := [each for each in blocks if finding in (each.key, each.sentence)]):
        raise ValidationError({"finding": "Nothing of this kind blocks the calibration now."})
    for each in accepted:
        Deviation(
            calibration=calibration,
            finding=each.sentence,
            code=each.code,
            parameters=each.parameters,
            link=each.link,
            justification=justification.strip(),
            accepted_by=by,
        ).store()
    return recalculate(calibration)


@transaction.atomic
def cancel_calibration(calibration: Calibration, reason: str) -> Calibration:
    if not reason.strip():
        raise ValidationError({"reason": "Say why."})
    calibration = opened(calibration).store({"cancel_reason": reason, "result": None})
    announce("calibration changed", calibration)
    return calibration
