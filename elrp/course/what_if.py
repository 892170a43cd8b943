"""The what-if questions of lessons 12 and 13: changed networks, and their answers side by side.

Lesson 12 changes the demand and the sites. Lesson 13 adds the operating rules one by one.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from elrp.check import COST_TOLERANCE, check
from elrp.geometry import distances
from elrp.instance import Array, Echelon, Instance, Vehicle
from elrp.language import tr, tr_context
from elrp.plan import Plan
from elrp.result import Result
from elrp.trips import Trip, by_vehicle, deliveries
from elrp.views.style import INK, Figure, canvas, centre_colour, plain

RULES = ("short trips", "working hours", "several vehicles", "closed roads", "split loads")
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
        allowed = [result for result in everything if question.allows(result.plan)]
        if allowed:
            best = min(allowed, key=lambda result: round(result.cost, 6))  # a tie goes to the first
            answers[name] = replace(best, instance=question.instance)
    return answers


def noise(found: Found) -> float:
    """The most by which two searches on the same question differed in cost."""
    costs = [[result.cost for result in results] for results in found.values() if results]
    return max(max(own) - min(own) for own in costs)


def comparison(answers: Mapping[str, Result], margin: float) -> pd.DataFrame:
    """For display: each answer against the first. A change within `margin` is called noise."""
    base = next(iter(answers.values())).cost
    rows: list[tuple] = []
    for result in answers.values():
        change = result.cost - base
        reading = tr("dearer") if change > 0 else tr("cheaper")
        if abs(change) <= margin + COST_TOLERANCE * base:
            reading = tr("within the search's noise")
        sites = [*result.plan.trucks, *result.plan.vans]
        share = round(100 * change / (base or 1), 1)
        rows.append((round(result.cost), share, reading if rows else "", sites))
    columns = [tr("cost"), tr("change (%)"), tr_context("of a change", "reading"), tr("open sites")]
    return pd.DataFrame(rows, list(answers), columns)


def under_rules(network: Instance, rules: Collection[str]) -> Instance:
    """The network without the RULES that are not named. Its travel times stay."""
    limits = {"trip_hours": "short trips", "hours": "working hours"}
    lifted: Any = {field: None for field, rule in limits.items() if rule not in rules}
    changes: dict[str, Any] = {
        "trucks": [replace(truck, **lifted) for truck in network.trucks],
        "vans": [replace(van, **lifted) for van in network.vans],
        "split": network.split and "split loads" in rules,
    }
    if "several vehicles" not in rules:
        changes["depots"] = [replace(depot, max_vehicles=1) for depot in network.depots]
        changes["centres"] = [replace(centre, max_vehicles=1) for centre in network.centres]
    if "closed roads" not in rules:
        changes["truck_costs"] = _with_all_arcs_open(network.first, network.truck_costs)
        changes["truck_times"] = _with_all_arcs_open(network.first, network.truck_times)
        changes["van_costs"] = _with_all_arcs_open(network.second, network.van_costs)
        changes["van_times"] = _with_all_arcs_open(network.second, network.van_times)
    return replace(network, **changes)


def _with_all_arcs_open(echelon: Echelon, matrix: Array | None) -> Array | None:
    """Costs or times in which each closed arc has the usual amount for its length.

    Without coordinates its length is unknown, and it stays closed.
    """
    lengths = distances([*echelon.facilities, *echelon.stops])
    is_open = np.isfinite(echelon.costs)
    if matrix is None or lengths is None or not lengths[is_open].any():
        return matrix
    usual = matrix[is_open].sum() / lengths[is_open].sum()
    return np.where(is_open, matrix, (usual * lengths).round(3))


def price_list(network: Instance, answers: Mapping[str, Result]) -> pd.DataFrame:
    """For display: each answer's cost, its change from the one before, and its vans' work."""
    rows = []
    before = 0.0
    for result in answers.values():
        periods = [_van_trips(network, result.plan, t) for t in range(1, network.periods + 1)]
        hours = [[trip.hours for trip in trips] for vans in periods for trips in vans.values()]
        longest = round(max(map(max, hours), default=0), 1)
        busiest = round(max(map(sum, hours), default=0), 1)
        change = round(100 * (result.cost / before - 1), 1) if before else None
        fleets = result.plan.fleets("van").values()
        van_count = sum(map(len, fleets))
        rows.append([round(result.cost), change, len(fleets), van_count, longest, busiest])
        before = result.cost
    columns = [tr("cost"), tr("change (%)"), tr("centres"), tr("vans")]
    columns += [tr("longest trip (h)"), tr("busiest van (h)")]
    return pd.DataFrame(rows, list(answers), columns)


def plot_hours(network: Instance, plan: Plan, ax: Axes | None = None) -> Figure:
    """Each van's trips in the first period, end to end, against the network's limits."""
    figure, ax = canvas(ax, (9, 3.4))
    names = []
    for row, (van, trips) in enumerate(_van_trips(network, plan, 1).items()):
        home = trips[0].home.id
        names.append(plain(f"{home}: {van.id}"))
        hours = np.array([trip.hours for trip in trips])
        colour = centre_colour(network.second.facility_number[home])
        bars = ax.barh(row, hours, left=hours.cumsum() - hours, color=colour, ec="white", lw=2)
        for bar, trip in zip(bars, trips):
            if van.trip_hours and trip.hours > van.trip_hours + 1e-6:
                bar.set_hatch("//")
    ax.set_yticks(range(len(names)), names)
    ax.set(xlabel=tr("hours (striped: too long for one trip)"), ylim=(len(names) - 0.5, -0.5))
    if limit := max(van.hours or 0 for van in network.vans):
        ax.axvline(limit, color=INK, linestyle="--")
        ax.set_title(tr("A van may work {limit:g} hours", limit=limit))
    return figure


def _van_trips(network: Instance, plan: Plan, period: int) -> dict[Vehicle, list[Trip]]:
    vans, _ = deliveries(network, plan, period)
    return by_vehicle(vans.every_trip())
