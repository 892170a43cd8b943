"""The thesis's claims by the thesis's own tests: on one instance at a time, held or not held.

These are views of `replication.statements`. They test each term against `alpha` with no allowance
for the number of terms, and take a test without a finding for "no effect". So "not held" is no
refutation: for verdicts that bear weight, use `judge_runs` and `judge_published` there.
"""

import textwrap
from collections.abc import Mapping
from functools import partial

import pandas as pd

from elrp.check import check
from elrp.course.replication import claims as statements
from elrp.course.replication import verdicts
from elrp.course.replication.runs import CASES, doubling_instances, doubling_study  # noqa: F401
from elrp.factorial.analysis import Fit, anova
from elrp.instance import Instance
from elrp.plan import Plan

HELD, NOT_HELD, NOT_TESTABLE = "held", "not held", "not testable here"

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
    *others, advice = _as_tests("FO")
    explained = ("9", "The four factors explain most of the variation in cost", _explained)
    normal = ("9", "The residuals of cost pass a test of normality", _normal)
    return _judge(_fits(studies, "FO", alpha), *others, explained, normal, advice)


def time_claims(
    studies: Mapping[str, pd.DataFrame], doubling: pd.DataFrame, alpha: float = 0.05
) -> pd.DataFrame:
    """The claims about TCO, from each instance's runs, and from runs laid out as Table 10."""
    periods = ("8.1", statements.PERIODS, partial(_periods, alpha))
    first = _judge({"Table 10's cases": doubling}, periods)
    rest = _judge(_fits(studies, "TCO", alpha), *_as_tests("TCO"))
    return pd.concat([first, rest], ignore_index=True)


def untestable_claims() -> pd.DataFrame:
    """The claims on which the 2⁴ design can say nothing. `replication.starts` tests the second."""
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


def _fits(studies: Mapping[str, pd.DataFrame], response: str, alpha: float) -> dict[str, Fit]:
    factors = statements.FACTORS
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


def _as_tests(response: str) -> list[tuple]:
    return [
        (claim.section, claim.words, partial(_passes, claim), *filter(None, [claim.size]))
        for claim in statements.CLAIMS[response]
    ]


def _passes(claim: statements.Claim, fit: Fit) -> Finding:
    findings = []
    for name, expects, weights in claim.contrasts:
        estimate = statements.within_study(fit, weights)
        is_ranking = name.startswith("TP ") and expects != verdicts.NOT_NEGATIVE  # read off a chart
        low, high = (estimate.value,) * 2 if is_ranking else estimate.interval(fit.alpha)
        word = verdicts.verdict(expects, low, high, margin=0)
        claims_nothing = expects in (verdicts.NEGLIGIBLE, verdicts.NOT_NEGATIVE)
        holds = word != verdicts.CONTRADICTED if claims_nothing else word == verdicts.HELD
        findings.append((holds, f"{name} {estimate.value:+.1f}% ({_p(estimate.p)})"))
    failed = [why for holds, why in findings if not holds]
    return not failed, ", ".join(failed or [why for _, why in findings[:2]])


def _explained(fit: Fit) -> Finding:
    return fit.r2_adjusted > 0.5, f"adjusted R² {fit.r2_adjusted:.0%}"


def _normal(fit: Fit) -> Finding:
    statistic, p = fit.anderson_darling
    return p >= fit.alpha, f"Anderson–Darling {statistic:.3f} ({_p(p)})"


def _periods(alpha: float, runs: pd.DataFrame) -> Finding:
    gap, means = statements.periods_less_customers(runs), runs.groupby("case")["TCO"].mean()
    _, periods, customers = means / means[1] - 1
    why = f"periods {periods:+.0%}, customers {customers:+.0%} ({_p(gap.p)})"
    return gap.interval(alpha)[0] > 0, why
