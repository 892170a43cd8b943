"""The claims of Arias Vega 2020, chapters 8 to 10, with verdicts computed from any set of runs.

A claim that names no instance holds only if it holds on every instance given. Tests are the
thesis's own: each term against `alpha`, with no allowance for how many terms there are.
"""

import textwrap
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

from elrp.check import check
from elrp.errors import require_whole
from elrp.factorial.analysis import Fit, anova
from elrp.factorial.design import THESIS_FACTORS
from elrp.factorial.runner import run_all, timed_solve
from elrp.factorial.store import fingerprint
from elrp.generate import generate
from elrp.instance import Instance
from elrp.plan import Plan

HELD, NOT_HELD, NOT_TESTABLE = "held", "not held", "not testable here"
CASES = {1: (2, 30), 2: (4, 30), 3: (2, 60)}  # Table 10: (periods, customers)

Finding = tuple[bool, str]  # whether a claim holds on one instance, and why


def plan_claims(plans: Mapping[str, tuple[Instance, Plan]]) -> pd.DataFrame:
    """What §8.1 says of the algorithm's plans, each given with its instance."""
    return _judge(
        plans,
        ("8.1", "Plans keep to the assumptions of §6.2", _feasible),
        ("8.1", "Plans fit the printed model, with one trip per vehicle and period", _one_trip),
    )


def cost_claims(studies: Mapping[str, pd.DataFrame], alpha: float = 0.05) -> pd.DataFrame:
    """The claims about FO, from each instance's runs."""
    both = partial(_found, ["TP*NG", "NG*TM"])
    return _judge(
        _fits(studies, "FO", alpha),
        ("9, 10", "A larger population (TP) lowers the cost", partial(_moves, "TP", -1)),
        ("9, 10", "More generations (NG) lower the cost", partial(_moves, "NG", -1)),
        ("9, 10", "A higher crossover rate (TC) lowers the cost", partial(_moves, "TC", -1)),
        ("9.2", "The mutation rate (TM) has no significant effect on cost", partial(_still, "TM")),
        ("9.2", "On robust, TP has the largest effect on cost", _population_leads, "robust"),
        ("9.1", "On small, TP*NG and NG*TM affect the cost", both, "small"),
        ("9.2", "On robust, no interaction affects the cost", _no_interaction, "robust"),
        ("9", "The four factors explain most of the variation in cost", _explained),
        ("9", "The residuals of cost pass a test of normality", _normal),
        ("10", "No setting is cheaper than high TP, NG and TC", partial(_best, "TP NG TC", 1)),
    )


def time_claims(
    studies: Mapping[str, pd.DataFrame], doubling: pd.DataFrame, alpha: float = 0.05
) -> pd.DataFrame:
    """The claims about TCO, from each instance's runs, and from runs laid out as Table 10."""
    periods = "Doubling the periods adds more time than doubling the customers"
    first = _judge({"Table 10's cases": doubling}, ("8.1", periods, partial(_periods, alpha)))
    rest = _judge(
        _fits(studies, "TCO", alpha),
        ("9, 10", "A larger population (TP) takes longer", partial(_moves, "TP", 1)),
        ("9, 10", "More generations (NG) take longer", partial(_moves, "NG", 1)),
        ("9", "TP*NG affects the time", partial(_found, ["TP*NG"])),
        ("9.1", "On small, NG*TM affects the time", partial(_found, ["NG*TM"]), "small"),
        ("9", "The crossover rate (TC) has no significant effect on time", partial(_still, "TC")),
        ("9.2", "The mutation rate (TM) has no significant effect on time", partial(_still, "TM")),
        ("9.2", "TP has the largest effect on time", _population_leads),
        ("10", "No setting is faster than low TP and NG", partial(_best, "TP NG", -1)),
    )
    return pd.concat([first, rest], ignore_index=True)


def untestable_claims() -> pd.DataFrame:
    """The claims on which these experiments can say nothing."""
    rows = [
        ("8.1", "The plan for small costs 713,521", "the thesis's instances are lost"),
        ("10", "The hybrid initial population saves time", "the mix is not a factor of the design"),
        ("10", "The algorithm performs very well", "the design compares it with no other method"),
    ]
    return _frame([(section, claim, NOT_TESTABLE, why) for section, claim, why in rows])


