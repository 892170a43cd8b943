"""Run the public instances, and store the results and the plans that beat their reference.

Run from the checkout, on an idle machine: python -m benchmarks.public INSTANCES RUNS
The folder RUNS keeps each run as it ends, so the same command resumes.
"""

import shutil
import sys
from pathlib import Path

from elrp.factorial.benchmarks import MARGIN, STORED, run_benchmarks, stored_results, summary


def main(instances, runs):
    results, refused = run_benchmarks(instances, runs)
    print(summary(results).round(2).to_string())
    if missing := set(stored_results()["file"]) - set(results["file"]):
        sys.exit(f"Nothing stored, for lack of {sorted(missing)}. {refused or ''}")
    table = results.drop(columns="gap").round({"cost": 4, "seconds": 1})
    table.to_csv(STORED, index=False, lineterminator="\n")
    plans = STORED.parent / "plans"
    shutil.rmtree(plans, ignore_errors=True)
    plans.mkdir()
    for file in results.loc[results["cost"] < results["reference"] - MARGIN, "file"]:
        shutil.copy(Path(runs, "plans", f"{Path(file).stem}.json"), plans)


if __name__ == "__main__":
    main(*sys.argv[1:])
