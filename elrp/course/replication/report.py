"""The replication report: its evidence, its tables, their provenance, and report.html."""

import json
import platform
import subprocess
import textwrap
from base64 import b64encode
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from importlib.metadata import distribution, version
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd

from elrp import thesis
from elrp.course.outputs import Outputs
from elrp.course.processes import receive
from elrp.course.replication import claims, runs, sensitivity
from elrp.course.replication.claims import SUPPOSED
from elrp.course.replication.runs import (
    DEFAULT_READING,
    OPEN_READINGS,
    STORED,
    run_doubling,
    study_instance,
)
from elrp.course.replication.verdicts import (
    CONTRADICTED,
    HELD,
    INCONCLUSIVE,
    over_instances,
    plot_specification,
)
from elrp.factorial.analysis import anova
from elrp.factorial.design import THESIS_FACTORS
from elrp.factorial.store import RECORD, fingerprint
from elrp.files.disk import COURSE
from elrp.ga.substrings import from_substrings
from elrp.plan import Plan
from elrp.solve import solve
from elrp.views.style import png, use_style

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
        claims.run_starts(INSTANCES, replicates, seed, **where("starts")),
        sensitivity.run_from_shared_starts(INSTANCES, seed, **where("scatter")),
        runs.run_every_reading(seed, **where("readings")) if full else runs.stored_runs(),
    )


def on_our_runs(studies: Studies) -> pd.DataFrame:
    """Every claim under the default reading. Each `family` keeps to `ALPHA` as a whole."""
    families = {name: claims.judge_runs(studies.design, r) for r, name in RESPONSES.items()}
    families["doubling"] = claims.judge_doubling(studies.doubling)
    families["start"] = claims.judge_starts(studies.starts)
    return _stacked(families)


def on_published_runs() -> pd.DataFrame:
    """Every claim for which the thesis prints runs, judged by the same rule."""
    families = {name: claims.judge_published(r) for r, name in RESPONSES.items()}
    return _stacked(families | {"doubling": claims.judge_doubling(thesis.table(10))})


def under_every_reading(studies: Studies, effects: pd.DataFrame) -> pd.DataFrame:
    """Every claim on the factors that small instances can test, under each reading."""
    words = {factor: claim.words for factor, claim in sensitivity.MAIN_CLAIMS.items()}
    tables = [effects.assign(claim=effects["factor"].map(words), measure=effects["factor"])]
    groups = studies.readings.groupby(sensitivity.CHOICES)
    for reading, own in groups:
        for response in RESPONSES:
            judged = claims.judge_runs(own, response, ALPHA / len(groups))
            others = judged[~judged["claim"].isin(words.values())]
            tables.append(others.assign(**dict(zip(sensitivity.CHOICES, reading))))
    every = pd.concat(tables, ignore_index=True).drop(columns=["factor", "thesis", "section"])
    first = ["claim", *sensitivity.CHOICES, "verdict", "measure"]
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


FACTORS = claims.FACTORS
TABLES = {"small": (12, 13, 14), "robust": (15, 16, 17)}  # runs, summary, analysis of variance


def plans(seed: int) -> pd.DataFrame:
    """Tables 4 to 9, beside one default run on our first small instance."""
    theirs = from_substrings(thesis.stand_in(), thesis.substrings())
    ours = solve(study_instance("small", 1, seed), "ga", seed=seed, progress=False).plan
    both = pd.DataFrame({"thesis": _shape(theirs), "ours": _shape(ours)})
    return both.rename_axis("in the plan").reset_index()


def doubling(runs: pd.DataFrame) -> pd.DataFrame:
    """Table 10: the mean time of each case, and its ratio to the first."""
    columns: dict[str, pd.Series] = {}
    for source, own in (("thesis", thesis.table(10)), ("ours", runs)):
        means = own.groupby(["case", "periods", "customers"])["TCO"].mean()
        columns |= {f"seconds, {source}": means, f"ratio, {source}": means / means.iloc[0]}
    return pd.DataFrame(columns).reset_index()


def settings(runs: pd.DataFrame, size: str) -> pd.DataFrame:
    """Table 12 or 15: each setting's mean, in per cent of the mean of all 16."""
    theirs = thesis.table(TABLES[size][0]).assign(size=size, instance=1)
    columns = {
        f"{name}, {source}": claims.setting_means(own, response).mean()
        for response, name in RESPONSES.items()
        for source, own in (("thesis", theirs), ("ours", runs[runs["size"] == size]))
    }
    table = pd.DataFrame(columns).reset_index()
    for factor, (low, high) in THESIS_FACTORS.items():
        table[factor] = table[factor].map({-1: low, 1: high})
    return table


