"""The runs behind the report, and the verdicts that they bear."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from elrp.course import thesis
from elrp.course.outputs import Outputs
from elrp.course.replication import readings, runs, scatter, starts, statements
from elrp.course.replication.doubling import run_doubling
from elrp.course.replication.verdicts import CONTRADICTED, HELD, INCONCLUSIVE

ALPHA = 0.05
INSTANCES, REPLICATES = 8, 4  # as in the lesson on verdicts, whose runs are used again
RESPONSES = {"FO": "cost", "TCO": "time"}
VERDICTS = [HELD, CONTRADICTED, INCONCLUSIVE]


@dataclass(frozen=True)
class Studies:
    """Every table of runs. Those of `readings` ship with the package, unless `full`."""

    seed: int
    replicates: int
    full: bool
    design: pd.DataFrame
    doubling: pd.DataFrame
    starts: pd.DataFrame
    scatter: pd.DataFrame
    readings: pd.DataFrame

    @property
    def readings_seed(self) -> int:
        """The seed of the runs under every reading."""
        return self.seed if self.full else 1


def gather(keep: Outputs, parameters: Mapping[str, Any]) -> Studies:
    """The runs that the lessons left in the folder. Any that are missing are made."""
    seed, replicates = parameters.get("seed", 1), parameters.get("replicates", REPLICATES)
    full = parameters.get("full", False)

    def where(name: str) -> dict[str, Any]:
        cores = {key: parameters.get(key) for key in ("jobs", "scheduler")}
        return {"folder": keep.runs(name, seed), **cores}

    return Studies(
        seed,
        replicates,
        full,
        runs.run_design(INSTANCES, replicates, seed, **where("design")),
        run_doubling(INSTANCES, replicates, seed, keep.runs("doubling", seed)),
        starts.run_starts(INSTANCES, replicates, seed, **where("starts")),
        scatter.run_from_shared_starts(INSTANCES, seed, **where("scatter")),
        runs.run_every_reading(seed, **where("readings")) if full else runs.stored_runs(),
    )


def on_our_runs(studies: Studies) -> pd.DataFrame:
    """Every claim under the default reading. Each `family` keeps to `ALPHA` as a whole."""
    families = {name: statements.judge_runs(studies.design, r) for r, name in RESPONSES.items()}
    families["doubling"] = statements.judge_doubling(studies.doubling)
    families["start"] = starts.judge_starts(studies.starts)
    return _stacked(families)


def on_published_runs() -> pd.DataFrame:
    """Every claim for which the thesis prints runs, judged by the same rule."""
    families = {name: statements.judge_published(r) for r, name in RESPONSES.items()}
    return _stacked(families | {"doubling": statements.judge_doubling(thesis.table(10))})


def under_every_reading(studies: Studies, effects: pd.DataFrame) -> pd.DataFrame:
    """Every claim on the factors that small instances can test, under each reading."""
    words = {factor: claim.words for factor, claim in readings.MAIN_CLAIMS.items()}
    tables = [effects.assign(claim=effects["factor"].map(words), measure=effects["factor"])]
    groups = studies.readings.groupby(readings.CHOICES)
    for reading, own in groups:
        for response in RESPONSES:
            judged = statements.judge_runs(own, response, ALPHA / len(groups))
            others = judged[~judged["claim"].isin(words.values())]
            tables.append(others.assign(**dict(zip(readings.CHOICES, reading))))
    every = pd.concat(tables, ignore_index=True).drop(columns=["factor", "thesis", "section"])
    first = ["claim", *readings.CHOICES, "verdict", "measure"]
    return every[[*first, *every.columns.drop(first)]]


def claims_table(ours: pd.DataFrame, published: pd.DataFrame, every: pd.DataFrame) -> pd.DataFrame:
    """One row for each claim, with its three kinds of verdict kept apart."""
    table = ours.copy()
    table.insert(3, "evidence", [evidence(row) for row in ours.itertuples()])
    theirs = table["claim"].map(published.set_index("claim")["verdict"])
    table.insert(4, "on the published runs", theirs.fillna("no runs published"))
    counts = pd.crosstab(every["claim"], every["verdict"]).reindex(columns=VERDICTS, fill_value=0)
    return table.join(counts.add_prefix("readings ").astype("Int64"), on="claim")


def evidence(row: Any) -> str:
    """A verdict's deciding estimate and its interval, in words."""
    return f"{row.measure}: {row.estimate:+.2f}% ({row.low:+.2f} to {row.high:+.2f})"


def _stacked(families: dict[str, pd.DataFrame]) -> pd.DataFrame:
    tables = [table.assign(family=name) for name, table in families.items()]
    return pd.concat(tables, ignore_index=True)
