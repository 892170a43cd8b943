"""The public benchmark sets, run on the same resumable runner as a factorial study."""

from collections.abc import Collection
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from elrp.errors import InputError, require_positive
from elrp.factorial.runner import run_all, timed_solve
from elrp.factorial.store import fingerprint, read_runs
from elrp.files import load
from elrp.files.disk import INSTANCES, write_whole
from elrp.files.json_files import plan_to_json
from elrp.instance import Instance
from elrp.language import tr, tr_noop

STORED = INSTANCES / "benchmarks" / "results.csv"
LARGE = STORED.with_name("large.csv")
MARGIN = 0.005  # references are printed to two decimals


def stored_results() -> pd.DataFrame:
    """Our measured results, with each instance's family and reference cost."""
    return with_gaps(pd.read_csv(STORED))


def large_results() -> pd.DataFrame:
    """Our measured results on large networks and long horizons, with a row for each seed."""
    return with_gaps(pd.read_csv(LARGE))


def with_gaps(frame: pd.DataFrame) -> pd.DataFrame:
    """Add `gap`: the cost above the reference, in per cent."""
    return frame.assign(gap=100 * (frame["cost"] / frame["reference"] - 1))


def summary(results: pd.DataFrame) -> pd.DataFrame:
    """The gaps, and the count on each side of the reference, by family and size."""
    above = results["cost"] - results["reference"]
    size = results["customers"].ge(50).map({False: "under 50", True: "50 or more"})
    sides = {"below": above < -MARGIN, "equal": above.abs() <= MARGIN, "above": above > MARGIN}
    groups = results.assign(customers=size, **sides).groupby(["family", "customers"], sort=False)
    gaps = {"mean gap (%)": ("gap", "mean"), "worst gap (%)": ("gap", "max")}
    return groups.agg(instances=("gap", "size"), **gaps, **{side: (side, "sum") for side in sides})


def allowed_seconds(instance: Instance) -> float:
    """The time limit of the stored results."""
    return max(5, 0.3 * len(instance.customers))


def find_files(folder: str | Path) -> dict[str, Path]:
    """The files anywhere under a folder that have a reference cost. A repaired copy goes first."""
    if not Path(folder).is_dir():
        raise InputError(tr("{folder}: there is no such folder", folder=folder))
    names = set(stored_results()["file"])
    paths = sorted(Path(folder).rglob("*"), key=lambda p: (p.parent.name == "repaired", p))
    found = {path.name: path for path in paths if path.name in names and path.is_file()}
    if not found:
        message = tr_noop("{folder}: it holds no file of Contardo's, Prodhon's or Nguyen's set")
        raise InputError(tr(message, folder=folder))
    return found


def run_benchmarks(
    folder: str | Path,
    out: str | Path | None = None,
    *,
    only: Collection[str] | None = None,
    seed: int = 1,
    effort: float = 1.0,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> tuple[pd.DataFrame, dict[str, str]]:
    """Solve each file on one core, for `effort` times its `allowed_seconds`.

    Runs are stored in `out` and resumed from it, with every checked plan in its folder `plans`.
    Returns the results, laid out as `stored_results`, and why any file could not be read.
    """
    require_positive("effort", effort)
    known = stored_results()[["family", "file", "customers", "reference"]]
    instances = {}
    refused = {}
    for name, path in find_files(folder).items():
        try:
            if only is None or name in only:
                instances[name] = load(path)
        except InputError as error:
            refused[name] = str(error).removeprefix(f"{path}: ")
    _require_same_instances(out, instances)
    plans = Path(out).resolve() / "plans" if out else None
    longest_first = sorted(instances, key=lambda name: -len(instances[name].customers))
    tasks = {name: partial(_run, instances[name], seed, effort, plans) for name in longest_first}
    study = {"design": {"benchmarks": "memetic", "effort": effort}, "seed": seed}
    runs = run_all(tasks, ["instance", "cost", "seconds"], study, out, jobs, scheduler)
    runs = runs.rename(columns={"run": "file"})[["file", "cost", "seconds"]]
    return with_gaps(known.merge(runs, on="file")), refused


def _run(instance: Instance, seed: int, effort: float, plans: Path | None) -> list[Any]:
    seconds = effort * allowed_seconds(instance)
    result, _ = timed_solve(instance, "memetic", seed=seed, seconds=seconds)
    if plans:
        plans.mkdir(parents=True, exist_ok=True)
        write_whole(plans / f"{instance.name}.json", plan_to_json(result.plan))
    return [_digest(instance), result.cost, round(result.seconds, 2)]


def _digest(instance: Instance) -> str:
    return "sha256:" + fingerprint(instance)[:16]


def _require_same_instances(out: str | Path | None, instances: dict[str, Instance]) -> None:
    if out and (Path(out) / "runs.csv").exists():
        for row in read_runs(out).to_dict("records"):
            if row["run"] in instances and row.get("instance") != _digest(instances[row["run"]]):
                message = tr_noop("{folder} holds a run on another {file}: choose a new folder")
                raise InputError(tr(message, folder=out, file=row["run"]))
