"""Table 10 on our code: the time that twice the periods takes, against twice the customers."""

from dataclasses import replace
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from elrp.course.replication.runs import seed_of
from elrp.errors import require_whole
from elrp.factorial.runner import run_all, timed_solve
from elrp.factorial.store import fingerprint
from elrp.generate import generate
from elrp.instance import Instance

CASES = {1: (2, 30), 2: (4, 30), 3: (2, 60)}  # (periods, customers)


def doubling_instances(seed: int) -> dict[int, Instance]:
    """Table 10's three cases, cut from one synthetic network, so that nothing else differs."""
    whole = generate(60, 4, centres=10, depots=7, trucks=10, vans=14, seed=seed)  # sites as small
    cases = {}
    for case, (periods, customers) in CASES.items():
        kept = [replace(c, demand=c.demand[:periods]) for c in whole.customers[:customers]]
        places = len(whole.centres) + customers
        costs = whole.van_costs[:places, :places]
        cases[case] = replace(whole, name="doubling", customers=kept, van_costs=costs)
    return cases


def doubling_study(replicates: int, seed: int, folder: str | Path | None = None) -> pd.DataFrame:
    """Table 10 on our code. The cases take turns on one core, so a busy spell hits all alike."""
    require_whole("replicates", replicates, 1)
    cases = doubling_instances(seed)

    def run(case: int, replicate: int) -> list[float]:
        own = int(np.random.SeedSequence([case, replicate, seed]).generate_state(1)[0])
        _, seconds = timed_solve(cases[case], "ga", seed=own, population=15, generations=10)
        return [case, *CASES[case], replicate, round(seconds, 6)]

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
