"""The verdicts hold on the published runs, and flip on runs built to flip them."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import elrp
from elrp import thesis
from elrp.compat import claims
from elrp.compat.claims import HELD, NOT_HELD, NOT_TESTABLE
from elrp.ga.substrings import from_substrings

PUBLISHED = {"small": thesis.table(12), "robust": thesis.table(15)}


def verdict(frame, words):
    (found,) = frame.loc[frame["claim"].str.contains(words, regex=False), "verdict"]
    return found


def changed(name, response, shift):
    """The published runs, with `shift` times the mean response added to one instance's."""
    runs = PUBLISHED[name]
    return PUBLISHED | {
        name: runs.assign(**{response: runs[response] + runs.eval(shift) * runs[response].mean()})
    }


def test_every_claim_holds_on_the_published_runs():
    on_cost = claims.cost_claims(PUBLISHED)
    on_time = claims.time_claims(PUBLISHED, thesis.table(10))
    assert set(on_cost["verdict"]) == set(on_time["verdict"]) == {HELD}
    assert "small: TC -0.9% (p = 0.021); robust: TC -1.2% (p = 0.034)" in set(on_cost["evidence"])
    assert on_time["evidence"][0].endswith("periods +21%, customers +6% (p = 0.005)")


@pytest.mark.parametrize(
    ("name", "shift", "words"),
    [
        ("small", "0.05 * TP", "population (TP) lowers"),  # significant, but the wrong way
        ("robust", "0.01 * NG", "generations (NG) lower"),
        ("robust", "0.005 * TC", "crossover rate"),
        ("small", "0.02 * TM", "mutation rate"),
        ("robust", "-0.05 * NG", "largest effect"),
        ("small", "0.0045 * NG * TM", "On small"),
        ("robust", "0.02 * TP * TC * TM", "no interaction"),
        ("small", "0.1 * replicate", "explain most"),
        ("small", "0.1 * replicate", "normality"),
        ("small", "0.05 * TC", "No setting is cheaper"),
    ],
)
def test_a_claim_on_cost_flips(name, shift, words):
    assert verdict(claims.cost_claims(changed(name, "FO", shift)), words) == NOT_HELD


@pytest.mark.parametrize(
    ("shift", "words"),
    [
        ("-0.6 * TP", "(TP) takes longer"),
        ("-0.4 * NG", "(NG) take longer"),
        ("-0.16 * TP * NG", "TP*NG"),
        ("0.017 * NG * TM", "NG*TM"),
        ("0.05 * TC", "crossover rate"),
        ("0.05 * TM", "mutation rate"),
        ("0.5 * NG", "largest effect"),
        ("-0.4 * NG", "No setting is faster"),
    ],
)
def test_a_claim_on_time_flips(shift, words):
    frame = claims.time_claims(changed("small", "TCO", shift), thesis.table(10))
    assert verdict(frame, words) == NOT_HELD


def test_periods_must_cost_significantly_more_than_customers():
    table = thesis.table(10)
    swapped = table.assign(case=table["case"].replace({2: 3, 3: 2}))
    noisy = table.assign(TCO=table["TCO"] + 2000 * table["replicate"])
    for runs in (swapped, noisy):
        assert verdict(claims.time_claims(PUBLISHED, runs), "Doubling") == NOT_HELD


def test_the_significance_level_is_used():
    assert verdict(claims.cost_claims(PUBLISHED, alpha=0.01), "crossover rate") == NOT_HELD


def test_a_claim_about_an_instance_without_runs_is_not_testable():
    frame = claims.cost_claims({"medium": PUBLISHED["small"]})
    assert verdict(frame, "On small") == verdict(frame, "no interaction") == NOT_TESTABLE
    assert verdict(frame, "population (TP) lowers") == HELD


def test_claims_on_plans():
    instance = thesis.stand_in()
    plan = from_substrings(instance, thesis.substrings())
    frame = claims.plan_claims({"thesis": (instance, plan)})
    assert list(frame["verdict"]) == [HELD, NOT_HELD]
    assert frame["evidence"][1].endswith("7")
    wrong = claims.plan_claims({"thesis": (instance, replace(plan, cost=1.0))})
    assert verdict(wrong, "assumptions") == NOT_HELD
    tiny = elrp.generate(customers=1)
    single = claims.plan_claims({"tiny": (tiny, elrp.solve(tiny, "ga").plan)})
    assert list(single["verdict"]) == [HELD, HELD]


def test_the_text_fits_a_terminal_and_loses_nothing():
    frame = pd.concat([claims.cost_claims(PUBLISHED), claims.untestable_claims()])
    text = claims.as_text(frame)
    assert max(map(len, text.splitlines())) <= 100
    joined = "".join(text.split())
    for row in frame.itertuples():
        assert "".join(f"{row.verdict}{row.claim}".split()) in joined
        assert "".join(row.evidence.replace(";", "").split()) in joined


def test_the_cases_of_table_10_differ_only_in_size():
    base, periods, customers = claims.doubling_instances(seed=1).values()
    assert [case.demand.shape for case in (base, periods, customers)] == [(30, 2), (30, 4), (60, 2)]
    for case in (periods, customers):
        assert (case.centres, case.vans) == (base.centres, base.vans)
        assert np.array_equal(case.demand[:30, :2], base.demand)
        assert np.array_equal(case.van_costs[:40, :40], base.van_costs)


def test_timed_runs_are_laid_out_as_table_10_and_kept(tmp_path):
    first, published = claims.doubling_study(2, 1, tmp_path), thesis.table(10)
    ordered = first.sort_values(["case", "replicate"], ignore_index=True)
    assert ordered.drop(columns="TCO").equals(published.drop(columns="TCO"))
    assert claims.doubling_study(3, 1, tmp_path)[:6].equals(first)
