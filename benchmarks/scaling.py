"""How time and memory grow with the customers: in the memetic search, and in reading a file.

Run from the checkout, on an idle machine: python -m benchmarks.scaling
"""

import multiprocessing
import resource
import tempfile
import time
from pathlib import Path

import elrp

SIZES, PERIODS = (100, 300, 1000), 10


def megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def search(customers):
    instance = elrp.generate(customers, PERIODS, seed=1)
    result = elrp.solve(instance, seed=1, seconds=0.058 * customers, progress=False)
    peak = megabytes()
    saving = 1 - result.cost / elrp.solve(instance, "ga", seed=1, progress=False).cost
    print(
        f"{customers} customers: {result.seconds:.1f} s, {peak:.0f} MB, {saving:.1%} below the GA"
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
