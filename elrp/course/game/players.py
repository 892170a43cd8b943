"""Two tireless players, to show what a round teaches: one only opens sites, one only moves."""

from collections.abc import Iterator
from itertools import combinations, product
from math import fsum

from elrp.check import check
from elrp.course.game.choices import Choices, choices_of
from elrp.course.game.planning import plan_for
from elrp.errors import NoPlanError
from elrp.instance import Instance
from elrp.plan import Plan


def best_sites(instance: Instance, count: int) -> Plan | None:
    """The cheapest plan that keeps the rules with one depot, so many centres, and no moves."""
    networks = product(instance.depots, combinations(instance.centres, count))
    chosen = ({depot.id, *(centre.id for centre in centres)} for depot, centres in networks)
    plans = [plan_for(instance, Choices(sites)) for sites in chosen]
    plans.sort(key=lambda plan: round(plan.cost, 6))
    return next((plan for plan in plans if not check(instance, plan)), None)


def relieved(instance: Instance, choices: Choices) -> Choices:
    """Move hospitals out of full centres, each time at the least cost for a unit of relief."""
    plan = plan_for(instance, choices)
    while excess := _excess(instance, plan):
        offers = []
        for trial in _moves_from_full_centres(instance, choices, plan):
            after = plan_for(instance, trial)
            if (relief := excess - _excess(instance, after)) > 1e-6:
                offers.append((round((after.cost - plan.cost) / relief, 6), trial, after))
        if not offers:
            raise NoPlanError("no single move relieves the sites that are full")
        _, choices, plan = min(offers, key=lambda offer: offer[0])
    return choices


def _excess(instance: Instance, plan: Plan) -> float:
    full = (fault for fault in check(instance, plan) if fault.rule == "facility capacity")
    return fsum(fault.amount or 0 for fault in full)


def _moves_from_full_centres(instance: Instance, choices: Choices, plan: Plan) -> Iterator[Choices]:
    full = {(fault.period, fault.place) for fault in check(instance, plan)}
    for (period, hospital), home in choices_of(plan).moves.items():
        if (period, home) in full:
            yield from (choices.moved(hospital, to, period) for to in plan.vans if to != home)
