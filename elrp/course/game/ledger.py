"""The accounts beside the map: what the plan costs, how full its sites are, and what it breaks."""

from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass
from math import fsum

from elrp.check import Violation, cost_split, needs
from elrp.course.game.board import ALARM
from elrp.display import plain_html
from elrp.instance import Facility, Instance
from elrp.plan import Plan

GOOD = "#007A58"
MOST_FAULTS = 3


@dataclass(frozen=True)
class Markup:
    """HTML of our own, in which any user's text is already escaped."""

    html: str

    def _repr_html_(self) -> str:
        return self.html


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


def site_loads(instance: Instance, plan: Plan, period: int) -> dict[str, float]:
    """What each working depot and centre handles in a period (from 1)."""
    _, centres = needs(instance, plan, period)
    depots = {
        depot: fsum(centres[centre] for trip in trips for centre in trip)
        for depot, trips in plan.periods[period - 1].truck_trips.items()
    }
    return depots | centres


def headline(cost: float, faults: Sequence[Violation], best: float | None) -> str:
    """Whether the plan counts, and the player's record."""
    if faults:
        state = f'<b style="color:{ALARM}">✗ Breaks the rules</b>'
    else:
        state = f'<b style="color:{GOOD}">✓ Keeps the rules</b>'
    record = "" if best is None else f" · your best {best:,.0f}"
    return f'<p><b style="font-size:22px">{cost:,.0f}</b> {state}{record}</p>'


def cost_table(terms: Mapping[str, float], before: Mapping[str, float]) -> str:
    """Each term as a bar, and by how much the last click changed it."""
    rows = []
    for term, cost in terms.items():
        shown = bar(f"{cost:,.0f}", cost / (max(terms.values()) or 1), "#999999")
        changed = change(cost - before[term])
        rows.append(f'<tr><th>{term}</th>{shown}<td style="width:70px">{changed}</td></tr>')
    return table(rows)


def site_table(
    sites: Sequence[Facility],
    opened: Set[str],
    loads: Mapping[str, float],
    colours: Mapping[str, str],
) -> str:
    """Each site's price, and its load against its capacity."""
    rows = ["<tr><th><b>site</b></th><td><b>to open</b></td><td><b>load / capacity</b></td></tr>"]
    for site in sites:
        load, weight = loads.get(site.id, 0), "bold" if site.id in opened else "normal"
        text = f"{site.capacity:,.0f}"
        if site.id in opened:
            text = f"{load:,.0f} / {text}"
        if load > site.capacity:
            text = f'<b style="color:{ALARM}">{text}</b>'
        shown = bar(text, load / (site.capacity or 1), colours[site.id])
        name = f'<th style="font-weight:{weight}">{plain_html(f"{site.id} {site.name}")}</th>'
        rows.append(f"<tr>{name}<td>{site.opening_cost:,.0f}</td>{shown}</tr>")
    return table(rows)


def fault_list(
    instance: Instance, opened: Set[str], faults: Sequence[Violation], period: int
) -> str:
    """The checker's complaints, this period's first; or their one cause, where that is plainer."""
    lines = [
        f"Period {fault.period}: {fault.message}" if instance.periods > 1 else fault.message
        for fault in sorted(faults, key=lambda fault: fault.period != period)
    ]
    levels = ((instance.first, "depot", "truck"), (instance.second, "centre", "van"))
    for echelon, site, vehicle in levels if faults else ():
        count = sum(facility.id in opened for facility in echelon.facilities)
        if count == 0:
            lines = [f"No {site} is open, so nothing reaches the hospitals."]
        elif count > (fleet := len(echelon.vehicles)):
            lines = [f"{count} {site}s are open, but there are {vehicle}s for only {fleet}."]
    if len(lines) > MOST_FAULTS:
        lines[MOST_FAULTS - 1 :] = [f"and {len(lines) - MOST_FAULTS + 1} more"]
    return "".join(f'<p style="color:{ALARM}">{plain_html(line)}</p>' for line in lines)


def bar(html: str, share: float, colour: str) -> str:
    """A cell that is tinted from the left, over this share of its width."""
    tint = f"linear-gradient(to right, {colour}55 {min(share, 1):.0%}, transparent 0)"
    return f'<td class="elrp-bar" style="background:{tint}">{html}</td>'


def change(difference: float) -> str:
    """A difference in cost: red if dearer, green if cheaper, and nothing if it rounds to none."""
    if round(difference) == 0:
        return ""
    colour, sign = (ALARM, "+") if difference > 0 else (GOOD, "−")
    return f'<span style="color:{colour}">{sign}{abs(difference):,.0f}</span>'


def table(rows: Sequence[str]) -> str:
    """These rows as a table."""
    return f"<table>{''.join(rows)}</table>"
