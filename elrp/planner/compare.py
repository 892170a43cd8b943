"""Today's network beside the proposal, both routed by the same search."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import chain
from math import fsum
from typing import Any

import numpy as np

from elrp.check import check
from elrp.display import amount, html_table, text_table
from elrp.errors import InputError, NoPlanError, suggestion
from elrp.instance import Array, Echelon, Instance
from elrp.plan import Plan
from elrp.result import Result
from elrp.sites import sites
from elrp.solve import solve
from elrp.trips import trips_by_site

Rows = list[list[Any]]  # the first is the header


@dataclass(frozen=True, repr=False)
class Comparison(Result):
    """The result for the proposal. `today` is None if today's network has no plan."""

    today: Result | None = None
    remarks: tuple[str, ...] = ()

    def tables(self) -> dict[str, Rows]:
        """The figures of both plans side by side, and what opens, closes and moves."""
        proposed = _figures(self)
        now = _figures(self.today) if self.today else {}
        figures: Rows = [["", "today", "proposal", "change"]]
        for name, value in proposed.items():
            if value or now.get(name):
                change = round(value - now[name], 2) if now else None
                figures.append([name, now.get(name), value, change])
        changes = [["change", "place", "what"]]
        if self.today:
            changes += _changes(self.instance, self.today.plan, self.plan)
        changes += [["remark", "", text] for text in self.remarks]
        return {"today and proposal": figures, "changes": changes}

    def __repr__(self) -> str:
        tables = [text_table(rows, align) for rows, align in zip(self._texts(), "><")]
        title = f"{self.instance.name}: today and the proposal"
        return title + "\n" + "\n\n".join(tables)

    def _repr_html_(self) -> str:
        return "".join(html_table(header, rows) for header, *rows in self._texts())

    def _texts(self) -> list[Rows]:
        def text(value: Any) -> str:
            return amount(value + 0.0) if isinstance(value, float | int) else value or ""

        tables = [rows for rows in self.tables().values() if len(rows) > 1]
        return [[list(map(text, row)) for row in rows] for rows in tables]


def compare(
    instance: Instance,
    today: Iterable[str],
    served_by: Mapping[str, str] | None = None,
    supplied_by: Mapping[str, str] | None = None,
    **options: Any,
) -> Comparison:
    """Route today's network, and then look for a better one.

    Parameters
    ----------
    today
        The ids of the depots and centres that are open now.
    served_by, supplied_by
        Each customer's centre, and each centre's depot, if they are fixed. Where some are given,
        the others go to the nearest open site.
    **options
        As for `elrp.solve`. Both searches get them, but `open` and `closed` bind only the second.
    """
    opened = [today] if isinstance(today, str) else list(today)
    sites(instance, opened)  # refuses an unknown id
    remarks = []
    held = instance
    for echelon, homes in ((instance.first, supplied_by), (instance.second, served_by)):
        site = echelon.site_word
        if not any(facility.id in opened for facility in echelon.facilities):
            raise InputError(f"name the {site}s that are open today too")
        if homes:
            costs: Any = {f"{echelon.vehicle_word}_costs": _held_to(echelon, homes, opened)}
            held = replace(held, **costs)
            stops = [s.id for s in echelon.stops if echelon is instance.second or s.id in opened]
            if loose := [name for name in stops if name not in homes]:
                remarks.append(f"today, these go to the nearest open {site}: {', '.join(loose)}")

    before = None
    closed = [site.id for site in (*instance.depots, *instance.centres) if site.id not in opened]
    kept: dict[str, Any] = {"open": opened, "closed": closed}
    try:
        before = replace(solve(held, **options | kept), instance=instance)
        if broken := check(instance, before.plan):
            raise RuntimeError(f"a fault in elrp: today's plan fails the checker: {broken}")
        if before.interrupted:
            raise KeyboardInterrupt
    except NoPlanError as error:
        remarks.append(f"today's network has no plan: {error}")
    if before and not options.keys() & {"open", "closed", "start"}:
        options["start"] = before.plan  # so that the proposal is never the dearer
    return Comparison(**vars(solve(instance, **options)), today=before, remarks=tuple(remarks))


