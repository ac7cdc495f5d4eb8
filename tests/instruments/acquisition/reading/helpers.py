import io
import math

import numpy as np
import openpyxl
from nptdms import ChannelObject, TdmsWriter


def values(table, name):
    """A column as a plain list, with None for a missing number."""
    cells = table.column(name).values.tolist()
    return [None if isinstance(cell, float) and math.isnan(cell) else cell for cell in cells]


def stamps(times):
    return [time and time.isoformat(" ") for time in times.tolist()]


def names(table):
    return [column.name for column in table.columns]


def lines_of(skipped):
    return [each.line for each in skipped.listed]


def workbook(merged=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cells in merged:
            sheet.merge_cells(cells)
    saved = io.BytesIO()
    book.save(saved)
    return saved.getvalue()


def tdms(*segments):
    """Each segment is a list of (group, channel, values, properties)."""
    saved = io.BytesIO()
    with TdmsWriter(saved) as writer:
        for segment in segments:
            writer.write_segment(
                [ChannelObject(g, c, np.array(data), props) for g, c, data, props in segment]
            )
    return saved.getvalue()


def lvm(*segments, x_columns="One"):
    """Each segment is (time of day, X0, samples announced, rows), of one channel R in ohms."""
    text = (
        "LabVIEW Measurement\t\nSeparator\tTab\nDecimal_Separator\t.\n"
        f"X_Columns\t{x_columns}\n***End_of_Header***\t\n"
    )
    for time, x0, samples, rows in segments:
        text += (
            f"\t\nChannels\t1\t\nSamples\t{samples}\t\nDate\t2026/07/01\t\nTime\t{time}\t\n"
            f"Y_Unit_Label\tOhm\t\nX_Dimension\tTime\t\nX0\t{x0}\t\nDelta_X\t2.000000\t\n"
            f"***End_of_Header***\t\t\nX_Value\tR\tComment\n{rows}"
        )
    return text
