"""Instances and outside judges that several test files use."""

import importlib.util
import json
import os
from pathlib import Path

import numpy as np
import pytest
from hypothesis import strategies as st

import elrp
from elrp import Customer, Facility, Instance, Vehicle
from elrp.files.json_files import instance_to_json, plan_to_json

ROOT = Path(__file__).parents[1]
OUTSIDE = Path(os.environ.get("ELRP_OUTSIDE", ROOT.parent / "shared"))
OPTIMA = {  # from full enumeration
    "four": 5925,
    "one-trip": 7993,
    "multi-trip": 9930,
    "asymmetric": 7725,
    "fractional": 8869.972,
    "idle-periods": 9664,
    "needs-reloads": 11153,
}

needs_benchmarks = pytest.mark.skipif(
    not (OUTSIDE / "benchmarks").is_dir(),
    reason="the public benchmark files are not here: set ELRP_OUTSIDE (see docs/development.md)",
)


def case(name):
    return elrp.load(ROOT / "tests" / "cases" / f"{name}.json")


def benchmark(name):
    """The path of a public instance; a repaired copy goes first."""
    found = (OUTSIDE / "benchmarks").glob(f"*/*/{name}*")
    return max((p for p in found if name in (p.name, p.stem)), key=lambda p: p.parent.name)


def outside_verdict(instance, plan):
    """An independent checker's cost and faults, or None where it is absent."""
    if not (OUTSIDE / "verify_plan.py").exists():
        return None
    spec = importlib.util.spec_from_file_location("verify_plan", OUTSIDE / "verify_plan.py")
    spec.loader.exec_module(judge := importlib.util.module_from_spec(spec))
    return judge.verify(json.loads(instance_to_json(instance)), json.loads(plan_to_json(plan)))


def assert_feasible(instance, plan):
    """By our checker, and by an independent one too where it is present."""
    assert elrp.check(instance, plan) == []
    if verdict := outside_verdict(instance, plan):
        assert verdict[1] == []


def interrupting(after):
    """A progress function that presses Ctrl-C at its `after`th call with a plan in hand."""
    calls = []

    def report(done, best):
        calls.extend([best] * (best is not None))
        if len(calls) == after:
            calls.append(None)
            raise KeyboardInterrupt

    return report


def planted(seed, customers, periods, centres, depots, slack, zeros, fractional, visit_all=False):
    """An awkward instance built around a hidden plan, whose limits have `slack` times its loads.

    The hidden plan uses some of the sites, and there are vehicles for those only. Costs are
    asymmetric and not metric.
    """
    rng = np.random.default_rng(seed)
    demand = rng.uniform(1, 30, (customers, periods)).round(3 if fractional else 0)
    demand *= rng.random(demand.shape) >= zeros

    def level(letters, needs, count):
        used = rng.permutation(count)[: rng.integers(1, count + 1)]
        home = rng.choice(used, needs.shape)
        loads = np.array([(needs * (home == site)).sum(axis=0) for site in range(count)])
        sizes = [load.max() * slack or rng.uniform(1, 40) for load in loads]
        sites = [
            Facility(f"{letters[0]}{n}", s, int(rng.integers(300))) for n, s in enumerate(sizes)
        ]
        largest = [(needs * (home == site)).max() * slack * rng.uniform(1, 2) for site in used]
        costs = rng.integers(40, size=(len(used), 2)).tolist()
        fleet = [Vehicle(f"{letters[1]}{n}", h or 5, *costs[n]) for n, h in enumerate(largest)]
        return sites, fleet, loads, rng.integers(100, size=[count + len(needs)] * 2)

    middle, vans, loads, van_costs = level("RW", demand, centres)
    top, trucks, _, truck_costs = level("DV", loads, depots)
    stops = [Customer(f"C{n}", row) for n, row in enumerate(demand.tolist())]
    return Instance("planted", top, middle, stops, trucks, vans, truck_costs, van_costs, visit_all)


def awkward_instances(most_customers=14, slacks=(1.15, 1.4, 2.5)):
    return st.builds(
        planted,
        seed=st.integers(0, 10**6),
        customers=st.integers(1, most_customers),
        periods=st.integers(1, 3),
        centres=st.integers(1, 5),
        depots=st.integers(1, 3),
        slack=st.sampled_from(slacks),
        zeros=st.sampled_from([0, 0, 0.4, 0.9]),
        fractional=st.booleans(),
        visit_all=st.booleans(),
    )