def summaries(runs: pd.DataFrame) -> pd.DataFrame:
    """Tables 13 and 16, beside studies of the same size: two replicates on each instance."""
    rows = []
    for size, (number, summary, _) in TABLES.items():
        printed, mean = thesis.table(summary).iloc[0], thesis.table(number)["FO"].mean()
        again = claims.published_fits()[size]
        pairs = runs[(runs["size"] == size) & (runs["replicate"] <= 2)].groupby("instance")
        fits = [(anova(own, "FO", FACTORS), own["FO"].mean()) for _, own in pairs]
        names = ("S, % of the mean", "R², %", "adjusted R², %", "predicted R², %")
        for key, name in zip(printed.index, names):
            ours = pd.Series([100 * getattr(f, key) / (m if key == "s" else 1) for f, m in fits])
            scale = 100 / (mean if key == "s" else 1)
            rows.append(
                {"size": size, "measure": name, "printed": scale * printed[key]}
                | {"recomputed": scale * getattr(again, key), "ours, median": ours.median()}
                | {"ours, least": ours.min(), "ours, greatest": ours.max()}
            )
    return pd.DataFrame(rows)


def terms(runs: pd.DataFrame, size: str) -> pd.DataFrame:
    """Table 14 or 17, with each term's effect on cost. Our intervals allow for the 15 terms."""
    printed, fit = thesis.table(TABLES[size][2]), claims.published_fits()[size]
    means, rows = claims.setting_means(runs[runs["size"] == size]).to_numpy(), []
    for term in fit.effects.index:
        weights = claims.effect_weights(term)
        ours = over_instances(means @ weights)
        low, high = ours.interval(ALPHA / len(fit.effects))
        rows.append(
            {"term": term, "F, printed": printed["f"][term], "F, recomputed": fit.table["f"][term]}
            | {"p, printed": printed["p"][term]}
            | {"effect, thesis": claims.within_study(fit, weights).value}
            | {"effect, ours": ours.value, "low": low, "high": high}
        )
    return pd.DataFrame(rows)


def replicates() -> pd.DataFrame:
    """In how many settings of Tables 12 and 15 the second replicate costs more."""
    rows = []
    for number, *_ in TABLES.values():
        costs = thesis.table(number).pivot(index=FACTORS, columns="replicate", values="FO")
        rows.append((number, int((costs[2] > costs[1]).sum()), len(costs)))
    return pd.DataFrame(rows, columns=["table", "second replicate dearer", "settings"])


def _shape(plan: Plan) -> dict[str, int]:
    vans = [trips for period in plan.periods for trips in period.van_trips.values()]
    trucks = [trips for period in plan.periods for trips in period.truck_trips.values()]
    return {
        "open depots": len(plan.trucks),
        "open centres": len(plan.vans),
        "truck trips": sum(map(len, trucks)),
        "van trips": sum(map(len, vans)),
        "most trips by one vehicle in a period": max(map(len, vans + trucks)),
    }


def record(studies: Studies, parameters: Mapping[str, Any]) -> pd.DataFrame:
    """The code, the options and the versions, as rows of an item and its value."""
    every = studies.readings
    rows = {
        "command": command(parameters),
        "code": code(),
        "seed": studies.seed,
        "instances of each size": INSTANCES,
        "replicates": studies.replicates,
        "runs of the design": len(studies.design),
        "level of each family of claims": ALPHA,
        "supposed effect of the hybrid start": " and ".join(
            f"{change:g}% in {measure}" for measure, change in SUPPOSED.items()
        ),
        "default reading": ", ".join(f'{k}="{v}"' for k, v in DEFAULT_READING.items()),
        "every reading: runs": len(every),
        "every reading: instances": every["instance"].nunique(),
        "every reading: replicates": every["replicate"].nunique(),
        "every reading: seed": studies.readings_seed,
        "every reading: source": "made by this command" if studies.full else _stored_with(),
        "Python": platform.python_version(),
    }
    rows |= {name: version(name) for name in ("numpy", "scipy", "statsmodels")}
    return pd.DataFrame(rows.items(), columns=["item", "value"])


def command(parameters: Mapping[str, Any]) -> str:
    """Where the runs are made changes no cost, so the cores and the cluster are left out."""
    words = ["elrp reproduce", f"--seed {parameters.get('seed', 1)}"]
    if "replicates" in parameters:
        words.append(f"--replicates {parameters['replicates']}")
    if parameters.get("full"):
        words.append("--full")
    return " ".join(words)


