"""The game's map. It is laid out in pixels, so that buttons can lie exactly over what it shows."""

from collections.abc import Callable, Mapping, Set
from typing import Any

import ipywidgets
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PatchCollection
from matplotlib.patches import FancyBboxPatch

from elrp.display import amount
from elrp.instance import Array, Instance
from elrp.plan import Plan, StopLists
from elrp.views.labels import arrange
from elrp.views.network import layout
from elrp.views.style import DPI, GREY, INK, Figure, centre_colour, ink_on, plain

ALARM = "#B00020"  # darker than any centre's colour
MARGIN, CAPTION = 22, 24  # pixels around the places, and above them
LETTER, LONGEST_TAG = 11, 8  # a tag's width for each letter, and its most letters


class Board:
    """Where each place, and each site's tag, lies on a map of this width and height.

    A site often stands at a hospital, so its tag stands aside: both can be seen, and clicked.
    """

    def __init__(self, instance: Instance, width: int, height: int) -> None:
        self.instance, self.width, self.height = instance, width, height
        self.sites = [*instance.depots, *instance.centres]
        self.colours = {depot.id: INK for depot in instance.depots}
        self.colours |= {site.id: centre_colour(n) for n, site in enumerate(instance.centres)}
        self.places = self._fitted()
        self.site_points, self.hospitals = np.split(self.places, [len(self.sites)])
        letters = [min(len(site.id), LONGEST_TAG) for site in self.sites]
        self.tag_sizes = np.array([(12 + LETTER * count, 24) for count in letters])
        self.tags = self._arranged(list(range(len(self.sites))), scale=1.45)

    def _arranged(self, sites: list[int], scale: float) -> Array:
        """The middles of these sites' tags. A larger scale keeps them further from the places."""
        frame = np.array([(0, 0), (self.width, self.height - CAPTION)])
        halves = self.tag_sizes[sites] / 2 + 2
        return arrange(self.site_points[sites], halves, self.places, frame, scale).middles

    def _fitted(self) -> Array:
        at = layout(self.instance)
        places = np.vstack([at.depots, at.centres, at.customers]) * (1, at.aspect)
        low, high = places.min(axis=0), places.max(axis=0)
        room = np.array([self.width, self.height - CAPTION])
        shrink = ((high - low) / (room - 2 * MARGIN)).max() or 1
        return (places - (low + high) / 2) / shrink + room / 2

    def figure(self, captions: list[str]) -> tuple[Figure, list[Axes]]:
        """Empty maps side by side, one under each caption."""
        count = len(captions)
        figure = Figure(figsize=(count * self.width / DPI, self.height / DPI), dpi=DPI)
        axes = [figure.add_axes((n / count, 0, 1 / count, 1)) for n in range(count)]
        for ax, caption in zip(axes, captions):
            ax.set(xlim=(0, self.width), ylim=(0, self.height))
            ax.set_axis_off()
            ax.text(self.width / 2, self.height - 4, caption, size=12, ha="center", va="top")
        return figure, axes

    def draw_plan(self, ax: Axes, plan: Plan, period: int, dot: float = 110) -> None:
        """A period's trips and the open sites, and over them the hospitals, of area up to `dot`."""
        trips = plan.periods[period - 1]
        at_site = {site.id: point for site, point in zip(self.sites, self.site_points)}
        at_hospital = {c.id: point for c, point in zip(self.instance.customers, self.hospitals)}
        self._draw_trips(ax, trips.van_trips, at_site, at_hospital, linewidths=1.4)
        self._draw_trips(ax, trips.truck_trips, at_site, at_site, linewidths=2, linestyles="--")
        for opened, marker, area in ((plan.trucks, "s", 1.7), (plan.vans, "^", 3)):
            x, y = np.reshape([at_site[site] for site in opened], (-1, 2)).T
            colours = [self.colours[site] for site in opened]
            ax.scatter(x, y, area * dot, colours, marker=marker, edgecolors=INK, zorder=3)
        served = {
            hospital: self.colours[centre]
            for centre, tours in trips.van_trips.items()
            for trip in tours
            for hospital in trip
        }
        colours = [served.get(customer.id, GREY) for customer in self.instance.customers]
        share = self.instance.demand[:, period - 1] / (self.instance.demand.max() or 1)
        x, y = self.hospitals.T
        ax.scatter(x, y, dot * (0.4 + 0.6 * share), colours, edgecolors="white", zorder=5)

    def _draw_trips(
        self,
        ax: Axes,
        trips: StopLists,
        homes: Mapping[str, Array],
        stops: Mapping[str, Array],
        **look: Any,
    ) -> None:
        tours = [(home, trip) for home in trips for trip in trips[home]]
        paths: Any = [[homes[home], *(stops[s] for s in trip), homes[home]] for home, trip in tours]
        # Dashes there and back along one road would fill each other's gaps.
        paths = [path[:2] if len(path) == 3 else path for path in paths]
        colours = [self.colours[home] for home, _ in tours]
        ax.add_collection(LineCollection(paths, colors=colours, **look), autolim=False)

    def draw_tags(self, ax: Axes, opened: Set[str], broken: Set[Any], closed: bool = True) -> None:
        """Square tags for depots and round ones for centres: filled if open, ringed if broken."""
        shown = [n for n, site in enumerate(self.sites) if closed or site.id in opened]
        boxes, leaders = [], []
        for n, middle in zip(shown, self.tags if closed else self._arranged(shown, scale=0.9)):
            site = self.sites[n]
            fill = self.colours[site.id] if site.id in opened else "white"
            edge, thickness = (ALARM, 3.5) if site.id in broken else (self.colours[site.id], 1.2)
            rounding = 0 if n < len(self.instance.depots) else 11
            corner, size = middle - self.tag_sizes[n] / 2, self.tag_sizes[n]
            shape = f"round,pad=0,rounding_size={rounding}"
            width, height = size
            boxes.append(
                FancyBboxPatch(corner, width, height, shape, fc=fill, ec=edge, lw=thickness)
            )
            leaders.append([self.site_points[n], middle])
            x, y = middle
            look: dict = {"size": 12, "ha": "center", "va": "center_baseline", "zorder": 6}
            ax.text(x, y, plain(site.id[:LONGEST_TAG]), color=ink_on(fill), **look)
        ax.add_collection(LineCollection(leaders, colors=INK, linewidths=0.7), autolim=False)
        ax.add_collection(PatchCollection(boxes, match_original=True, zorder=4), autolim=False)

    def ring(self, ax: Axes, hospitals: Set[str | None], area: float, thickness: float) -> None:
        """Draw a ring around these hospitals, beneath their neighbours."""
        x, y = self.hospitals[[customer.id in hospitals for customer in self.instance.customers]].T
        ax.scatter(x, y, area, "none", edgecolors=INK, linewidths=thickness, zorder=4.5)


