"""What all of a DCC's results share: the method, the standards and the room."""

from instruments.certificates.proof.dcc.administration import make_and_serial
from instruments.certificates.proof.dcc.elements import (
    DCC,
    Element,
    listed,
    name,
    optional,
    quantity,
    text,
)
from instruments.certificates.statement import Statement
from instruments.engine.method import method_named
from instruments.engine.particulars import Standard


def _standard(standard: Standard) -> Element:
    whose = " (another laboratory)" * standard.is_outside
    certificate = DCC.certificate(
        text("referral", f"Issued by {standard.issuer}{whose} for {standard.calibrated_on}"),
        DCC.referralID(standard.certificate_number),
        DCC.procedure("analogue"),
        DCC.value("analogue"),
    )
    return DCC.measuringEquipment(
        name(standard.equipment.kind),
        certificate if standard.certificate_number else None,
        make_and_serial(standard.equipment),
        refType="basic_normalUsed",
    )


def condition(key: str, title: str, value: float | None, unit: str, ref_type: str) -> Element:
    if value is None:
        return None
    stated = quantity(key, title, f"{value:g}", unit)
    return DCC.influenceCondition(name(title), DCC.data(stated), refType=ref_type)


def _methods(statement: Statement) -> Element:
    particulars, k = statement.particulars, statement.outcome.coverage_factor
    return DCC.usedMethods(
        DCC.usedMethod(
            name(particulars.method),
            optional("norm", method_named(statement.inputs.method).norm),
            optional("reference", particulars.procedure),
        ),
        DCC.usedMethod(
            name("Expanded uncertainty"),
            text(
                "description",
                f"The standard uncertainty times the coverage factor k = {k:g}. "
                "Its coverage probability is given with each result.",
            ),
            DCC.norm("JCGM 100:2008"),
            refType="basic_uncertainty",
        ),
    )


def circumstances(statement: Statement) -> list[Element]:
    stated = statement.particulars
    room = [
        condition("room.t", "Room temperature", stated.ambient_c, "°C", "basic_temperature"),
        condition(
            "room.rh", "Relative humidity", stated.humidity_percent, "%", "basic_humidityRelative"
        ),
    ]
    return [
        _methods(statement),
        listed("measuringEquipments", [_standard(each) for each in stated.standards]),
        listed("influenceConditions", room),
    ]
