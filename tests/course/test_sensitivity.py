"""The split of the scatter finds a share that is known."""

from itertools import product

import numpy as np
import pandas as pd
import pytest

from elrp.course.replication.sensitivity import REPEATS, STARTS, TERMS, sources


def test_a_start_that_makes_half_the_variance_is_given_half():
    rng, instances = np.random.default_rng(1), 400
    keys = product(range(instances), range(STARTS), range(REPEATS))
    runs = pd.DataFrame(keys, columns=["instance", "start", "repeat"])
    runs[TERMS] = 100.0
    runs[TERMS[0]] += rng.normal(size=instances * STARTS).repeat(REPEATS)
    runs[TERMS[1]] += rng.normal(size=len(runs))
    found = sources(runs.assign(final=runs[TERMS].sum(axis=1))).set_index("source")
    start = found.loc["the initial population"]
    assert start["low"] < 50 < start["high"] < start["low"] + 8
    assert list(found.groupby("by")["share"].sum()) == pytest.approx([100, 100])
