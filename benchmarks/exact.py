"""How far the two MILPs get.

Run from the checkout, on an idle machine: python -m benchmarks.exact [INSTANCES]
With a folder of public instances, it adds Contardo's up to 10 customers, and set I1 up to 25.
"""

import sys

import elrp
from elrp.factorial.benchmarks import find_files, stored_results
from tests.helpers import OPTIMA, case


def report(instance, known=None, **options):
    result = elrp.solve(instance, "milp", seed=1, progress=False, **options)
    proof = "proved" if result.optimal else f"bound {result.bound:,.2f}, gap {result.gap:.2%}"
    label = f"{instance.name} ({options.get('formulation', 'operating')})"
    print(f"{label}: {result.cost:,.2f} (known: {known}), {proof}, {result.seconds:.1f} s")


def main(folder=None):
    for name, optimum in OPTIMA.items():
        report(case(name), optimum)
    for name, optimum in (("four", 7185), ("one-trip", 8701)):
        report(case(name), optimum, formulation="printed", seconds=1200)
    report(elrp.load("small"), seconds=120)
    if folder:
        files = find_files(folder)
        for row in stored_results().query("family == 'contardo'").itertuples():
            if row.customers <= (25 if row.file.startswith("I1") else 10):
                report(elrp.load(files[row.file]), row.reference, seconds=60)


if __name__ == "__main__":
    main(*sys.argv[1:])
