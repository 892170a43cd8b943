from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from statsmodels.formula.api import ols
from statsmodels.stats.anova import anova_lm

import elrp
from elrp import thesis

FACTORS = ["TP", "NG", "TC", "TM"]


def fit(frame, response="FO", **options):
    return elrp.anova(frame, response, FACTORS, **options)


def assert_prints_as(value, printed):
    half_a_digit = (
        10.0 ** Decimal(printed).as_tuple().exponent / 2
    )  # the thesis rounds halves both ways
    assert abs(value - float(printed)) <= half_a_digit + 1e-14 * abs(value) + 1e-5 * half_a_digit


@pytest.mark.parametrize(
    ("runs", "summary", "table", "normality"),
    [(12, 13, 14, ("0.386", "0.370")), (15, 16, 17, ("0.238", "0.764"))],
)
def test_every_published_figure_to_its_printed_digit(runs, summary, table, normality):
    ours, printed = fit(thesis.table(runs)), thesis.table(table, as_printed=True)
    assert list(ours.table.index) == list(printed.index)
    assert ours.table.isna().equals(printed.isna())
    for (source, column), figure in printed.stack().dropna().items():
        assert_prints_as(ours.table.loc[source, column], figure)
    for measure, figure in thesis.table(summary, as_printed=True).iloc[0].items():
        assert_prints_as(getattr(ours, measure), figure)
    for value, figure in zip(ours.anderson_darling, normality):
        assert_prints_as(value, figure)


def test_the_published_times():
    small, robust = fit(thesis.table(12), "TCO"), fit(thesis.table(15), "TCO")
    assert (round(small.s, 2), small.significant) == (280.55, ["TP", "NG", "TP*NG", "NG*TM"])
    assert (round(robust.s, 2), robust.significant) == (299.70, ["TP", "NG", "TP*NG"])


def test_replicates_as_blocks():
    blocked = fit(thesis.table(12), block="replicate")
    assert round(blocked.table.loc["Blocks", "f"], 1) == 42.4
    assert set(blocked.significant) - set(fit(thesis.table(12)).significant) == {
        "TM",
        "TP*NG*TC",
        "TP*NG*TM",
    }


def test_units_and_row_order_do_not_matter():
    coded = thesis.table(12)
    natural = coded.sample(frac=1, random_state=0)
    natural["TP"] = natural["TP"].map({-1: "9", 1: "25"})
    natural["NG"] = natural["NG"].map({-1: "low", 1: "high"})
    natural["TC"] = natural["TC"].map({-1: 0.9, 1: 1.0})
    pd.testing.assert_frame_equal(fit(natural).effects, fit(coded).effects)
    means = coded.groupby("TP")["FO"].mean()
    assert fit(coded).effects.loc["TP", "effect"] == pytest.approx(means[1] - means[-1])


def test_a_lost_run_gives_type_three_sums_of_squares():
    runs = thesis.table(15)
    runs.loc[5, "FO"] = np.nan
    ours, model = fit(runs), ols("FO ~ TP * NG * TC * TM", runs.dropna()).fit()
    theirs = anova_lm(model, typ=3).rename(index=lambda term: term.replace(":", "*"))
    terms = ours.effects.index
    assert list(ours.table.loc[terms, "ss"]) == pytest.approx(list(theirs.loc[terms, "sum_sq"]))
    assert list(ours.effects.loc["TP", ["low", "high"]]) == pytest.approx(
        list(2 * model.conf_int().loc["TP"])
    )
    assert ours.lost == 1 and np.isnan(ours.r2_predicted)


def test_one_replicate_gets_lenths_method():
    # The filtration rates in Montgomery's Design and Analysis of Experiments, Example 6.2.
    rates = [45, 71, 48, 65, 68, 60, 80, 65, 43, 100, 45, 104, 75, 86, 70, 96]
    single = fit(thesis.table(12)[:16].assign(FO=rates))
    assert (single.method, single.significant) == ("lenth", ["TP", "TC", "TM", "TP*TC", "TP*TM"])
    assert single.effects["se"].iloc[0] == pytest.approx(2.625)
    assert single.threshold * 2.625 == pytest.approx(6.75, abs=0.005)


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (lambda f: f.drop(columns="TM"), {}, "no column 'TM'"),
        (lambda f: f.assign(TP=range(32)), {}, "TP must have 2 levels, not 32"),
        (lambda f: f.drop([0, 16]), {}, "no run with TP = -1, NG = -1"),
        (lambda f: f.assign(FO=1.0), {}, "does not vary"),
        (lambda f: f.assign(FO=f["TP"]), {}, "replicates are equal"),
        (lambda f: f.assign(FO=["x", *range(31)]), {}, "row 0 is not a number"),
        (lambda f: f.assign(day=f["TP"] * f["NG"]), {"block": "day"}, "confounded"),
    ],
)
def test_data_that_cannot_be_analysed(change, options, message):
    with pytest.raises(elrp.InputError, match=message):
        fit(change(thesis.table(12)), **options)


def test_a_lost_cell_can_be_analysed_without_the_highest_interaction():
    assert len(fit(thesis.table(12).drop([0, 16]), order=3).effects) == 14


def two_by_two(low, high, name="A"):
    """The high level comes first, and adds 10."""
    values = [20.0, 10.5, 21.0, 11.0, 20.5, 10.0, 21.5, 11.5]
    return pd.DataFrame({name: [high, low] * 4, "B": [0, 0, 1, 1] * 2, "y": values})


@pytest.mark.parametrize(
    "pair",
    [
        "baja/alta",
        "Bajo/Alto",
        "L/H",
        "lo/hi",
        "small/large",
        "S/L",
        "pequeña/grande",
        "off/on",
        "no/sí",
        "sin/con",
        "low/medium",
        "media/alta",
        "mín/máx",
        "pocos/muchos",
        "-/+",
        "B/A",
    ],
)
@pytest.mark.parametrize("kind", [object, "category"])
def test_an_effect_keeps_its_sign_for_levels_in_words(pair, kind):
    low, high = pair.split("/")
    runs = two_by_two(low, high).astype({"A": kind})
    fit = elrp.anova(runs[::-1] if pair == "B/A" else runs, "y", ["A", "B"])
    assert fit.effects.loc["A", "effect"] == pytest.approx(10)
    assert f"from {low} (low) to {high} (high)" in repr(fit)


def test_of_unknown_words_the_first_met_is_low():
    assert elrp.anova(two_by_two("apple", "zebra"), "y", "A").levels["A"] == ("zebra", "apple")


@pytest.mark.parametrize("name", ["Error", "Total", "Model", "Linear", "observed", "fitted", "A*B"])
def test_a_factor_named_like_one_of_our_rows_leaves_the_tables_whole(name):
    usual = elrp.anova(two_by_two(0, 1), "y", ["A", "B"])
    fit = elrp.anova(two_by_two(0, 1, name), "y", [name, "B"])
    for table in ("table", "effects", "runs"):
        np.testing.assert_array_equal(getattr(fit, table), getattr(usual, table))
    assert fit.table.index.is_unique
