"""Today's network beside the proposal, both routed by the same search."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import chain, zip_longest
from math import fsum
from typing import Any

import numpy as np

from elrp.check import check
from elrp.display import amount, html_table, text_table
from elrp.errors import InputError, NoPlanError, suggestion
from elrp.instance import Array, Echelon, Instance
from elrp.language import all_of, tr, tr_noop
from elrp.plan import Plan
from elrp.result import Result, term_names
from elrp.sites import sites
from elrp.solve import solve
from elrp.trips import trips_by_site

Rows = list[list[Any]]  # the first is the header
NONE_OPEN = {
    "depot": tr_noop("name the depots that are open today too"),
    "centre": tr_noop("name the centres that are open today too"),
}
UNKNOWN_STOP = {
    "depot": tr_noop("no depot can serve {stop!r}: it is unknown"),
    "centre": tr_noop("no centre can serve {stop!r}: it is unknown"),
}
CLOSED_HOME = {
    "depot": tr_noop("{stop} is served by {home!r}, which is no depot that is open today"),
    "centre": tr_noop("{stop} is served by {home!r}, which is no centre that is open today"),
}
WITH_FLEET = {"truck": tr_noop("a depot, with {fleet}"), "van": tr_noop("a centre, with {fleet}")}
OTHER_FLEET = {"truck": tr_noop("other trucks"), "van": tr_noop("other vans")}
FLEET_FIGURES = {
    "truck": (tr_noop("trucks"), tr_noop("number of truck trips"), tr_noop("truck hours")),
    "van": (tr_noop("vans"), tr_noop("number of van trips"), tr_noop("van hours")),
}


@dataclass(frozen=True, repr=False)
class Comparison(Result):
    """The result for the proposal. `today` is None if today's network has no plan."""

    today: Result | None = None
    remarks: tuple[str, ...] = ()

    def tables(self) -> dict[str, Rows]:
        """For display: both plans' figures side by side, and what opens, closes and moves."""
        now = [value for _, value in _figures(self.today)] if self.today else []
        figures: Rows = [["", tr("today"), tr("proposal"), tr("change")]]
        for (name, value), before in zip_longest(_figures(self), now):
            if value or before:
                change = round(value - before, 2) if now else None
                figures.append([name, before, value, change])
        changes = [[tr("change"), tr("place"), tr("what")]]
        if self.today:
            changes += _changes(self.instance, self.today.plan, self.plan)
        changes += [[tr("remark"), "", text] for text in self.remarks]
        return {tr_noop("today and proposal"): figures, tr_noop("changes"): changes}

    def __repr__(self) -> str:
        tables = [text_table(rows, align) for rows, align in zip(self._texts(), "><")]
        title = tr("{instance}: today and the proposal", instance=self.instance.name)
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
        if not any(facility.id in opened for facility in echelon.facilities):
            raise InputError(tr(NONE_OPEN[echelon.site_word]))
        if homes:
            costs: Any = {f"{echelon.vehicle_word}_costs": _held_to(echelon, homes, opened)}
            held = replace(held, **costs)
            stops = [s.id for s in echelon.stops if echelon is instance.second or s.id in opened]
            if loose := [name for name in stops if name not in homes]:
                remark = tr_noop("today, these go to the nearest open site: {stops}")
                remarks.append(tr(remark, stops=", ".join(loose)))

    before = None
    closed = [site.id for site in (*instance.depots, *instance.centres) if site.id not in opened]
    kept: dict[str, Any] = {"open": opened, "closed": closed}
    try:
        before = replace(solve(held, **options | kept), instance=instance)
        if broken := check(instance, before.plan):
            fault = tr("a fault in elrp: the plan fails the checker: {rules}", rules=broken)
            raise RuntimeError(fault)
        if before.interrupted:
            raise KeyboardInterrupt
    except NoPlanError as error:
        remarks.append(tr("today's network has no plan: {cause}", cause=error))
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
            raise InputError(tr(UNKNOWN_STOP[site], stop=stop) + suggestion(stop, stops))
        if home not in rows:
            raise InputError(tr(CLOSED_HOME[site], stop=stop, home=home))
    count = len(echelon.facilities)
    open_rows = np.array(list(rows.values()))
    round_trips = echelon.costs + echelon.costs.T
    nearest = open_rows[round_trips[open_rows, count:].argmin(axis=0)]
    own = [rows[homes[stop]] if stop in homes else row for stop, row in zip(stops, nearest)]
    territory = np.array([*range(count), *own])
    return np.where(territory[:, None] == territory, echelon.costs, np.inf)


def _figures(result: Result) -> list[tuple[str, float]]:
    plan = result.plan
    figures = [(term, round(cost, 2)) for term, cost in zip(term_names(), result.split)]
    figures.append((tr("total cost"), round(result.cost, 2)))
    figures += [(tr("open depots"), len(plan.trucks)), (tr("open centres"), len(plan.vans))]
    hours: dict[str, list[float]] = {"truck": [], "van": []}
    for _, echelon, trips in trips_by_site(result.instance, plan):
        hours[echelon.vehicle_word] += [trip.hours for trip in trips]
    for kind, of_trips in hours.items():
        vehicles = sum(map(len, plan.fleets(kind).values()))
        values = (vehicles, len(of_trips), round(fsum(of_trips), 1))
        figures += zip(map(tr, FLEET_FIGURES[kind]), values)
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
                sites_changed.append([tr("opens"), site.label, tr(WITH_FLEET[kind], fleet=new)])
            elif before and not after:
                sites_changed.append([tr("closes"), site.label, tr(WITH_FLEET[kind], fleet=old)])
            elif _count_by_kind(echelon, before) != _count_by_kind(echelon, after):
                change = tr("from {old} to {new}", old=old, new=new)
                sites_changed.append([tr(OTHER_FLEET[kind]), site.label, change])
        homes_before = _homes(today, kind)
        homes_after = _homes(proposal, kind)
        for stop in echelon.stops:
            before = sorted(homes_before[stop.id])
            after = sorted(homes_after[stop.id])
            if before and after and before != after:
                change = tr("from {old} to {new}", old=all_of(before), new=all_of(after))
                stops_moved.append([tr("moves"), stop.label, change])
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
