"""The initial population: a film of the real operator at work, and what a mix of methods gives."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from elrp.course.pictures.encoding import plot_choice, plot_loads, plot_matrix
from elrp.course.pictures.samples import plot_samples
from elrp.course.widgets import Film, choice
from elrp.display import amount
from elrp.errors import InputError, require_choice
from elrp.ga.assignment import METHODS, Assignment, assign
from elrp.instance import Array, Instance
from elrp.views.style import Figure, plain, subplots


class Offer(NamedTuple):
    """One step: a centre takes a customer, or has no room and gives way to the next centre."""

    period: int
    centre: int
    customer: int
    fits: bool
    origin: str  # the place that costs are measured from; empty for the random method
    scores: dict[int, float]  # each waiting customer's cost or key
    genes: Array  # [customer, period] after the step; -1 while a customer waits


def offers(instance: Instance, method: str, drawn: Array, keys: Array) -> list[Offer]:
    """The steps that `assign` takes, given `drawn` [period, turn] and `keys` [customer, period]."""
    require_choice("method", method, METHODS)
    given = _assign(instance, method, drawn, keys)
    if not given.complete[0]:
        raise InputError("the centres drawn cannot take every customer: draw more of them")
    genes, sites, made = np.full(keys.shape, -1), len(instance.centres), []
    for period in range(instance.periods):
        waiting = np.flatnonzero(instance.visited[:, period]).tolist()
        taken_at = {given.order[0, customer, period]: customer for customer in waiting}
        centres = iter(drawn[period].tolist())
        here = centre = next(centres)
        for step in range(max(taken_at, default=-1) + 1):
            origin = "" if method == "random" else [*instance.centres, *instance.customers][here].id
            row = instance.van_costs[here, sites:] if origin else keys[:, period]
            scores = {customer: float(row[customer]) for customer in waiting}
            # `assign` records the step at which it placed each customer. The gaps are refusals.
            fits = step in taken_at
            customer = taken_at[step] if fits else min(scores, key=scores.__getitem__)
            if fits:
                genes[customer, period] = given.homes[0, customer, period]
                waiting.remove(customer)
            made.append(Offer(period, centre, customer, fits, origin, scores, genes.copy()))
            if not fits:
                here = centre = next(centres)
            elif method == "nearest":
                here = sites + customer
    return made


def plot_offer(instance: Instance, offer: Offer) -> Figure:
    """The waiting customers, the matrix so far, and the centres' loads in that period."""
    figure, (queue, matrix, loads) = subplots(1, 3, (9, 4.4), width_ratios=(5, 4, 9))
    plot_choice(offer.scores, offer.centre, offer.origin, queue)
    plot_matrix(offer.genes, matrix, outlined=[(offer.customer, offer.period)])
    tried = offer.genes.copy()
    tried[offer.customer, offer.period] = offer.centre  # so that a refusal shows as an excess
    plot_loads(instance, tried, offer.period + 1, loads)
    tallest = instance.second.capacity.max() + instance.demand.max()
    loads.set(title="", ylim=(0, 1.15 * tallest))  # one scale for the whole film
    queue.set_title(plain(_caption(instance, offer)), loc="left", weight="bold")
    return figure


def construction_film(
    instance: Instance, drawn: Array, keys: Array, method: str = "savings", start: int = 0
) -> Film:
    """One individual being built, by any of the three methods from the same draws."""
    require_choice("method", method, METHODS)
    reels = {name: offers(instance, name, drawn, keys) for name in METHODS}

    def draw(step: int, method: str) -> Figure:
        return plot_offer(instance, reels[method][min(step, len(reels[method]) - 1)])

    def fit_to_reel(_: object) -> None:  # the methods meet different numbers of refusals
        film.step.max = len(reels[methods.value]) - 1

    methods = choice(list(METHODS), method)
    film = Film(draw, len(reels[method]), start, method=methods)
    methods.observe(fit_to_reel, "value")
    return film


def plot_mix(costs: Mapping[str, Array], diversities: Mapping[str, list[float]]) -> Figure:
    """Costs on `small` by method, beside populations' diversity: first this mix's, then others."""
    figure, (left, right) = subplots(1, 2, (9, 3.6), width_ratios=(3, 2))
    thousands = {name: values / 1000 for name, values in costs.items()}
    plot_samples(thousands, "cost of an individual, thousands", left)
    plot_samples(diversities, "diversity of a population", right)
    mean = np.concatenate(list(costs.values())).mean()
    # Fixed scales, so that the dots move with the mix and the axes do not.
    left.set(xlim=(300, 950), xticks=[400, 600, 800], title=f"mean cost {mean:,.0f}")
    spread = np.mean(next(iter(diversities.values())))
    right.set(xlim=(0, 1), xticks=[0, 0.5, 1], title=f"mean diversity {spread:.2f}")
    return figure


def _assign(instance: Instance, method: str, drawn: Array, keys: Array) -> Assignment:
    one = drawn[None], np.array([METHODS[method]]), keys[None]  # a population of one
    return assign(instance.second, instance.demand, instance.visited, *one)


def _caption(instance: Instance, offer: Offer) -> str:
    centre, customer = instance.centres[offer.centre], instance.customers[offer.customer]
    verb = "takes" if offer.fits else "has no room for"
    need = amount(customer.demand[offer.period])
    return f"Period {offer.period + 1}: {centre.id} {verb} {customer.id}, who needs {need}"
