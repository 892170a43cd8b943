"""The verdicts on simulated studies, whose true effects are known."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from elrp.course.replication import verdicts as v
from elrp.course.replication.claims import FACTORS, SIGNS, judge_runs

MARGIN, STUDIES = 0.5, 400


def simulated(expects, truth, instances):
    draws = np.random.default_rng(0).normal(truth, 1.5, (STUDIES, instances))
    parts = (v.Part("", expects, v.over_instances(own), truth) for own in draws)
    return pd.DataFrame(v.judge([part], MARGIN) for part in parts)


def study(effects, instances, replicates, rng):
    """Costs in which each instance has effects of its own, around these in per cent."""
    tables = []
    for instance in range(instances):
        for size in ("small", "robust"):
            runs = pd.concat([SIGNS] * replicates).assign(size=size, instance=instance)
            own = np.array(effects) + rng.normal(0, 1, len(FACTORS))
            cost = 100 + runs[FACTORS].to_numpy() @ own / 2 + rng.normal(0, 5, len(runs))
            tables.append(runs.assign(FO=cost))
    return pd.concat(tables, ignore_index=True)


@pytest.mark.parametrize(
    ("expects", "truth", "wrong"),
    [  # each truth lies on the very edge at which that verdict becomes wrong
        (v.NEGATIVE, 0, v.HELD),
        (v.NEGATIVE, -MARGIN, v.CONTRADICTED),
        (v.NOT_ZERO, 0, v.HELD),
        (v.NEGLIGIBLE, MARGIN, v.HELD),
        (v.NEGLIGIBLE, MARGIN, v.CONTRADICTED),
        (v.NOT_NEGATIVE, -MARGIN, v.HELD),
    ],
)
@pytest.mark.parametrize("instances", [4, 100])
def test_a_verdict_errs_no_more_often_than_its_level(expects, truth, wrong, instances):
    errors = (simulated(expects, truth, instances)["verdict"] == wrong).sum()
    assert errors <= stats.binom.ppf(0.99, STUDIES, 0.05)


@pytest.mark.parametrize(
    ("expects", "truth", "count"), [(v.NEGATIVE, -1, 20), (v.NEGLIGIBLE, 0, 90)]
)
def test_the_stated_power_is_how_often_the_claim_is_held(expects, truth, count):
    judged = simulated(expects, truth, count)
    assert (judged["verdict"] == v.HELD).mean() == pytest.approx(judged["power"].mean(), abs=0.07)


def test_a_whole_table_keeps_its_level_though_instances_differ():
    rng, wrong = np.random.default_rng(1), 0
    for _ in range(40):  # no factor has any effect on average, so these three claims are false
        verdicts = judge_runs(study([0, 0, 0, 0], 3, 12, rng))["verdict"]
        wrong += v.HELD in set(verdicts[:3]) or verdicts[3] == v.CONTRADICTED
    assert wrong <= 2


def test_too_few_runs_are_inconclusive_and_enough_find_the_truth():
    rng, effects = np.random.default_rng(2), [-2, -1.5, 1, 0]
    assert set(judge_runs(study(effects, 2, 1, rng))["verdict"]) == {v.INCONCLUSIVE}
    found = list(judge_runs(study(effects, 150, 4, rng))["verdict"][:4])
    assert found == [v.HELD, v.HELD, v.CONTRADICTED, v.HELD]
