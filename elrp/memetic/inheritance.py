"""The ways in which a child gets its van trips from its parents."""

from math import fsum
from random import Random

import numpy as np

from elrp.memetic.individual import Child, Individual
from elrp.memetic.network import Network, Trip, supplied
from elrp.memetic.problem import Problem
from elrp.memetic.tuning import BREEDING


def inherit(problem: Problem, parent: Individual, network: Network, random: Random) -> Child:
    """Copy the parent's trips to a changed network, except those near a centre that changed."""
    inherited, adopts = [], random.random() < BREEDING.adopt
    for before, supply, trips in zip(parent.network.supplies, network.supplies, parent.trips):
        centres = supplied(supply)
        new = sorted(centres - supplied(before))
        kept = [(centre, stops) for centre, stops in trips if centre in centres]
        orphans = [stops for centre, stops in trips if centre not in centres]
        if new and orphans and adopts:
            kept += [(new[problem.round_trip[new, stops[0]].argmin()], stops) for stops in orphans]
        elif new:
            kept = _not_drawn_away(problem, kept, new)
        inherited.append(kept)
    return Child(network, inherited)


def cross(problem: Problem, child: Child, donor: Individual, random: Random) -> Child:
    """In each period, graft the donor's trips around a random customer into the child's."""
    crossed = []
    for supply, own, offered in zip(child.network.supplies, child.trips, donor.trips):
        centres, away = supplied(supply), random.choice(problem.between).tolist()
        graft = [trip for trip in offered if trip[0] in centres]
        graft.sort(key=lambda trip: fsum(away[stop] for stop in trip[1]) / len(trip[1]))
        trips = graft[: random.randint(1, 1 + len(graft) // 2)]
        taken = {stop for _, stops in trips for stop in stops}
        for centre, stops in own:
            left = tuple(stop for stop in stops if stop not in taken)
            if 2 * len(left) > len(stops):  # the remains of a trip are better placed afresh
                trips.append((centre, left))
        crossed.append(trips)
    return Child(child.network, crossed)


def borrow(problem: Problem, parent: Individual, lenders: list[int]) -> Child:
    """Each period starts from another's trips. `lenders` are positions in the parent's periods."""
    supplies = tuple(parent.network.supplies[lender] for lender in lenders)
    trips = [
        _for_other_customers(problem, parent.periods[lender].trips, problem.customers_of[period])
        for period, lender in zip(problem.periods, lenders)
    ]
    return Child(parent.network._replace(supplies=supplies), trips)


def _not_drawn_away(problem: Problem, trips: list[Trip], new: list[int]) -> list[Trip]:
    is_nearer = (problem.round_trip[new].min(axis=0) < problem.round_trip).tolist()
    return [
        (centre, stops)
        for centre, stops in trips
        if sum(is_nearer[centre][stop] for stop in stops) < BREEDING.drawn_away * len(stops)
    ]


def _for_other_customers(problem: Problem, trips: list[Trip], wanted: set[int]) -> list[Trip]:
    """A customer who is not wanted gives way to a near one who is, or else is dropped."""
    present = [stop for _, stops in trips for stop in stops]
    gone, new = sorted(set(present) - wanted), sorted(wanted.difference(present))
    stand_in = {stop: stop for stop in present if stop in wanted}
    if gone and new and len(present) > 1:
        distance = problem.between[np.ix_(gone, new)]
        # Near is no further than the next customer on the lender's own trips.
        near = np.partition(problem.between[np.ix_(gone, present)], 1)[:, 1]
        for stop, row, most in zip(gone, distance, near):
            if row[nearest := row.argmin()] <= most:
                stand_in[stop], distance[:, nearest] = new[nearest], np.inf
    changed = ((home, tuple(stand_in[s] for s in stops if s in stand_in)) for home, stops in trips)
    return [(home, stops) for home, stops in changed if stops]
