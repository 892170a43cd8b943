"""One look for every figure: safe for colour-blind readers, and large enough for a projector."""

from base64 import b64encode
from io import BytesIO
from typing import Any

import matplotlib
import matplotlib.figure
from cycler import cycler
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from matplotlib.ticker import FuncFormatter, ScalarFormatter

from elrp.display import amount
from elrp.language import with_local_marks

# The palette of Okabe and Ito, then colours from Paul Tol's muted scheme.
BLUE = "#0072B2"
ORANGE = "#E69F00"
GREEN = "#009E73"
RED = "#D55E00"
SKY = "#56B4E9"
PALETTE = (BLUE, ORANGE, GREEN, RED, "#CC79A7", SKY, "#882255", "#999933", "#332288", "#44AA99")
INK = "#222222"
GREY = "#999999"

DPI = 96  # so that 12 points are 16 pixels, and 9 inches fit JupyterLab on a projector
STYLE: Any = {
    "font.size": 12,
    "axes.titlesize": 13,
    "axes.titley": 1.0,  # searching for the place would take a sixth of a redraw
    "axes.prop_cycle": cycler(color=PALETTE),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "legend.fontsize": 12,
    "lines.linewidth": 2,
}


class Figure(matplotlib.figure.Figure):
    """A figure that pyplot does not track. Jupyter shows it when a cell ends on it."""

    def _repr_png_(self) -> bytes:
        return png(self)

    def draw(self, renderer: Any) -> None:
        """Draw it, with the language's decimal mark on every axis that shows plain numbers."""
        for ax in self.axes:
            for axis in (ax.xaxis, ax.yaxis):
                formatter = axis.get_major_formatter()
                if type(formatter) is ScalarFormatter:
                    axis.set_major_formatter(_LocalFormatter(formatter))
        super().draw(renderer)


class _LocalFormatter(ScalarFormatter):
    """matplotlib's own would need the language to be installed in the operating system."""

    def __init__(self, plain: ScalarFormatter) -> None:
        super().__init__()
        vars(self).update(vars(plain))  # with all that `ticklabel_format` has set

    def __call__(self, value: float, position: int | None = None) -> str:
        return with_local_marks(super().__call__(value, position))

    def get_offset(self) -> str:
        return with_local_marks(super().get_offset())


def use_style() -> None:
    """Apply the course's style to all figures made from now on."""
    matplotlib.rcParams.update(STYLE)


def subplots(
    rows: int = 1, columns: int = 1, size: tuple[float, float] = (8, 4.2), **options: Any
) -> tuple[Figure, Any]:
    """A figure of `size` inches, and its axes, as `pyplot.subplots` gives them."""
    figure = Figure(figsize=size, dpi=DPI, layout="constrained")
    return figure, figure.subplots(rows, columns, **options)


def canvas(ax: Axes | None, size: tuple[float, float] = (8, 4.2)) -> tuple[Any, Axes]:
    """The caller's axes with their figure, or new ones."""
    return subplots(size=size) if ax is None else (ax.figure, ax)


def png(figure: matplotlib.figure.Figure) -> bytes:
    """The figure as a picture for a notebook, a file or a page."""
    buffer = BytesIO()  # `savefig` would give the same picture, but draw it twice
    FigureCanvasAgg(figure).print_png(buffer, metadata={"Software": None})
    return buffer.getvalue()


def png_base64(figure: matplotlib.figure.Figure) -> str:
    """That picture as text, to stand inside a page."""
    return b64encode(png(figure)).decode()


def centre_colour(centre: int) -> str:
    """The colour of a centre, by its position in the instance, in every figure."""
    return PALETTE[centre % len(PALETTE)]


def ink_on(colour: Any) -> str:
    """Black or white, whichever reads better on the colour."""
    red, green, blue = to_rgb(colour)
    return INK if 0.299 * red + 0.587 * green + 0.114 * blue > 0.55 else "white"


def plain(text: object) -> str:
    """A user's text, such that matplotlib does not take $x$ for a formula."""
    return str(text).replace("$", r"\$")


def thousands(axis: Any) -> None:
    """Write an axis's numbers in full, as 1,200,000."""
    axis.set_major_formatter(FuncFormatter(lambda value, _: amount(value)))
