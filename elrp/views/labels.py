"""Labels on a map that cover no place and no other label. One that finds no room is left out."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.text import Text
from matplotlib.transforms import IdentityTransform

from elrp.instance import Array
from elrp.views.style import INK, plain

SIDES = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)])
GAPS = (8, 16, 28, 42, 60, 85)  # points from the place; beyond the first, a thin line leads to it
MARK, DOT = 7, 3.5  # half the width of a site's symbol, and of a customer's, in points
# What counts against a spot, in steps outwards through GAPS.
OUTSIDE, COVERING, CROSSING = 1000, 100, 2.5


class Arrangement(NamedTuple):
    """Each label's middle, where a line from its point meets it, and whether it found room."""

    middles: Array
    meetings: Array
    has_room: Array


def arrange(
    points: Array,
    halves: Array,
    places: Array,
    frame: Array,
    scale: float,
    lines: Any = (),
    marks: Any = MARK,
) -> Arrangement:
    """Find a spot for each point's label, one after another.

    `halves` are half of each label's width and height, and `frame` is two opposite corners. Labels
    keep off the `places` and each other, and if they can, off the `lines`, each a pair of ends.
    All is in pixels, except the places' half-widths, `marks`: those are in units of `scale` pixels.
    """
    taken, taken_halves = places, np.ones(places.shape) * np.reshape(marks, (-1, 1)) * scale
    on_lines = _along(np.reshape(lines, (-1, 2, 2)), 12).reshape(-1, 2)
    reach = np.concatenate([SIDES * gap * scale for gap in GAPS])
    middles, meetings = np.zeros((2, len(points), 2))
    has_room = np.zeros(len(points), dtype=bool)
    for n, (point, half) in enumerate(zip(points, halves)):
        ends = point + reach
        spots = ends + np.sign(reach) * half
        leaders = _along(np.stack([point + np.sign(reach) * GAPS[0] * scale, ends], axis=1), 4)
        drawbacks = (
            np.arange(len(spots)) / len(SIDES)
            + OUTSIDE * np.any((spots - half < frame[0]) | (spots + half > frame[1]), axis=1)
            + COVERING * _within(spots, taken, half + taken_halves).sum(axis=1)
            + CROSSING * _within(spots, on_lines, half).any(axis=1)
            + CROSSING * _within(leaders, taken, 0.8 * taken_halves).any(axis=(1, 2))
        )
        best = drawbacks.argmin()
        middles[n], meetings[n], has_room[n] = spots[best], ends[best], drawbacks[best] < COVERING
        if has_room[n]:
            taken, taken_halves = np.vstack([taken, spots[best]]), np.vstack([taken_halves, half])
            on_lines = np.vstack([on_lines, leaders[best]])
    return Arrangement(middles, meetings, has_room)


def _along(lines: Array, count: int) -> Array:
    """[line, step, (across, up)]: evenly spaced points on each line."""
    return np.linspace(lines[:, 0], lines[:, 1], count, axis=1)


def _within(points: Array, boxes: Array, halves: Array) -> Array:
    """[..., box]: whether each point lies in the box around each of `boxes`."""
    across = np.abs(points[..., 0, None] - boxes[:, 0]) < halves[..., 0]
    return across & (np.abs(points[..., 1, None] - boxes[:, 1]) < halves[..., 1])


class Labels(Artist):
    """Chooses each label's spot as the map is drawn, since only then is its scale known."""

    zorder = 2.5  # before the labels themselves

    def __init__(
        self,
        ax: Axes,
        labels: Sequence[tuple[str, Array, bool]],
        places: Array,
        lines: Any = (),
        marks: Any = MARK,
    ) -> None:
        super().__init__()
        self.ax, self.places, self.marks = ax, places, marks
        self.lines = np.reshape(lines, (-1, 2))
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
        scale, to_pixels = renderer.points_to_pixels(1), self.ax.transData.transform
        points = to_pixels(np.reshape([text.xy for text in self.texts], (-1, 2)))
        halves = np.array([_size(text, renderer) for text in self.texts]) / 2 + 1
        places, frame = to_pixels(self.places), self.ax.bbox.get_points()
        middles, meetings, has_room = arrange(
            points, halves, places, frame, scale, to_pixels(self.lines), self.marks
        )
        for text, offset, is_shown in zip(self.texts, middles - points, has_room):
            text.set(position=tuple(offset), visible=bool(is_shown))
        is_far = np.abs(meetings - points).max(axis=1) > (GAPS[0] + 1) * scale
        leaders: Any = np.stack([points, meetings], axis=1)[is_far & has_room]
        lines = LineCollection(leaders, colors=INK, linewidths=0.6, transform=IdentityTransform())
        lines.set_figure(self.ax.figure)
        lines.draw(renderer)


def _size(text: Text, renderer: Any) -> tuple[float, float]:
    font = text.get_fontproperties()
    width, _, _ = renderer.get_text_width_height_descent(text.get_text(), font, False)
    return width, 1.05 * renderer.points_to_pixels(font.get_size())
