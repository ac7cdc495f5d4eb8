"""The versions of the reader's rules.

A series notes the version that read it, and an evidence bundle is verified by reading its raw
files under that version again. So whatever could change a value, a time or a column's name is
switched on by a new version, and the earlier ones stay as they are.
"""

from enum import IntEnum


class Rules(IntEnum):
    FIRST = 1  # LabCal 0.1.0, which noted no version
    SECOND = 2  # uses, or asks about, all that headings and titles state


LATEST = max(Rules)
