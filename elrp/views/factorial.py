"""Every kind of figure in chapter 9 of the thesis, each drawn from a `Fit`."""

from collections.abc import Mapping
from itertools import combinations
from math import ceil
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from scipy import stats

from elrp.errors import InputError
from elrp.factorial.analysis import Fit
from elrp.language import localised, tr
from elrp.views.style import BLUE, GREY, INK, RED, Figure, canvas, plain, subplots, thousands

MOST_BARS = 31
MOST_LABELS = 7
LINES = (("o-", "●", BLUE, 0.9), ("s--", "■", RED, 0.78))  # style, key, colour, height of the key


def plot_residuals(fit: Fit) -> Figure:
    """The four residual plots of Figure 35. A Lenth fit keeps only its significant terms."""
    runs = fit.runs
    fitted = runs["fitted"].to_numpy()
    response = plain(fit.response)
    title = tr("Residuals of {response}", response=response)
    if fit.method == "lenth":  # the full model passes through every run
        title = tr(
            "Residuals of {response}, after the terms that Lenth's method finds", response=response
        )
        factors = _factors_of_terms(fit)
        for term, effect in fit.effects["effect"].drop(fit.significant).items():
            fitted = fitted - effect / 2 * runs[factors[term]].prod(axis=1).to_numpy()
    residual = runs["observed"].to_numpy() - fitted
    rows = np.arange(1, len(runs) + 1)
    figure, ((normal, fits), (histogram, order)) = subplots(2, 2, (9, 5.6))
    dots: Any = {"color": BLUE, "marker": "o", "ms": 5 if len(runs) < 100 else 2.5}
    scores = stats.norm.ppf((rows - 0.3) / (len(rows) + 0.4))
    normal.plot(residual.std(ddof=1) * scores, scores, color=GREY, lw=1)
    normal.plot(np.sort(residual), scores, ls="", **dots)
    normal.set(xlabel=tr("residual"), ylabel=tr("normal score"), title=tr("Normal probability"))
    histogram.hist(residual, bins="sturges", color=BLUE, edgecolor="white")
    histogram.set(xlabel=tr("residual"), ylabel=tr("runs"), title=tr("Histogram"))
    fits.plot(fitted, residual, ls="", **dots)
    fits.set(xlabel=tr("fitted value"), ylabel=tr("residual"), title=tr("Against the fit"))
    order.plot(rows, residual, lw=0.6 if len(runs) < 100 else 0, **dots)
    order.set(xlabel=tr("row of the data"), ylabel=tr("residual"), title=tr("In order"))
    for ax in (fits, order):
        ax.axhline(0, color=GREY, lw=1)
        thousands(ax.yaxis)
    for ax in (normal, histogram, fits):
        thousands(ax.xaxis)
    for ax in figure.axes:
        ax.locator_params(nbins=3)
    _heading(figure, title)
    return figure


def plot_half_normal(fit: Fit, ax: Axes | None = None) -> Figure:
    """Each |t| against what noise would give (Figure 36). Real effects fall right of the line."""
    figure, ax = canvas(ax, (6, 4.8))
    size = fit.effects["t"].abs().sort_values(kind="stable")
    scores = stats.halfnorm.ppf((np.arange(len(size)) + 0.5) / len(size))
    found = size.index.isin(fit.significant)
    ax.plot([0, scores[-1]], [0, scores[-1]], color=GREY, lw=1, label=tr("noise alone"))
    ax.plot(size[~found], scores[~found], "o", color=GREY, label=tr("not significant"))
    ax.plot(size[found], scores[found], "s", color=BLUE, label=tr("significant"))
    for term, score in list(zip(size.index[found], scores[found]))[-MOST_LABELS:]:
        ax.annotate(plain(term), (size[term], score), (7, -4), textcoords="offset points")
    ax.set(xlabel=tr("|t|, the standardised effect"), ylabel=tr("half-normal score"))
    ax.locator_params(nbins=4)
    ax.set(title=tr("Half-normal plot of {response}", response=plain(fit.response)))
    ax.set_xlim(0, 1.25 * max(size.max(), scores[-1]))
    ax.legend(loc="lower right")
    return figure


def plot_pareto(fit: Fit, ax: Axes | None = None) -> Figure:
    """The largest |t| as bars, with the threshold of significance (Figure 37)."""
    size = fit.effects["t"].abs().sort_values(ascending=False, kind="stable")[:MOST_BARS]
    figure, ax = canvas(ax, (6, 1.5 + 0.25 * len(size)))
    colours = [BLUE if term in fit.significant else GREY for term in size.index]
    ax.barh(range(len(size)), size, color=colours)
    ax.set_yticks(range(len(size)), map(plain, size.index))
    label = tr("{level:g}% threshold: {t:.2f}", level=100 * fit.alpha, t=fit.threshold)
    if fit.method == "lenth":
        label += " (Lenth)"
    ax.axvline(fit.threshold, color=RED, ls="--", label=label)
    ax.set(xlabel=tr("|t|, the standardised effect"), ylim=(len(size) - 0.4, -0.6))
    ax.locator_params(axis="x", nbins=4)
    response = plain(fit.response)
    if len(size) < len(fit.effects):
        ax.set_title(tr("Pareto chart of {response}, largest {n}", response=response, n=len(size)))
    else:
        ax.set_title(tr("Pareto chart of {response}", response=response))
    ax.legend(loc="lower right", frameon=True, framealpha=1, edgecolor="white")
    return figure


