"""The standards, with the checks, studies and templates that fill budgets."""

from its90 import FIXED_POINTS, Sprt
from tests.formats.releases import logs
from tests.formats.releases.inside import days_ago, work

SPRT = Sprt(25.5, {"Hg-Ga": {"a": -1.18e-4, "b": -1.9e-5}, "TPW-Zn": {"a": -1.2e-4, "b": -1.4e-5}})
OHM_PER_MK = 1.017e-4
CERTIFIED_ON = "2024-09-02"
ELECTRICS = {"resistor": "RESISTOR", "bridge": "BRIDGE"}
TYPED_ROWS = {
    "Resistor: temperature": 0.02,
    "Hydrostatic head": 10,
    "Gas pressure": 1000,
    "Inhomogeneity": 200,
}
MORE_ROWS = {
    "fixed_point": ["cell_drift", "cell_reproducibility", "reproducibility"],
    "comparison": ["resistor_drift", "reference_resistor_drift", "bridge_drift"],
}


def add(staff, kind, serial, certificate=None, **details):
    item = staff.technician.post("instruments/", kind=kind, model="Test", serial=serial, **details)
    if certificate:
        certify(staff, serial, **certificate)
    return item["id"]


def certify(staff, serial, calibrated_on=CERTIFIED_ON, **values):
    staff.technician.post(
        "calibration-records/",
        instrument=staff.id_of(serial),
        calibrated_on=calibrated_on,
        issuer="Test institute",
        certificate_number=f"{serial}/{calibrated_on}",
        **values,
    )


def sprt_certificate(r_tpw_ohm):
    sprt = Sprt(r_tpw_ohm, SPRT.coefficients)
    points = [
        {"t90_c": t_c, "resistance_ohm": round(sprt.resistance(t_c), 6), "expanded_u_mk": u_mk}
        for name, u_mk in {"Hg": 1, "TPW": 0.5, "Ga": 1, "Sn": 2, "Zn": 3}.items()
        for t_c in [FIXED_POINTS[name].t90_c]
    ]
    coefficients = {name: dict(values) for name, values in SPRT.coefficients.items()}
    return {"r_tpw_ohm": r_tpw_ohm, "current_ma": 1, "coefficients": coefficients, "points": points}


def add_reference(staff, serial, **details):
    details = {"nominal_ohm": 25.5, "maker_drift_mk_per_year": 2, "interval_months": 24, **details}
    add(staff, "sprt", serial, sprt_certificate(25.5), **details)


def add_resistor(staff, serial, **details):
    certificate = {"value_ohm": 100, "expanded_u_ppm": 0.4, "reference_temperature_c": 23}
    rates = {"alpha_ppm_per_k": 1.5, "beta_ppm_per_k2": -0.1, "drift_ppm_per_year": 0.1}
    add(staff, "resistor", serial, certificate, nominal_ohm=100, **rates, **details)


def add_cell(staff, serial, point="TPW"):
    certificate = {"offset_mk": -0.03, "expanded_u_mk": 0.15 if point == "TPW" else 0.7}
    details = {} if point == "TPW" else {"pressure_pa": 101_000}
    add(staff, "cell", serial, certificate, fixed_point=point, immersion_depth_m=0.2, **details)


def add_bath(staff, serial, low_c, high_c):
    certificate = {"stability_mk": 2, "uniformity_mk": 3}
    add(staff, "bath", serial, certificate, range_low_c=low_c, range_high_c=high_c)


def register(staff):
    staff.technician.post("customers/", name="Customer Ω", address="Nowhere", email="c@example.org")
    for serial in ("REFERENCE", "SHOCKED"):
        add_reference(staff, serial)
    for serial in ("RESISTOR", "CHECK-RESISTOR"):
        add_resistor(staff, serial, interval_months=60)
    bridge = {"expanded_u_ratio": 2e-7, "expanded_u_mk": 0.5}
    add(staff, "bridge", "BRIDGE", bridge | {"ratio_correction": 2e-8})
    certify(staff, "BRIDGE", "2022-09-01", ratio_correction=5e-8, **bridge)
    for point in ("TPW", "Sn", "Zn", "Al"):
        add_cell(staff, point, point)
    add_cell(staff, "CHECK-CELL")
    add_bath(staff, "BATH", -40, 420)
    work()


def measure(staff, serial, cell, r_ohm, ago, hour=9, point=None, **context):
    """The id of the series of a bridge's file."""
    equipment = staff.ids_of(instrument=serial, cell=cell, **ELECTRICS)
    upload = staff.send_log(
        f"{serial}-{cell}-{ago}-{hour}.csv",
        logs.cell_log(point or cell, r_ohm, 100, days_ago(ago), hour),
        **{"resistor_temperature_c": 23.02, **equipment, **context},
    )
    assert upload["series"], upload
    return upload["series"][0]["id"]


def check(staff, serial, ago, **values):
    return staff.technician.post(
        "checks/", instrument=staff.id_of(serial), checked_on=days_ago(ago), **values
    )


def check_r_tpw(staff, serial, ago, drift_mk, **values):
    r_ohm = round(25.5 + drift_mk * OHM_PER_MK, 8)
    return check(staff, serial, ago, resistance_ohm=r_ohm, u_ohm=1e-6, current_ma=1, **values)


def _study(staff, kind, serial, **values):
    staff.technician.post(f"studies/{kind}/", instrument=staff.id_of(serial), **values)


