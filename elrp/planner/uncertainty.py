"""Uncertain demand (Arias Vega 2020, §11): a plan's sites and vehicles under other orders."""

from collections import Counter
from dataclasses import dataclass, replace
from math import log1p, sqrt
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from elrp.check import check
from elrp.display import Summarised, amount
from elrp.errors import InputError, NoPlanError, listed, require_share, require_whole
from elrp.instance import Array, Instance
from elrp.plan import Plan
from elrp.progress import progress_bar
from elrp.road.advice import binding_limits, strains
from elrp.road.drives import KINDS, echelon_of
from elrp.road.shortfalls import road_shortfalls
from elrp.sites import shortfalls, sites
from elrp.solve import settings_for

if TYPE_CHECKING:
    import pandas as pd

COPES, NOT_FOUND, NONE_EXISTS = "copes", "no plan was found", "no plan exists"


class Draw(NamedTuple):
    """One horizon of demand. `limit` is the one that gave, or the fullest if the network coped."""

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
        """A row for each draw."""
        import pandas as pd

        return pd.DataFrame(self.draws)

    def _summary(self) -> tuple[str, list[tuple[str, str]]]:
        from scipy.stats import binomtest

        count, outcomes = len(self.draws), Counter(draw.outcome for draw in self.draws)
        low, high = binomtest(outcomes[COPES], count).proportion_ci(method="wilson")
        rows = [
            ("spread", f"{self.spread:.0%} of each order, {self.together:.0%} of a whole period"),
            (COPES, f"{outcomes[COPES]} of {count} (95% interval: {low:.0%} to {high:.0%})"),
            (NOT_FOUND, f"{outcomes[NOT_FOUND]}, though one may exist"),
            (NONE_EXISTS, f"{outcomes[NONE_EXISTS]}, which is proved"),
            ("planned cost", amount(round(self.plan.cost))),
        ]
        if costs := [draw.cost for draw in self.draws if draw.cost is not None]:
            least, middle, most = (amount(round(c)) for c in np.quantile(costs, [0.05, 0.5, 0.95]))
            rows.append(("cost if it copes", f"median {middle}; 90% from {least} to {most}"))
        failed = [draw for draw in self.draws if draw.outcome != COPES]
        limits = Counter(draw.limit for draw in failed or self.draws).most_common(3)
        named = "; ".join(f"{limit} ({times})" for limit, times in limits)
        rows.append(("gives first" if failed else "nearest its limit", named))
        return f"The plan for {self.plan.instance} under {count} draws of demand", rows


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
    for name, share in (("spread", spread), ("together", together)):
        require_share(name, share)
    require_whole("draws", draws, 1)
    require_whole("seed", seed, 0)
    if not (isinstance(instance, Instance) and isinstance(plan, Plan)):
        raise InputError("stress needs an instance and a plan, such as result.plan")
    if broken := [str(fault) for fault in check(instance, plan)]:
        raise InputError(f"the plan fails the checker: {listed(broken)}")
    iterations = 3 if iterations is None and seconds is None else iterations
    settings = settings_for("memetic", iterations=iterations, seconds=seconds)
    kept, found = _only_the_plans_vehicles(instance, plan), []
    with progress_bar(f"{instance.name} under other demand", progress) as report:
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
    for kind, group in zip(KINDS, ("depots", "centres")):
        echelon, fleets = echelon_of(instance, kind), plan.fleets(kind)
        for site, own in fleets.items():
            if len({replace(v, id="") for v in echelon.vehicles if v.id in own}) > 1:
                raise InputError(f"{site} has unequal {kind}s, but the search keeps to equal ones")
        used = [v for v in echelon.vehicles if any(v.id in own for own in fleets.values())]
        changes[f"{kind}s"] = used or echelon.vehicles
        sizes = ((site, len(fleets.get(site.id, ())) or 1) for site in echelon.facilities)
        changes[group] = [replace(site, max_vehicles=size) for site, size in sizes]
    return replace(instance, **changes)


def _routed(drawn: Instance, plan: Plan, settings: Any, rng: np.random.Generator) -> Draw:
    from elrp.memetic import run  # it loads HiGHS

    opened, total = [*plan.trucks, *plan.vans], float(drawn.demand.sum())
    closed = [site.id for site in (*drawn.depots, *drawn.centres) if site.id not in opened]
    choice = sites(drawn, opened, closed)
    for proof in (*shortfalls(drawn, choice), *road_shortfalls(drawn, choice)):
        return Draw(total, NONE_EXISTS, None, proof.limit, str(proof))
    try:
        result = run(drawn, choice, settings, rng, lambda *_: None, keep=plan)
    except NoPlanError as error:
        for reason in binding_limits(drawn, error.nearest) if error.nearest else ():
            return Draw(total, NOT_FOUND, None, reason.limit, str(reason))
        return Draw(total, NOT_FOUND, None, "unknown", "")
    if result.interrupted:
        raise KeyboardInterrupt
    if broken := check(drawn, result.plan):
        raise RuntimeError(f"a fault in elrp: a draw's plan fails the checker: {broken}")
    # A full trip is no strain: another can be run.
    of_sites = [
        s for s in strains(drawn, result.plan) if s[1].limit.startswith(("capacity", "hours"))
    ]
    share, limit = max(((share, reason.limit) for share, reason in of_sites), default=(0, "none"))
    return Draw(total, COPES, result.cost, limit, f"{share:.0%} used")
