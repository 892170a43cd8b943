"""Many short labels as one artist. As texts or ticks, they would take most of a redraw."""

from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import TextPath
from matplotlib.transforms import Affine2D

from elrp.views.style import INK

POINTS = 12  # 16 pixels
DIGIT_HEIGHT = 0.73 * POINTS


def letter(
    ax: Axes, x: Any, y: Any, labels: Iterable[object], colours: Any = INK, lift: float = 0
) -> None:
    """Centre each one-line label on its (x, y), and then `lift` it by so many points."""
    shapes = PathCollection(
        [outline_of(str(label), lift) for label in labels],
        offsets=np.column_stack(np.broadcast_arrays(x, y)),
        offset_transform=ax.transData,
        transform=Affine2D().scale(1 / 72) + ax.figure.dpi_scale_trans,
        facecolors=colours,
        linewidths=0,
        snap=False,  # or a digit made of straight lines would lose its shape
        clip_on=False,
        in_layout=False,
        zorder=4,
    )
    ax.add_collection(shapes, autolim=False)


@lru_cache(maxsize=2000)
def outline_of(label: str, lift: float) -> Path:
    """The label as a shape, in points."""
    outline = TextPath((0, 0), label, prop=FontProperties(size=POINTS))
    across = np.asarray(outline.vertices)[outline.codes != Path.CLOSEPOLY, 0]
    middle = (across.min() + across.max()) / 2
    return outline.transformed(Affine2D().translate(-middle, lift - DIGIT_HEIGHT / 2))
