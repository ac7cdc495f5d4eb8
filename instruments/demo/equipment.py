"""The demo's register.

Makes, serial numbers, ranges, intervals and uncertainties are those of R. Vendt, Development of
the national standard for temperature in Estonia, University of Tartu, 2008, tables 6 to 11.
R(TPW) of 052, 0088 and 0091 is from the stability study at AS Metrosert, Tartu, 2003.
All other certificate values, the metal cells but gallium, and every date are simulated.
"""

from datetime import date
from typing import Any

from dateutil.relativedelta import relativedelta

from instruments.register.equipment import register_instrument
from instruments.register.kinds import Kind
from instruments.register.models import CalibrationRecord, Instrument
from instruments.register.records import enter_outside_certificate
from its90 import FIXED_POINTS, Sprt
from labcal.laboratory.models import today

PUBLISHED = (
    "Make, serial number and specification: R. Vendt, University of Tartu, 2008. "
    "Dates and certificate values are simulated."
)
SIMULATED = "Simulated for the demonstration."
ISSUER = "Simulated national institute"
ROOM = "Thermometry room"

# make, model, serial, range (°C), nominal Ω, maker's drift (mK/year), U at the lowest and the
# highest (mK), interval (months), R(TPW) at 1 mA (Ω), months since its calibration
SPRTS = [
    ("Isotech", "670", "052", (-196, 670), 25.5, 1, (1, 3), 36, 25.32574898, 25),
    ("Hart Scientific", "5699", "0088", (-189, 661), 25.5, 3, (1, 3), 24, 25.4532377, 19),
    ("Hart Scientific", "5699", "0091", (-189, 661), 25.5, 3, (1, 3), 24, 25.56216907, 19),
    ("Hart Scientific", "5682", "1134", (-189, 480), 100, 5, (1, 7), 24, 100.01352, 13),
    ("Hart Scientific", "5682", "1135", (-189, 480), 100, 5, (1, 7), 24, 99.98741, 25),
    ("Hart Scientific", "5682", "1137", (-189, 480), 100, 5, (1, 2), 24, 100.00418, 13),
    ("Hart Scientific", "5682", "1139", (-189, 480), 100, 5, (1, 2), 24, 99.99263, 23),
]
# serial, nominal Ω, relative U (10⁻⁶), drift (10⁻⁶/year); the 10 Ω one's drift is simulated
RESISTORS = [
    ("280083", 10, 0.4, 0.1),
    ("274862", 25, 0.4, 0.13),
    ("274521", 100, 0.03, 0.05),
    ("274924", 100, 0.4, 0.05),
]
# make, model, serial, U (mK)
BRIDGES = [
    ("ASL", "F700", "03194007", 0.5),
    ("Anton Paar", "TTI-2", "188616", 1),
    ("Hart Scientific", "1529", "A44621", 24),
]
# point, model, serial, U (mK)
CELLS = [
    ("TPW", "A11", "J2027", 0.15),
    ("TPW", "B11", "B11-320", 0.15),
    ("TPW", "E11", "E11-284", 0.15),
    ("Ga", "ITL M 17401", "GA232", 0.25),
]
SIMULATED_CELLS_U_MK = {"Hg": 0.5, "In": 0.8, "Sn": 0.7, "Zn": 0.6, "Al": 1.0, "Ag": 1.6}
# kind, make, model, range (°C), stability and uniformity (mK), the largest that are published
MEDIA = [
    (Kind.BATH, "Hart Scientific", "7012", (-10, 110), 1, 2),
    (Kind.BATH, "Hart Scientific", "7341", (-40, 150), 7, 10),
    (Kind.BATH, "Isotech", "915", (-30, 300), 10, 3),
    (Kind.FURNACE, "Hart Scientific", "9114", (100, 680), 30, 10),
]


def months_ago(months: int, days: int = 0) -> date:
    return today() - relativedelta(months=months, days=days)


def named(serial: str) -> Instrument:
    """The demo's own, though a visitor may have given another the same serial number."""
    return Instrument.objects.filter(serial=serial).earliest("pk")


def true_values(item: Instrument) -> CalibrationRecord:
    """The simulation goes by the first certificate, even if a visitor voids or replaces it."""
    return item.records.earliest("pk")


