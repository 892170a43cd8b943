"""A two-level full factorial study of a solver's parameters."""

from collections.abc import Mapping, Sequence
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from elrp.errors import InputError, require_whole
from elrp.factorial.levels import labels, recorded
from elrp.factorial.runner import run_all, timed_solve
from elrp.factorial.store import fingerprint
from elrp.instance import Instance
from elrp.language import tr, tr_noop
from elrp.solve import settings_for

THESIS_FACTORS = {"TP": (10, 25), "NG": (15, 25), "TC": (0.9, 1.0), "TM": (0.025, 0.05)}  # Table 11
THESIS_NAMES = {
    "TP": "population",
    "NG": "generations",
    "TC": "crossover_rate",
    "TM": "mutation_rate",
}


def cells(factors: Mapping[str, Sequence[Any]]) -> list[dict[str, Any]]:
    """Every combination of levels in standard order: the first factor changes fastest."""
    combinations = product(*reversed(list(factors.values())))
    return [dict(zip(factors, reversed(levels))) for levels in combinations]


def run_study(
    instance: Instance,
    factors: Mapping[str, Sequence[Any]] = THESIS_FACTORS,
    replicates: int = 2,
    *,
    seed: int = 0,
    method: str = "ga",
    fixed: Mapping[str, Any] | None = None,
    folder: str | Path | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> pd.DataFrame:
    """Run every combination of levels `replicates` times, in random order, resuming `folder`.

    Parameters
    ----------
    factors
        Any options of the method, or the thesis's names for them, each with (low, high).
        An operator may be your own function; its column then shows its name.
    fixed
        Options that every run shares.
    jobs, scheduler
        The cores to use (all by default), or the address of a Dask scheduler.

    Returns
    -------
    One row for each run, in standard order: the factors, `replicate`, its own `seed`, the cost
    `FO`, its CPU seconds `TCO`, and the `order` in which it finished.
    """
    require_whole("replicates", replicates, 1)
    require_whole("seed", seed, 0)
    fixed = dict(fixed or {})
    _require_design(factors, method, fixed)
    digest = fingerprint(instance)
    shown = {name: labels(levels) for name, levels in factors.items()}
    runs = []
    for replicate, (cell, levels) in product(range(1, replicates + 1), enumerate(cells(factors))):
        # A run's seed and place in the queue depend only on which run it is.
        source = np.random.SeedSequence([int(digest[:8], 16), replicate, cell, seed])
        run_seed, place = source.generate_state(2).tolist()
        row = [shown[name][level is factors[name][1]] for name, level in levels.items()]
        task = partial(_run, instance, method, _options(levels, fixed), [*row, replicate], run_seed)
        runs.append((place, f"r{replicate}c{cell + 1}", task))
    tasks = {name: task for _, name, task in sorted(runs, key=lambda run: run[0])}
    design = recorded({"method": method, "factors": list(factors.items()), "fixed": fixed})
    study = {"design": design, "instance": digest, "seed": int(seed)}
    columns = [*factors, "replicate", "seed", "FO", "TCO"]
    frame = run_all(tasks, columns, study, folder, jobs, scheduler)
    frame = frame.set_index("run").loc[[name for _, name, _ in runs]].reset_index(drop=True)
    for name, levels in shown.items():
        if isinstance(levels[0], str):  # so that the analysis knows which level is the low one
            frame[name] = pd.Categorical(frame[name], levels, ordered=True)
    return frame


def _options(levels: Mapping[str, Any], fixed: Mapping[str, Any]) -> dict[str, Any]:
    return {THESIS_NAMES.get(name, name): value for name, value in {**levels, **fixed}.items()}


def _run(instance: Instance, method: str, options: dict, row: list[Any], seed: int) -> list[Any]:
    result, seconds = timed_solve(instance, method, seed=seed, **options)
    return [*row, seed, result.cost, round(seconds, 6)]


def _require_design(factors: Mapping[str, Any], method: str, fixed: dict[str, Any]) -> None:
    if not isinstance(factors, Mapping) or not factors:
        message = tr_noop("factors must give each factor its two levels, as in {example}")
        raise InputError(tr(message, example={"TP": (10, 25)}))
    for name, levels in factors.items():
        if not isinstance(levels, list | tuple) or len(levels) != 2 or levels[0] == levels[1]:
            message = tr_noop("the factor {name} needs two different levels, not {levels!r}")
            raise InputError(tr(message, name=name, levels=levels))
    if len(_options(factors, fixed)) < len(factors) + len(fixed):
        raise InputError(tr("an option is named twice among the factors and the fixed options"))
    recorded([dict(factors), fixed])  # refuses a level that cannot be stored
    for levels in cells(factors):
        settings_for(method, **_options(levels, fixed))
