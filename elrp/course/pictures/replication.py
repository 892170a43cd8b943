"""Intervals and their verdicts: for a table of claims, and under every reading of the thesis."""

import textwrap

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from elrp.course.replication.runs import DEFAULT_READING, OPEN_READINGS
from elrp.course.replication.verdicts import CONTRADICTED, HELD, INCONCLUSIVE
from elrp.errors import require_choice
from elrp.views.style import BLUE, GREY, INK, ORANGE, RED, Figure, canvas, plain, subplots

# Each verdict has a shape as well as a colour, for readers who cannot tell the colours apart.
LOOKS = {HELD: (BLUE, "o"), CONTRADICTED: (RED, "X"), INCONCLUSIVE: ("#777777", "s")}
MARGIN_COLOUR, DEFAULT_COLOUR = "#F7E3B5", "#E8E8E8"


def plot_verdicts(verdicts: pd.DataFrame, ax: Axes | None = None) -> Figure:
    """Each claim's interval against zero and the margin, with its verdict and what was measured."""
    figure, ax = canvas(ax, (9, 0.9 + 0.52 * len(verdicts)))
    rows = np.arange(len(verdicts))
    margins = verdicts["margin"].to_numpy()
    ax.barh(rows, 2 * margins, 1, -margins, color=MARGIN_COLOUR)
    ax.axvline(0, color=INK, lw=1)
    _draw_intervals(ax, verdicts, upright=False)
    ax.set_yticks(rows, [plain(textwrap.fill(claim, 36)) for claim in verdicts["claim"]])
    for row, (word, measure) in enumerate(zip(verdicts["verdict"], verdicts["measure"])):
        place = ax.get_yaxis_transform()
        label = plain(f"{word}\n{measure}")
        ax.text(1.02, row, label, transform=place, va="center", color=LOOKS[word][0])
    ax.set(xlabel="change, % (the margin is shaded)", ylim=(len(rows) - 0.5, -0.5))
    ax.locator_params(axis="x", nbins=5)
    return figure


def plot_specification(effects: pd.DataFrame, factor: str) -> Figure:
    """One factor's effect under each reading, in order, above the choices that make the reading."""
    require_choice("factor", factor, list(effects["factor"].unique()))
    own = effects[effects["factor"] == factor].sort_values("estimate", kind="stable")
    figure, (curve, grid) = subplots(2, 1, (9, 5.4), sharex=True, height_ratios=(2.6, 1))
    is_default = (own[list(OPEN_READINGS)] == pd.Series(DEFAULT_READING)).all(axis=1)
    for column in np.flatnonzero(is_default):
        for ax in (curve, grid):
            ax.axvspan(column - 0.5, column + 0.5, color=DEFAULT_COLOUR, lw=0)

    margin, theirs = own["margin"].iloc[0], own["thesis"].iloc[0]
    band = curve.axhspan(-margin, margin, color=MARGIN_COLOUR, lw=0, label="margin")
    curve.axhline(0, color=INK, lw=1)
    line = curve.axhline(theirs, color=ORANGE, ls="--", label=f"thesis, {theirs:+.1f}%")
    _draw_intervals(curve, own, upright=True, including=theirs)
    curve.set(ylabel=f"effect of {factor}\non cost, %")
    curve.tick_params(bottom=False)
    handles = [line, band, *_keys(own)]
    figure.legend(handles=handles, loc="outside upper right", ncols=5, columnspacing=1)
    _draw_choices(grid, own)
    return figure


def plot_studies(studies: pd.DataFrame, truth: float) -> Figure:
    """The intervals of simulated studies, as `judge` gives them, against the true effect."""
    figure, ax = subplots(size=(9, 4.2))
    margin = studies["margin"].iloc[0]
    band = ax.axhspan(-margin, margin, color=MARGIN_COLOUR, lw=0, label="margin")
    ax.axhline(0, color=INK, lw=1)
    line = ax.axhline(truth, color=ORANGE, ls="--", label="the truth")
    _draw_intervals(ax, studies, upright=True)
    ax.set(xlabel="simulated studies", ylabel="effect on cost, %", xticks=[], ylim=(-7, 4))
    ax.set_yticks([-6, -3, 0, 3])
    handles = [line, band, *_keys(studies)]
    figure.legend(handles=handles, loc="outside upper right", ncols=5, columnspacing=1)
    return figure


def _draw_intervals(ax: Axes, judged: pd.DataFrame, upright: bool, including: float = 0) -> None:
    """An endless interval runs from edge to edge."""
    values = judged[["estimate", "low", "high"]].to_numpy(dtype=float)
    margin = judged["margin"].max()
    shown = np.append(values[np.isfinite(values)], [-margin, margin, including])
    room = 0.06 * np.ptp(shown)
    limits = (shown.min() - room, shown.max() + room)
    estimate, low, high = np.clip(values, *limits).T
    for word, (colour, marker) in LOOKS.items():
        at = np.flatnonzero(judged["verdict"] == word)
        (ax.vlines if upright else ax.hlines)(at, low[at], high[at], colour)
        points = (at, estimate[at]) if upright else (estimate[at], at)
        ax.plot(*points, ls="", marker=marker, ms=8, color=colour)
    (ax.set_ylim if upright else ax.set_xlim)(limits)


def _keys(judged: pd.DataFrame) -> list[Line2D]:
    return [
        Line2D([], [], ls="", marker=marker, ms=8, color=colour, label=word)
        for word, (colour, marker) in LOOKS.items()
        if (judged["verdict"] == word).any()
    ]


def _draw_choices(ax: Axes, readings: pd.DataFrame) -> None:
    others = {name: other for name, (_, other) in OPEN_READINGS.items()}
    taken = np.array([readings[name] == other for name, other in others.items()])
    for chosen, fill, edge in ((taken, INK, INK), (~taken, "white", GREY)):
        rows, columns = np.nonzero(chosen)
        ax.scatter(columns, rows, 70, fill, edgecolors=edge, zorder=3)
    ax.set_yticks(range(len(others)), [f"{name} = {other}" for name, other in others.items()])
    ax.set(xticks=[], xlim=(-0.6, len(readings) - 0.4), ylim=(len(others) - 0.4, -0.6))
    ax.set_xlabel("● read this way    ○ our default    grey column: all defaults")