def as_text(claims: pd.DataFrame, width: int = 100) -> str:
    """The claims for a terminal, each with its evidence below it."""
    lines, indent = [f"{'verdict':<19}claim (section of the thesis)", "-" * width], " " * 19
    for row in claims.itertuples():
        head = f"{row.verdict:<19}{row.claim} (§{row.section})"
        lines += textwrap.wrap(head, width, subsequent_indent=indent)
        for part in row.evidence.split("; "):
            lines += textwrap.wrap(f"{indent}  {part}", width, subsequent_indent=indent + "    ")
    return "\n".join(lines)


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


def _fits(studies: Mapping[str, pd.DataFrame], response: str, alpha: float) -> dict[str, Fit]:
    factors = list(THESIS_FACTORS)
    return {name: anova(runs, response, factors, alpha=alpha) for name, runs in studies.items()}


def _judge(data: Mapping[str, object], *claims: tuple) -> pd.DataFrame:
    """Each claim is (section, words, test), then the instances it is about, if not all."""
    rows = []
    for section, claim, test, *only in claims:
        findings = {name: test(item) for name, item in data.items() if not only or name in only}
        verdict = HELD if all(holds for holds, _ in findings.values()) else NOT_HELD
        evidence = "; ".join(f"{name}: {why}" for name, (_, why) in findings.items())
        rows.append((section, claim, verdict if findings else NOT_TESTABLE, evidence or "no runs"))
    return _frame(rows)


def _frame(rows: list[tuple]) -> pd.DataFrame:
    return pd.DataFrame(rows, columns=["section", "claim", "verdict", "evidence"])


def _feasible(solved: tuple[Instance, Plan]) -> Finding:
    broken = check(*solved)
    return not broken, f"breaks a rule ({broken[0].rule})" if broken else "passes the checker"


def _one_trip(solved: tuple[Instance, Plan]) -> Finding:
    tours = [t for p in solved[1].periods for t in (p.truck_trips | p.van_trips).values()]
    most = max(map(len, tours), default=0)
    return most <= 1, f"most trips by one vehicle in a period, {most}"


def _p(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}"


def _effect(term: str, fit: Fit) -> str:
    effect, p = fit.effects.loc[term, ["effect", "p"]]
    return f"{term} {effect / fit.runs['observed'].mean():+.1%} ({_p(p)})"


def _moves(term: str, sign: int, fit: Fit) -> Finding:
    return term in fit.significant and sign * fit.effects.loc[term, "effect"] > 0, _effect(
        term, fit
    )


def _still(term: str, fit: Fit) -> Finding:
    return term not in fit.significant, _effect(term, fit)


def _found(terms: list[str], fit: Fit) -> Finding:
    return set(terms) <= set(fit.significant), ", ".join(_effect(term, fit) for term in terms)


def _population_leads(fit: Fit) -> Finding:
    first, second = fit.effects["effect"].abs().nlargest(2).index
    holds = first == "TP" and first in fit.significant
    return holds, f"{_effect(first, fit)}, then {_effect(second, fit)}"


def _no_interaction(fit: Fit) -> Finding:
    term = fit.effects["p"].drop(list(fit.levels)).idxmin()
    return term not in fit.significant, f"the strongest of 11 is {_effect(term, fit)}"


def _explained(fit: Fit) -> Finding:
    return fit.r2_adjusted > 0.5, f"adjusted R² {fit.r2_adjusted:.0%}"


def _normal(fit: Fit) -> Finding:
    statistic, p = fit.anderson_darling
    return p >= fit.alpha, f"Anderson–Darling {statistic:.3f} ({_p(p)})"


def _best(names: str, level: int, fit: Fit) -> Finding:
    """Whether no other combination of these factors is significantly below the advised one."""
    groups = {key: runs["observed"] for key, runs in fit.runs.groupby(names.split())}
    advised = groups.pop((level,) * len(names.split()))
    rival = min(groups.values(), key=np.mean)
    p = stats.ttest_ind(rival, advised).pvalue
    gap = rival.mean() / advised.mean() - 1
    return gap >= 0 or p >= fit.alpha, f"the best other setting is {gap:+.1%} ({_p(p)})"


def _periods(alpha: float, runs: pd.DataFrame) -> Finding:
    base, periods, customers = (runs.loc[runs["case"] == case, "TCO"] for case in CASES)
    p = stats.ttest_ind(periods, customers).pvalue
    rises = [times.mean() / base.mean() - 1 for times in (periods, customers)]
    why = f"periods {rises[0]:+.0%}, customers {rises[1]:+.0%} ({_p(p)})"
    return rises[0] > rises[1] and p < alpha, why
