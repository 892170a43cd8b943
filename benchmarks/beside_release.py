"""This code beside an earlier commit's, taking turns, so that a busy spell slows both alike.

Run from a clone, on an idle machine: python -m benchmarks.beside_release ga|workbook [COMMIT]
"""

import io
import statistics
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import elrp

ROOT = Path(__file__).parents[1]
TIMED = {  # each prints its seconds, and then a result on which both versions must agree
    "ga": """
from elrp.factorial.design import run_study
runs = [run_study(elrp.load(name), jobs=1) for name in ("small", "robust")]
print(sum(study["TCO"].sum() for study in runs), sum(study["FO"].sum() for study in runs))""",
    "workbook": """
started = time.perf_counter()
instance = elrp.load(sys.argv[1])
print(time.perf_counter() - started, instance.van_costs.sum() + instance.demand.sum())""",
}


def measure(code, folder, workbook):
    command = [sys.executable, "-c", f"import sys, time, elrp{code}", workbook]
    seconds, result = subprocess.check_output(command, cwd=folder, text=True).split()
    return float(seconds), result


def main(what, commit="3a8c7b5"):
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", commit, "elrp", "instances"], cwd=ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder, filter="data")
        workbook = Path(folder, "large.xlsx")
        if what == "workbook":
            elrp.save(elrp.generate(1000, 10), workbook)
        ratios = []
        for _ in range(5 if what == "ga" else 2):
            (old, before), (new, after) = (
                measure(TIMED[what], f, workbook) for f in (folder, ROOT)
            )
            assert before == after, "the results differ"
            ratios.append(old / new)
            print(f"{commit}: {old:.2f} s; now: {new:.2f} s")
    print(f"median: {statistics.median(ratios):.2f} times as fast")


if __name__ == "__main__":
    main(*sys.argv[1:])
