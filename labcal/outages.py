"""Telling a fault that waiting can mend, as of the database or the disk, from one of LabCal."""

import errno
import sqlite3

from django.db import InterfaceError, OperationalError

SEND_AGAIN = "Nothing was saved. Send it again later."

_NO_ROOM = {errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EROFS}
_SQLITE_CODES = {
    sqlite3.SQLITE_BUSY,
    sqlite3.SQLITE_CANTOPEN,
    sqlite3.SQLITE_FULL,
    sqlite3.SQLITE_IOERR,
    sqlite3.SQLITE_READONLY,
}
# PostgreSQL's classes: connection lost, out of disk or memory, shutting down, input and output.
_SQLSTATES = ("08", "53", "57P", "58")


class OutageError(Exception):
    """Something else that a job needs is away. The job waits, and shows this message."""


class StorageError(Exception):
    """A file could not be written. Its message is fit for whoever sent the file."""

    def __init__(self, cause: OSError) -> None:
        super().__init__(f"The server could not write to its storage: {cause.strerror}.")


def storage_outage(error: BaseException | None) -> str:
    """The cause in words, or nothing if `error` is of another kind."""
    if isinstance(error, OSError) and error.errno in _NO_ROOM:
        error = StorageError(error)
    return str(error) if isinstance(error, StorageError) else ""


def database_outage(error: BaseException | None) -> str:
    """Likewise. It never quotes PostgreSQL, whose messages name hosts and users."""
    if not isinstance(error, OperationalError | InterfaceError):
        return ""
    cause = error.__cause__
    if isinstance(cause, sqlite3.Error):
        is_outage = getattr(cause, "sqlite_errorcode", 0) & 0xFF in _SQLITE_CODES
        return f"The database cannot be used: {cause}." if is_outage else ""
    state = getattr(cause, "sqlstate", None)  # none if the server said nothing
    if state == "53100":
        return "The database's disk is full."
    return "The database is out of reach." if not state or state.startswith(_SQLSTATES) else ""
