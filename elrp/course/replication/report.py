"""The replication report: report.html, a CSV file for each of its tables, and claims.txt.

The tables are of three kinds: the verdicts, the thesis's tables beside ours, and the provenance.
The CSV files are the same in every language; the page and claims.txt follow the one in use.
"""

import json
import platform
import subprocess
import textwrap
from collections.abc import Mapping
from contextlib import suppress
from importlib.metadata import distribution, version
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
from markupsafe import Markup

from elrp import thesis
from elrp.course.outputs import Outputs
from elrp.course.replication import claims, runs, sensitivity, verdicts
from elrp.course.replication.runs import FACTORS
from elrp.factorial.analysis import anova
from elrp.factorial.design import THESIS_FACTORS
from elrp.factorial.store import RECORD, fingerprint
from elrp.files.disk import COURSE
from elrp.ga.substrings import from_substrings
from elrp.language import all_of, current_language, in_language, localised, tr, tr_noop, tr_plural
from elrp.plan import Plan
from elrp.solve import solve
from elrp.views.style import png_base64, use_style

# The defaults of the lessons, whose runs are used again.
DEFAULTS: dict[str, Any] = {"seed": 1, "instances": 8, "replicates": 4, "full": False}
RESPONSES = {"FO": "cost", "TCO": "time"}
# The numbers of the tables of runs, of the summary and of the ANOVA.
THESIS_TABLES = {tr_noop("small"): (12, 13, 14), tr_noop("robust"): (15, 16, 17)}

Tables = dict[str, pd.DataFrame]


def write_report(folder: str, parameters: Mapping[str, Any]) -> None:
    """Write the report. It uses the runs that the lessons left in the folder, and makes the rest.

    The template computes nothing but counts: it shows the tables that are written beside it.
    """
    keep = Outputs(folder)
    options = {**DEFAULTS, **parameters}
    studies = _run_studies(keep, options)
    with in_language("en"):
        tables = _verdict_tables(studies) | _tables_beside_the_thesis(studies, options["seed"])
        tables["provenance"] = _provenance(studies, parameters)
    tables["fingerprints"] = _fingerprints(studies, options)
    tables |= {f"runs_{name}": table for name, table in studies.items()}
    for name, table in tables.items():
        keep.table(_file_name(name), table, index=False)
    keep.file("claims.txt", _as_text(tables["claims"], options))
    tables["provenance"] = _provenance(studies, parameters)  # now in the page's language
    keep.file("report.html", _page(tables, options["full"]))


def _page(tables: Tables, full: bool) -> str:
    use_style()
    curves = {factor: verdicts.plot_specification(tables["effects"], factor) for factor in FACTORS}
    source = Path(__file__).with_suffix(".html").read_text(encoding="utf-8")
    return jinja2.Template(source, autoescape=True, undefined=jinja2.StrictUndefined).render(
        tables=tables,
        full=full,
        facts=dict(tables["provenance"].to_numpy()),
        margins=claims.MARGINS,
        open_readings=runs.OPEN_READINGS,
        curves={factor: png_base64(curve) for factor, curve in curves.items()},
        file=_file_name,
        shown=_shown,
        for_display=verdicts.for_display,
        language=current_language(),
        tr=_translated_markup,
        tr_plural=tr_plural,
        all_of=all_of,
    )


def _translated_markup(message: str, /, **gaps: Any) -> Markup:
    """The template's `tr`: a message may hold tags, and the text in its gaps is escaped."""
    return Markup(tr(message)).format(**{name: localised(value) for name, value in gaps.items()})


def _run_studies(keep: Outputs, options: dict[str, Any]) -> Tables:
    """Every table of runs. Those of the readings ship with the package, unless `full`."""
    instances, replicates, seed = (options[key] for key in ("instances", "replicates", "seed"))

    def where(name: str) -> dict[str, Any]:
        cores = {key: options.get(key) for key in ("jobs", "scheduler")}
        return {"folder": keep.runs(name, seed), **cores}

    full = options["full"]
    readings = runs.run_every_reading(seed, **where("readings")) if full else runs.stored_runs()
    return {
        "design": runs.run_design(instances, replicates, seed, **where("design")),
        "doubling": runs.run_doubling(instances, replicates, seed, keep.runs("doubling", seed)),
        "starts": claims.run_starts(instances, replicates, seed, **where("starts")),
        "scatter": sensitivity.run_from_shared_starts(instances, seed, **where("scatter")),
        "readings": readings,
    }


