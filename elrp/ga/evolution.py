"""The loop of Figure 20: keep the best, breed the rest, mutate, and repeat."""

import time
from collections import Counter
from collections.abc import Iterator
from itertools import count

import numpy as np

from elrp.ga.crossover import cross
from elrp.ga.decoding import complete, trip_order
from elrp.ga.initial import initial_population, mix
from elrp.ga.mutation import mutate
from elrp.ga.population import Population, diversity
from elrp.ga.repair import repair
from elrp.ga.selection import choose_parents
from elrp.ga.settings import Settings
from elrp.instance import Array, Instance
from elrp.result import Report, Result
from elrp.sites import Sites

BREEDING_ROUNDS = 3
EVENTS = ("repaired", "dropped", "mutations_tried", "mutations_kept", "fallbacks")


def evolve(
    instance: Instance,
    settings: Settings,
    rng: np.random.Generator,
    start: Population | None = None,
) -> Iterator[tuple[Population, dict[str, float]]]:
    """Each generation, from generation 0, with its row of the history.

    Generation 0 is built as in §7.6.1, unless you give your own `start`.
    """
    methods = mix(settings.population, settings.savings_share, settings.nearest_share)
    population = initial_population(instance, methods, rng) if start is None else start
    events = Counter(fallbacks=int(population.fell_back.sum()))
    for generation in count():
        yield population, _record(instance, generation, population, events)
        if generation == settings.generations:
            return
        events = Counter()
        elite = population[np.argsort(population.cost, kind="stable")[: settings.elites]]
        bred = offspring(instance, population, settings, rng, events)
        population = Population.join([elite, bred])
        chosen = np.flatnonzero(rng.random(len(population)) < settings.mutation_rate)
        mutation = settings.operator("mutation")
        _, kept = mutate(instance, population, chosen, mutation, settings.mutant_trips, rng)
        events["mutations_tried"] = len(chosen)
        events["mutations_kept"] = len(kept)
        events["fallbacks"] += int(population.fell_back[kept].sum())


def offspring(
    instance: Instance,
    population: Population,
    settings: Settings,
    rng: np.random.Generator,
    events: Counter[str],
) -> Population:
    """Everyone but the elite. Dropped children are bred again, and at last replaced by parents."""
    bred = []
    wanted = len(population) - settings.elites
    for rounds_left in reversed(range(BREEDING_ROUNDS)):
        pairs = (wanted + 1) // 2
        first, second = choose_parents(population.cost, pairs, settings.operator("selection"), rng)
        parents = population[np.column_stack([first, second]).ravel()]  # copies, pair by pair
        crossed = np.flatnonzero((rng.random(pairs) < settings.crossover_rate).repeat(2))
        dropped = _replace_by_children(instance, parents, crossed, settings, rng, events)
        kept = np.flatnonzero(~dropped | (rounds_left == 0))[:wanted]
        bred.append(parents if len(kept) == len(parents) else parents[kept])
        wanted -= len(kept)
        if not wanted:
            break
    return bred[0] if len(bred) == 1 else Population.join(bred)


def _replace_by_children(
    instance: Instance,
    parents: Population,
    crossed: Array,
    settings: Settings,
    rng: np.random.Generator,
    events: Counter[str],
) -> Array:
    """Put children in the places of the `crossed` parents: always, or only if cheaper (§5.4.2).

    Returns a mask of where the child was dropped as infeasible.
    """
    dropped = np.zeros(len(parents), dtype=bool)
    dropped[crossed] = True
    first, second = parents.genes[crossed[::2]], parents.genes[crossed[1::2]]
    genes, passed = cross(instance, first, second, settings.operator("crossover"), rng)
    mended = repair(instance, genes[passed])
    genes = mended.genes[mended.succeeded]
    places = crossed[passed][mended.succeeded]
    if places.size:
        children = complete(instance, genes, trip_order(settings.child_trips, genes, rng), rng)
        alive = np.isfinite(children.cost)
        taken = alive if settings.replacement == "always" else children.cost < parents.cost[places]
        parents[places[taken]] = children if taken.all() else children[taken]
        dropped[places[alive]] = False
        events["fallbacks"] += int(children.fell_back[taken].sum())
    repaired = crossed[passed][np.unique(mended.moves[:, 0])]
    events["repaired"] += int((~dropped[repaired]).sum())
    events["dropped"] += int(dropped.sum())
    return dropped


def _record(
    instance: Instance, generation: int, population: Population, events: Counter[str]
) -> dict[str, float]:
    return {
        "generation": generation,
        "best": float(population.cost.min()),
        "mean": float(population.cost.mean()),
        "worst": float(population.cost.max()),
        "diversity": diversity(instance, population.genes),
    } | {event: events[event] for event in EVENTS}


def run(
    instance: Instance, _: Sites, settings: Settings, rng: np.random.Generator, report: Report
) -> Result:
    """Evolve until the generations or the seconds are used up, or the user interrupts."""
    started = time.perf_counter()
    best: Population | None = None
    records = []
    interrupted = False
    try:
        for population, record in evolve(instance, settings, rng):
            if best is None or record["best"] < best.cost.min():
                best = population
            records.append(record)
            by_clock = (time.perf_counter() - started) / (settings.seconds or np.inf)
            by_count = record["generation"] / (settings.generations or np.inf)
            report(max(by_clock, by_count), float(best.cost.min()))
            if by_clock >= 1:
                break
    except KeyboardInterrupt:
        if best is None:
            raise
        interrupted = True
    assert best is not None
    return Result(instance, "ga", best.plan(instance), records, interrupted=interrupted)
