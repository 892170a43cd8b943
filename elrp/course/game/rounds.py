"""The rounds: Santander, changed so that each shows one trade-off. Its figures are synthetic."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from elrp.course.game.planning import Choices
from elrp.files import load
from elrp.instance import Facility, Instance

AMPLE = 2500  # more than all the hospitals need in an ordinary month
DEAR_VANS = 3  # at the usual price, one centre without a limit would serve everyone best
WEST = ("H3", "H6", "H8", "H10", "H21", "H42")  # the hospitals towards the river Magdalena


class Round(NamedTuple):
    """A network to plan, and the choices from which the player starts."""

    instance: Instance
    start: Choices


def opening_against_travel() -> Round:
    """One month. No site is ever full, and a van's kilometre costs three times as much."""
    month = _first_month(_with_equal_vehicles())
    roomy = [replace(centre, capacity=AMPLE) for centre in month.centres]
    instance = replace(month, centres=roomy, van_costs=DEAR_VANS * month.van_costs)
    return Round(instance, Choices({"D2", "R3"}))


def a_full_centre() -> Round:
    """One month, with Santander's own capacities and prices."""
    return Round(_first_month(_with_equal_vehicles()), Choices({"D3", "R2", "R4", "R6"}))


def a_peak_period(peak: float = 2) -> Round:
    """Three months. In the last, the hospitals of the west need `peak` times their usual."""
    quarter = _with_equal_vehicles()
    customers = [
        replace(one, demand=(*one.demand[:-1], peak * one.demand[-1])) if one.id in WEST else one
        for one in quarter.customers
    ]
    return Round(replace(quarter, customers=customers), Choices({"D3", "R1", "R4", "R6"}))


def _with_equal_vehicles() -> Instance:
    """With the largest van for every centre, and for every depot a truck of ample size."""
    whole = load("santander")
    van = max(whole.vans, key=lambda van: van.capacity)
    truck = max(whole.trucks, key=lambda truck: truck.capacity)
    vans = [replace(van, id=f"van-{n + 1}") for n in range(len(whole.centres))]
    trucks = [replace(truck, id=f"truck-{n + 1}", capacity=AMPLE) for n in range(len(whole.depots))]
    return replace(whole, vans=vans, trucks=trucks)


def _first_month(whole: Instance) -> Instance:
    """The first period alone, with its share of each opening cost."""

    def prorated(sites: Sequence[Facility]) -> list[Facility]:
        return [replace(s, opening_cost=round(s.opening_cost / whole.periods, -1)) for s in sites]

    customers = [replace(one, demand=one.demand[:1]) for one in whole.customers]
    depots, centres = prorated(whole.depots), prorated(whole.centres)
    return replace(whole, customers=customers, depots=depots, centres=centres)
