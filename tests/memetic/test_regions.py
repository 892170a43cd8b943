from dataclasses import replace

import elrp
from benchmarks.constructions import islands
from elrp.memetic.estimate import estimate_networks
from elrp.memetic.network import Network
from elrp.memetic.problem import Problem
from elrp.sites import sites


def problem_of(instance):
    return Problem(instance, sites(instance))


def two_islands():
    """Each needs three centres, though five would hold all the demand."""
    one = elrp.generate(30, 1, seed=1)
    centre = replace(one.centres[0], capacity=0.42 * one.demand.sum(), opening_cost=100_000)
    centres = [replace(centre, id=own.id) for own in one.centres]
    vans = [replace(one.vans[0], id=f"W{n}") for n in range(len(centres))]
    return islands(replace(one, centres=centres, vans=vans), 2), len(centres)


def network_of(problem, centres):
    trucks, vans = ((0, 0),), tuple((centre, 0) for centre in centres)
    return Network(trucks, vans, (problem.supply([(0, centres)]),))


def test_an_ordinary_network_is_one_region():
    assert problem_of(elrp.load("santander")).regions.count == 1


def test_the_estimate_sees_that_an_island_lacks_a_centre():
    instance, each = two_islands()
    problem = problem_of(instance)
    enough = [0, 1, 2, each, each + 1, each + 2]
    networks = [network_of(problem, enough), network_of(problem, enough[:-1])]
    with_six, with_five = estimate_networks(problem, networks)
    assert problem.regions.count == 2 and with_six < with_five
