"""The player's plan against the solvers': who won, and where the money went."""

from collections.abc import Mapping

from elrp.check import COST_TOLERANCE, check
from elrp.course.game.choices import choices_of
from elrp.course.game.ledger import bar, change, cost_terms, table
from elrp.course.game.planning import plan_for
from elrp.instance import Instance
from elrp.plan import Plan

YOU = "You"


def comparison(instance: Instance, yours: Plan, rivals: Mapping[str, Plan]) -> str:
    """Every plan's cost split, and yours less that of the cheapest rival, as a table."""
    plans = {YOU: yours, **rivals}
    splits = {name: cost_terms(instance, p) | {"total": p.cost} for name, p in plans.items()}
    terms, dearest = list(splits[YOU]), max(plan.cost for plan in plans.values()) or 1
    rows = ["<tr><th></th>" + "".join(f"<td><b>{term}</b></td>" for term in terms) + "</tr>"]
    for name, split in splits.items():
        cells = (bar(f"{split[t]:,.0f}", split[t] / dearest, "#999999") for t in terms)
        rows.append(f"<tr><th>{name}</th>{''.join(cells)}</tr>")
    best = _cheapest(rivals)
    gaps = (f"<td>{change(splits[YOU][t] - splits[best][t]) or 0}</td>" for t in terms)
    rows.append(f"<tr><th>You − {best}</th>{''.join(gaps)}</tr>")
    return table(rows)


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
