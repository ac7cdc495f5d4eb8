"""A calibration's inputs and particulars together."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from instruments.budgets.cmcs import claims_for
from instruments.calibration.gathering.dates import about_dates
from instruments.calibration.gathering.item_checks import checks_next_to
from instruments.calibration.gathering.last_certificate import last_record, voided_meanwhile
from instruments.calibration.gathering.ledger import Ledger
from instruments.calibration.gathering.protocol import gathering_of
from instruments.calibration.models import Calibration
from instruments.engine.criteria import Criterion
from instruments.engine.findings import Finding, Rule, Weight, distinct, met
from instruments.engine.inputs import BudgetRules, Earlier, Inputs, Item, Specification, Typed
from instruments.engine.particulars import (
    OF_A_CHECK,
    AcceptedDeviation,
    Equipment,
    Particulars,
    Standard,
)
from instruments.engine.rules import todays_rules
from instruments.register.models import CalibrationRecord, Instrument
from labcal.laboratory.models import today

# Thermometers for the silver point have a few ohms, and repeat less well.
HIGH_TEMPERATURE_ABOVE_C, HIGH_TEMPERATURE_BELOW_OHM = 700, 5

OF_A_SERIES = Rule("of_a_series", Weight.WARNING, "{name}: {warning}")
OF_EVERY_SERIES = Rule("of_every_series", Weight.WARNING, "Every series: {warning}")
NO_ROOM_TEMPERATURE = Rule(
    "no_room_temperature", Weight.WARNING, "The room temperature is not recorded."
)
NO_CUSTOMER_ADDRESS = Rule(
    "no_customer_address",
    Weight.WARNING,
    "The customer has no address, which a certificate needs (ISO/IEC 17025, 7.8.2.1).",
)
NO_DATE_OF_RECEIPT = Rule(
    "no_date_of_receipt", Weight.WARNING, "The date of receipt is not recorded."
)
NO_CONDITION_ON_RECEIPT = Rule(
    "no_condition_on_receipt", Weight.WARNING, "The condition on receipt is not recorded."
)
NO_STANDARD_NAMED = Rule(
    "no_standard_named",
    Weight.WARNING,
    "No standard is named, so the certificate can list none.",
    Criterion.CHAIN,
)


def _item(calibration: Calibration, earlier: CalibrationRecord | None) -> Item:
    item = calibration.instrument
    return Item(
        kind=item.kind,
        nominal_ohm=item.nominal_ohm,
        thermocouple_type=item.thermocouple_type,
        fixed_point=item.fixed_point,
        is_high_temperature=(item.range_high_c or 0) > HIGH_TEMPERATURE_ABOVE_C
        or 0 < (item.nominal_ohm or 0) < HIGH_TEMPERATURE_BELOW_OHM,
        resolution_k=calibration.resolution_k,
        earlier_r_tpw_ohm=earlier.r_tpw_ohm if earlier else None,
        earlier_current_ma=earlier.current_ma if earlier else None,
        is_film=calibration.element == "film",
    )


def _budget(calibration: Calibration) -> BudgetRules | None:
    if (template := calibration.template) is None:
        return None
    return BudgetRules(
        name=str(template),
        rows=template.specs,
        uses_student_k=template.uses_student_k,
        inconsistency_factor=template.inconsistency_factor,
        non_uniqueness_mk=template.non_uniqueness_mk,
        link=template.audit_key,
        typed=tuple(
            Typed(each.row, each.point, each.value) for each in calibration.typed_values.all()
        ),
    )


def _specification(job: Calibration) -> Specification | None:
    if not job.tolerance_class and job.tolerance_k is None:
        return None
    return Specification(
        job.decision_rule, job.guard_band_factor, job.tolerance_class, job.element, job.tolerance_k
    )


def gather_inputs(calibration: Calibration, ledger: Ledger) -> Inputs:
    gathering = gathering_of(calibration)
    gathered = gathering.gather(calibration, ledger)
    first_day, day = (pick(ledger.days, default=today()) for pick in (min, max))
    record = last_record(calibration.instrument, first_day)
    inputs = Inputs(
        method=calibration.method,
        item=_item(calibration, record),
        current_ma=calibration.current_ma,
        sub_ranges=tuple(calibration.sub_ranges),
        is_bracketed=calibration.is_bracketed,
        curve=calibration.curve,
        degree=calibration.degree,
        budget=_budget(calibration),
        claims=claims_for(calibration.instrument.kind, calibration.method, day),
        specification=_specification(calibration),
        own=calibration.own_options | gathered.pop("own", {}),
        rules=todays_rules(),
        lookalikes=tuple(dict.fromkeys(ledger.lookalikes)) if record else (),
        limits=ledger.limits(first_day),
        **gathered,
    )
    ledger.findings += about_dates(calibration, inputs, ledger)
    ledger.findings += voided_meanwhile(
        calibration.instrument,
        first_day,
        lambda each: len(gathering.earlier_points(calibration, each, inputs)),
    )
    if ledger.standards:
        count = len({standard for standard, _, _ in ledger.standards})
        ledger.add(met(Criterion.CHAIN, f"Standards that are checked and listed: {count}."))
    if record is None:
        return inputs
    points = gathering.earlier_points(calibration, record, inputs)
    earlier = Earlier(
        record.certificate_number, str(record.calibrated_on), record.audit_key, points
    )
    return replace(
        inputs, earlier=earlier, item_checks=tuple(checks_next_to(record, first_day, day))
    )


def _equipment(item: Instrument) -> Equipment:
    return Equipment(item.pk, item.kind_name, item.manufacturer, item.model, item.serial)


def _standards(ledger: Ledger) -> tuple[Standard, ...]:
    used = (
        Standard(
            _equipment(item),
            role.removeprefix(OF_A_CHECK),
            *(
                (
                    record.pk,
                    record.certificate_number,
                    record.issuer,
                    str(record.calibrated_on),
                    record.is_outside and not record.is_in_house,
                )
                if record
                else ()
            ),
        )
        for (item, role, _), record in ledger.standards.items()
    )
    order = ["reference", "cell", "resistor", "bridge", "medium"]
    return tuple(sorted(dict.fromkeys(used), key=lambda standard: order.index(standard.role)))


def _of_series(ledger: Ledger) -> Iterator[Finding]:
    """Each warning once, however many series gave it."""
    for warning, series in ledger.series_by_warning.items():
        if len(series) == len(ledger.reductions) > 1:
            yield OF_EVERY_SERIES(warning=warning)
        else:
            yield OF_A_SERIES(name=", ".join(map(str, series)), warning=warning)


def _omissions(job: Calibration, ledger: Ledger) -> list[Finding]:
    lacking = {
        NO_ROOM_TEMPERATURE: job.ambient_c is None,
        NO_CUSTOMER_ADDRESS: job.customer and not job.customer.address,
        NO_DATE_OF_RECEIPT: job.customer and not job.received_on,
        NO_CONDITION_ON_RECEIPT: job.customer and not job.condition,
        NO_STANDARD_NAMED: not ledger.standards,
    }
    return [rule() for rule, is_lacking in lacking.items() if is_lacking]


def _deviations(job: Calibration, findings: Sequence[Finding]) -> Iterator[AcceptedDeviation]:
    """Those that still apply, in the words that were accepted unless the standard was renamed."""
    by_key = {each.key: each for each in findings}
    for each in job.deviations.select_related("accepted_by"):
        if finding := by_key.get(each.key):
            is_renamed = finding.parameters.get("name") != each.parameters.get("name")
            words = finding.sentence if is_renamed else each.finding
            criterion = finding.criterion.value if finding.criterion else ""
            yield AcceptedDeviation(words, each.justification, str(each.accepted_by), criterion)


def gather_particulars(
    job: Calibration, ledger: Ledger, findings: Sequence[Finding]
) -> Particulars:
    """`findings` are the ledger's and the outcome's."""
    return Particulars(
        item=_equipment(job.instrument),
        method=job.get_method_display(),
        first_measured_on=min(ledger.days).isoformat(),
        last_measured_on=max(ledger.days).isoformat(),
        customer_name=job.customer.name if job.customer else "",
        customer_address=job.customer.address if job.customer else "",
        received_on=str(job.received_on or ""),
        condition=job.condition,
        procedure=job.procedure,
        ambient_c=job.ambient_c,
        humidity_percent=job.humidity_percent,
        agreed_interval_months=job.agreed_interval_months,
        remarks=job.remarks,
        order_number=job.order_number,
        customer_tag=job.instrument.customer_tag,
        site=job.site,
        ambient_high_c=job.ambient_high_c,
        humidity_high_percent=job.humidity_high_percent,
        standards=_standards(ledger),
        deviations=tuple(_deviations(job, findings)),
        findings=distinct([*_of_series(ledger), *ledger.findings, *_omissions(job, ledger)]),
    )
