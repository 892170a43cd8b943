"""The search under limits on hours: three instances with best known costs, and PyVRP's trips.

Run from the checkout, on an idle machine: python -m benchmarks.hours [FOLDER]
FOLDER holds CMT6, CMT7 and CMT13 (Christofides, Mingozzi and Toth 1979) as JSON of format 2.
"""

import sys
from dataclasses import replace
from pathlib import Path

import elrp
from benchmarks.quality import pyvrp_gain, solve
from elrp.course.what_if import under_rules
from tests.helpers import case
from tests.networks import BEST

BEST_KNOWN = {"CMT6": 555.43, "CMT7": 909.68, "CMT13": 1541.14}  # github.com/vidalt/HGS-CVRP


def main(folder=None):
    for name, best in BEST.items():
        print(f"{name}: {solve(case(f'shifts/{name}'), seconds=2).cost:g} against {best}")
    for name, best in BEST_KNOWN.items() if folder else ():
        cost = solve(elrp.load(Path(folder, f"{name}.json")), seconds=20).cost
        print(f"{name}: {cost / best - 1:+.2%}")
    network = under_rules(elrp.load("santander-road"), ["short trips"])
    result = solve(replace(network, van_costs=network.van_costs.round()), seconds=15)
    print(f"santander-road with limits on trips: PyVRP gains {pyvrp_gain(result):.2%}")


if __name__ == "__main__":
    main(*sys.argv[1:])
