"""What the game reports: a plan's costs and faults, and how it compares with the solvers' plans.

The reports are HTML, in which any user's text is escaped. `plot_ways` is a chart for the lesson.
"""

from collections.abc import Mapping, Sequence, Set

import numpy as np

from elrp.check import COST_TOLERANCE, Violation, check, cost_split
from elrp.course.game.board import ALARM, Board
from elrp.course.game.planning import choices_of, plan_for
from elrp.display import plain_html
from elrp.instance import Instance
from elrp.plan import Plan
from elrp.trips import deliveries
from elrp.views.style import BLUE, GREY, INK, ORANGE, SKY, Figure, plain, subplots, thousands

YOU = "You"
GOOD = "#007A58"
TERM_COLOURS = ("#332288", BLUE, GREY, SKY, ORANGE)  # in the order of `cost_terms`
MOST_FAULTS = 3


def cost_terms(instance: Instance, plan: Plan) -> dict[str, float]:
    """The checker's cost split, with the charges for using vehicles as one term."""
    split = cost_split(instance, plan)
    return {
        "opening depots": split.depot_opening,
        "opening centres": split.centre_opening,
        "vehicles": split.van_use + split.van_trips + split.truck_use + split.truck_trips,
        "truck travel": split.truck_travel,
        "van travel": split.van_travel,
    }


# While the player plans


def headline(cost: float, faults: Sequence[Violation], best: float | None) -> str:
    """Whether the plan counts, and the player's record."""
    if faults:
        state = f'<b style="color:{ALARM}">✗ Breaks the rules</b>'
    else:
        state = f'<b style="color:{GOOD}">✓ Keeps the rules</b>'
    record = "" if best is None else f" · your best {best:,.0f}"
    return f'<p><b style="font-size:22px">{cost:,.0f}</b> {state}{record}</p>'


def cost_table(instance: Instance, plan: Plan, before: Plan) -> str:
    """Each term as a bar, and by how much the last click changed it."""
    terms = cost_terms(instance, plan)
    earlier = cost_terms(instance, before)
    rows = []
    for term, cost in terms.items():
        bar = _bar(f"{cost:,.0f}", cost / (max(terms.values()) or 1), GREY)
        change = _change(cost - earlier[term])
        rows.append(f'<tr><th>{term}</th>{bar}<td style="width:70px">{change}</td></tr>')
    return f"<table>{''.join(rows)}</table>"


def site_table(board: Board, plan: Plan, opened: Set[str], period: int) -> str:
    """Each site's price, and its load in a period (from 1) against its capacity."""
    vans, trucks = deliveries(board.instance, plan, period)
    loads = trucks.loads() | vans.loads()
    rows = ["<tr><th><b>site</b></th><td><b>to open</b></td><td><b>load / capacity</b></td></tr>"]
    for site in board.sites:
        load = loads.get(site.id, 0)
        weight = "bold" if site.id in opened else "normal"
        text = f"{site.capacity:,.0f}"
        if site.id in opened:
            text = f"{load:,.0f} / {text}"
        if load > site.capacity:
            text = f'<b style="color:{ALARM}">{text}</b>'
        bar = _bar(text, load / (site.capacity or 1), board.colours[site.id])
        name = f'<th style="font-weight:{weight}">{plain_html(f"{site.id} {site.name}")}</th>'
        rows.append(f"<tr>{name}<td>{site.opening_cost:,.0f}</td>{bar}</tr>")
    return f"<table>{''.join(rows)}</table>"


def fault_list(
    instance: Instance, opened: Set[str], faults: Sequence[Violation], period: int
) -> str:
    """The checker's complaints, this period's first; or their one cause, where that is plainer."""
    if not faults:
        return ""
    lines = [
        f"Period {fault.period}: {fault.message}" if instance.periods > 1 else fault.message
        for fault in sorted(faults, key=lambda fault: fault.period != period)
    ]
    for echelon in (instance.first, instance.second):
        site = echelon.site_word
        vehicle = echelon.vehicle_word
        count = sum(facility.id in opened for facility in echelon.facilities)
        fleet = len(echelon.vehicles)
        if count == 0:
            lines = [f"No {site} is open, so nothing reaches the hospitals."]
        elif count > fleet:
            lines = [f"{count} {site}s are open, but there are {vehicle}s for only {fleet}."]
    if len(lines) > MOST_FAULTS:
        lines[MOST_FAULTS - 1 :] = [f"and {len(lines) - MOST_FAULTS + 1} more"]
    return "".join(f'<p style="color:{ALARM}">{plain_html(line)}</p>' for line in lines)


def _bar(html: str, share: float, colour: str) -> str:
    """A cell that is tinted from the left, over this share of its width."""
    tint = f"linear-gradient(to right, {colour}55 {min(share, 1):.0%}, transparent 0)"
    return f'<td class="elrp-bar" style="background:{tint}">{html}</td>'


