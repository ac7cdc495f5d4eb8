"""The well-kept laboratory, entered once, and the entries that every method makes in it."""

from tests.mishaps import standards
from tests.mishaps.budgets import TEMPLATES
from tests.mishaps.client import Client, day
from tests.mishaps.job import RESISTOR
from tests.mishaps.scale import POINT_C, PRESSURE_MK_PER_PA, TPW_C
from tests.mishaps.standards import CERTIFIED_AGO, CHECKED_AGO, RECEIVED_AGO

EARLIER_CERTIFICATE_AGO = 380


def reference_points(serial, u_factor=1):
    certified = standards.REFERENCES[serial].certified
    return [
        {
            "t90_c": POINT_C[point],
            "resistance_ohm": round(certified.reading(POINT_C[point]), 7),
            "expanded_u_mk": u_mk * u_factor,
        }
        for point, u_mk in standards.REFERENCE_U_MK.items()
    ]


class Laboratory:
    def __init__(self, api, work):
        """`api` gives a client for a role, and `work` runs the queued jobs."""
        self.technician, self.reviewer = Client(api("technician")), Client(api("reviewer"))
        self.work = work
        self.ids, self.certificates, self.templates = {}, {}, {}
        self.customer = self.technician.post("customers/", name="Customer", address="Town")["id"]
        self._add_cells()
        self._add_resistors()
        self._add_bridges_and_baths()
        self._add_references()
        self.work()
        self._write_templates()
        self.work()

    def certify(self, instrument, ago, **values):
        heading = {"issuer": "National institute", "certificate_number": f"{instrument}/{ago}"}
        return self.technician.post(
            "calibration-records/",
            instrument=instrument,
            calibrated_on=day(ago),
            **heading,
            **values,
        )["id"]

    def _register(self, serial, **details):
        return self.technician.post("instruments/", model="Model", serial=serial, **details)["id"]

    def _add(self, kind, serial, stated, **details):
        self.ids[serial] = self._register(serial, kind=kind, interval_months=36, **details)
        self.certificates[serial] = self.certify(self.ids[serial], CERTIFIED_AGO, **stated), stated

    def _add_cells(self):
        for serial, cell in standards.CELLS.items():
            stated = {"offset_mk": cell.offset_mk, "expanded_u_mk": cell.expanded_u_mk}
            if cell.point == "TPW":
                stated["offset_includes_isotopes"] = True
            gas = {"pressure_pa": cell.pressure_pa} if cell.point in PRESSURE_MK_PER_PA else {}
            details = {"fixed_point": cell.point, "immersion_depth_m": cell.depth_m, **gas}
            self._add("cell", serial, stated, **details)

    def _add_resistors(self):
        for serial, resistor in standards.RESISTORS.items():
            stated = {
                "value_ohm": resistor.certified_ohm,
                "expanded_u_ppm": resistor.expanded_u_ppm,
                "reference_temperature_c": 23,
            }
            details = ("nominal_ohm", "alpha_ppm_per_k", "beta_ppm_per_k2", "drift_ppm_per_year")
            self._add("resistor", serial, stated, **{n: getattr(resistor, n) for n in details})
            for ago, share in ((CHECKED_AGO[1], 0.4), (CHECKED_AGO[-1], 1)):
                ohm = resistor.ohm(ago) * (1 + 1e-6 * share * resistor.departure_ppm)
                self._check(serial, ago, ohm, 1e-6 * resistor.check_u_ppm * ohm)

    def _add_bridges_and_baths(self):
        for serial, bridge in standards.BRIDGES.items():
            u = {"expanded_u_ratio": bridge.expanded_u_ratio}
            self._add("bridge", serial, {"ratio_correction": bridge.correction, **u})
            earlier = {"ratio_correction": bridge.earlier_correction, **u}
            self.certify(self.ids[serial], CERTIFIED_AGO + 730, **earlier)
        for serial, bath in standards.BATHS.items():
            stated = {"stability_mk": bath.stability_mk, "uniformity_mk": bath.uniformity_mk}
            self._add("bath", serial, stated, range_low_c=bath.low_c, range_high_c=bath.high_c)

    def _add_references(self):
        for serial, reference in standards.REFERENCES.items():
            stated = {
                "r_tpw_ohm": round(reference.certified.reading(TPW_C), 7),
                "current_ma": 1,
                "coefficients": {"Ar-TPW": {}, "TPW-Zn": {}},
                "points": reference_points(serial),
            }
            drift = {"maker_drift_mk_per_year": reference.maker_drift_mk_per_year}
            self._add("sprt", serial, stated, nominal_ohm=25.5, **drift)
            u_ohm = reference.check_u_mk * reference.certified.per_unit(TPW_C)
            used = self.named(cell="TPW-A", resistor="R25-A", bridge="BRIDGE-A")
            for ago in CHECKED_AGO:
                ohm = reference.checked(ago).reading(TPW_C)
                self._check(serial, ago, ohm, u_ohm, current_ma=1, **used)

    def _check(self, serial, ago, ohm, u_ohm, **more):
        values = {"checked_on": day(ago), "resistance_ohm": round(ohm, 8), "u_ohm": u_ohm}
        self.technician.post("checks/", instrument=self.ids[serial], **values, **more)

    def _write_templates(self):
        shipped = {t["method"]: t for t in self.reviewer.get("budget-templates/")["results"]}
        for name, (method, typed) in TEMPLATES.items():
            rows = [
                row | {"value": typed[row["name"]].size} if row["name"] in typed else row
                for row in shipped[method]["rows"]
            ]
            assert set(typed) <= {row["name"] for row in rows}, f"{name} has lost a row"
            saved = self.reviewer.post("budget-templates/", name=name, method=method, rows=rows)
            self.templates[name] = saved["id"]

    def named(self, **serials):
        return {role: self.ids[serial] for role, serial in serials.items() if serial}

    def receive(self, job, channel):
        """Registers a customer's item, with its earlier certificate if it has one."""
        item = self._register(channel.upper(), owner=self.customer, **job.register)
        if channel in job.certificates:
            self.certify(item, EARLIER_CERTIFICATE_AGO, **job.certificates[channel])
        return item

    def details(self, job):
        room = {"received_on": day(RECEIVED_AGO), "ambient_c": 23, "humidity_percent": 45}
        return {"template": self.templates[job.scenario], **room, **job.details}

    def keep_records(self, job):
        """Enters what this job adds to the standards' records."""
        for serial, slips in job.retyped.items():
            record, stated = self.certificates[serial]
            self.technician.post(f"calibration-records/{record}/void/", reason="Entered again.")
            self.certify(self.ids[serial], CERTIFIED_AGO, **stated | slips)
        for check in job.checks:
            u_ohm = check.scatter * check.per_unit
            if check.channel == RESISTOR:
                self._check(check.resistor, check.ago, check.value, u_ohm)
                continue
            used = self.named(cell=check.cell, resistor=check.resistor, bridge=check.bridge)
            serial = job.references[check.channel]
            self._check(serial, check.ago, check.value, u_ohm, current_ma=check.current_ma, **used)
        if job.retyped or job.checks:
            self.work()

    def start(self, job, item, measurements):
        body = {"instrument": item, "measurements": measurements, **self.details(job)}
        return self.technician.post("calibrations/", **body)["id"]
