"""Entering a comparison run, from a typed table or from the scanner's log."""

import numpy as np

from tests.mishaps import logs
from tests.mishaps.client import day
from tests.mishaps.job import ITEM
from tests.mishaps.methods.in_cells import typed

DWELL_MINUTES, RAMP_MINUTES = 24, 3
DECIMALS = {"Ω": 6, "µV": 2, "°C": 3}


def in_bath(job, channel):
    return [each for each in job.of(channel) if not each.point]


def _column(job, channel):
    shown = []
    for each in in_bath(job, channel):
        values = logs.course(job, each, DWELL_MINUTES, averaged=0.55 * DWELL_MINUTES)
        dwell = [logs.as_shown(each, value) for value in values]
        ramp = np.linspace(shown[-1], dwell[0], RAMP_MINUTES + 2)[1:-1] if shown else []
        shown += [*ramp, *dwell]
    return np.round(shown, 3) if each.unit == "°C" else shown


def _upload(laboratory, job, instruments):
    first, technician = job.readings[0], laboratory.technician
    headings = [f"Channel {number}" for number, _ in enumerate(instruments, 1)]
    lines = zip(*(_column(job, channel) for channel in instruments), strict=True)
    upload = technician.upload(logs.table(headings, first.ago, 8, lines))
    laboratory.work()
    channels = [
        {"column": heading, "unit": logs.COLUMN_UNITS[reading.unit], "instrument": instrument}
        | laboratory.named(resistor=reading.resistor)
        for heading, (channel, instrument) in zip(headings, instruments.items(), strict=True)
        for reading in job.of(channel)[:1]
    ]
    used = {"current_ma": first.current_ma, "resistor_temperature_c": 23}
    used |= laboratory.named(bridge=job.bridge)
    technician.post(f"acquisitions/{upload['id']}/confirm/", channels=channels, **used)
    logs.series_of(laboratory, upload)
    return upload["id"]


def enter(laboratory, job):
    references = {channel: laboratory.ids[serial] for channel, serial in job.references.items()}
    items = {name: laboratory.receive(job, name) for name in job.truths if name not in references}
    if job.is_logged:
        source = {"uploads": [_upload(laboratory, job, references | items)]}
    else:
        source = laboratory.named(resistor=job.resistor, bridge=job.bridge)
    technician = laboratory.technician
    run = technician.post(
        "runs/",
        medium=laboratory.ids[job.bath],
        references=list(references.values()),
        items=list(items.values()),
        details=laboratory.details(job),
        **source,
    )
    if not job.is_logged:
        columns = (in_bath(job, channel) for channel in references | items)
        rows = [
            [round(each.value, DECIMALS[each.unit]) for each in row]
            for row in zip(*columns, strict=True)
        ]
        technician.put(
            f"runs/{run['id']}/readings/", measured_on=day(job.readings[0].ago), rows=rows
        )
    calibration = min(each["calibration"] for each in run["items"])  # the item's was started first
    if at_tpw := [typed(laboratory, each) for each in job.of(ITEM) if each.point]:
        technician.post(f"calibrations/{calibration}/measurements/", measurements=at_tpw)
    return calibration