def _add(months: int, certificate: dict[str, Any], **details: Any) -> None:
    item = register_instrument(**{"location": ROOM, "notes": PUBLISHED, **details})
    enter_outside_certificate(
        item,
        calibrated_on=months_ago(months, days=3),
        issuer=ISSUER,
        certificate_number=f"SIM-{item.serial.removeprefix('SIM-')}",
        **certificate,
    )


def _sprt_certificate(
    r_tpw_ohm: float, top: str, u_mk: tuple[int, int], seed: int
) -> dict[str, Any]:
    a = round(-1.2e-4 - 1.1e-5 * seed, 10)
    upper = {"a": a, "b": -1.4e-5, **({"c": 2.3e-6} if top == "Al" else {})}
    coefficients = {"Hg-Ga": {"a": round(a + 2e-6, 10), "b": -1.9e-5}, f"TPW-{top}": upper}
    sprt = Sprt(r_tpw_ohm, coefficients)
    names = ["Hg", "TPW", "Ga", "Sn", "Zn", *["Al"] * (top == "Al")]
    points = [
        {
            "t90_c": FIXED_POINTS[name].t90_c,
            "resistance_ohm": round(sprt.resistance(FIXED_POINTS[name].t90_c), 6),
            "expanded_u_mk": u_mk[FIXED_POINTS[name].t90_c > 100],
        }
        for name in names
    ]
    return {"r_tpw_ohm": r_tpw_ohm, "current_ma": 1, "coefficients": coefficients, "points": points}


def _add_thermometers() -> None:
    for seed, row in enumerate(SPRTS):
        make, model, serial, (low, high), nominal, drift, u_mk, interval, r_tpw, age = row
        _add(
            age,
            _sprt_certificate(r_tpw, "Al" if high > 660 else "Zn", u_mk, seed),
            kind=Kind.SPRT,
            manufacturer=make,
            model=model,
            serial=serial,
            range_low_c=low,
            range_high_c=high,
            nominal_ohm=nominal,
            maker_drift_mk_per_year=drift,
            interval_months=interval,
        )


def _add_resistors_and_bridges() -> None:
    for index, (serial, nominal, u_ppm, drift) in enumerate(RESISTORS):
        value_ohm = round(nominal * (1 + 3.1e-6 * (index - 1.4)), 7)
        _add(
            30,
            {"value_ohm": value_ohm, "expanded_u_ppm": u_ppm, "reference_temperature_c": 23},
            kind=Kind.RESISTOR,
            manufacturer="Tinsley",
            model="5685A",
            serial=serial,
            nominal_ohm=nominal,
            alpha_ppm_per_k=1.5,
            beta_ppm_per_k2=-0.1,
            drift_ppm_per_year=drift,
            interval_months=60,
        )
    for make, model, serial, u_mk in BRIDGES:
        certificate = {"ratio_correction": 2e-8, "expanded_u_mk": u_mk}
        if model == "F700":
            certificate["expanded_u_ratio"] = 2e-7
        _add(
            30,
            certificate,
            kind=Kind.BRIDGE,
            manufacturer=make,
            model=model,
            serial=serial,
            interval_months=60,
        )


def _add_cells_and_media() -> None:
    cells = [(point, "Isotech", model, serial, u, PUBLISHED) for point, model, serial, u in CELLS]
    cells += [
        (p, "", "Sealed cell", f"SIM-{p}", u, SIMULATED) for p, u in SIMULATED_CELLS_U_MK.items()
    ]
    for point, make, model, serial, u_mk, notes in cells:
        _add(
            30,
            {
                "offset_mk": round(-0.2 * u_mk, 3),
                "expanded_u_mk": u_mk,
                "offset_includes_isotopes": point == "TPW",
            },
            kind=Kind.CELL,
            manufacturer=make,
            model=model,
            serial=serial,
            notes=notes,
            fixed_point=point,
            immersion_depth_m=0.25 if point == "TPW" else 0.17,
            pressure_pa=None if FIXED_POINTS[point].kind == "triple" else 101_000,
            interval_months=60,
        )
    for kind, make, model, (low, high), stability_mk, uniformity_mk in MEDIA:
        _add(
            8,
            {"stability_mk": stability_mk, "uniformity_mk": uniformity_mk},
            kind=kind,
            manufacturer=make,
            model=model,
            serial=f"SIM-{model}",
            range_low_c=low,
            range_high_c=high,
            interval_months=24,
        )


def add_equipment() -> None:
    _add_thermometers()
    _add_resistors_and_bridges()
    _add_cells_and_media()