def _verdict_tables(studies: Tables) -> Tables:
    """The verdicts on our runs, on the published runs, and under every reading."""
    ours = {name: claims.judge_runs(studies["design"], key) for key, name in RESPONSES.items()}
    ours["doubling"] = claims.judge_doubling(studies["doubling"])
    ours["start"] = claims.judge_starts(studies["starts"])
    theirs = {name: claims.judge_published(key) for key, name in RESPONSES.items()}
    theirs["doubling"] = claims.judge_doubling(thesis.table(10))
    published = _stack_families(theirs)
    effects = sensitivity.effects_by_reading(studies["readings"])
    every = _under_every_reading(studies["readings"], effects)
    return {
        "claims": _claims_table(_stack_families(ours), published, every),
        "published": published,
        "every_reading": every,
        "effects": effects,
        "conclusions": sensitivity.conclusions(effects),
        "sway": sensitivity.sway_of_choices(studies["readings"]),
        "errors": sensitivity.errors_by_reading(studies["readings"]),
        "scatter": sensitivity.sources(studies["scatter"]),
    }


def _stack_families(families: Tables) -> pd.DataFrame:
    """One table of claims, in which each `family` keeps to the significance level as a whole."""
    tables = [table.assign(family=name) for name, table in families.items()]
    return pd.concat(tables, ignore_index=True)


def _under_every_reading(readings: pd.DataFrame, effects: pd.DataFrame) -> pd.DataFrame:
    """Every claim on the factors that small instances can test, under each reading."""
    words = {factor: claim.words for factor, claim in sensitivity.MAIN_CLAIMS.items()}
    tables = [effects.assign(claim=effects["factor"].map(words), measure=effects["factor"])]
    groups = readings.groupby(sensitivity.CHOICES)
    for reading, own in groups:
        for response in RESPONSES:
            judged = claims.judge_runs(own, response, verdicts.ALPHA / len(groups))
            others = judged[~judged["claim"].isin(words.values())]
            tables.append(others.assign(**dict(zip(sensitivity.CHOICES, reading))))
    every = pd.concat(tables, ignore_index=True).drop(columns=["factor", "thesis", "section"])
    first = ["claim", *sensitivity.CHOICES, "verdict", "measure"]
    return every[[*first, *every.columns.drop(first)]]


def _claims_table(ours: pd.DataFrame, published: pd.DataFrame, every: pd.DataFrame) -> pd.DataFrame:
    """One row for each claim, with its three kinds of verdict kept apart."""
    ours.insert(3, "evidence", verdicts.evidence(ours, digits=2))
    theirs = ours["claim"].map(published.set_index("claim")["verdict"])
    ours.insert(4, "on the published runs", theirs.fillna("no runs published"))
    words = [verdicts.HELD, verdicts.CONTRADICTED, verdicts.INCONCLUSIVE]
    counts = pd.crosstab(every["claim"], every["verdict"]).reindex(columns=words, fill_value=0)
    return ours.join(counts.add_prefix("readings ").astype("Int64"), on="claim")


def _tables_beside_the_thesis(studies: Tables, seed: int) -> Tables:
    tables = {
        "plans": _compare_plans(seed),
        "doubling": _compare_doubling(studies["doubling"]),
        "summaries": _compare_summaries(studies["design"]),
        "replicates": _order_of_replicates(),
    }
    for size, own in studies["design"].groupby("size"):
        tables[f"settings_{size}"] = _compare_settings(own, size)
        tables[f"terms_{size}"] = _compare_terms(own, size)
    return tables


def _compare_plans(seed: int) -> pd.DataFrame:
    """Tables 4 to 9, beside one default run on our first small instance."""
    theirs = from_substrings(thesis.stand_in(), thesis.substrings())
    ours = solve(runs.study_instance("small", 1, seed), "ga", seed=seed, progress=False).plan
    both = {tr_noop("thesis"): _plan_counts(theirs), tr_noop("ours"): _plan_counts(ours)}
    return pd.DataFrame(both).rename_axis(tr_noop("in the plan")).reset_index()


def _plan_counts(plan: Plan) -> dict[str, int]:
    vans = [len(trips) for period in plan.periods for trips in period.van_trips.values()]
    trucks = [len(trips) for period in plan.periods for trips in period.truck_trips.values()]
    return {
        tr_noop("open depots"): len(plan.trucks),
        tr_noop("open centres"): len(plan.vans),
        tr_noop("truck trips"): sum(trucks),
        tr_noop("van trips"): sum(vans),
        tr_noop("most trips by one vehicle in a period"): max(vans + trucks),
    }


def _compare_doubling(ours: pd.DataFrame) -> pd.DataFrame:
    """Table 10: the mean time of each case, and its ratio to the first."""
    columns: dict[str, pd.Series] = {}
    for own, seconds, ratio in (
        (thesis.table(10), tr_noop("seconds, thesis"), tr_noop("ratio, thesis")),
        (ours, tr_noop("seconds, ours"), tr_noop("ratio, ours")),
    ):
        cases = own.groupby([tr_noop("case"), tr_noop("periods"), tr_noop("customers")])
        means = cases["TCO"].mean()
        columns |= {seconds: means, ratio: means / means.iloc[0]}
    return pd.DataFrame(columns).reset_index()


