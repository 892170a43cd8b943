"""The thesis's experiments, run on many synthetic instances.

They are its 2⁴ design, under each way to read its text, and the doubling of sizes in its Table 10.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from elrp.errors import require_whole
from elrp.factorial.design import THESIS_FACTORS, THESIS_NAMES, cells
from elrp.factorial.runner import run_all, timed_solve
from elrp.factorial.store import fingerprint, read_runs
from elrp.files.disk import INSTANCES
from elrp.generate import THESIS_SIZES, generate
from elrp.instance import Instance

# Where the text allows two readings, our default first. The list was fixed before any run.
OPEN_READINGS = {
    "replacement": ("always", "if_better"),
    "child_trips": ("nearest", "random"),
    "mutant_trips": ("random", "nearest"),
    "arcs": ("euclidean", "random"),
}
EVERY_READING = cells(OPEN_READINGS)
DEFAULT_READING = EVERY_READING[0]
FACTORS = list(THESIS_FACTORS)
SETTINGS = cells(dict.fromkeys(FACTORS, (-1, 1)))
KEYS = ["size", "instance", *OPEN_READINGS, "replicate"]  # these name a block of all 16 settings
STORED = INSTANCES / "replication"
FIGURE_24 = (505, 2797)  # the range of the only costs that the thesis prints
DOUBLING_CASES = {1: (2, 30), 2: (4, 30), 3: (2, 60)}  # (periods, customers)


def seed_of(*parts: int | str) -> int:
    """A seed that is unrelated to that of any other parts."""
    text = " ".join(map(str, parts)).encode()
    return int(np.random.SeedSequence(list(text)).generate_state(1)[0])


@lru_cache(64)
def study_instance(size: str, number: int, seed: int, arcs: str = "euclidean") -> Instance:
    """A synthetic instance of one of the thesis's sizes. Its arcs may be random, as Figure 24's."""
    own_seed = seed_of("instance", size, number, seed)
    shape: dict[str, Any] = THESIS_SIZES[size] | {"seed": own_seed}
    instance = generate(name=f"{size}-{number}", **shape)
    if arcs == "euclidean":
        return instance
    depots = len(instance.depots)
    sites = len(instance.truck_costs)
    places = sites + len(instance.customers)
    drawn = np.random.default_rng(own_seed).integers(*FIGURE_24, (places, places), endpoint=True)
    costs = np.triu(drawn, 1) + np.triu(drawn, 1).T
    van_costs = costs[depots:, depots:]
    return replace(instance, truck_costs=2 * costs[:sites, :sites], van_costs=van_costs)


def run_each(
    function: Callable, keys: Iterable, columns: list[str], design: Any, seed: int, **where: Any
) -> pd.DataFrame:
    """The row `function(key, seed)` for each key. `where` is a folder, jobs or a scheduler.

    A folder's runs count only for the same `design`, seed and generator of instances.
    """
    tasks = {"-".join(map(str, key)): partial(function, key, seed) for key in keys}
    first_instance = fingerprint(study_instance("small", 1, seed))
    study = {"design": design, "seed": int(seed), "instance": first_instance}
    return run_all(tasks, columns, study, **where)


def run_design(
    instances: int,
    replicates: int,
    seed: int,
    *,
    sizes: Sequence[str] = ("small", "robust"),
    readings: Sequence[Mapping[str, str]] = (DEFAULT_READING,),
    **where: Any,
) -> pd.DataFrame:
    """The design on so many instances of each size. `where` is as for `run_each`.

    One row for each run: `KEYS`, the factors as -1 and 1, the cost `FO` and the CPU seconds `TCO`.
    """
    require_whole("instances", instances, 2)
    require_whole("replicates", replicates, 1)
    keys = []
    for replicate, number in product(range(1, replicates + 1), range(1, instances + 1)):
        for size, reading in product(sizes, readings):
            keys.append([size, number, *(reading[name] for name in OPEN_READINGS), replicate])
    results = [f"{name}{n}" for name in ("FO", "TCO") for n in range(1, len(SETTINGS) + 1)]
    blocks = run_each(_run_block, keys, KEYS + results, {"levels": THESIS_FACTORS}, seed, **where)
    return _one_row_a_run(blocks)


def run_every_reading(seed: int, **where: Any) -> pd.DataFrame:
    """The study that `stored_runs` holds, made afresh: 24 small instances, with 4 replicates."""
    return run_design(24, 4, seed, sizes=["small"], readings=EVERY_READING, **where)


def stored_runs() -> pd.DataFrame:
    """The runs under every reading that ship with the package. Their seed is 1."""
    return _one_row_a_run(read_runs(STORED))


def repeat(run: Mapping[str, Any], seed: int = 1) -> list[float]:
    """The cost and the CPU seconds of one row of a table of runs, made again."""
    instance = study_instance(run["size"], run["instance"], seed, run["arcs"])
    options = {name: run[name] for name in OPEN_READINGS if name != "arcs"}
    for factor, (low, high) in THESIS_FACTORS.items():
        options[THESIS_NAMES[factor]] = high if run[factor] > 0 else low
    own_seed = seed_of(*(run[name] for name in KEYS + FACTORS), seed)
    result, seconds = timed_solve(instance, "ga", seed=own_seed, **options)
    return [result.cost, round(seconds, 4)]


def _run_block(key: list[Any], seed: int) -> list[Any]:
    """Run all 16 settings once, in random order, so that a busy machine favours none."""
    order = np.random.default_rng(seed_of(*key, seed)).permutation(len(SETTINGS))
    made = {n: repeat(dict(zip(KEYS, key)) | SETTINGS[n], seed) for n in order}
    costs, seconds = zip(*(made[n] for n in sorted(made)))
    return [*key, *map(int, costs), *seconds]  # these instances' costs are whole


def _one_row_a_run(blocks: pd.DataFrame) -> pd.DataFrame:
    runs = [
        blocks[KEYS].assign(**signs, FO=blocks[f"FO{n}"], TCO=blocks[f"TCO{n}"])
        for n, signs in enumerate(SETTINGS, start=1)
    ]
    return pd.concat(runs).sort_values(KEYS, kind="stable", ignore_index=True)


def doubling_instances(seed: int) -> dict[int, Instance]:
    """Table 10's three cases, cut from one synthetic network, so that nothing else differs."""
    whole = generate(60, 4, centres=10, depots=7, trucks=10, vans=14, seed=seed)  # sites as small
    cases = {}
    for case, (periods, customers) in DOUBLING_CASES.items():
        kept = [replace(c, demand=c.demand[:periods]) for c in whole.customers[:customers]]
        places = len(whole.centres) + customers
        costs = whole.van_costs[:places, :places]
        cases[case] = replace(whole, name="doubling", customers=kept, van_costs=costs)
    return cases


