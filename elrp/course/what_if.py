"""Answers to a planner's what-if questions that agree with each other.

A search is not exact, so one under a restriction may beat one without it. Every question is
therefore answered by the cheapest plan that suits it, whichever search found that plan.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from elrp.check import COST_TOLERANCE, check
from elrp.instance import Instance
from elrp.plan import Plan
from elrp.result import Result

Found = Mapping[str, Sequence[Result]]  # for each question, its searches under several seeds


class Question(NamedTuple):
    """An instance, with the ids of sites that must be open and of those that must be closed."""

    instance: Instance
    open: Sequence[str] = ()
    closed: Sequence[str] = ()

    def allows(self, plan: Plan) -> bool:
        """Whether the plan keeps these sites, and passes the checker on this instance."""
        sites = {*plan.trucks, *plan.vans}
        keeps_sites = sites.issuperset(self.open) and sites.isdisjoint(self.closed)
        return keeps_sites and not check(self.instance, plan)


def best_answers(questions: Mapping[str, Question], found: Found) -> dict[str, Result]:
    """The cheapest plan of all that each question allows. One that allows none is left out."""
    everything = [result for results in found.values() for result in results]
    answers = {}
    for name, question in questions.items():
        if allowed := [result for result in everything if question.allows(result.plan)]:
            best = min(allowed, key=lambda result: round(result.cost, 6))  # a tie goes to the first
            answers[name] = replace(best, instance=question.instance)
    return answers


def noise(found: Found) -> float:
    """The most by which two searches on the same question differed in cost."""
    costs = [[result.cost for result in results] for results in found.values() if results]
    return max(max(own) - min(own) for own in costs)


def comparison(answers: Mapping[str, Result], margin: float) -> pd.DataFrame:
    """Each answer against the first. A change of no more than `margin` is called noise."""
    base = next(iter(answers.values())).cost
    rows: list[tuple] = []
    for result in answers.values():
        change = result.cost - base
        reading = "dearer" if change > 0 else "cheaper"
        if abs(change) <= margin + COST_TOLERANCE * base:
            reading = "within the search's noise"
        sites = [*result.plan.trucks, *result.plan.vans]
        share = round(100 * change / (base or 1), 1)
        rows.append((round(result.cost), share, reading if rows else "", sites))
    return pd.DataFrame(rows, list(answers), ["cost", "change (%)", "reading", "open sites"])
