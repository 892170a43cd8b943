"""Watching mutations: the change, the test of capacity, and the test of cost."""

from typing import NamedTuple

import numpy as np

from elrp.course.pictures.encoding import plot_loads, plot_matrix
from elrp.display import amount
from elrp.ga.decoding import complete, trip_order
from elrp.ga.feasibility import centre_loads, within_capacity
from elrp.ga.mutation import Mutation
from elrp.ga.population import Population
from elrp.instance import Array, Instance
from elrp.views.style import BLUE, GREY, INK, Figure, subplots, thousands


class Frame(NamedTuple):
    """The individual, or its mutant, at one moment."""

    genes: Array  # [customer, period]
    changed: Array  # [customer, period]: the cells that this try changes
    costs: list[float]  # the individual's at the start, and after each finished try
    offers: list[float]  # each finished try's mutant: nan if it was not feasible
    caption: str


def mutation_frames(
    instance: Instance,
    individual: Population,
    mutation: Mutation,
    trips: str,
    rng: np.random.Generator,
    tries: int = 8,
) -> list[Frame]:
    """Mutate a population of one again and again, by the steps of `elrp.ga.mutation.mutate`."""
    costs, offers = [float(individual.cost[0])], list[float]()
    nothing = np.zeros(individual.genes.shape[1:], dtype=bool)
    caption = f"The individual costs {amount(costs[0])}."
    frames = [Frame(individual.genes[0], nothing, costs, offers, caption)]
    for number in range(1, tries + 1):
        genes = mutation(individual.genes.copy(), rng)
        changed, fits = genes[0] != individual.genes[0], within_capacity(instance, genes)[0]
        caption = "the outlined cells will change." if changed.any() else "no cell will change."
        frames.append(
            Frame(individual.genes[0], changed, costs, offers, f"Try {number}: {caption}")
        )
        caption = "the mutant overloads no centre." if fits else "the mutant overloads a centre."
        frames.append(Frame(genes[0], changed, costs, offers, f"Try {number}: {caption}"))

        offer, caption = np.nan, "it is dropped without being priced."
        if fits:
            mutant = complete(instance, genes, trip_order(trips, genes, rng), rng)
            offer = float(mutant.cost[0])
            fate = "kept" if offer < costs[-1] else "dropped"
            caption = f"it costs {amount(offer)} against {amount(costs[-1])}, and is {fate}."
            individual = mutant if fate == "kept" else individual
        costs, offers = [*costs, float(individual.cost[0])], [*offers, offer]
        frames.append(
            Frame(individual.genes[0], nothing, costs, offers, f"Try {number}: {caption}")
        )
    return frames


def plot_mutation(instance: Instance, frames: list[Frame], step: int) -> tuple[Figure, str]:
    """One frame: the matrix, the loads of its tightest period, the costs so far, and a caption."""
    frame, last = frames[step], frames[-1]
    figure, (matrix, loads, costs) = subplots(1, 3, (9, 4.6), width_ratios=(1, 2.5, 1.6))
    plot_matrix(frame.genes, matrix, outlined=frame.changed, title="Centres")

    excess = centre_loads(instance, frame.genes[None])[0] - instance.second.capacity[:, None]
    period = int(excess.max(axis=0).argmax()) + 1
    plot_loads(instance, frame.genes, period, loads)
    sites = np.arange(len(instance.centres))
    loads.set_xticks(sites, sites + 1)
    loads.set(title=f"Loads in the tightest period, {period}", ylabel="")
    loads.set_ylim(0, max(loads.get_ylim()[1], 1.6 * instance.second.capacity.max()))

    tries = np.arange(len(frame.costs))
    costs.plot(tries, frame.costs, color=BLUE, lw=3, ds="steps-post", marker="_")
    costs.scatter(tries[1:], frame.offers, 50, GREY, edgecolors=INK, zorder=3)
    # The limits are the whole film's, so that nothing jumps between frames.
    costs.update_datalim([(len(last.offers), cost) for cost in (*last.costs, *last.offers)])
    costs.autoscale_view()
    costs.set(xlabel="try", xticks=[0, len(last.offers)], title="Cost")
    costs.locator_params(axis="y", nbins=4)
    thousands(costs.yaxis)
    return figure, frame.caption
