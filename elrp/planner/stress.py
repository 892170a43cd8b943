"""Uncertain demand (Arias Vega 2020, §11): a plan's sites and vehicles under other orders."""

from collections import Counter
from dataclasses import dataclass, replace
from math import log1p, sqrt
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from elrp import memetic
from elrp.check import check
from elrp.display import Summarised, amount
from elrp.errors import InputError, NoPlanError, listed, require_share, require_whole
from elrp.instance import Array, Instance
from elrp.language import tr, tr_context, tr_noop, tr_plural
from elrp.plan import Plan
from elrp.planner.diagnosis import binding_limits, utilisations
from elrp.progress import progress_bar
from elrp.sites import sites
from elrp.solve import proofs_of_no_plan, settings_for

if TYPE_CHECKING:
    import pandas as pd

COPES = tr_noop("copes")
NOT_FOUND = tr_noop("no plan was found")
NONE_EXISTS = tr_noop("no plan exists")


class Draw(NamedTuple):
    """One horizon of demand. `limit` is the one that broke, or the fullest if none did."""

    demand: float
    outcome: str
    cost: float | None
    limit: str
    detail: str


@dataclass(frozen=True, repr=False)
class Stress(Summarised):
    """What became of each draw."""

    plan: Plan
    spread: float
    together: float
    draws: list[Draw]

    @property
    def copes(self) -> float:
        """The share of the draws that got a checked plan."""
        return sum(draw.outcome == COPES for draw in self.draws) / len(self.draws)

    @property
    def table(self) -> "pd.DataFrame":
        """A row for each draw. Its columns and outcomes are the same in every language."""
        import pandas as pd

        return pd.DataFrame(self.draws)

    def _summary(self) -> tuple[str, list[tuple[str, str]]]:
        from scipy.stats import binomtest

        count = len(self.draws)
        outcomes = Counter(draw.outcome for draw in self.draws)
        low, high = binomtest(outcomes[COPES], count).proportion_ci(method="wilson")
        spread = tr_noop("{own:.0%} of each order, {shared:.0%} of a whole period")
        coped = tr_noop("{coped} of {count} (95% interval: {low:.0%} to {high:.0%})")
        rows = [
            (tr_context("of demand", "spread"), tr(spread, own=self.spread, shared=self.together)),
            (tr(COPES), tr(coped, coped=outcomes[COPES], count=count, low=low, high=high)),
            (tr(NOT_FOUND), tr("{count}, though one may exist", count=outcomes[NOT_FOUND])),
            (tr(NONE_EXISTS), tr("{count}, which is proved", count=outcomes[NONE_EXISTS])),
            (tr("planned cost"), amount(round(self.plan.cost))),
        ]
        if costs := [draw.cost for draw in self.draws if draw.cost is not None]:
            low, middle, high = (amount(round(c)) for c in np.quantile(costs, [0.05, 0.5, 0.95]))
            span = tr(
                "median {middle}; 90% from {low} to {high}", middle=middle, low=low, high=high
            )
            rows.append((tr("cost if it copes"), span))
        failed = [draw for draw in self.draws if draw.outcome != COPES]
        limits = Counter(draw.limit for draw in failed or self.draws).most_common(3)
        named = "; ".join(f"{limit} ({times})" for limit, times in limits)
        rows.append((tr("gives first") if failed else tr("nearest its limit"), named))
        title = tr_plural(
            "The plan for {instance} under {count} draw of demand",
            "The plan for {instance} under {count} draws of demand",
            count,
            instance=self.plan.instance,
        )
        return title, rows


