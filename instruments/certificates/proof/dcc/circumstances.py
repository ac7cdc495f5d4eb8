"""What all of a DCC's results share: the method, the software, the standards and the room."""

from instruments.certificates.proof.dcc.administration import make_and_serial, software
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
from instruments.certificates.wording import is_issued_elsewhere, kind_of
from instruments.engine.method import method_named
from instruments.engine.particulars import Standard
from instruments.engine.words import Figure, words


def _standard(standard: Standard, statement: Statement) -> Element:
    phrase = "Issued by {issuer} for {day}"
    if is_issued_elsewhere(standard, statement):
        phrase = "Issued by {issuer} (another laboratory) for {day}"
    referral = words(phrase, issuer=standard.issuer, day=standard.calibrated_on)
    certificate = DCC.certificate(
        text("referral", referral),
        DCC.referralID(standard.certificate_number),
        DCC.procedure("analogue"),
        DCC.value("analogue"),
    )
    return DCC.measuringEquipment(
        name(kind_of(standard.equipment)),
        certificate if standard.certificate_number else None,
        make_and_serial(standard.equipment),
        refType="basic_normalUsed",
    )


def _condition(
    key: str, title: str, value: float | None, unit: str, ref_type: str, high: float | None = None
) -> Element:
    if value is None:
        return None
    stated = [quantity(key, title, f"{value:g}", unit)]
    if high is not None:
        stated = [
            quantity(f"{key}.low", words("From"), f"{value:g}", unit, "math_minimum"),
            quantity(f"{key}.high", words("To"), f"{high:g}", unit, "math_maximum"),
        ]
    return DCC.influenceCondition(name(title), DCC.data(stated), refType=ref_type)


def _methods(statement: Statement) -> Element:
    particulars, k = statement.particulars, statement.outcome.coverage_factor
    return DCC.usedMethods(
        DCC.usedMethod(
            name(words(particulars.method)),
            optional("norm", method_named(statement.inputs.method).norm),
            optional("reference", particulars.procedure),
        ),
        DCC.usedMethod(
            name(words("Expanded uncertainty")),
            text(
                "description",
                words(
                    "The standard uncertainty times the coverage factor {k}. Its coverage "
                    "probability is given with each result.",
                    k=Figure(f"k = {k:g}"),
                ),
            ),
            DCC.norm("JCGM 100:2008"),
            refType="basic_uncertainty",
        ),
    )


def _room(statement: Statement, id_start: str) -> list[Element]:
    stated, title = statement.particulars, words("Room temperature")
    temperature = _condition(
        f"{id_start}room.t",
        title,
        stated.ambient_c,
        "°C",
        "basic_temperature",
        stated.ambient_high_c,
    )
    if temperature is None:
        # As the PDF says. It has no refType, since a program would then expect a number.
        temperature = DCC.influenceCondition(
            name(title), DCC.data(text("text", words("Not recorded.")))
        )
    humidity = _condition(
        f"{id_start}room.rh",
        words("Relative humidity"),
        stated.humidity_percent,
        "%",
        "basic_humidityRelative",
        stated.humidity_high_percent,
    )
    return [temperature, humidity]


def common_circumstances(statement: Statement) -> list[Element]:
    """Above all results, where programs written for release 0.1.0 look for them."""
    standards = [_standard(each, statement) for each in statement.particulars.standards]
    return [
        _methods(statement),
        listed("measuringEquipments", standards),
        listed("influenceConditions", _room(statement, "")),
    ]


def own_circumstances(statement: Statement, key: str, current_ma: float | None) -> list[Element]:
    """PTB's Schematron looks for these in each measurement result, and not above it."""
    current = _condition(
        f"{key}.current", words("Measuring current"), current_ma, "mA", "gp_current"
    )
    return [
        _methods(statement),
        DCC.usedSoftware(software(statement.heading.software)),
        listed("influenceConditions", [current, *_room(statement, f"{key}.")]),
    ]