def _survey_bath(staff, at_c):
    log = [{"minute": 2.5 * n, "t_c": at_c + 4e-4 * (n * 7 % 5 - 2)} for n in range(13)]
    scan = [
        {"direction": way, "position": str(n), "fixed_c": at_c, "scanning_c": at_c + n * step}
        for way, step in (("radial", 6e-4), ("axial", -9e-4))
        for n in range(3)
    ]
    _study(staff, "medium", "BATH", measured_on=days_ago(70), at_c=at_c, log=log, scan=scan)


def study_thermometer(staff, serial):
    cell = staff.id_of("TPW")
    means = [
        {"measured_on": days_ago(75 - n // 2), "resistance_ohm": 25.5 + 2e-6 * step, "u_ohm": 1e-6}
        for n, step in enumerate([0, 1, 3, 2, -1, 1])
    ]
    _study(staff, "repeatability", serial, cell=cell, means=means)
    readings = [
        {"cell": cell, "current_ma": ma, "resistance_ohm": 25.5 + 1.2e-4 * ma**2, "u_ohm": 1e-6}
        for ma in (1, 1.414, 2)
    ]
    _study(staff, "self-heating", serial, measured_on=days_ago(72), readings=readings)


def check_and_study(staff):
    """CHECK-CELL and CHECK-RESISTOR serve in checks alone, so only a check leads to them."""
    check_r_tpw(staff, "REFERENCE", 150, 0.1, is_corrected=False, **staff.ids_of(cell="TPW"))
    only_here = staff.ids_of(resistor="CHECK-RESISTOR")
    measure(staff, "REFERENCE", "CHECK-CELL", 25.500005, 50, 9, "TPW", is_check=True, **only_here)
    check(staff, "REFERENCE", 49, w_ga=1.1181247, current_ma=1)
    check_r_tpw(staff, "SHOCKED", 100, 0.1, **staff.ids_of(cell="TPW", **ELECTRICS))
    check(staff, "RESISTOR", 80, resistance_ohm=100.000021)
    check(staff, "TPW", 80, offset_mk=-0.05, **staff.ids_of(cell="CHECK-CELL"))
    mistake = check_r_tpw(staff, "REFERENCE", 120, 0.6)
    staff.technician.post(f"checks/{mistake['id']}/void/", reason="It was another thermometer.")

    for at_c in (0, 150):
        _survey_bath(staff, at_c)
    in_cell = {"cell": staff.id_of("TPW"), "measured_on": days_ago(71)}
    heights = [
        {"raised_mm": mm, "resistance_ohm": 25.5 + OHM_PER_MK * (7.3e-4 * mm + (mm / 200) ** 4)}
        for mm in (0, 20, 40, 60, 80)
    ]
    _study(staff, "immersion", "REFERENCE", up_to_mm=60, readings=heights, **in_cell)
    ages = [
        {"mantle": name, "age_h": hours, "resistance_ohm": 25.5 + level + 1e-5 / hours}
        for name, level in (("A", 1e-6), ("B", -2e-6), ("C", 0))
        for hours in (48, 96, 168, 240)
    ]
    _study(staff, "mantles", "REFERENCE", readings=ages, **in_cell)
    pair = staff.ids_of(measured="CHECK-RESISTOR", standard="RESISTOR")
    ratios = [{**pair, "ratio": 1.00000011, "swapped_ratio": 0.99999996}]
    limits = {"resistor_temperature_c": 23, "ratio_limit": 1e-6}
    _study(staff, "bridge", "BRIDGE", measured_on=days_ago(70), ratios=ratios, **limits)
    results = [
        {"at_c": 100, "laboratory": name, "value_mk": value_mk, "expanded_u_mk": 8}
        for name, value_mk in (("Ours", 2.1), ("A", 0.4), ("B", -3))
    ]
    staff.technician.post(
        "studies/interlaboratory/",
        title="A simulated comparison",
        measured_on=days_ago(200),
        own_laboratory="Ours",
        results=results,
    )
    work()


def write_budgets(staff):
    """Every row gets a value to fall back on. The CMC at zinc is above what the budget gives."""
    for shipped in staff.reviewer.all("budget-templates/"):
        method = shipped["method"]
        more = [{"name": source, "source": source} for source in MORE_ROWS.get(method, [])]
        rows = [
            {**row, "value": TYPED_ROWS.get(row["name"].removesuffix(", both cells"), 0.05)}
            for row in [*shipped["rows"], *more]
        ]
        staff.reviewer.post(
            "budget-templates/",
            follows=shipped["id"],
            name=shipped["name"],
            method=method,
            rows=rows,
        )
    few_readings = [
        {"name": "Scatter of four readings", "value": 0.4, "is_standard": True, "dof": 3},
        {"name": "Cell", "source": "cell_calibration", "value": 0.5},
        {"name": "Self-heating", "source": "self_heating", "value": 0.1},
        {"name": "Typed each time", "distribution": "rectangular"},
    ]
    staff.reviewer.post(
        "budget-templates/",
        name="Student",
        method="fixed_point",
        uses_student_k=True,
        rows=few_readings,
    )
    for service_id, claim in {
        "T/1": {"item": "sprt", "method": "fixed_point", "fixed_point": "Zn"},
        "T/2": {"item": "thermometer", "method": "comparison", "low_c": -40, "high_c": 60},
    }.items():
        cmc = staff.reviewer.post("cmcs/", service_id=service_id, expanded_u_mk=9, **claim)
        staff.reviewer.post(f"cmcs/{cmc['id']}/approve/", approved_on=CERTIFIED_ON)
    work()
