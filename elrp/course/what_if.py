"""A planner's what-if questions: changed networks, and answers that agree with each other."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from elrp.check import COST_TOLERANCE, check
from elrp.geometry import distances
from elrp.instance import Array, Instance, Place
from elrp.plan import Plan
from elrp.result import Result
from elrp.trips import Trip, by_vehicle, deliveries
from elrp.views.style import INK, Figure, canvas, centre_colour, plain

Found = Mapping[str, Sequence[Result]]  # for each question, its searches under several seeds


class Question(NamedTuple):
    """An instance, with the ids of sites that must be open and of those that must be closed."""

    instance: Instance
    open: Sequence[str] = ()
    closed: Sequence[str] = ()

    def allows(self, plan: Plan) -> bool:
        """Whether the plan keeps these sites, and passes the checker on this instance."""
        sites = {*plan.trucks, *plan.vans}
        keeps_sites = sites.issuperset(self.open) and sites.isdisjoint(self.closed)
        return keeps_sites and not check(self.instance, plan)


def best_answers(questions: Mapping[str, Question], found: Found) -> dict[str, Result]:
    """The cheapest plan of all that each question allows. One that allows none is left out."""
    everything = [result for results in found.values() for result in results]
    answers = {}
    for name, question in questions.items():
        if allowed := [result for result in everything if question.allows(result.plan)]:
            best = min(allowed, key=lambda result: round(result.cost, 6))  # a tie goes to the first
            answers[name] = replace(best, instance=question.instance)
    return answers


def noise(found: Found) -> float:
    """The most by which two searches on the same question differed in cost."""
    costs = [[result.cost for result in results] for results in found.values() if results]
    return max(max(own) - min(own) for own in costs)


def comparison(answers: Mapping[str, Result], margin: float) -> pd.DataFrame:
    """Each answer against the first. A change of no more than `margin` is called noise."""
    base = next(iter(answers.values())).cost
    rows: list[tuple] = []
    for result in answers.values():
        change = result.cost - base
        reading = "dearer" if change > 0 else "cheaper"
        if abs(change) <= margin + COST_TOLERANCE * base:
            reading = "within the search's noise"
        sites = [*result.plan.trucks, *result.plan.vans]
        share = round(100 * change / (base or 1), 1)
        rows.append((round(result.cost), share, reading if rows else "", sites))
    return pd.DataFrame(rows, list(answers), ["cost", "change (%)", "reading", "open sites"])


RULES = ("short trips", "working hours", "several vehicles", "closed roads", "split loads")


def under_rules(network: Instance, rules: Collection[str]) -> Instance:
    """The network without the RULES that are not named. Its travel times stay."""
    changes: dict[str, Any] = {"split": network.split and "split loads" in rules}
    limits = {"trip_hours": "short trips", "hours": "working hours"}
    lifted: Any = {field: None for field, rule in limits.items() if rule not in rules}
    for fleet in ("trucks", "vans"):
        changes[fleet] = [replace(vehicle, **lifted) for vehicle in getattr(network, fleet)]
    for sites in () if "several vehicles" in rules else ("depots", "centres"):
        changes[sites] = [replace(site, max_vehicles=1) for site in getattr(network, sites)]
    if "closed roads" not in rules:
        changes |= _reopened(network, "truck", [*network.depots, *network.centres])
        changes |= _reopened(network, "van", [*network.centres, *network.customers])
    return replace(network, **changes)


def _reopened(network: Instance, kind: str, places: Sequence[Place]) -> dict[str, Array]:
    """A closed road has no cost or time of its own, so it gets the usual ones for its length.

    Without coordinates its length is unknown, and it stays closed.
    """
    lengths, is_open = distances(places), np.isfinite(network.echelon(kind).costs)
    if lengths is None or not lengths[is_open].any():
        return {}
    matrices = {}
    for field in (f"{kind}_costs", f"{kind}_times"):
        if (known := getattr(network, field)) is not None:
            usual = known[is_open].sum() / lengths[is_open].sum()
            matrices[field] = np.where(is_open, known, (usual * lengths).round(3))
    return matrices


def price_list(network: Instance, answers: Mapping[str, Result]) -> pd.DataFrame:
    """Each answer's cost, its change from the one before, and what it asks of the vans."""
    rows, before = [], 0.0
    for result in answers.values():
        days = [_van_trips(network, result.plan, t) for t in range(network.periods)]
        trips = [[trip.hours for trip in own] for day in days for own in day.values()]
        change = round(100 * (result.cost / before - 1), 1) if before else None
        fleets, before = result.plan.fleets("van"), result.cost
        hours = (round(max(map(measure, trips), default=0), 1) for measure in (max, sum))
        rows.append(
            [round(result.cost), change, len(fleets), sum(map(len, fleets.values())), *hours]
        )
    columns = ["cost", "change (%)", "centres", "vans", "longest trip (h)", "busiest van (h)"]
    return pd.DataFrame(rows, list(answers), columns)


def plot_hours(network: Instance, plan: Plan, ax: Axes | None = None) -> Figure:
    """Each van's trips in the first period, end to end, against the network's limits."""
    figure, ax = canvas(ax, (9, 3.4))
    work, centres = _van_trips(network, plan, 0), [centre.id for centre in network.centres]
    for row, own_trips in enumerate(work.values()):
        hours = np.array([trip.hours for trip in own_trips])
        colour = centre_colour(centres.index(own_trips[0].home.id))
        bars = ax.barh(
            row, hours, left=hours.cumsum() - hours, color=colour, edgecolor="white", lw=2
        )
        for bar, trip in zip(bars, own_trips):
            if trip.vehicle and trip.hours > (trip.vehicle.trip_hours or np.inf) + 1e-6:
                bar.set_hatch("//")
    ax.set_yticks(range(len(work)), [plain(f"{d[0].home.id}: {van}") for van, d in work.items()])
    ax.set(xlabel="hours (striped: too long for one trip)", ylim=(len(work) - 0.5, -0.5))
    if limit := max(van.hours or 0 for van in network.vans):
        ax.axvline(limit, color=INK, linestyle="--")
        ax.set_title(f"A van may work {limit:g} hours")
    return figure


def _van_trips(network: Instance, plan: Plan, t: int) -> dict[str, list[Trip]]:
    vans, _ = deliveries(network, plan, t + 1)
    trips = [trip for own in vans.trips.values() for trip in own]
    return {van.id: own for van, own in by_vehicle(trips).items()}