def _change(difference: float) -> str:
    """A difference in cost: red if dearer, green if cheaper, and nothing if it rounds to none."""
    if round(difference) == 0:
        return ""
    colour, sign = (ALARM, "+") if difference > 0 else (GOOD, "−")
    return f'<span style="color:{colour}">{sign}{abs(difference):,.0f}</span>'


# When the solvers' plans are revealed


def comparison(instance: Instance, yours: Plan, rivals: Mapping[str, Plan]) -> str:
    """Every plan's cost split, and yours less that of the cheapest rival, as a table."""
    plans = {YOU: yours, **rivals}
    splits = {name: cost_terms(instance, p) | {"total": p.cost} for name, p in plans.items()}
    terms = list(splits[YOU])
    dearest = max(plan.cost for plan in plans.values()) or 1
    rows = ["<tr><th></th>" + "".join(f"<td><b>{term}</b></td>" for term in terms) + "</tr>"]
    for name, split in splits.items():
        cells = (_bar(f"{split[t]:,.0f}", split[t] / dearest, GREY) for t in terms)
        rows.append(f"<tr><th>{name}</th>{''.join(cells)}</tr>")
    best = _cheapest(rivals)
    gaps = (f"<td>{_change(splits[YOU][t] - splits[best][t]) or 0}</td>" for t in terms)
    rows.append(f"<tr><th>You − {best}</th>{''.join(gaps)}</tr>")
    return f"<table>{''.join(rows)}</table>"


def verdict(instance: Instance, yours: Plan, rivals: Mapping[str, Plan]) -> list[str]:
    """The result in sentences. A plan that breaks a rule beats nobody."""
    if check(instance, yours):
        return ["Your plan breaks a rule, so its cost does not count yet. Go back and mend it."]
    said = [" ".join(_standing(yours.cost, plan.cost, name) for name, plan in rivals.items())]
    best = _cheapest(rivals)
    theirs = rivals[best]
    if _is_dearer(yours.cost, theirs.cost):
        own, other = cost_terms(instance, yours), cost_terms(instance, theirs)
        worst = max(own, key=lambda term: own[term] - other[term])
        said.append(f"Against the {best}, you lose most on {worst}.")
        # The player does not choose trips or vehicles, and should not be blamed for them.
        copied = plan_for(instance, choices_of(theirs))
        if not check(instance, copied) and _is_dearer(copied.cost, theirs.cost):
            said.append(
                f"The game's quick routing costs you too: with all of that solver's choices, "
                f"you would still pay {copied.cost - theirs.cost:,.0f} more."
            )
    return said


def _standing(yours: float, theirs: float, name: str) -> str:
    share = f"{abs(yours / theirs - 1):.1%}" if theirs else f"{yours:,.0f}"
    share = "under 0.1%" if share == "0.0%" else share
    if _is_dearer(yours, theirs):
        return f"You pay {share} more than the {name}."
    if _is_dearer(theirs, yours):
        return f"You beat the {name} by {share}."
    return f"You tie with the {name}."


def _is_dearer(one: float, other: float) -> bool:
    return one > other * (1 + COST_TOLERANCE)


def _cheapest(rivals: Mapping[str, Plan]) -> str:
    return min(rivals, key=lambda name: rivals[name].cost)


def plot_ways(instance: Instance, plans: Mapping[str, Plan]) -> Figure:
    """Each plan's cost as a bar of its terms. The cheapest that keeps the rules is marked."""
    figure, ax = subplots(size=(9, 1.3 + 0.38 * len(plans)))
    splits = [cost_terms(instance, plan) for plan in plans.values()]
    left = np.zeros(len(plans))
    for term, colour in zip(splits[0], TERM_COLOURS):
        costs = [split[term] for split in splits]
        ax.barh(list(map(plain, plans)), costs, left=left, color=colour, label=term)
        left += costs
    feasible = {name: plan.cost for name, plan in plans.items() if not check(instance, plan)}
    for row, (name, plan) in enumerate(plans.items()):
        label = f" {plan.cost:,.0f} "
        if name not in feasible:
            ax.text(plan.cost, row, label + "breaks a rule", va="center", color=ALARM)
        elif plan.cost == min(feasible.values()):
            ax.text(plan.cost, row, label + "cheapest", va="center", color=INK, weight="bold")
        else:
            ax.text(plan.cost, row, label, va="center", color=INK)
    ax.set(xlabel="cost", xlim=(0, 1.32 * left.max()), ylim=(len(plans) - 0.5, -0.5))
    ax.locator_params(axis="x", nbins=5)
    thousands(ax.xaxis)
    figure.legend(loc="outside upper center", ncols=5, columnspacing=1, handlelength=1)
    return figure
