from itertools import count
from types import SimpleNamespace

import pytest

import elrp
from elrp.memetic import descent, search
from elrp.memetic.problem import Problem
from elrp.memetic.scouting import scout
from elrp.sites import sites

LARGE = elrp.generate(250, 2, seed=7)


def test_a_descent_finds_a_cheaper_network_with_room_to_spare(monkeypatch):
    # Each look at this clock takes a second, so the result does not depend on the machine.
    monkeypatch.setattr(descent, "time", SimpleNamespace(perf_counter=count().__next__))
    problem = Problem(LARGE, sites(LARGE))
    start = scout(problem, {}, 1, 0, seed=1)
    found = descent.descend(problem, list(start), 30, seed=1)
    best = next(iter(found))
    assert found[best] < 0.9 * min(start.values())
    spare = problem.chain(best.fleet, best.supplies[0]).throughput - problem.totals.max()
    assert spare >= 0.5 * problem.typical_need * len(best.vans)


@pytest.mark.parametrize(
    ("instance", "limit", "is_expected"),
    [
        (LARGE, {"seconds": 1000}, True),
        (LARGE, {"iterations": 1}, False),
        (elrp.load("small"), {"seconds": 1000}, False),
    ],
)
def test_only_a_timed_run_on_many_centres_descends(monkeypatch, instance, limit, is_expected):
    calls = []

    def end_the_run(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(search, "scout", lambda problem, *_: scout(problem, {}, 1, 0, seed=1))
    monkeypatch.setattr(search, "descend", lambda *task: calls.append(task) or {})
    monkeypatch.setattr(search, "educate", end_the_run)
    with pytest.raises(KeyboardInterrupt):
        elrp.solve(instance, progress=False, **limit)
    assert bool(calls) == is_expected
