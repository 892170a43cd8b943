"""From estimates to a verdict (held, contradicted or inconclusive), and the pictures of verdicts.

A claim is one or more parts, each of which expects something of one quantity. The claim is held if
the interval of every part bears it out, and contradicted if the interval of any part rules it out.
Tables hold verdicts and claims in English, as keys. They are translated only when shown.
"""

import textwrap
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from scipy import stats

from elrp.course.replication.runs import DEFAULT_READING, OPEN_READINGS
from elrp.errors import require_choice
from elrp.language import localised, tr, tr_noop
from elrp.views.style import BLUE, GREY, INK, ORANGE, RED, Figure, plain, subplots

ALPHA = 0.05  # the chance of any wrong verdict in one table of claims
HELD = tr_noop("held")
CONTRADICTED = tr_noop("contradicted")
INCONCLUSIVE = tr_noop("inconclusive")
# What a claim may expect of a quantity.
NEGATIVE = "negative"
POSITIVE = "positive"
NOT_ZERO = "not zero"
NEGLIGIBLE = "negligible"  # nearer to zero than the margin
NOT_NEGATIVE = "not negative"  # or negative by less than the margin

# Each verdict has a shape as well as a colour, for readers who cannot tell the colours apart.
LOOKS = {HELD: (BLUE, "o"), CONTRADICTED: (RED, "X"), INCONCLUSIVE: ("#777777", "s")}
MARGIN_COLOUR = "#F7E3B5"
# The columns whose cells are words of ours. Other text, such as an option's value, stays as it is.
WORDED = (
    "claim",
    "verdict",
    "measure",
    "conclusion",
    "by",
    "source",
    "size",
    "in the plan",
    "item",
)


class Estimate(NamedTuple):
    """A value, its standard error, and the degrees of freedom of that."""

    value: float
    se: float
    df: float

    def interval(self, alpha: float) -> tuple[float, float]:
        """The confidence interval at level 1 - `alpha`. With no standard error, it is infinite."""
        half = stats.t.isf(alpha / 2, self.df) * self.se if self.df > 0 and self.se > 0 else np.inf
        return self.value - half, self.value + half


class Part(NamedTuple):
    """What a claim expects of one quantity. `supposed` is the value for which power is stated."""

    name: str
    expects: str
    estimate: Estimate
    supposed: float = 0.0


def over_instances(values: Any) -> Estimate:
    """The mean of one value from each instance. Replicates of one instance count once."""
    sample = np.asarray(values, dtype=float)
    se = sample.std(ddof=1) / np.sqrt(len(sample)) if len(sample) > 1 else np.nan
    return Estimate(float(sample.mean()), float(se), len(sample) - 1)


def pooled(estimates: Sequence[Estimate]) -> Estimate:
    """The mean of independent estimates, with Satterthwaite's degrees of freedom."""
    value, se, df = np.array(estimates).T
    variance = (se**2).sum()
    return Estimate(value.mean(), np.sqrt(variance) / len(se), variance**2 / (se**4 / df).sum())


def verdict(expects: str, low: float, high: float, margin: float) -> str:
    """What an interval says of a claim.

    An effect is held if the interval excludes zero, and else contradicted if it excludes all that
    lies beyond the margin. So a real effect that is smaller than the margin may get either verdict.
    """
    inside = -margin < low and high < margin
    borne_out, ruled_out = {
        NEGATIVE: (high < 0, low > -margin),
        POSITIVE: (low > 0, high < margin),
        NOT_ZERO: (high < 0 or low > 0, inside),
        NEGLIGIBLE: (inside, high < -margin or low > margin),
        NOT_NEGATIVE: (low > -margin, high < -margin),
    }[expects]
    if borne_out:
        return HELD
    return CONTRADICTED if ruled_out else INCONCLUSIVE


def power(part: Part, alpha: float, margin: float) -> float:
    """The chance that the part would be held, were its supposed value the truth."""
    _, se, df = part.estimate
    if not (df > 0 and se > 0):
        return 0.0

    def clears(distance: float) -> float:  # the chance that an end of the interval stays clear
        shift = np.clip(distance / se, -30, 30)
        return float(np.nan_to_num(stats.nct.sf(stats.t.isf(alpha / 2, df), df, shift)))

    truth = part.supposed
    if part.expects == NEGLIGIBLE:
        return max(clears(margin - truth) + clears(margin + truth) - 1, 0)
    room = {NEGATIVE: -truth, POSITIVE: truth, NOT_ZERO: abs(truth), NOT_NEGATIVE: margin + truth}
    return clears(room[part.expects])


def judge(parts: Sequence[Part], margin: float, alpha: float = ALPHA) -> dict[str, Any]:
    """The verdict on one claim, with the part that decided it. It errs with a chance below `alpha`.

    `power` is that of the weakest part, so for a claim of several parts it is an upper bound.
    `detectable` is the effect that would be told from zero four times in five.
    """
    level = alpha / len(parts)  # Bonferroni's rule
    verdicts = [verdict(p.expects, *p.estimate.interval(level), margin) for p in parts]
    overall = next(word for word in (CONTRADICTED, INCONCLUSIVE, HELD) if word in verdicts)
    deciding = [part for part, word in zip(parts, verdicts) if word == overall]
    part = max(deciding, key=_discrepancy)
    low, high = part.estimate.interval(level)
    return {
        "verdict": overall,
        "measure": part.name,
        "estimate": part.estimate.value,
        "low": low,
        "high": high,
        "confidence": 1 - level,
        "margin": margin,
        "power": min(power(part, level, margin) for part in parts),
        "detectable": (high - low) / 2 + stats.t.isf(0.2, part.estimate.df) * part.estimate.se,
    }


