"""Charts as SVG images, for pages and PDFs alike."""

import base64
import io
import threading
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from csp.constants import NONE, UNSAFE_INLINE
from django.http import HttpResponse

if TYPE_CHECKING:
    from matplotlib.axes import Axes

INK, BLUE, GREY, AMBER, RED, GREEN = (
    "#1d2733",
    "#1f5fa8",
    "#8a94a0",
    "#a86400",
    "#b3261e",
    "#1b6e3c",
)
# The plot's place in the image, as fractions: fixed, so that a script can map a drag to data.
PLOT_LEFT, PLOT_RIGHT = 0.125, 0.98

_STYLE: dict[Any, Any] = {
    "font.size": 9,
    "text.parse_math": False,  # a serial number may hold a dollar sign
    "text.color": INK,
    "axes.edgecolor": GREY,
    "axes.labelcolor": INK,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e6e9ed",
    "legend.frameon": False,
    "date.converter": "concise",
    "svg.hashsalt": "labcal",
}
_drawing = threading.Lock()  # matplotlib's settings and font cache are shared by all threads


def _use_decimal_mark(axes: "Axes", mark: str) -> None:
    from matplotlib.ticker import ScalarFormatter

    class WithMark(ScalarFormatter):
        def __call__(self, x: float, pos: int | None = None) -> str:
            return super().__call__(x, pos).replace(".", mark)

    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(WithMark())
        axis.label.set_text(axis.label.get_text().replace(".", mark))


def render_chart(
    draw: Callable[["Axes"], None],
    width_in: float = 9,
    height_in: float = 3.2,
    left: float = PLOT_LEFT,
    has_legend: bool = True,
    decimal_mark: str = ".",
) -> bytes:
    """The SVG of what `draw` puts on the axes, with a legend of whatever it labels."""
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    with _drawing, rc_context(_STYLE):
        figure = Figure(figsize=(width_in, height_in))
        above_in = 0.35 if has_legend else 0.1
        figure.subplots_adjust(left, 0.5 / height_in, PLOT_RIGHT, 1 - above_in / height_in)
        axes = figure.add_subplot()
        draw(axes)
        if decimal_mark != ".":
            _use_decimal_mark(axes, decimal_mark)
        if has_legend and (labels := axes.get_legend_handles_labels()[1]):
            axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=len(labels), borderaxespad=0)
        image = io.BytesIO()
        figure.savefig(image, format="svg", metadata={"Date": None, "Creator": None})
    return image.getvalue()


def chart_response(svg: bytes) -> HttpResponse:
    response = HttpResponse(svg, content_type="image/svg+xml")
    # matplotlib styles each element inline; the image may do that and nothing else.
    response._csp_config = {"default-src": [NONE], "style-src": [UNSAFE_INLINE]}  # type: ignore[attr-defined]
    return response


def as_data_uri(svg: bytes) -> str:
    return f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"
