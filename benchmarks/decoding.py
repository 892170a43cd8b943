"""Array decoding against the plain-loop reference, then a whole run's time and memory.

Run from the checkout, on an idle machine: python -m benchmarks.decoding
"""

import resource
from functools import partial
from timeit import repeat

import numpy as np

import elrp
from elrp.factorial.design import THESIS_FACTORS, run_study
from elrp.ga import decoding
from elrp.ga.initial import initial_population, mix
from tests import reference


def best_seconds(function):
    return min(repeat(function, number=1, repeat=25))


def main():
    robust, rng = elrp.load("robust"), np.random.default_rng(0)
    for size in (25, 200):
        genes = initial_population(robust, mix(size), rng).genes
        arguments = (robust, genes, None, decoding.draw(robust, size, rng))
        arrays = best_seconds(partial(decoding.decode, *arguments))
        loops = best_seconds(partial(reference.decode, *arguments, reference.echelons(robust)))
        print(f"population {size}: {arrays * 1e3:.1f} ms, {loops / arrays:.1f} times the loops")
    runs = [elrp.solve(robust, "ga", seed=seed).seconds for seed in range(11)]
    print(f"a default run on robust: median {np.median(runs):.3f} s")
    large = elrp.solve(elrp.generate(1000, 10), "ga", progress=False)
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"1,000 customers, 10 periods: {large.seconds:.1f} s, peak memory {megabytes:.0f} MB")
    studies = [run_study(one, THESIS_FACTORS, 2, jobs=1) for one in (elrp.load("small"), robust)]
    print(f"the thesis's 64 runs: {sum(study['TCO'].sum() for study in studies):.1f} s of CPU")


if __name__ == "__main__":
    main()
