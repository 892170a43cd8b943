"""Sites that must be open or closed, and the limits that rule out every plan."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from elrp.display import amount
from elrp.errors import InputError, suggestion
from elrp.instance import ROUNDING, Echelon, Instance


class Choice(NamedTuple):
    """The facilities of one echelon, by number, that may be opened and that must be."""

    allowed: tuple[int, ...]
    required: tuple[int, ...]


class Sites(NamedTuple):
    """The choice that is left to a solver in each echelon."""

    depots: Choice
    centres: Choice


class Reason(NamedTuple):
    """Why there is no plan: the name of a limit, and a sentence about it."""

    limit: str
    text: str


def sites(instance: Instance, opened: Iterable[str] = (), closed: Iterable[str] = ()) -> Sites:
    """Turn the ids of sites that must be open, or closed, into a solver's choice."""
    known = [site.id for site in (*instance.depots, *instance.centres)]
    opened = [opened] if isinstance(opened, str) else list(opened)
    closed = [closed] if isinstance(closed, str) else list(closed)
    for name in (*opened, *closed):
        if name not in known:
            raise InputError(f"there is no depot or centre {name!r}{suggestion(str(name), known)}")
        if name in opened and name in closed:
            raise InputError(f"{name} cannot be both open and closed")

    def choice(echelon: Echelon) -> Choice:
        numbers = echelon.facility_number.items()
        allowed = tuple(number for name, number in numbers if name not in closed)
        required = tuple(number for name, number in numbers if name in opened)
        return Choice(allowed, required)

    return Sites(choice(instance.first), choice(instance.second))


def shortfalls(instance: Instance, choice: Sites) -> Iterator[Reason]:
    """Reasons why no plan can exist. Finding none does not prove that one does."""
    for echelon, (allowed, required) in zip((instance.first, instance.second), choice):
        site = echelon.site_word
        vehicle = echelon.vehicle_word
        fleet = len(echelon.vehicles)
        if len(required) > fleet:
            text = (
                f"{len(required)} {site}s must be open, but there are {vehicle}s for only {fleet}"
            )
            yield Reason(f"number of {vehicle}s", text)
        if not allowed and instance.visited.any():
            yield Reason(f"closed {site}s", f"every {site} is closed")
    if choice.depots.allowed and choice.centres.allowed:
        yield from _oversized_orders(instance, choice)
        yield from _overloaded_periods(instance, choice)


def _largest_load(instance: Instance, echelon: Echelon) -> float:
    return np.inf if instance.split else float(echelon.vehicle_capacity.max())


def _oversized_orders(instance: Instance, choice: Sites) -> Iterator[Reason]:
    """An order must fit one of everything on its way, but for vehicles if it may be split."""
    limit, what = min(
        (_largest_load(instance, instance.second), "van"),
        (_largest_load(instance, instance.first), "truck"),
        (instance.second.capacity[list(choice.centres.allowed)].max(), "centre"),
        (instance.first.capacity[list(choice.depots.allowed)].max(), "depot"),
    )
    for t, customer in np.argwhere(limit * ROUNDING < instance.demand.T):
        need = instance.demand[customer, t]
        advice = ". The setting split would allow several loads" if what in ("van", "truck") else ""
        yield Reason(
            f"{what} capacity, for one order",
            f"period {instance.labels[t]}: {instance.customers[customer].id} needs {amount(need)}, "
            f"but the largest {what} takes {amount(limit)}: "
            f"short by {amount(need - limit)}{advice}",
        )


def _overloaded_periods(instance: Instance, choice: Sites) -> Iterator[Reason]:
    depots = np.sort(instance.first.capacity[list(choice.depots.allowed)])[::-1]
    centres = np.sort(instance.second.capacity[list(choice.centres.allowed)])[::-1]
    trucks = len(instance.trucks)
    vans = len(instance.vans)
    truckload = _largest_load(instance, instance.first)
    limits = [
        (depots, "the depots"),
        (centres, "the centres"),
        (depots[:trucks], f"with {trucks} truck(s), one for each depot, the depots"),
        (centres[:vans], f"with {vans} van(s), one for each centre, the centres"),
        (
            np.minimum(centres[:vans], truckload),
            f"each being filled by one truck of at most {amount(truckload)}, the centres",
        ),
    ]
    for t, total in zip(instance.labels, instance.demand.sum(axis=0)):
        handled = [(np.minimum(capacities, total).sum(), who) for capacities, who in limits]
        limit, who = min(handled, key=lambda pair: pair[0])
        if total > limit * ROUNDING:
            yield Reason(
                f"what {who} can handle",
                f"period {t}: customers need {amount(total)}, but {who} can handle "
                f"{amount(limit)}: short by {amount(total - limit)}",
            )