def _compare_settings(ours: pd.DataFrame, size: str) -> pd.DataFrame:
    """Table 12 or 15: each setting's mean, in per cent of the mean of all 16."""
    theirs = thesis.table(THESIS_TABLES[size][0]).assign(size=size, instance=1)
    columns = {
        tr_noop("cost, thesis"): claims.setting_means(theirs, "FO").mean(),
        tr_noop("cost, ours"): claims.setting_means(ours, "FO").mean(),
        tr_noop("time, thesis"): claims.setting_means(theirs, "TCO").mean(),
        tr_noop("time, ours"): claims.setting_means(ours, "TCO").mean(),
    }
    table = pd.DataFrame(columns).reset_index()
    for factor, (low, high) in THESIS_FACTORS.items():
        table[factor] = table[factor].map({-1: low, 1: high})
    return table


def _compare_summaries(design: pd.DataFrame) -> pd.DataFrame:
    """Tables 13 and 16, beside studies of the same size: two replicates on each instance."""
    names = [tr_noop("S, % of the mean"), "R², %"]
    names += [tr_noop("adjusted R², %"), tr_noop("predicted R², %")]
    rows = []
    for size, (number, summary, _) in THESIS_TABLES.items():
        pairs = design[(design["size"] == size) & (design["replicate"] <= 2)].groupby("instance")
        fits = [anova(own, "FO", FACTORS) for _, own in pairs]
        for name, (key, printed) in zip(names, thesis.table(summary).iloc[0].items()):
            ours = pd.Series([100 * getattr(fit, key) for fit in fits])
            if key == "s":
                ours /= [own["FO"].mean() for _, own in pairs]
            scale = 100 / thesis.table(number)["FO"].mean() if key == "s" else 100
            theirs = [scale * printed, scale * getattr(claims.published_fits()[size], key)]
            rows.append([size, name, *theirs, ours.median(), ours.min(), ours.max()])
    columns = [tr_noop("size"), tr_noop("measure"), tr_noop("printed"), tr_noop("recomputed")]
    columns += [tr_noop("ours, median"), tr_noop("ours, least"), tr_noop("ours, greatest")]
    return pd.DataFrame(rows, columns=columns)


def _compare_terms(ours: pd.DataFrame, size: str) -> pd.DataFrame:
    """Table 14 or 17, with each term's effect on cost. Our intervals allow for the 15 terms."""
    printed = thesis.table(THESIS_TABLES[size][2])
    fit = claims.published_fits()[size]
    means = claims.setting_means(ours).to_numpy()
    rows = []
    for term in fit.effects.index:
        weights = claims.effect_weights(term)
        effect = verdicts.over_instances(means @ weights)
        low, high = effect.interval(verdicts.ALPHA / len(fit.effects))
        tests = [printed["f"][term], fit.table["f"][term], printed["p"][term]]
        theirs = claims.within_study(fit, weights)
        rows.append([term, *tests, theirs.value, effect.value, low, high])
    columns = [tr_noop("F, printed"), tr_noop("F, recomputed"), tr_noop("p, printed")]
    columns += [tr_noop("effect, thesis"), tr_noop("effect, ours"), *sensitivity.ENDS]
    return pd.DataFrame(rows, columns=[tr_noop("term"), *columns])


def _order_of_replicates() -> pd.DataFrame:
    """In how many settings of Tables 12 and 15 the second replicate costs more."""
    rows = []
    for number, *_ in THESIS_TABLES.values():
        costs = thesis.table(number).pivot(index=FACTORS, columns="replicate", values="FO")
        rows.append((number, int((costs[2] > costs[1]).sum()), len(costs)))
    columns = [tr_noop("table"), tr_noop("second replicate dearer"), tr_noop("all settings")]
    return pd.DataFrame(rows, columns=columns)


