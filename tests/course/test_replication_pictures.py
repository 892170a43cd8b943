"""The pictures of verdicts show the numbers of their tables."""

import numpy as np
import pandas as pd
import pytest

import elrp
from elrp.course.replication.claims import judge_published
from elrp.course.replication.runs import EVERY_READING, OPEN_READINGS
from elrp.course.replication.verdicts import plot_specification, plot_verdicts
from elrp.views.style import png


def intervals(ax, along):
    """The ends of each interval, in the order in which they stand."""
    segments = [segment for lines in ax.collections for segment in lines.get_segments()]
    return np.array([s[:, along] for s in sorted(segments, key=lambda s: s[0, 1 - along])])


def synthetic_effects():
    estimate = np.random.default_rng(1).permutation(16) - 8.0
    return pd.DataFrame(EVERY_READING).assign(
        factor="TP", estimate=estimate, low=estimate - 1, high=estimate + 1,
        verdict="held", margin=0.5, thesis=-20.0,
    )  # fmt: skip


def test_each_claim_has_its_own_interval_and_verdict():
    verdicts = judge_published()
    (ax,) = plot_verdicts(verdicts).axes
    assert intervals(ax, 0) == pytest.approx(verdicts[["low", "high"]].to_numpy())
    assert [text.get_text().split("\n")[0] for text in ax.texts] == list(verdicts["verdict"])


@pytest.mark.filterwarnings("error")
def test_an_endless_interval_runs_from_edge_to_edge():
    figure = plot_verdicts(judge_published().head(1).assign(low=-np.inf, high=np.inf))
    assert tuple(intervals(figure.axes[0], 0)[0]) == figure.axes[0].get_xlim()
    assert png(figure)


def test_the_curve_is_in_order_and_each_reading_stands_above_its_choices():
    effects = synthetic_effects()
    curve, grid = plot_specification(effects, "TP").axes
    ordered = effects.sort_values("estimate", ignore_index=True)
    assert intervals(curve, 1) == pytest.approx(ordered[["low", "high"]].to_numpy())
    assert curve.get_ylim()[0] < -20  # the thesis's effect is in view
    filled = {tuple(point) for point in grid.collections[0].get_offsets()}
    assert filled == {
        (column, row)
        for row, (name, (_, other)) in enumerate(OPEN_READINGS.items())
        for column in ordered.index[ordered[name] == other]
    }


def test_an_unknown_factor_is_refused():
    with pytest.raises(elrp.InputError, match="factor must be one of TP"):
        plot_specification(synthetic_effects(), "XY")
