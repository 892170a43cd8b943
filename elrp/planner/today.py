"""Today's network beside the proposal, both routed by the same search."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from math import fsum
from typing import Any

import numpy as np

from elrp.check import CostSplit, check
from elrp.display import amount, plain_html
from elrp.errors import InputError, NoPlanError, suggestion
from elrp.instance import Array, Echelon, Instance
from elrp.result import Result
from elrp.road.drives import KINDS, all_drives, echelon_of
from elrp.road.shortfalls import named
from elrp.solve import solve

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
        rows: Rows = [["", "today", "proposal", "change"]]
        for name, value in proposed.items():
            if value or now.get(name):
                rows.append(
                    [name, now.get(name), value, round(value - now[name], 2) if now else None]
                )
        changes = _changes(self.today, self) if self.today else []
        changes += [["remark", "", text] for text in self.remarks]
        return {"today and proposal": rows, "changes": [["change", "place", "what"], *changes]}

    def __repr__(self) -> str:
        lines = [f"{self.instance.name}: today and the proposal"]
        for table, align in zip(self._texts(), (str.rjust, str.ljust)):
            widths = [max(map(len, column)) for column in zip(*table)]
            for first, *rest in table:
                cells = [first.ljust(widths[0]), *map(align, rest, widths[1:])]
                lines.append(f"  {'  '.join(cells)}".rstrip())
            lines.append("")
        return "\n".join(lines).rstrip()

    def _repr_html_(self) -> str:
        def row(tag: str, cells: list[str]) -> str:
            return f"<tr>{''.join(f'<{tag}>{plain_html(cell)}</{tag}>' for cell in cells)}</tr>"

        return "".join(
            f"<table>{row('th', head)}{''.join(row('td', cells) for cells in body)}</table>"
            for head, *body in self._texts()
        )

    def _texts(self) -> list[list[list[str]]]:
        def text(value: Any) -> str:
            return amount(value + 0.0) if isinstance(value, float | int) else value or ""

        tables = (rows for rows in self.tables().values() if len(rows) > 1)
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
    opened, remarks = [today] if isinstance(today, str) else list(today), list[str]()
    sites = [site.id for site in (*instance.depots, *instance.centres)]
    for name in (name for name in opened if name not in sites):
        raise InputError(f"there is no depot or centre {name!r}{suggestion(str(name), sites)}")
    held = instance
    for kind, site, homes in zip(KINDS, ("depot", "centre"), (supplied_by, served_by)):
        echelon = echelon_of(instance, kind)
        if not any(facility.id in opened for facility in echelon.facilities):
            raise InputError(f"name the {site}s that are open today too")
        if homes:
            stops = [s.id for s in echelon.stops if kind == "van" or s.id in opened]
            costs: Any = {f"{kind}_costs": _held_to(echelon, homes, opened, site)}
            held = replace(held, **costs)
            if loose := [name for name in stops if name not in homes]:
                remarks.append(f"today, these go to the nearest open {site}: {', '.join(loose)}")

    before = None
    try:
        kept: dict[str, Any] = {
            "open": opened,
            "closed": [name for name in sites if name not in opened],
        }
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


def _held_to(echelon: Echelon, homes: Mapping[str, str], opened: list[str], site: str) -> Array:
    """The costs, with every road closed that joins the territories of two sites."""
    rows = {own.id: row for row, own in enumerate(echelon.facilities) if own.id in opened}
    stops, count = [stop.id for stop in echelon.stops], len(echelon.facilities)
    for stop, home in homes.items():
        if stop not in stops:
            raise InputError(
                f"no {site} can serve {stop!r}: it is unknown{suggestion(stop, stops)}"
            )
        if home not in rows:
            raise InputError(f"{stop} is served by {home!r}, which is no {site} that is open today")
    way, open_rows = echelon.costs + echelon.costs.T, list(rows.values())
    nearest = np.array(open_rows)[way[open_rows, count:].argmin(axis=0)]
    own = [rows[homes[stop]] if stop in homes else row for stop, row in zip(stops, nearest)]
    territory = np.array([*range(count), *own])
    return np.where(territory[:, None] == territory, echelon.costs, np.inf)


def _figures(result: Result) -> dict[str, float]:
    instance, plan = result.instance, result.plan
    costs = zip((*CostSplit._fields, "total_cost"), (*result.split, result.cost))
    figures = {term.replace("_", " "): round(cost, 2) for term, cost in costs}
    figures |= {"open depots": len(plan.trucks), "open centres": len(plan.vans)}
    drives = list(all_drives(instance, plan))
    for kind in KINDS:
        hours = [drive.hours for _, own, drive in drives if own == kind]
        figures[f"{kind}s"] = sum(map(len, plan.fleets(kind).values()))
        figures[f"number of {kind} trips"] = len(hours)
        figures[f"{kind} hours"] = round(fsum(hours), 1)
    return figures


def _changes(today: Result, proposal: Result) -> Rows:
    rows: Rows = []
    for kind, site in zip(KINDS, ("depot", "centre")):
        before, after = today.plan.fleets(kind), proposal.plan.fleets(kind)
        for own in echelon_of(today.instance, kind).facilities:
            old, new = (", ".join(fleets.get(own.id, ())) for fleets in (before, after))
            if not old and new:
                rows.append(["opens", named(own), f"a {site}, with {new}"])
            elif old and not new:
                rows.append(["closes", named(own), f"a {site}, with {old}"])
            elif _models(today, kind, own.id) != _models(proposal, kind, own.id):
                rows.append([f"other {kind}s", named(own), f"from {old} to {new}"])
    for kind in KINDS:
        was, will_be = _homes(today, kind), _homes(proposal, kind)
        for stop in echelon_of(today.instance, kind).stops:
            old, new = (" and ".join(sorted(homes.get(stop.id, ()))) for homes in (was, will_be))
            if old and new and old != new:
                rows.append(["moves", named(stop), f"from {old} to {new}"])
    return rows


def _models(result: Result, kind: str, site: str) -> list[int]:
    """A site's vehicles without their ids, since equal ones may be named in any order."""
    echelon, own = echelon_of(result.instance, kind), result.plan.fleets(kind).get(site, [])
    return [sum(echelon.vehicles[n].id in own for n in members) for members in echelon.kinds]


def _homes(result: Result, kind: str) -> dict[str, set[str]]:
    """The sites that serve each stop, in any period."""
    homes: dict[str, set[str]] = {}
    for period in result.plan.periods:
        for home, trips in getattr(period, f"{kind}_trips").items():
            for stop in (stop for trip in trips for stop in trip):
                homes.setdefault(stop, set()).add(home)
    return homes
