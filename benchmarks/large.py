"""Large networks and long horizons: 60 s on one core, under three seeds.

Run from the checkout, on an idle machine: python -m benchmarks.large FOLDER [PART ...]
FOLDER holds the public instances anywhere below it. The parts are store, cores, ideas and islands.
"""

import resource
import sys
from pathlib import Path

import pandas as pd
from joblib import Parallel, delayed

import elrp
from benchmarks.constructions import copied, islands, repeated
from elrp.factorial.benchmarks import LARGE, large_results
from elrp.memetic.settings import IDEAS

BUILT = {"repeated": repeated, "copied": copied}


def build(folder, row):
    instance = elrp.load(next(Path(folder).rglob(row.file)))
    return BUILT[row.kind](instance, row.periods) if row.kind in BUILT else instance


def run(folder, row, seconds=60, **options):
    options = {"seed": row.seed, "seconds": seconds, "progress": False} | options
    result = elrp.solve(build(folder, row), **options)
    return round(result.cost, 2), round(result.seconds, 1)


def gaps(folder, rows, at_once=-1, **options):
    runs = Parallel(at_once)(delayed(run)(folder, row, **options) for row in rows.itertuples())
    return 100 * (pd.Series([cost for cost, _ in runs], rows.index) / rows["reference"] - 1)


def store(folder):
    """Replace the costs and times in the stored table, whose rows say what to run."""
    rows = pd.read_csv(LARGE)
    rows[["cost", "seconds"]] = Parallel(-1)(delayed(run)(folder, r) for r in rows.itertuples())
    rows.to_csv(LARGE, index=False, lineterminator="\n")
    print(large_results().groupby(["kind", "use", "file"])["gap"].mean().round(2).to_string())


def cores(folder):
    """Two cores for 35 s, against the stored runs of one core for 60 s."""
    rows = large_results().query("kind == 'schneider' and use == 'confirming' and customers > 200")
    two = gaps(folder, rows.query("seed == 1"), at_once=1, seconds=35, jobs=2)
    print(f"one core, 60 s: {rows['gap'].mean():.2f}%; two cores, 35 s: {two.mean():.2f}%")


def ideas(folder):
    """Each idea switched off in turn, in 10 s on the instances that served for tuning."""
    rows = large_results().query("use == 'tuning' and seed == 1")
    for off in ([], *([idea] for idea in IDEAS)):
        found = gaps(folder, rows, seconds=10, without=off).groupby(rows["kind"] == "schneider")
        print(f"without {off}: horizons and large networks {found.mean().round(2).tolist()}")


def thousand(folder):
    """Five far-apart copies of an instance of 200 customers, over ten periods."""
    for row in (
        large_results().query("kind == 'schneider' and customers == 200 and seed == 1").itertuples()
    ):
        instance = repeated(islands(build(folder, row), 5), 10)
        result = elrp.solve(instance, seed=1, seconds=60, progress=False)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        gap = result.cost / (50 * row.reference) - 1
        print(f"{row.file}: {gap:+.2%} in {result.seconds:.1f} s, {peak:.0f} MB")


if __name__ == "__main__":
    parts = {"store": store, "cores": cores, "ideas": ideas, "islands": thousand}
    for name in sys.argv[2:] or parts:
        parts[name](sys.argv[1])
