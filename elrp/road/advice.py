"""From the plan that came nearest to feasible, to the limits that bind and what would mend them."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from math import ceil, fsum, inf

from elrp.display import amount
from elrp.instance import Instance
from elrp.plan import Plan
from elrp.road.drives import Drive, all_drives, echelon_of
from elrp.road.shortfalls import longest_trip, named
from elrp.violation import LOAD_TOLERANCE, Reason

Strain = tuple[float, Reason]  # with the share of its limit that is used


def binding_limits(instance: Instance, nearest: Plan) -> list[Reason]:
    """For each site and limit, its worst period; the furthest over first.

    With all of them mended, the nearest plan would be feasible. A smaller change may do too.
    """
    worst: dict[str, Strain] = {}
    for share, reason in sorted(strains(instance, nearest), key=lambda strain: -strain[0]):
        worst.setdefault(reason.limit, (share, reason))
    return [reason for share, reason in worst.values() if share > 1 + LOAD_TOLERANCE]


def strains(instance: Instance, plan: Plan) -> Iterator[Strain]:
    """Every limit of every site in every period, with what to say if it is overrun."""
    work: dict[tuple[int, str, str], list[Drive]] = defaultdict(list)
    for t, kind, drive in all_drives(instance, plan):
        work[t, kind, drive.home.id].append(drive)
    for (t, kind, _), drives in work.items():
        when = f"period {instance.labels[t]}"
        yield from _of_site(instance, plan, kind, drives, when)
        for drive in drives:
            yield from _of_trip(kind, drive, when)


def _of_site(
    instance: Instance, plan: Plan, kind: str, drives: list[Drive], when: str
) -> Iterator[Strain]:
    site, vehicle = drives[0].home, drives[0].vehicle
    load = fsum(own for drive in drives for own in drive.amounts)
    text = f"{when}: {named(site)} would handle {amount(load)}, but takes {amount(site.capacity)}"
    advice = f"raise its capacity by {_up(load - site.capacity)}"
    yield _share(load, site.capacity), Reason(f"capacity of {site.id}", f"{text}: {advice}")
    if not vehicle or vehicle.hours is None:
        return
    fleets = plan.fleets(kind)
    worked = max(fsum(d.hours for d in drives if d.vehicle is own.vehicle) for own in drives)
    text = f"{when}: a {kind} of {named(site)} would work {_up(worked)} of {amount(vehicle.hours)}"
    advice = f"raise hours to {_up(worked)}"
    if max(drive.hours for drive in drives) <= longest_trip(vehicle):
        needed = max(_vehicles_for(drives, vehicle.hours), len(fleets[site.id]) + 1)
        more, steps = needed - len(fleets[site.id]), []
        if needed > site.max_vehicles:
            steps.append(f"raise its max_vehicles to {needed}")
        if sum(map(len, fleets.values())) + more > len(echelon_of(instance, kind).vehicles):
            steps.append("add to the fleet")
        how = f" ({', and '.join(steps)})" * bool(steps)
        advice = f"the site needs {more} more {kind}{'s' * (more > 1)}{how}, or else {advice}"
    yield _share(worked, vehicle.hours), Reason(f"hours at {site.id}", f"{text} hours: {advice}")


def _of_trip(kind: str, drive: Drive, when: str) -> Iterator[Strain]:
    home, vehicle, load = drive.home, drive.vehicle, fsum(drive.amounts)
    trip = f"{when}: a {kind} trip from {named(home)} to {', '.join(s.id for s in drive.stops)}"
    for (origin, destination), cost in zip(pairwise([home, *drive.stops, home]), drive.costs):
        if cost == inf:
            road = f"closed road from {origin.id} to {destination.id}"
            yield inf, Reason(road, f"{trip} would take the {road}: open it, or another way there")
    if not vehicle:
        return
    text = f"{trip} would carry {amount(load)} of {amount(vehicle.capacity)}"
    reason = Reason(
        f"{kind} capacity at {home.id}", f"{text}: give it a larger {kind}, or set split"
    )
    yield _share(load, vehicle.capacity), reason
    if vehicle.trip_hours is not None:
        text = f"{trip} would last {_up(drive.hours)} of {amount(vehicle.trip_hours)} hours"
        reason = Reason(
            f"trip_hours at {home.id}", f"{text}: raise trip_hours to {_up(drive.hours)}"
        )
        yield _share(drive.hours, vehicle.trip_hours), reason


def _vehicles_for(drives: list[Drive], limit: float) -> int:
    """The longest trip first, each to the first vehicle that has time for it."""
    worked: list[float] = []
    for hours in sorted((drive.hours for drive in drives), reverse=True):
        if (n := next((n for n, own in enumerate(worked) if own + hours <= limit), None)) is None:
            worked.append(hours)
        else:
            worked[n] += hours
    return len(worked)


def _share(used: float, limit: float) -> float:
    return used / limit if limit else (inf if used else 0)


def _up(number: float) -> str:
    """Rounded up, so that a limit raised to it is enough."""
    return amount(ceil(round(100 * number, 6)) / 100)
