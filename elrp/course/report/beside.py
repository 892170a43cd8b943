"""The thesis's tables beside ours. Its costs cannot be compared, so shares of the mean are."""

import pandas as pd

from elrp.course import thesis
from elrp.course.replication import statements
from elrp.course.replication.runs import study_instance
from elrp.course.replication.verdicts import over_instances
from elrp.course.report.evidence import ALPHA, RESPONSES
from elrp.course.substrings import from_substrings
from elrp.factorial.analysis import anova
from elrp.factorial.design import THESIS_FACTORS
from elrp.plan import Plan
from elrp.solve import solve

FACTORS = statements.FACTORS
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
        f"{name}, {source}": statements.setting_means(own, response).mean()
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
        again = statements.published_fits()[size]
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
    printed, fit = thesis.table(TABLES[size][2]), statements.published_fits()[size]
    means, rows = statements.setting_means(runs[runs["size"] == size]).to_numpy(), []
    for term in fit.effects.index:
        weights = statements.effect_weights(term)
        ours = over_instances(means @ weights)
        low, high = ours.interval(ALPHA / len(fit.effects))
        rows.append(
            {"term": term, "F, printed": printed["f"][term], "F, recomputed": fit.table["f"][term]}
            | {"p, printed": printed["p"][term]}
            | {"effect, thesis": statements.within_study(fit, weights).value}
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