def _discrepancy(part: Part) -> float:
    """A measure that grows as the estimate moves away from what is expected."""
    value = part.estimate.value
    measures = {NEGATIVE: value, NOT_ZERO: -abs(value), NEGLIGIBLE: abs(value)}
    return measures.get(part.expects, -value)


def evidence(verdicts: pd.DataFrame, digits: int = 1) -> list[str]:
    """Each verdict's deciding estimate and its interval, in words."""
    texts = []
    for row in _with_cells_translated(verdicts).itertuples():
        value, low, high = (
            f"{localised(x):+.{digits}f}" for x in (row.estimate, row.low, row.high)
        )
        interval = tr("{low} to {high}", low=low, high=high)
        texts.append(f"{row.measure}: {value}% ({interval})")
    return texts


def readable(verdicts: pd.DataFrame) -> pd.DataFrame:
    """A table of verdicts for people: the interval and the power in words. Columns stay keys."""
    powers = [f"{power:.0%}" for power in verdicts["power"]]
    first = _with_cells_translated(verdicts.loc[:, :"verdict"])
    return first.assign(evidence=evidence(verdicts), power=powers)


def for_display(table: pd.DataFrame) -> pd.DataFrame:
    """One of the replication's tables, with its headings and its words in the language in use."""
    headings = {name: tr(name) for name in table.columns if name not in OPEN_READINGS}
    return _with_cells_translated(table).rename(columns=headings)


def _with_cells_translated(table: pd.DataFrame) -> pd.DataFrame:
    worded = [name for name in WORDED if name in table]
    return table.assign(**{name: list(map(tr, table[name])) for name in worded})


def plot_verdicts(verdicts: pd.DataFrame) -> Figure:
    """Each claim's interval against zero and the margin, with its verdict and what was measured."""
    figure, ax = subplots(size=(9, 0.9 + 0.52 * len(verdicts)))
    rows = np.arange(len(verdicts))
    margins = verdicts["margin"].to_numpy()
    ax.barh(rows, 2 * margins, 1, -margins, color=MARGIN_COLOUR)
    ax.axvline(0, color=INK, lw=1)
    _draw_intervals(ax, verdicts, upright=False)
    shown = _with_cells_translated(verdicts)
    ax.set_yticks(rows, [plain(textwrap.fill(claim, 36)) for claim in shown["claim"]])
    for row, (word, measure) in enumerate(zip(verdicts["verdict"], shown["measure"])):
        place = ax.get_yaxis_transform()
        label = plain(tr(word) + "\n" + measure)
        ax.text(1.02, row, label, transform=place, va="center", color=LOOKS[word][0])
    ax.set(xlabel=tr("change, % (the margin is shaded)"), ylim=(len(rows) - 0.5, -0.5))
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
            ax.axvspan(column - 0.5, column + 0.5, color="#E8E8E8", lw=0)
    theirs = own["thesis"].iloc[0]
    _draw_against(curve, own, theirs, tr("thesis, {effect:+.1f}%", effect=theirs))
    curve.set(ylabel=tr("effect of {factor}\non cost, %", factor=factor))
    curve.tick_params(bottom=False)
    _draw_choices(grid, own)
    return figure


def plot_studies(studies: pd.DataFrame, truth: float) -> Figure:
    """The intervals of simulated studies, as `judge` gives them, against the true effect."""
    figure, ax = subplots(size=(9, 4.2))
    _draw_against(ax, studies, truth, tr("the truth"))
    ax.set(xlabel=tr("simulated studies"), ylabel=tr("effect on cost, %"))
    ax.set(xticks=[], yticks=[-6, -3, 0, 3], ylim=(-7, 4))
    return figure


def _draw_against(ax: Axes, judged: pd.DataFrame, reference: float, label: str) -> None:
    """Draw upright intervals against zero, the margin and a reference value, with a legend."""
    margin = judged["margin"].iloc[0]
    ax.axhline(0, color=INK, lw=1)
    ax.axhline(reference, color=ORANGE, ls="--", label=label)
    ax.axhspan(-margin, margin, color=MARGIN_COLOUR, lw=0, label=tr("margin"))
    _draw_intervals(ax, judged, upright=True, including=reference)
    ax.figure.legend(loc="outside upper right", ncols=5, columnspacing=1)


def _draw_intervals(ax: Axes, judged: pd.DataFrame, upright: bool, including: float = 0) -> None:
    """An infinite interval runs from edge to edge."""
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
        label = tr(word) if at.size else ""
        ax.plot(*points, ls="", marker=marker, ms=8, color=colour, label=label)
    (ax.set_ylim if upright else ax.set_xlim)(limits)


def _draw_choices(ax: Axes, readings: pd.DataFrame) -> None:
    others = {name: other for name, (_, other) in OPEN_READINGS.items()}
    taken = np.array([readings[name] == other for name, other in others.items()])
    for chosen, fill, edge in ((taken, INK, INK), (~taken, "white", GREY)):
        rows, columns = np.nonzero(chosen)
        ax.scatter(columns, rows, 70, fill, edgecolors=edge, zorder=3)
    ax.set_yticks(range(len(others)), [f"{name} = {other}" for name, other in others.items()])
    ax.set(xticks=[], xlim=(-0.6, len(readings) - 0.4), ylim=(len(others) - 0.4, -0.6))
    ax.set_xlabel(tr("● read this way    ○ our default    grey column: all defaults"))
