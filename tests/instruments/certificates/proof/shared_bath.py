"""Two customers' thermometers in one bath. Each set point is logged in another file format, and
the other customer is named wherever that format has room for words."""

import json
from datetime import datetime, time, timedelta

import numpy as np

from instruments.acquisition.mapping import Channel, Mapping
from instruments.budgets.templating import save_template
from instruments.calibration.runs import start_run
from instruments.register.characteristics import publish
from instruments.register.equipment import add_customer
from instruments.register.models import Characteristic
from its90 import CallendarVanDusen, Sprt
from labcal.files.storage import write_chunks
from tests.instruments.acquisition.reading.helpers import tdms, workbook
from tests.support import builders
from tests.support.builders import IPQ_COEFFICIENTS, IPQ_R_TPW, days_ago, register, upload
from tests.support.calibrations import bath, calculated, standard_template

RIVAL, RIVALS_SERIAL = "Rivalia Pharma", "RV-7731"
ABOUT_RIVAL = f"{RIVAL} {RIVALS_SERIAL}"
# Even the headings of this customer's channel and of the reference's name the other customer.
COLUMNS = [f"Reference for {RIVAL}", f"Beside {RIVALS_SERIAL}", RIVALS_SERIAL]
CURVES = [
    Sprt(IPQ_R_TPW, IPQ_COEFFICIENTS),
    *(CallendarVanDusen(r0_ohm, 3.9083e-3, -5.775e-7, 0) for r0_ohm in (100.012, 100.071)),
]
STEP_S, COUNT = 60, 30


def _stamped(start, rows):
    return [[str(start + timedelta(seconds=STEP_S * n)), *row] for n, row in enumerate(rows)]


def _lines(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def _delimited(start, rows):
    noted = [[*row, ABOUT_RIVAL] for row in _stamped(start, rows)]
    return f"# Job for {ABOUT_RIVAL}\n" + _lines([["time", *COLUMNS, "Note"], *noted])


def _long_form(start, rows):
    each = (
        [stamp, name, value]
        for stamp, *values in _stamped(start, rows)
        for name, value in zip(COLUMNS, values, strict=True)
    )
    return _lines([["time", "Channel", "R"], *each])


def _workbook(start, rows):
    return workbook(**{RIVAL: [[ABOUT_RIVAL], ["time", *COLUMNS], *_stamped(start, rows)]})


def _tdms(start, rows):
    wave = {"wf_start_time": np.datetime64(start), "wf_increment": float(STEP_S), "for": RIVAL}
    return tdms([(RIVAL, name, [row[n] for row in rows], wave) for n, name in enumerate(COLUMNS)])


def _lvm(start, rows):
    settings = {
        "Samples": COUNT,
        "Date": f"{start:%Y/%m/%d}",
        "Time": f"{start:%H:%M:%S}",
        "X_Dimension": "Time",
        "X0": 0,
        "Delta_X": STEP_S,
    }
    opening = [["LabVIEW Measurement", ""], ["Separator", "Tab"], ["Decimal_Separator", "."]]
    end = ["***End_of_Header***", ""]
    return _lines(
        [
            *(*opening, ["X_Columns", "One"], ["Operator", RIVAL], end, ["", ""], ["Channels", 3]),
            *([name, *[value] * 3] for name, value in settings.items()),
            *(end, ["X_Value", *COLUMNS, "Comment"]),
            *([STEP_S * n, *row, ABOUT_RIVAL] for n, row in enumerate(rows)),
        ],
        "\t",
    )


def _json(start, rows):
    readings = [dict(zip(["time", *COLUMNS], row, strict=True)) for row in _stamped(start, rows)]
    return json.dumps({"customer": RIVAL, "readings": readings})


FORMATS = {
    "csv": _delimited,
    "txt": _long_form,
    "xlsx": _workbook,
    "tdms": _tdms,
    "lvm": _lvm,
    "json": _json,
}


def _logged(place, suffix, thermometers):
    """The upload, and its readings by thermometer."""
    t_c = 20.0 + 25 * place + np.random.default_rng(place).normal(0, 1e-3, (3, COUNT))
    columns = [each.resistance(t).round(7).tolist() for each, t in zip(CURVES, t_c, strict=True)]
    is_long = FORMATS[suffix] is _long_form
    channels = tuple(
        Channel("R" if is_long else name, "Ω", name * is_long, each.pk)
        for name, each in zip(COLUMNS, thermometers, strict=True)
    )
    start = datetime.combine(days_ago(3), time(8 + place))
    log = upload(
        FORMATS[suffix](start, list(zip(*columns, strict=True))),
        f"{ABOUT_RIVAL}.{suffix}",
        mapping=Mapping(channels, channel_column="Channel" * is_long),
        is_confirmed=True,
        current_ma=1,
    )
    assert log.status == "ready", (suffix, log.error, log.preview)
    return log, columns


def _reference():
    """Its certificate names the other customer too."""
    reference = register("sprt", nominal_ohm=25.5, interval_months=24, maker_drift_mk_per_year=1)
    document = write_chunks(f"{RIVAL}.pdf", [f"%PDF-1.4\n% {ABOUT_RIVAL}\n%%EOF\n".encode()])
    values = {"r_tpw_ohm": IPQ_R_TPW, "current_ma": 1, "expanded_u_mk": 2}
    builders.certify(reference, coefficients=IPQ_COEFFICIENTS, document=document, **values)
    return reference


class _Study:
    audit_key = "studies.study:1"

    def __str__(self):
        return f"Survey with {ABOUT_RIVAL}"


def shared_bath(by):
    """The calibration, and the readings of the reference, of its item and of the other one."""
    reference, medium = _reference(), bath()
    item = register("prt", nominal_ohm=100, owner=add_customer(name="Own Dairy"))
    other = register("prt", nominal_ohm=100, serial=RIVALS_SERIAL, owner=add_customer(name=RIVAL))
    survey = {"name": "stability_mk", "value": 1.5, "at_c": 20, "found_on": days_ago(9)}
    publish(_Study(), [Characteristic(instrument=medium, **survey)])
    logs, readings = zip(
        *(_logged(n, suffix, [reference, item, other]) for n, suffix in enumerate(FORMATS)),
        strict=True,
    )
    rows = [spec.to_dict() for spec in standard_template("comparison", 1.0).specs]
    template = save_template(rows, None, name=f"As agreed with {RIVAL}", method="comparison")
    start_run(by, [reference], logs, medium=medium, details={"template": template})
    by_thermometer = [[v for log in readings for v in log[n]] for n in range(len(COLUMNS))]
    return calculated(item.calibrations.get()), by_thermometer