def plot_effects(fit: Fit) -> Figure:
    """The half-normal plot beside the Pareto chart."""
    height = max(4.8, 1.5 + 0.25 * min(len(fit.effects), MOST_BARS))
    figure, (left, right) = subplots(1, 2, (9, height))
    plot_half_normal(fit, left)
    plot_pareto(fit, right)
    return figure


def plot_main_effects(fit: Fit) -> Figure:
    """The mean response at each level of each factor (Figure 38)."""
    means = _cell_means(fit)
    title = tr("Main effects on {response}", response=plain(fit.response))
    figure, axes = _grid(fit, len(fit.levels), 4, title)
    for ax, factor in zip(axes, fit.levels):
        ax.axhline(means.mean(), color=GREY, lw=1)
        ax.plot(means.groupby(level=factor).mean(), "o-", color=BLUE)
        _label(ax, fit, factor, factor)
    return figure


def plot_interactions(fit: Fit) -> Figure:
    """The means for each pair of factors (Figure 39). Parallel lines mean no interaction."""
    pairs = list(combinations(fit.levels, 2))
    if not pairs:
        raise InputError(tr("an interaction needs two factors, and this fit has one"))
    title = tr("Interactions on {response}", response=plain(fit.response))
    figure, axes = _grid(fit, len(pairs), 3, title)
    for ax, (across, lines) in zip(axes, pairs):
        table = _cell_means(fit).groupby(level=[across, lines]).mean().unstack()
        for code, level, (style, key, colour, top) in zip(table, fit.levels[lines], LINES):
            ax.plot([-1, 1], table[code].to_numpy(), style, color=colour)
            # A legend in each of six panels would take as long to draw as all the rest.
            label = plain(f"{key} {lines} = {localised(level)}")
            ax.text(0.3, top, label, transform=ax.transAxes, color=colour)
        _label(ax, fit, across, f"{across}*{lines}")
    low, high = axes[0].get_ylim()
    axes[0].set_ylim(low, high + 0.4 * (high - low))  # room for the keys
    return figure


def plot_intervals(fits: Mapping[str, Fit]) -> Figure:
    """Every effect with its interval, as a percentage of the mean response, for several fits."""
    terms = next(iter(fits.values())).effects.index
    size = (1.5 + 2.5 * len(fits), 1.5 + 0.25 * len(terms))
    figure, axes = subplots(1, len(fits), size, sharex=True, sharey=True, squeeze=False)
    for ax, (name, fit) in zip(axes.flat, fits.items()):
        share = 100 * fit.effects.loc[terms, ["effect", "low", "high"]] / _cell_means(fit).mean()
        colours = [BLUE if term in fit.significant else GREY for term in terms]
        ax.axvline(0, color=INK, lw=1)
        ax.hlines(range(len(terms)), share["low"], share["high"], colours)
        ax.scatter(share["effect"], range(len(terms)), 25, colours, zorder=3)
        ax.set_title(plain(name))
        ax.set_xlabel(tr("effect, % of mean {response}", response=plain(fit.response)))
    axes[0, 0].set_yticks(range(len(terms)), map(plain, terms))
    axes[0, 0].invert_yaxis()
    return figure


CHARTS = {
    "effects": plot_effects,
    "main effects": plot_main_effects,
    "interactions": plot_interactions,
    "residuals": plot_residuals,
}


def _factors_of_terms(fit: Fit) -> dict[str, list[str]]:
    groups = (c for size in range(len(fit.levels)) for c in combinations(fit.levels, size + 1))
    return {"*".join(map(str, group)): list(group) for group in groups}


def _cell_means(fit: Fit) -> pd.Series:
    """Each cell counts once, so a lost run does not tilt the other factors' means."""
    return fit.runs.groupby(list(fit.levels))["observed"].mean()


def _grid(fit: Fit, panels: int, most_columns: int, title: str) -> tuple[Figure, list[Axes]]:
    rows = ceil(panels / most_columns)
    columns = min(panels, most_columns)
    size = (1.2 + 7.8 * columns / most_columns, 0.6 + 2.4 * rows)
    figure, axes = subplots(rows, columns, size, sharey=True, squeeze=False)
    for ax in axes[:, 0]:
        ax.set_ylabel(tr("mean {response}", response=plain(fit.response)))
        ax.locator_params(axis="y", nbins=4)
        thousands(ax.yaxis)
    for ax in axes.flat[panels:]:
        ax.remove()
    _heading(figure, title)
    return figure, list(axes.flat[:panels])


def _heading(figure: Figure, text: str) -> None:
    """A title in a strip of its own. With `suptitle`, a panel could not reuse the layout."""
    strip = 0.32 / figure.get_figheight()
    figure.set_layout_engine("constrained", rect=(0, 0, 0.98, 1 - strip))
    figure.text(0.5, 1 - strip / 2, text, ha="center", va="center", size=14)


def _label(ax: Axes, fit: Fit, factor: str, term: str) -> None:
    ax.set_xticks([-1, 1], [plain(localised(level)) for level in fit.levels[factor]])
    ax.set(xlabel=plain(factor), xlim=(-1.4, 1.4))
    if term in fit.significant:
        ax.set_title(tr("{term}: significant", term=plain(term)), size=12, weight="bold")
    else:
        ax.set_title(plain(term), size=12)
