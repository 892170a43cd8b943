"""Given the same draws, the array code and the plain loops agree."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import elrp
from elrp.ga import decoding
from elrp.ga.feasibility import enough_vans, within_capacity
from elrp.ga.initial import initial_population, mix
from elrp.ga.repair import repair
from elrp.plan import Routing, to_plan
from tests import reference
from tests.helpers import awkward_instances


def assert_same_decoding(instance, genes, trips, rng):
    order, draws = decoding.trip_order(trips, genes, rng), decoding.draw(instance, len(genes), rng)
    population = decoding.decode(instance, genes, order, draws)
    for i, expected in enumerate(reference.decode(instance, genes, order, draws)):
        if expected is None:
            assert population.cost[i] == np.inf
        else:  # costs are whole numbers here, so the order of summing does not matter
            cost, first, second = expected
            assert population.plan(instance, i) == to_plan(
                instance, cost, Routing(*first), Routing(*second)
            )
    return population


@given(awkward_instances(), st.sampled_from(decoding.TRIP_ORDERS))
def test_decoding(instance, trips):
    rng = np.random.default_rng(0)
    genes = rng.integers(len(instance.centres), size=(8, *instance.demand.shape))
    assert_same_decoding(instance, genes, trips, rng)


@pytest.mark.parametrize(
    "instance", [elrp.load("robust"), elrp.generate(256, 1)], ids=["robust", "256"]
)
def test_decoding_at_size(instance):
    rng = np.random.default_rng(1)
    genes = initial_population(instance, mix(6), rng).genes
    assert np.isfinite(assert_same_decoding(instance, genes, "nearest", rng).cost).all()


def assert_same_repair(instance, genes):
    mended = repair(instance, genes)
    expected = [reference.repair(instance, child) for child in genes.tolist()]
    assert [g.tolist() if ok else None for g, ok in zip(mended.genes, mended.succeeded)] == expected
    assert within_capacity(instance, mended.genes)[mended.succeeded].all()
    return mended


@given(awkward_instances(slacks=(1, 1.15, 1.4)), st.integers(1, 5))
def test_repair(instance, centres):
    options = min(centres, len(instance.centres))
    genes = np.random.default_rng(0).integers(options, size=(8, *instance.demand.shape))
    assert_same_repair(instance, genes)


@pytest.mark.parametrize(("vans", "succeeds"), [(3, False), (6, True)])
def test_repair_opens_centres_while_there_are_vans(vans, succeeds):
    robust = elrp.load("robust")
    instance = replace(robust, vans=robust.vans[:vans])
    mended = assert_same_repair(instance, np.random.default_rng(2).integers(2, size=(5, 100, 10)))
    assert mended.succeeded.tolist() == [succeeds] * 5
    assert enough_vans(instance, mended.genes).all()
