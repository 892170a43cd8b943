"""Labels on a map that cover no place and no other label. One that finds no room is left out.

The method is greedy: each label in turn takes the best of 48 candidate positions around its place.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.text import Text
from matplotlib.transforms import IdentityTransform

from elrp.instance import Array
from elrp.views.style import INK, plain

DIRECTIONS = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)])
GAPS = (8, 16, 28, 42, 60, 85)  # points from the place; beyond the first, a leader line joins them
SITE_RADIUS = 7  # of its symbol, in points
CUSTOMER_RADIUS = 3.5
# Penalties for a candidate position. Each step outwards through GAPS costs 1.
OFF_THE_MAP = 1000
COVERING = 100  # for each place or label beneath it
CROSSING = 2.5  # if it lies on a line, and again if its leader passes over a place or a label


def place_labels(
    points: Array,
    half_sizes: Array,
    places: Array,
    frame: Array,
    scale: float,
    lines: Any = (),
    radii: Any = SITE_RADIUS,
) -> tuple[Array, Array, Array]:
    """For each point: its label's middle, the end of its leader line, and whether it found room.

    Labels keep inside the two corners of `frame`, off the `places` and each other, and if they can,
    off the `lines`. All is in pixels, but GAPS and the places' `radii` are multiplied by `scale`.
    """
    obstacles = places
    obstacle_halves = np.ones(places.shape) * np.reshape(radii, (-1, 1)) * scale
    on_lines = _points_along(np.reshape(lines, (-1, 2, 2)), 12).reshape(-1, 2)
    offsets = np.concatenate([DIRECTIONS * gap * scale for gap in GAPS])
    outwards = np.sign(offsets)
    middles, leader_ends = np.zeros((2, len(points), 2))
    has_room = np.zeros(len(points), dtype=bool)
    for n, (point, half) in enumerate(zip(points, half_sizes)):
        ends = point + offsets
        candidates = ends + outwards * half
        leaders = _points_along(np.stack([point + outwards * GAPS[0] * scale, ends], axis=1), 4)
        sticks_out = (candidates - half < frame[0]) | (candidates + half > frame[1])
        penalties = (
            np.arange(len(candidates)) / len(DIRECTIONS)
            + OFF_THE_MAP * sticks_out.any(axis=1)
            + COVERING * _within(candidates, obstacles, half + obstacle_halves).sum(axis=1)
            + CROSSING * _within(candidates, on_lines, half).any(axis=1)
            + CROSSING * _within(leaders, obstacles, 0.8 * obstacle_halves).any(axis=(1, 2))
        )
        best = penalties.argmin()
        middles[n] = candidates[best]
        leader_ends[n] = ends[best]
        if penalties[best] < COVERING:
            has_room[n] = True
            obstacles = np.vstack([obstacles, candidates[best]])
            obstacle_halves = np.vstack([obstacle_halves, half])
            on_lines = np.vstack([on_lines, leaders[best]])
    return middles, leader_ends, has_room


class Labels(Artist):
    """Places labels, each (text, point, is bold), as the map is drawn: only then has it a scale."""

    zorder = 2.5  # before the labels themselves

    def __init__(
        self, ax: Axes, labels: Sequence[tuple], places: Array, lines: Any, radii: Sequence[float]
    ) -> None:
        super().__init__()
        self.ax = ax
        self.places = places
        self.lines = np.reshape(lines, (-1, 2))
        self.radii = radii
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
        scale = renderer.points_to_pixels(1)
        to_pixels = self.ax.transData.transform
        points = to_pixels(np.reshape([text.xy for text in self.texts], (-1, 2)))
        halves = np.array([_size(text, renderer) for text in self.texts]) / 2 + 1
        frame = self.ax.bbox.get_points()
        middles, leader_ends, has_room = place_labels(
            points, halves, to_pixels(self.places), frame, scale, to_pixels(self.lines), self.radii
        )
        for text, offset, is_shown in zip(self.texts, middles - points, has_room):
            text.set(position=tuple(offset), visible=bool(is_shown))
        is_far = np.abs(leader_ends - points).max(axis=1) > (GAPS[0] + 1) * scale
        leaders: Any = np.stack([points, leader_ends], axis=1)[is_far & has_room]
        lines = LineCollection(leaders, colors=INK, linewidths=0.6, transform=IdentityTransform())
        lines.set_figure(self.ax.figure)
        lines.draw(renderer)


def _points_along(lines: Array, count: int) -> Array:
    """[line, step, (x, y)]: evenly spaced points on each line."""
    return np.linspace(lines[:, 0], lines[:, 1], count, axis=1)


def _within(points: Array, middles: Array, halves: Array) -> Array:
    """[..., box]: whether each point lies in each box, given its middle and half its size."""
    across = np.abs(points[..., 0, None] - middles[:, 0]) < halves[..., 0]
    return across & (np.abs(points[..., 1, None] - middles[:, 1]) < halves[..., 1])


def _size(text: Text, renderer: Any) -> tuple[float, float]:
    font = text.get_fontproperties()
    width, _, _ = renderer.get_text_width_height_descent(text.get_text(), font, False)
    return width, 1.05 * renderer.points_to_pixels(font.get_size())
