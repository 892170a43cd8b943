"""The thesis's claims by the thesis's own tests, for notebook 09 of the first release.

Each term is tested against `alpha` on one instance at a time, with no allowance for the number of
terms, and a test without a finding is taken for "no effect". So "not held" is no refutation: the
verdicts that bear weight are those of `elrp.course.replication.claims`.
"""

import textwrap
from collections.abc import Mapping
from functools import partial

import pandas as pd
from scipy import stats

from elrp.check import check
from elrp.course.replication import claims, verdicts
from elrp.course.replication.runs import FACTORS, doubling_instances, doubling_study  # noqa: F401
from elrp.factorial.analysis import Fit, anova
from elrp.instance import Instance
from elrp.plan import Plan

HELD = "held"
NOT_HELD = "not held"
NOT_TESTABLE = "not testable here"
COLUMNS = ["section", "claim", "verdict", "evidence"]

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
    periods = ("8.1", claims.DOUBLING_CLAIM, partial(_periods, alpha))
    first = _judge({"Table 10's cases": doubling}, periods)
    rest = _judge(_fits(studies, "TCO", alpha), *_as_tests("TCO"))
    return pd.concat([first, rest], ignore_index=True)


def untestable_claims() -> pd.DataFrame:
    """The claims on which the 2⁴ design can say nothing."""
    rows = [
        ("8.1", "The plan for small costs 713,521", "the thesis's instances are lost"),
        ("10", "The hybrid initial population saves time", "the mix is not a factor of the design"),
        ("10", "The algorithm performs very well", "the design compares it with no other method"),
    ]
    return pd.DataFrame([(*claim, NOT_TESTABLE, why) for *claim, why in rows], columns=COLUMNS)


def as_text(table: pd.DataFrame) -> str:
    """The claims for a terminal, each with its evidence below it."""
    lines = [f"{'verdict':<19}claim (section of the thesis)", "-" * 100]
    indent = " " * 19
    for row in table.itertuples():
        head = f"{row.verdict:<19}{row.claim} (§{row.section})"
        lines += textwrap.wrap(head, 100, subsequent_indent=indent)
        for part in row.evidence.split("; "):
            lines += textwrap.wrap(f"{indent}  {part}", 100, subsequent_indent=indent + "    ")
    return "\n".join(lines)


def _fits(studies: Mapping[str, pd.DataFrame], response: str, alpha: float) -> dict[str, Fit]:
    return {name: anova(runs, response, FACTORS, alpha=alpha) for name, runs in studies.items()}


def _judge(data: Mapping[str, object], *tests: tuple) -> pd.DataFrame:
    """Each test is (section, words, function), then perhaps the one instance that it is about."""
    rows = []
    for section, claim, test, *only in tests:
        findings = {name: test(data[name]) for name in data if name in only or not any(only)}
        verdict = HELD if all(holds for holds, _ in findings.values()) else NOT_HELD
        evidence = "; ".join(f"{name}: {why}" for name, (_, why) in findings.items())
        rows.append((section, claim, verdict if findings else NOT_TESTABLE, evidence or "no runs"))
    return pd.DataFrame(rows, columns=COLUMNS)


def _feasible(solved: tuple[Instance, Plan]) -> Finding:
    broken = check(*solved)
    return not broken, f"breaks a rule ({broken[0].rule})" if broken else "passes the checker"


def _one_trip(solved: tuple[Instance, Plan]) -> Finding:
    tours = [t for p in solved[1].periods for t in (p.truck_trips | p.van_trips).values()]
    most = max(map(len, tours), default=0)
    return most <= 1, f"most trips by one vehicle in a period, {most}"


def _p(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}"


def _t_test(estimate: verdicts.Estimate) -> str:
    value, se, df = estimate
    return _p(2 * stats.t.sf(abs(value) / se, df) if se > 0 else float("nan"))


def _as_tests(response: str) -> list[tuple]:
    return [(c.section, c.words, partial(_passes, c), c.size) for c in claims.CLAIMS[response]]


def _passes(claim: claims.Claim, fit: Fit) -> Finding:
    findings = []
    for name, expects, weights in claim.contrasts:
        estimate = claims.within_study(fit, weights)
        is_ranking = name.startswith("TP ") and expects != verdicts.NOT_NEGATIVE  # read off a chart
        low, high = (estimate.value, estimate.value) if is_ranking else estimate.interval(fit.alpha)
        word = verdicts.verdict(expects, low, high, margin=0)
        claims_nothing = expects in (verdicts.NEGLIGIBLE, verdicts.NOT_NEGATIVE)
        holds = word != verdicts.CONTRADICTED if claims_nothing else word == verdicts.HELD
        findings.append((holds, f"{name} {estimate.value:+.1f}% ({_t_test(estimate)})"))
    failed = [why for holds, why in findings if not holds]
    return not failed, ", ".join(failed or [why for _, why in findings[:2]])


def _explained(fit: Fit) -> Finding:
    return fit.r2_adjusted > 0.5, f"adjusted R² {fit.r2_adjusted:.0%}"


def _normal(fit: Fit) -> Finding:
    statistic, p = fit.anderson_darling
    return p >= fit.alpha, f"Anderson–Darling {statistic:.3f} ({_p(p)})"


def _periods(alpha: float, runs: pd.DataFrame) -> Finding:
    gap = claims.periods_less_customers(runs)
    means = runs.groupby("case")["TCO"].mean()
    _, periods, customers = means / means[1] - 1
    why = f"periods {periods:+.0%}, customers {customers:+.0%} ({_t_test(gap)})"
    return gap.interval(alpha)[0] > 0, why