HOSPITAL = (15, 15)  # the size of its button, in pixels


def spots(
    board: Board, on_site: Callable[[str], None], on_hospital: Callable[[str], None]
) -> list[Any]:
    """A button over each site's tag and each hospital. A tooltip is never read as HTML."""
    style, made = ipywidgets.ButtonStyle(), []  # one style for all, as each is a widget too

    def add(name: str, tip: str, middle: Array, size: Any, act: Callable[[str], None]) -> None:
        # In shares of the picture, so that they follow it if a narrow window shrinks it.
        (x, y), (width, height) = middle, size
        layout = {
            "left": f"{(x - width / 2) / board.width:.3%}",
            "bottom": f"{(y - height / 2) / board.height:.3%}",
            "width": f"{width / board.width:.3%}",
            "height": f"{height / board.height:.3%}",
        }
        spot = ipywidgets.Button(tooltip=tip, layout=layout, style=style)
        spot.on_click(lambda _: act(name))
        made.append(spot.add_class("elrp-spot"))

    for site, middle, size in zip(board.sites, board.tags, board.tag_sizes):
        facts = f"costs {amount(site.opening_cost)} to open, handles {amount(site.capacity)}"
        add(site.id, f"{site.id} {site.name}: {facts}", middle, size, on_site)
    for customer, middle in zip(board.instance.customers, board.hospitals):
        tip = f"{customer.id} {customer.name}: needs {', '.join(map(amount, customer.demand))}"
        add(customer.id, tip, middle, HOSPITAL, on_hospital)
    return made
