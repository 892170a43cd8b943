"""Turning a panel's figures into pictures quickly."""

from io import BytesIO
from typing import Any

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text
from PIL import Image


class Renderer:
    """Laying out a figure takes as long as drawing it, so one like an earlier one reuses that."""

    def __init__(self) -> None:
        self.layouts: dict[Any, list[Any]] = {}
        self.figure: Figure | None = None  # the last one drawn

    def png(self, figure: Figure) -> bytes:
        """The figure as a picture."""
        self.figure, key = figure, _likeness(figure)
        # These are placed by the layout itself, so with them it must always run.
        if key in self.layouts and not figure.get_suptitle():
            figure.set_layout_engine("none")
            for ax, position in zip(figure.axes, self.layouts[key]):
                ax.set_position(position)
        canvas = FigureCanvasAgg(figure)
        canvas.draw()
        self.layouts[key] = [ax.get_position(original=True) for ax in figure.axes]
        Image.frombuffer("RGBA", canvas.get_width_height(), canvas.buffer_rgba()).convert(
            "RGB"
        ).save(buffer := BytesIO(), "png", compress_level=2)
        return buffer.getvalue()

    def smallest_text(self) -> float:
        """The size in pixels of the smallest text in the last figure."""
        if self.figure is None:
            return float("inf")
        texts = (t for t in self.figure.findobj(Text) if t.get_visible() and t.get_text())
        points = min((text.get_fontproperties().get_size() for text in texts), default=float("inf"))
        return points * self.figure.dpi / 72


def _likeness(figure: Figure) -> tuple:
    """What decides the margins: the grid, the lines of each label, and the width of the ticks."""
    parts: list[Any] = [tuple(figure.get_size_inches()), len(figure.legends)]
    for ax in figure.axes:
        labels = (ax.get_title(), ax.get_title("left"), ax.get_xlabel(), ax.get_ylabel())
        ticks = ax.yaxis.get_major_formatter().format_ticks(list(ax.yaxis.get_majorticklocs()))
        widest = max(map(len, ticks), default=0) * ax.axison
        parts.append((repr(ax.get_subplotspec()), widest, *(len(x.splitlines()) for x in labels)))
    return tuple(parts)
