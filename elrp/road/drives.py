"""A plan's trips with their vehicles, amounts and hours: for the checker, and for drivers."""

from collections.abc import Iterator
from itertools import pairwise
from math import fsum
from typing import Any, NamedTuple

from elrp.instance import Echelon, Instance, Vehicle
from elrp.plan import Plan

KINDS = ("truck", "van")


class Drive(NamedTuple):
    """One trip. `costs` and `travel` have an entry for each leg, the way home included."""

    home: Any
    vehicle: Vehicle | None  # None if the home is not open
    stops: list[Any]
    amounts: list[float]
    costs: list[float]
    travel: list[float]

    @property
    def hours(self) -> float:
        """Loading, driving and visits."""
        loading = self.vehicle.loading_hours if self.vehicle else 0
        return fsum([loading, *self.travel, *(stop.service_hours for stop in self.stops)])


def echelon_of(instance: Instance, kind: str) -> Echelon:
    """The level on which this kind of vehicle runs."""
    return instance.first if kind == "truck" else instance.second


def period_drives(
    instance: Instance, plan: Plan, t: int
) -> Iterator[tuple[str, dict, list[Drive]]]:
    """For vans and then trucks in period `t` (from 0): what each stop needs, and the trips."""
    wanted = zip(instance.customers, instance.visited[:, t])
    needs = {customer.id: customer.demand[t] for customer, is_visited in wanted if is_visited}
    for kind in KINDS[::-1]:
        drives = list(_drives(instance, plan, t, kind, needs))
        yield kind, needs, drives
        needs = loads(drives)


def all_drives(instance: Instance, plan: Plan) -> Iterator[tuple[int, str, Drive]]:
    """Every trip with its period (from 0) and kind, trucks first."""
    for t in range(instance.periods):
        for kind, _, drives in reversed(list(period_drives(instance, plan, t))):
            yield from ((t, kind, drive) for drive in drives)


def loads(drives: list[Drive]) -> dict[str, float]:
    """What each working facility hands out."""
    amounts: dict[str, list[float]] = {}
    for drive in drives:
        amounts.setdefault(drive.home.id, []).extend(drive.amounts)
    return {home: fsum(own) for home, own in amounts.items()}


def _drives(instance: Instance, plan: Plan, t: int, kind: str, needs: dict) -> Iterator[Drive]:
    echelon, times = echelon_of(instance, kind), getattr(instance, f"{kind}_times")
    places = [*echelon.facilities, *echelon.stops]
    home_row = {site.id: row for row, site in enumerate(echelon.facilities)}
    stop_row = {stop.id: row for row, stop in enumerate(echelon.stops, len(home_row))}
    vehicles, period = {vehicle.id: vehicle for vehicle in echelon.vehicles}, plan.periods[t]
    for home, trips in getattr(period, f"{kind}_trips").items():
        usual = [getattr(plan, f"{kind}s").get(home)] * len(trips)
        whole = [[needs.get(stop, 0) for stop in trip] for trip in trips]
        names = getattr(period, f"{kind}_vehicles").get(home) or usual
        amounts = getattr(period, f"{kind}_amounts").get(home) or whole
        for trip, name, own in zip(trips, names, amounts):
            rows = [stop_row[stop] for stop in trip]
            legs = list(pairwise([home_row[home], *rows, home_row[home]]))
            costs = [float(echelon.costs[leg]) for leg in legs]
            travel = [0.0 if times is None else float(times[leg]) for leg in legs]
            stops = [places[row] for row in rows]
            yield Drive(places[home_row[home]], vehicles.get(name or ""), stops, own, costs, travel)
