"""Labels on a map that cover no place and no other label."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.transforms import IdentityTransform

from elrp.instance import Array
from elrp.views.style import INK, plain

SIDES = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)])
GAPS = (8, 16, 28, 42, 60, 85)  # points from the place; beyond the first, a thin line leads to it
MARK = 6  # half the width of a place's symbol, in points


class Labels(Artist):
    """Chooses each label's spot as the map is drawn, since only then is its scale known."""

    zorder = 2.5  # before the labels themselves

    def __init__(self, ax: Axes, labels: Sequence[tuple[str, Array, bool]], places: Array) -> None:
        super().__init__()
        self.ax, self.places = ax, places
        self.texts = [
            ax.annotate(
                plain(text[:24]),
                tuple(point),
                xytext=(0, 0),
                textcoords="offset pixels",
                ha="center",
                va="center",
                fontweight="bold" if is_bold else "normal",
                bbox={"boxstyle": "square,pad=0", "color": "white", "alpha": 0.8},
                zorder=2.8,
                in_layout=False,
            )
            for text, point, is_bold in labels
        ]
        self.set_in_layout(False)
        ax.add_artist(self)

    def draw(self, renderer: Any) -> None:
        pixels = renderer.points_to_pixels(1)
        centres = self.ax.transData.transform(self.places)
        halves = np.full(centres.shape, MARK * pixels)  # all that is taken, as boxes
        frame, leaders = self.ax.bbox.get_points(), []
        for text in self.texts:
            size = renderer.get_text_width_height_descent(
                text.get_text(), text.get_fontproperties(), False
            )
            half = np.array([size[0], 1.05 * text.get_fontproperties().get_size() * pixels]) / 2 + 1
            point = self.ax.transData.transform(text.xy)
            offsets = np.concatenate([SIDES * (half + gap * pixels) for gap in GAPS])
            spots = point + offsets
            clashes = np.all(np.abs(spots[:, None] - centres) < half + halves, axis=2).sum(axis=1)
            outside = np.any((spots - half < frame[0]) | (spots + half > frame[1]), axis=1)
            best = int((clashes + 10 * outside).argmin())  # the nearest of the freest
            text.set_position(tuple(offsets[best]))
            centres, halves = np.vstack([centres, spots[best]]), np.vstack([halves, half])
            if best >= len(SIDES):
                leaders.append([point, spots[best] - SIDES[best % len(SIDES)] * half])
        lines = LineCollection(leaders, colors=INK, linewidths=0.6, transform=IdentityTransform())
        lines.set_figure(self.ax.figure)
        lines.draw(renderer)