def doubling_study(replicates: int, seed: int, folder: str | Path | None = None) -> pd.DataFrame:
    """Table 10 on our code. The cases take turns on a core, so that any load slows all alike."""
    require_whole("replicates", replicates, 1)
    cases = doubling_instances(seed)

    def run(case: int, replicate: int) -> list[float]:
        own = int(np.random.SeedSequence([case, replicate, seed]).generate_state(1)[0])
        _, seconds = timed_solve(cases[case], "ga", seed=own, population=15, generations=10)
        return [case, *DOUBLING_CASES[case], replicate, round(seconds, 6)]

    turns = product(range(1, replicates + 1), cases)
    tasks = {f"r{replicate}c{case}": partial(run, case, replicate) for replicate, case in turns}
    columns = ["case", "periods", "customers", "replicate", "TCO"]
    study = {"instance": [fingerprint(case) for case in cases.values()], "seed": int(seed)}
    return run_all(tasks, columns, study, folder, jobs=1)[columns]


def run_doubling(
    instances: int, replicates: int, seed: int, folder: str | Path | None = None
) -> pd.DataFrame:
    """That study on several networks, which the column `instance` numbers."""
    studies = []
    for number in range(1, instances + 1):
        place = Path(folder, str(number)) if folder else None
        runs = doubling_study(replicates, seed_of("doubling", number, seed), place)
        studies.append(runs.assign(instance=number))
    return pd.concat(studies, ignore_index=True)