def _provenance(studies: Tables, parameters: Mapping[str, Any]) -> pd.DataFrame:
    """The code, options and versions. The items are keys, and the values follow the language."""
    options = {**DEFAULTS, **parameters}
    full = options["full"]
    readings = studies["readings"]
    supposed = tr("{cost:g}% in cost and {seconds:g}% in seconds", **claims.START_EFFECTS)
    default = ", ".join(f'{option}="{value}"' for option, value in runs.DEFAULT_READING.items())
    facts = {
        tr_noop("command"): _command(parameters),
        tr_noop("code"): _code_version(),
        tr_noop("seed"): options["seed"],
        tr_noop("instances of each size"): options["instances"],
        tr_noop("replicates"): options["replicates"],
        tr_noop("runs of the design"): len(studies["design"]),
        tr_noop("level of each family of claims"): verdicts.ALPHA,
        tr_noop("supposed effect of the hybrid start"): supposed,
        tr_noop("default reading"): default,
        tr_noop("every reading: runs"): len(readings),
        tr_noop("every reading: instances"): readings["instance"].nunique(),
        tr_noop("every reading: replicates"): readings["replicate"].nunique(),
        tr_noop("every reading: seed"): options["seed"] if full else 1,
        tr_noop("every reading: source"): tr("made by this command") if full else _stored_with(),
        "Python": platform.python_version(),
    }
    facts |= {name: version(name) for name in ("numpy", "scipy", "statsmodels")}
    return pd.DataFrame(facts.items(), columns=[tr_noop("item"), tr_noop("value")])


def _fingerprints(studies: Tables, options: dict[str, Any]) -> pd.DataFrame:
    """The SHA-256 of each instance on which the design ran."""
    readings = studies["readings"].assign(seed=options["seed"] if options["full"] else 1)
    keys = ["size", tr_noop("instance"), "seed", "arcs"]
    every_run = pd.concat([studies["design"].assign(seed=options["seed"]), readings])
    used = every_run[keys].drop_duplicates().sort_values(keys)
    instances = [runs.study_instance(*key) for key in used.to_numpy()]
    used[tr_noop("fingerprint")] = [fingerprint(instance) for instance in instances]
    return used


def _command(parameters: Mapping[str, Any]) -> str:
    """The command that was given, less the cores and the cluster, which change no cost."""
    words = ["elrp reproduce", f"--seed {parameters.get('seed', 1)}"]
    if "replicates" in parameters:
        words.append(f"--replicates {parameters['replicates']}")
    if parameters.get("full"):
        words.append("--full")
    if current_language() != "en":
        words.append(f"--lang {current_language()}")
    return " ".join(words)


def _code_version() -> str:
    """The version, and the commit if this is a clone or was installed from one."""
    release = f"elrp {version('elrp')}"
    if (COURSE / ".git").exists():  # not just any repository that the package happens to lie in
        with suppress(OSError, subprocess.CalledProcessError):
            code = f"{release}, commit {_git('rev-parse', 'HEAD')}"
            changed = _git("status", "--porcelain", "--", "elrp", "instances")
            return tr("{code}, with uncommitted changes", code=code) if changed else code
    origin = json.loads(distribution("elrp").read_text("direct_url.json") or "{}")
    commit = origin.get("vcs_info", {}).get("commit_id")
    return f"{release}, commit {commit}" if commit else release


def _git(*arguments: str) -> str:
    done = subprocess.run(["git", *arguments], cwd=COURSE, capture_output=True, check=True)
    return done.stdout.decode().strip()


def _stored_with() -> str:
    record = json.loads((runs.STORED / RECORD).read_text(encoding="utf-8"))
    packages = record["versions"][-1]["packages"]
    return tr("stored runs, made with Python {python} and numpy {numpy}", **packages)


def _file_name(table: str) -> str:
    return table if table == "claims" else f"report_{table}"


def _shown(value: Any, column: str = "") -> str:
    """A cell as the page shows it. `column` is a key, and not a translated heading."""
    if not isinstance(value, float):
        return str(value)
    if column in FACTORS:
        return f"{localised(value):g}"
    digits = 3 if column.startswith(("p,", "seconds, ours")) else 2
    return f"{localised(value):,.{digits}f}".replace("-", "−")


def _as_text(table: pd.DataFrame, options: dict[str, Any]) -> str:
    """The table of claims for a terminal."""
    heading = tr(
        "The thesis's claims over {instances} synthetic instances of each size: "
        "{replicates} replicates, seed {seed}.\n"
        "This is our default reading; report.html has the others. Estimates are % of the mean.\n"
        "Inconclusive is no refutation. Verdicts on time depend on the clock.",
        **options,
    )
    lines = [heading, ""]
    indent = " " * (2 + max(len(tr(word)) for word in verdicts.LOOKS))
    for row, evidence in zip(table.itertuples(), verdicts.evidence(table, digits=2)):
        head = tr(row.verdict).ljust(len(indent)) + tr(row.claim) + f" (§{row.section})"
        lines += textwrap.wrap(head, 100, subsequent_indent=indent)
        power = tr("power {power:.0%}", power=row.power)
        lines += textwrap.wrap(
            f"{indent}  {evidence}, {power}", 100, subsequent_indent=indent + "  "
        )
    return "\n".join(lines) + "\n"