def _held_to(echelon: Echelon, homes: Mapping[str, str], opened: list[str]) -> Array:
    """The costs, with every road closed that joins the territories of two sites."""
    site = echelon.site_word
    stops = list(echelon.stop_number)
    rows = {name: row for name, row in echelon.facility_number.items() if name in opened}
    for stop, home in homes.items():
        if stop not in stops:
            hint = suggestion(stop, stops)
            raise InputError(f"no {site} can serve {stop!r}: it is unknown{hint}")
        if home not in rows:
            raise InputError(f"{stop} is served by {home!r}, which is no {site} that is open today")
    count = len(echelon.facilities)
    open_rows = np.array(list(rows.values()))
    round_trips = echelon.costs + echelon.costs.T
    nearest = open_rows[round_trips[open_rows, count:].argmin(axis=0)]
    own = [rows[homes[stop]] if stop in homes else row for stop, row in zip(stops, nearest)]
    territory = np.array([*range(count), *own])
    return np.where(territory[:, None] == territory, echelon.costs, np.inf)


def _figures(result: Result) -> dict[str, float]:
    plan = result.plan
    costs = result.split._asdict() | {"total_cost": result.cost}
    figures = {term.replace("_", " "): round(cost, 2) for term, cost in costs.items()}
    figures |= {"open depots": len(plan.trucks), "open centres": len(plan.vans)}
    hours: dict[str, list[float]] = {"truck": [], "van": []}
    for _, echelon, trips in trips_by_site(result.instance, plan):
        hours[echelon.vehicle_word] += [trip.hours for trip in trips]
    for kind, of_trips in hours.items():
        figures[f"{kind}s"] = sum(map(len, plan.fleets(kind).values()))
        figures[f"number of {kind} trips"] = len(of_trips)
        figures[f"{kind} hours"] = round(fsum(of_trips), 1)
    return figures


def _changes(instance: Instance, today: Plan, proposal: Plan) -> Rows:
    sites_changed = []
    stops_moved = []
    for echelon in (instance.first, instance.second):
        kind = echelon.vehicle_word
        fleets_before = today.fleets(kind)
        fleets_after = proposal.fleets(kind)
        for site in echelon.facilities:
            before = fleets_before.get(site.id, [])
            after = fleets_after.get(site.id, [])
            old = ", ".join(before)
            new = ", ".join(after)
            if after and not before:
                sites_changed.append(["opens", site.label, f"a {echelon.site_word}, with {new}"])
            elif before and not after:
                sites_changed.append(["closes", site.label, f"a {echelon.site_word}, with {old}"])
            elif _count_by_kind(echelon, before) != _count_by_kind(echelon, after):
                sites_changed.append([f"other {kind}s", site.label, f"from {old} to {new}"])
        homes_before = _homes(today, kind)
        homes_after = _homes(proposal, kind)
        for stop in echelon.stops:
            old = " and ".join(sorted(homes_before[stop.id]))
            new = " and ".join(sorted(homes_after[stop.id]))
            if old and new and old != new:
                stops_moved.append(["moves", stop.label, f"from {old} to {new}"])
    return sites_changed + stops_moved


def _count_by_kind(echelon: Echelon, fleet: list[str]) -> list[int]:
    """A site's vehicles without their ids, since equal ones may be named in any order."""
    return [sum(echelon.vehicles[n].id in fleet for n in members) for members in echelon.kinds]


def _homes(plan: Plan, kind: str) -> dict[str, set[str]]:
    """The sites that serve each stop, in any period."""
    homes = defaultdict(set)
    for period in plan.periods:
        for home, trips in period.trips(kind).items():
            for stop in chain(*trips):
                homes[stop].add(home)
    return homes
