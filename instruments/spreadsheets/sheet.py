"""A kind of spreadsheet: its fields, and what becomes of its rows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

from instruments.spreadsheets.fields import Field


@dataclass(frozen=True)
class RowResult:
    """The record that a row states. A new one is not saved yet."""

    record: Any
    is_new: bool
    note: str = ""
    warning: str = ""


class Batch(Protocol):
    """One sheet's rows. Checking them takes long, so it writes nothing and holds no lock."""

    def add(self, values: dict[str, Any]) -> RowResult:
        """Raises ValidationError, by field where it can."""

    def save(self) -> bool:
        """In a transaction. False, with nothing saved, if records changed under the rows."""


@dataclass(frozen=True)
class Sheet:
    fields: Sequence[Field]
    identity: Callable[[dict[str, Any]], Any]  # equal for two rows that state the same thing
    new_batch: Callable[[], Batch]
    template_fields: Sequence[str]
    needed: Sequence[str]  # by every row
    origin_field: str = ""  # its text is to end with the line and the file that the row is from
