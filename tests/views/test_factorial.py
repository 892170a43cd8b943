"""The charts of chapter 9 show the numbers of the fit, for any design."""

import numpy as np
import pandas as pd
import pytest

import elrp
from elrp import thesis
from elrp.course.outputs import Outputs
from elrp.factorial.design import cells
from elrp.views import factorial
from elrp.views.style import png

FACTORS = ["TP", "NG", "TC", "TM"]
RUNS = thesis.table(12)
FIT = elrp.anova(RUNS, "FO", FACTORS)


def synthetic(count, replicates):
    names = [f"$x_{n}$^" for n in range(count)]  # matplotlib must not take them for formulas
    runs = pd.DataFrame(cells(dict.fromkeys(names, ("low", "high"))) * replicates)
    noise = np.random.default_rng(1).normal(size=len(runs))
    return elrp.anova(runs.assign(y=100 + 20 * (runs[names[0]] == "high") + noise), "y", names)


def test_pareto_ranks_the_terms_and_draws_the_threshold():
    (ax,) = factorial.plot_pareto(FIT).axes
    labels = [label.get_text() for label in ax.get_yticklabels()]
    assert labels[:5] == ["TP", "NG", "TP*NG", "NG*TM", "TC"]
    published = thesis.table(14).loc[labels, "f"]
    assert [bar.get_width() ** 2 for bar in ax.patches] == pytest.approx(list(published), abs=0.005)
    assert ax.lines[0].get_xdata()[0] == pytest.approx(2.12, abs=0.005)


def test_half_normal_names_the_significant_terms():
    (ax,) = factorial.plot_half_normal(FIT).axes
    assert {text.get_text() for text in ax.texts} == set(FIT.significant)
    assert sum(len(line.get_xdata()) for line in ax.lines[1:]) == 15


@pytest.mark.parametrize("runs", [RUNS, RUNS.drop(3)], ids=["whole", "one lost"])
def test_slopes_are_the_effects(runs):
    fit = elrp.anova(runs, "FO", FACTORS)
    effect = fit.effects["effect"]
    for ax, factor in zip(factorial.plot_main_effects(fit).axes, FACTORS, strict=True):
        assert np.diff(ax.lines[-1].get_ydata()) == pytest.approx(effect[factor])
    for ax in factorial.plot_interactions(fit).axes:
        low, high = (np.diff(line.get_ydata()) for line in ax.lines)
        assert (high - low) / 2 == pytest.approx(effect[ax.get_title().split(":")[0]])


def test_the_keys_of_interactions_name_the_levels_and_stay_above_the_lines():
    for ax in factorial.plot_interactions(FIT).axes:
        lines = ax.get_title().split(":")[0].split("*")[1]
        assert [text.get_text()[2:] for text in ax.texts] == [f"{lines} = -1", f"{lines} = 1"]
        assert [text.get_color() for text in ax.texts] == [line.get_color() for line in ax.lines]
        highest = max(ax.transLimits.transform(line.get_xydata())[:, 1].max() for line in ax.lines)
        assert highest < min(text.get_position()[1] for text in ax.texts)


def test_residuals_in_order_show_the_replicate_pattern():
    residual = factorial.plot_residuals(FIT).axes[3].lines[0].get_ydata()
    assert (residual[:16] < 0).all() and (residual[16:] > 0).all()


def test_a_lenth_fit_shows_the_residuals_of_its_significant_terms():
    fit = synthetic(4, 1)
    assert fit.significant == ["$x_0$^"]
    means = fit.runs.groupby("$x_0$^")["observed"].transform("mean")
    residual = factorial.plot_residuals(fit).axes[3].lines[0].get_ydata()
    assert residual == pytest.approx((fit.runs["observed"] - means).to_numpy())


def test_intervals_are_shares_of_the_mean():
    (ax,) = factorial.plot_intervals({"small": FIT}).axes
    expected = 100 * FIT.effects.loc["TP", ["low", "high"]] / RUNS["FO"].mean()
    assert ax.collections[0].get_segments()[0][:, 0] == pytest.approx(list(expected))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("count", "replicates"), [(1, 3), (2, 1), (6, 1)])
def test_every_chart_draws_for_any_design(count, replicates):
    fit = synthetic(count, replicates)
    for name, plot in factorial.CHARTS.items():
        if count == 1 and name == "interactions":
            with pytest.raises(elrp.InputError, match="two factors"):
                plot(fit)
        else:
            assert png(plot(fit)).startswith(b"\x89PNG")


def test_no_folder_means_no_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    keep, instance = Outputs(""), elrp.load("example")
    keep.figure("a", factorial.plot_pareto(FIT))
    keep.table("a", RUNS)
    keep.plan("a", elrp.solve(instance, "ga", generations=0).plan)
    assert keep.study(instance, 1) is None
    assert not list(tmp_path.iterdir())


def test_studies_never_share_a_folder():
    keep, one, other = Outputs("out"), *(elrp.generate(5, seed=n, name="same") for n in (1, 2))
    studies = [(one, 1), (one, 2), (other, 1), (one, 1, {"TP": [4, 8]}), (one, 1, {"TP": [4, 9]})]
    assert len({keep.study(*study) for study in studies}) == len(studies)