def stress(
    instance: Instance,
    plan: Plan,
    *,
    spread: float = 0.2,
    together: float = 0.0,
    draws: int = 30,
    seed: int = 0,
    iterations: int | None = None,
    seconds: float | None = None,
    progress: bool = True,
) -> Stress:
    """Keep the plan's sites and vehicles, draw other demand, and route each draw again.

    Parameters
    ----------
    spread, together
        Each order is its forecast times two lognormal factors of mean 1. One is its own, with the
        standard deviation `spread`. The other, with `together`, is shared by all of its period.
    iterations, seconds
        The search of each draw; 3 iterations if neither is given. A longer one finds more plans.
    """
    require_share("spread", spread)
    require_share("together", together)
    require_whole("draws", draws, 1)
    require_whole("seed", seed, 0)
    if not (isinstance(instance, Instance) and isinstance(plan, Plan)):
        raise InputError(tr("stress needs an instance and a plan, such as result.plan"))
    if broken := [str(fault) for fault in check(instance, plan)]:
        raise InputError(tr("the plan fails the checker: {rules}", rules=listed(broken)))
    iterations = 3 if iterations is None and seconds is None else iterations
    settings = settings_for("memetic", iterations=iterations, seconds=seconds)
    kept = _only_the_plans_vehicles(instance, plan)
    found = []
    title = tr("{instance} under other demand", instance=instance.name)
    with progress_bar(title, progress) as report:
        for rng in np.random.default_rng(seed).spawn(draws):
            demand = instance.demand * _factors(spread, instance.demand.shape, rng)
            demand *= _factors(together, (instance.periods,), rng)
            customers = [replace(c, demand=own) for c, own in zip(kept.customers, demand.tolist())]
            found.append(_routed(replace(kept, customers=customers), plan, settings, rng))
            report(len(found) / draws, None)
    return Stress(plan, spread, together, found)


def _factors(deviation: float, shape: tuple[int, ...], rng: np.random.Generator) -> Array:
    variance = log1p(deviation**2)
    return np.exp(sqrt(variance) * rng.standard_normal(shape) - variance / 2).round(6)


def _only_the_plans_vehicles(instance: Instance, plan: Plan) -> Instance:
    """So that a proof of no plan counts on no others."""
    changes: dict[str, Any] = {}
    for echelon in (instance.first, instance.second):
        kind = echelon.vehicle_word
        fleets = plan.fleets(kind)
        for site, own in fleets.items():
            if len({replace(v, id="") for v in echelon.vehicles if v.id in own}) > 1:
                problem = tr_noop("{site} has unequal vehicles, but the search keeps to equal ones")
                raise InputError(tr(problem, site=site))
        used = [v for v in echelon.vehicles if any(v.id in own for own in fleets.values())]
        changes[f"{kind}s"] = used or echelon.vehicles
        sizes = ((site, len(fleets.get(site.id, ())) or 1) for site in echelon.facilities)
        changes[f"{echelon.site_word}s"] = [
            replace(site, max_vehicles=size) for site, size in sizes
        ]
    return replace(instance, **changes)


def _routed(drawn: Instance, plan: Plan, settings: Any, rng: np.random.Generator) -> Draw:
    opened = [*plan.trucks, *plan.vans]
    total = float(drawn.demand.sum())
    closed = [site.id for site in (*drawn.depots, *drawn.centres) if site.id not in opened]
    choice = sites(drawn, opened, closed)
    if proofs := proofs_of_no_plan(drawn, choice):
        return Draw(total, NONE_EXISTS, None, proofs[0].limit, proofs[0].text)
    try:
        result = memetic.run(drawn, choice, settings, rng, lambda *_: None, keep=plan)
    except NoPlanError as error:
        if error.nearest and (reasons := binding_limits(drawn, error.nearest)):
            return Draw(total, NOT_FOUND, None, reasons[0].limit, reasons[0].text)
        return Draw(total, NOT_FOUND, None, tr_context("a limit", "unknown"), "")
    if result.interrupted:
        raise KeyboardInterrupt
    if broken := check(drawn, result.plan):
        raise RuntimeError(tr("a fault in elrp: the plan fails the checker: {rules}", rules=broken))
    # Only a site's own limits count: where a trip is full, another can be run.
    uses = utilisations(drawn, result.plan)
    of_sites = [use for use in uses if use.limit[0] in ("capacity", "hours")]
    share, _, reason = max(of_sites, default=(0, (), None))
    limit = reason.limit if reason else tr_context("a limit", "none")
    return Draw(total, COPES, result.cost, limit, tr("{share:.0%} used", share=share))