def code() -> str:
    """The version, and the commit if this is a clone or was installed from one."""
    release = f"elrp {version('elrp')}"
    if (COURSE / ".git").exists():  # not just any repository that the package happens to lie in
        with suppress(OSError, subprocess.CalledProcessError):
            changed = _git("status", "--porcelain", "--", "elrp", "instances")
            edits = ", with uncommitted changes" if changed else ""
            return f"{release}, commit {_git('rev-parse', 'HEAD')}{edits}"
    origin = json.loads(distribution("elrp").read_text("direct_url.json") or "{}")
    commit = origin.get("vcs_info", {}).get("commit_id")
    return f"{release}, commit {commit}" if commit else release


def fingerprints(studies: Studies) -> pd.DataFrame:
    """The SHA-256 of each instance on which the design ran."""
    used = {
        (size, number, seed, arcs)
        for runs, seed in (
            (studies.design, studies.seed),
            (studies.readings, studies.readings_seed),
        )
        for size, number, arcs in runs[["size", "instance", "arcs"]].drop_duplicates().to_numpy()
    }
    rows = [(*key, fingerprint(study_instance(*key))) for key in sorted(used)]
    return pd.DataFrame(rows, columns=["size", "instance", "seed", "arcs", "fingerprint"])


def _git(*arguments: str) -> str:
    done = subprocess.run(["git", *arguments], cwd=COURSE, capture_output=True, check=True)
    return done.stdout.decode().strip()


def _stored_with() -> str:
    packages = json.loads((STORED / RECORD).read_text(encoding="utf-8"))["versions"][-1]["packages"]
    return "stored runs, made with Python {python} and numpy {numpy}".format(**packages)


def write_report(folder: str, parameters: Mapping[str, Any]) -> None:
    """The template computes nothing but counts: it shows the tables that are written beside it."""
    keep = Outputs(folder)
    studies = gather(keep, parameters)
    tables = _tables(studies, parameters)
    for name, table in tables.items():
        keep.table(_file(name), table, index=False)
    keep.file("claims.txt", _as_text(tables["claims"], studies))

    use_style()
    curves = {f: plot_specification(tables["effects"], f) for f in claims.FACTORS}
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
    )
    page = templates.get_template("report.html").render(
        tables=tables,
        full=studies.full,
        facts=dict(tables["provenance"].to_numpy()),
        margins=claims.MARGINS,
        open_readings=OPEN_READINGS,
        curves={factor: b64encode(png(curve)).decode() for factor, curve in curves.items()},
        file=_file,
        shown=_shown,
    )
    keep.file("report.html", page)


def _tables(studies: Studies, parameters: Mapping[str, Any]) -> dict[str, pd.DataFrame]:
    effects = sensitivity.effects_by_reading(studies.readings)
    published = on_published_runs()
    every = under_every_reading(studies, effects)
    tables = {
        "claims": claims_table(on_our_runs(studies), published, every),
        "published": published,
        "every_reading": every,
        "effects": effects,
        "conclusions": sensitivity.conclusions(effects),
        "sway": sensitivity.sway_of_choices(studies.readings),
        "errors": sensitivity.errors_by_reading(studies.readings),
        "scatter": sensitivity.sources(studies.scatter),
        "plans": plans(studies.seed),
        "doubling": doubling(studies.doubling),
        "summaries": summaries(studies.design),
        "replicates": replicates(),
        "provenance": record(studies, parameters),
        "fingerprints": fingerprints(studies),
    }
    for size in TABLES:
        tables[f"settings_{size}"] = settings(studies.design, size)
        tables[f"terms_{size}"] = terms(studies.design, size)
    for name in ("design", "doubling", "starts", "scatter", "readings"):
        tables[f"runs_{name}"] = getattr(studies, name)
    return tables


def _file(name: str) -> str:
    return name if name == "claims" else f"report_{name}"


def _shown(value: Any, column: str) -> str:
    if not isinstance(value, float):
        return str(value)
    if column in claims.FACTORS:
        return f"{value:g}"
    digits = 3 if column.startswith(("p,", "seconds, ours")) else 2
    return f"{value:,.{digits}f}".replace("-", "−")


def _as_text(claims: pd.DataFrame, studies: Studies) -> str:
    lines = [
        f"The thesis's claims over {INSTANCES} synthetic instances of each size: "
        f"{studies.replicates} replicates, seed {studies.seed}.",
        "This is our default reading; report.html has the others. Estimates are % of the mean.",
        "Inconclusive is no refutation. Verdicts on time depend on the clock.",
        "",
    ]
    for row in claims.itertuples():
        head, indent = f"{row.verdict:<14}{row.claim} (§{row.section})", " " * 14
        lines += textwrap.wrap(head, 100, subsequent_indent=indent)
        lines.append(f"{indent}  {row.evidence}, power {row.power:.0%}")
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    write_report(".", receive())
