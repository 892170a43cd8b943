"""Sites that must be open or closed, and the limits that rule out every plan."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from elrp.display import amount
from elrp.errors import InputError, suggestion
from elrp.instance import ROUNDING, Echelon, Instance
from elrp.language import tr, tr_noop

# The name of each limit, and the sentence that says how it is passed.
OVERSIZED = {
    "van": (
        tr_noop("van capacity, for one order"),
        tr_noop("{customer} needs {need}, but the largest van takes {limit}"),
    ),
    "truck": (
        tr_noop("truck capacity, for one order"),
        tr_noop("{customer} needs {need}, but the largest truck takes {limit}"),
    ),
    "centre": (
        tr_noop("centre capacity, for one order"),
        tr_noop("{customer} needs {need}, but the largest centre takes {limit}"),
    ),
    "depot": (
        tr_noop("depot capacity, for one order"),
        tr_noop("{customer} needs {need}, but the largest depot takes {limit}"),
    ),
}
OVERLOADED = {
    "depots": (
        tr_noop("what the depots can handle"),
        tr_noop("customers need {need}, but the depots can handle {limit}"),
    ),
    "centres": (
        tr_noop("what the centres can handle"),
        tr_noop("customers need {need}, but the centres can handle {limit}"),
    ),
    "trucks": (
        tr_noop("what the depots that get a truck can handle"),
        tr_noop("customers need {need}, but the depots that get a truck ({trucks}) handle {limit}"),
    ),
    "vans": (
        tr_noop("what the centres that get a van can handle"),
        tr_noop("customers need {need}, but the centres that get a van ({vans}) handle {limit}"),
    ),
    "truckloads": (
        tr_noop("what one truck for each centre can bring"),
        tr_noop(
            "customers need {need}, but each being filled by one truck of at most {load}, "
            "the centres can handle {limit}"
        ),
    ),
}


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
            problem = tr("there is no depot or centre {name!r}", name=name)
            raise InputError(problem + suggestion(str(name), known))
        if name in opened and name in closed:
            raise InputError(tr("{site} cannot be both open and closed", site=name))

    def choice(echelon: Echelon) -> Choice:
        numbers = echelon.facility_number.items()
        allowed = tuple(number for name, number in numbers if name not in closed)
        required = tuple(number for name, number in numbers if name in opened)
        return Choice(allowed, required)

    return Sites(choice(instance.first), choice(instance.second))


def shortfalls(instance: Instance, choice: Sites) -> Iterator[Reason]:
    """Reasons why no plan can exist. Finding none does not prove that one does."""
    depots, centres = choice
    if len(depots.required) > len(instance.trucks):
        text = tr_noop("{sites} depots must be open, but there are trucks for only {fleet}")
        yield Reason(
            tr("number of trucks"), tr(text, sites=len(depots.required), fleet=len(instance.trucks))
        )
    if not depots.allowed and instance.visited.any():
        yield Reason(tr("closed depots"), tr("every depot is closed"))
    if len(centres.required) > len(instance.vans):
        text = tr_noop("{sites} centres must be open, but there are vans for only {fleet}")
        yield Reason(
            tr("number of vans"), tr(text, sites=len(centres.required), fleet=len(instance.vans))
        )
    if not centres.allowed and instance.visited.any():
        yield Reason(tr("closed centres"), tr("every centre is closed"))
    if depots.allowed and centres.allowed:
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
    name, sentence = OVERSIZED[what]
    for t, customer in np.argwhere(limit * ROUNDING < instance.demand.T):
        need = instance.demand[customer, t]
        cause = tr(
            sentence,
            customer=instance.customers[customer].id,
            need=amount(need),
            limit=amount(limit),
        )
        text = _shortfall(instance.labels[t], cause, need - limit)
        if what in ("van", "truck"):
            text += ". " + tr("The setting split would allow several loads")
        yield Reason(tr(name), text)


def _overloaded_periods(instance: Instance, choice: Sites) -> Iterator[Reason]:
    depots = np.sort(instance.first.capacity[list(choice.depots.allowed)])[::-1]
    centres = np.sort(instance.second.capacity[list(choice.centres.allowed)])[::-1]
    truckload = _largest_load(instance, instance.first)
    capacities = {
        "depots": depots,
        "centres": centres,
        "trucks": depots[: len(instance.trucks)],
        "vans": centres[: len(instance.vans)],
        "truckloads": np.minimum(centres[: len(instance.vans)], truckload),
    }
    facts = {"trucks": len(instance.trucks), "vans": len(instance.vans), "load": amount(truckload)}
    for period, total in zip(instance.labels, instance.demand.sum(axis=0)):
        handled = {what: np.minimum(own, total).sum() for what, own in capacities.items()}
        what, limit = min(handled.items(), key=lambda pair: pair[1])
        if total > limit * ROUNDING:
            name, sentence = OVERLOADED[what]
            cause = tr(sentence, need=amount(total), limit=amount(limit), **facts)
            yield Reason(tr(name), _shortfall(period, cause, total - limit))


def _shortfall(period: str, cause: str, lacking: float) -> str:
    return tr(
        "period {period}: {cause}: short by {amount}",
        period=period,
        cause=cause,
        amount=amount(lacking),
    )
