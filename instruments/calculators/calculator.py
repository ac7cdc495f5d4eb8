"""The one description from which a calculator's page, CSV and API route all follow."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from django.urls import reverse

from instruments.calculators.inputs import Entry, values_of
from instruments.calculators.outputs import Figure, OutputTable, Result
from labcal.web.refusals import refusing

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True)
class Chart:
    description: str
    table: str  # there is a chart when this table has rows
    draw: Callable[["Axes", Result], None]
    shape: Callable[[Result], dict[str, float]] = lambda result: {}


@dataclass(frozen=True, kw_only=True)
class Calculator:
    """`compute` takes the inputs by name, and gives the outputs, `answer`, `warnings` and `notes`.

    `example` is a request to the API, or a function of the page's query that makes one.
    """

    slug: str
    title: str
    summary: str
    inputs: Sequence[Entry]
    outputs: Sequence[Figure | OutputTable]
    compute: Callable[..., dict[str, Any]]
    example: Mapping[str, Any] | Callable[[Mapping[str, Any]], Mapping[str, Any]]
    example_text: str
    chart: Chart | None = None
    is_live: bool = False  # recomputed as one types
    hands_on: tuple[str, str] | None = None  # a button's words, and the slug that gets the form

    @property
    def url_name(self) -> str:
        return f"calculator-{self.slug}"

    def get_absolute_url(self) -> str:
        return reverse(self.url_name)

    @property
    def figures(self) -> list[Figure]:
        return [output for output in self.outputs if isinstance(output, Figure)]

    @property
    def tables(self) -> list[OutputTable]:
        return [output for output in self.outputs if isinstance(output, OutputTable)]

    def worked_example(self, query: Mapping[str, Any]) -> Mapping[str, Any]:
        return self.example(query) if callable(self.example) else self.example

    def calculate(self, given: Mapping[str, Any]) -> Result:
        with refusing():
            result = self.compute(**values_of(self.inputs, given))
        lists = ["warnings", "notes", *(table.name for table in self.tables)]
        return {name: [] for name in lists} | result
