"""What evaluating a study gives. It is stored, and pages, charts, CSV and the API only show it."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Literal

from instruments.register.models import Characteristic
from its90 import round_result


@dataclass(frozen=True)
class Figure:
    """A named number. Without `decimals` it is shown to two significant digits."""

    name: str
    label: str
    value: float | None
    decimals: int | None = None


@dataclass(frozen=True)
class Heading:
    """A column of a result's table. With `decimals` it holds numbers."""

    name: str
    label: str
    decimals: int | None = None


@dataclass(frozen=True)
class StudyTable:
    title: str
    headings: list[Heading]
    rows: list[dict[str, Any]]

    @classmethod
    def of(cls, title: str, headings: list[Heading], rows: Iterable[Iterable[Any]]) -> "StudyTable":
        names = [heading.name for heading in headings]
        return cls(title, headings, [dict(zip(names, row, strict=True)) for row in rows])


@dataclass(frozen=True)
class Trace:
    label: str
    points: list[tuple[float, ...]]  # x, y, and the half-length of a bar if there is one
    style: Literal["points", "line", "joined", "guide", "flagged"] = "points"


@dataclass(frozen=True)
class Chart:
    title: str
    x_label: str
    y_label: str
    traces: list[Trace]
    ticks: list[str] = field(default_factory=list)  # names for x = 0, 1, 2…
    levels: dict[str, list[float]] = field(default_factory=dict)  # horizontal lines by label


@dataclass(frozen=True)
class StudyResult:
    verdict: str
    figures: list[Figure]
    tables: list[StudyTable]
    charts: list[Chart]
    characteristics: list[Characteristic]  # published in the register, where budgets read them
    warnings: list[str] = field(default_factory=list)
    short_verdict: str = "Evaluated"
    tone: Literal["", "good", "warning", "bad"] = ""


def two_digits(value: float) -> str:
    if not value:
        return "0"
    return ("−" if value < 0 else "") + round_result(0, abs(value)).uncertainty


def celsius(t_c: float) -> str:
    return f"{t_c:z.10g} °C".replace("-", "−")
