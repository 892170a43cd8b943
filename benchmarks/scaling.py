"""How time and memory grow with the customers: in the memetic search, and in reading a file.

Run from the checkout, on an idle machine: python -m benchmarks.scaling
"""

import multiprocessing
import resource
import tempfile
import time
from pathlib import Path

import numpy as np

import elrp
from elrp.memetic.annealing import Effort, improve
from elrp.memetic.individual import as_child
from elrp.memetic.network import Problem
from elrp.sites import sites

SIZES, PERIODS, SWEEPS = (100, 300, 1000), 10, 300


def megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def sweep_seconds(instance, plan):
    """One sweep of all the periods of one plan."""
    problem = Problem(instance, sites(instance))
    network, trips, _ = as_child(problem, plan)
    chains = [problem.chain(network.fleet, supply) for supply in network.supplies]
    effort, started = Effort(SWEEPS, np.inf, 0.1, 0.02), time.perf_counter()
    improve(instance, chains, list(range(PERIODS)), trips, None, effort, np.random.default_rng(1))
    return (time.perf_counter() - started) / SWEEPS


def search(customers):
    instance = elrp.generate(customers, PERIODS, seed=1)
    result = elrp.solve(instance, seed=1, seconds=0.058 * customers, progress=False)
    peak, sweep = megabytes(), sweep_seconds(instance, result.plan)
    saving = 1 - result.cost / elrp.solve(instance, "ga", seed=1, progress=False).cost
    print(
        f"{customers} customers: {result.seconds:.1f} s, {peak:.0f} MB, "
        f"{sweep * 1e3:.2f} ms a sweep, {saving:.1%} below the GA"
    )


def write(customers, path):
    elrp.save(elrp.generate(customers, PERIODS, seed=1), path)


def read(path):
    before, started = megabytes(), time.perf_counter()
    instance = elrp.load(path)
    seconds, cells = time.perf_counter() - started, instance.van_costs.size
    print(
        f"{path.name}: {cells:,} van costs in {seconds:.2f} s "
        f"({seconds / cells * 1e6:.1f} µs each), {megabytes() - before:.0f} MB more"
    )


def alone(function, *arguments):
    """In a process of its own, so that the peak of memory is this call's."""
    process = multiprocessing.get_context("spawn").Process(target=function, args=arguments)
    process.start()
    process.join()


def main():
    for customers in SIZES:
        alone(search, customers)
    with tempfile.TemporaryDirectory() as folder:
        for ending in (".xlsx", "-csv"):
            for customers in SIZES:
                alone(write, customers, path := Path(folder, f"{customers}{ending}"))
                alone(read, path)


if __name__ == "__main__":
    main()
