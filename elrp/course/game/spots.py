"""Transparent buttons over a picture, which make it clickable with nothing but ipywidgets."""

from collections.abc import Callable
from typing import Any

import ipywidgets

from elrp.course.game.board import Board
from elrp.display import amount
from elrp.instance import Array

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
