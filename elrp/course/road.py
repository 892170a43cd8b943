"""A network under some of a driver's rules, and the hours that a plan takes."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from elrp.geometry import distances
from elrp.instance import Array, Instance, Place
from elrp.plan import Plan
from elrp.result import Result
from elrp.road.drives import Drive, period_drives
from elrp.views.style import INK, Figure, canvas, centre_colour, plain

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
    lengths, is_open = distances(places), np.isfinite(getattr(network, f"{kind}_costs"))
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
        trips = [[drive.hours for drive in own] for day in days for own in day.values()]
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
    for row, drives in enumerate(work.values()):
        hours = np.array([drive.hours for drive in drives])
        colour = centre_colour(centres.index(drives[0].home.id))
        bars = ax.barh(
            row, hours, left=hours.cumsum() - hours, color=colour, edgecolor="white", lw=2
        )
        for bar, drive in zip(bars, drives):
            if drive.vehicle and drive.hours > (drive.vehicle.trip_hours or np.inf) + 1e-6:
                bar.set_hatch("//")
    ax.set_yticks(range(len(work)), [plain(f"{d[0].home.id}: {van}") for van, d in work.items()])
    ax.set(xlabel="hours (striped: too long for one trip)", ylim=(len(work) - 0.5, -0.5))
    if limit := max(van.hours or 0 for van in network.vans):
        ax.axvline(limit, color=INK, linestyle="--")
        ax.set_title(f"A van may work {limit:g} hours")
    return figure


def _van_trips(network: Instance, plan: Plan, t: int) -> dict[str, list[Drive]]:
    _, _, drives = next(period_drives(network, plan, t))
    work: dict[str, list[Drive]] = {}
    for drive in drives:
        work.setdefault(drive.vehicle.id if drive.vehicle else "", []).append(drive)
    return work
