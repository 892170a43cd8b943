"""After a round: its trade-off as a picture."""

from collections.abc import Mapping

import numpy as np

from elrp.check import check
from elrp.course.game.board import ALARM
from elrp.course.game.ledger import cost_terms
from elrp.instance import Instance
from elrp.plan import Plan
from elrp.views.style import BLUE, GREY, INK, ORANGE, SKY, Figure, plain, subplots, thousands

COLOURS = ("#332288", BLUE, GREY, SKY, ORANGE)  # in the order of `cost_terms`


def plot_ways(instance: Instance, plans: Mapping[str, Plan]) -> Figure:
    """Each plan's cost as a bar of its terms. The cheapest that keeps the rules is marked."""
    figure, ax = subplots(size=(9, 1.3 + 0.38 * len(plans)))
    splits = [cost_terms(instance, plan) for plan in plans.values()]
    left = np.zeros(len(plans))
    for term, colour in zip(splits[0], COLOURS):
        costs = [split[term] for split in splits]
        ax.barh(list(map(plain, plans)), costs, left=left, color=colour, label=term)
        left += costs
    allowed = [plan.cost for plan in plans.values() if not check(instance, plan)]
    for row, plan in enumerate(plans.values()):
        note, colour, weight = "", INK, "normal"
        if check(instance, plan):
            note, colour = "breaks a rule", ALARM
        elif plan.cost == min(allowed):
            note, weight = "cheapest", "bold"
        ax.text(plan.cost, row, f" {plan.cost:,.0f} {note}", va="center", c=colour, weight=weight)
    ax.set(xlabel="cost", xlim=(0, 1.32 * left.max()), ylim=(len(plans) - 0.5, -0.5))
    ax.locator_params(axis="x", nbins=5)
    thousands(ax.xaxis)
    figure.legend(loc="outside upper center", ncols=5, columnspacing=1, handlelength=1)
    return figure
