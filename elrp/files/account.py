"""The account of a file that was read, as `elrp inspect` prints it and an upload shows it."""

from dataclasses import dataclass, field
from typing import NamedTuple

from elrp.display import Summarised, amount, amounts
from elrp.instance import GROUPS, Instance
from elrp.language import tr, tr_context, tr_noop, tr_plural

FIRST = (*GROUPS, tr_noop("demand"), tr_noop("periods"), "settings", tr_noop("format"))


class Today(NamedTuple):
    """What a file says of the network that is open now, as `elrp.compare` takes it."""

    sites: list[str]
    served_by: dict[str, str]
    supplied_by: dict[str, str]
    problems: list[str]  # they stop a comparison, but not the reading of the instance


@dataclass(frozen=True, repr=False)
class Account(Summarised):
    """An instance, what was read as what, and what was left out without a warning."""

    instance: Instance
    notes: list[tuple[str, str]] = field(default_factory=list)  # an English subject, and text
    left_out: list[str] = field(default_factory=list)
    today: Today = field(default_factory=lambda: Today([], {}, {}, []))

    def _summary(self) -> tuple[str, list[tuple[str, str]]]:
        instance = self.instance
        warnings = instance.input_warnings
        rank = {subject: n for n, subject in enumerate(FIRST)}
        notes = sorted(dict.fromkeys(self.notes), key=lambda note: rank.get(note[0], len(rank)))
        rows = [(tr("warning"), text) for text in warnings]
        for subject, text in notes:
            label = tr_context("sheet", "settings") if subject == "settings" else tr(subject)
            rows.append((label, text))
        if all(subject != "units" for subject, _ in notes):
            rows.append((tr("units"), tr("none stated, so all must agree")))
        by_period = tr("by period {amounts}", amounts=amounts(instance.demand.sum(axis=0)))
        rows.append((tr("total demand"), f"{amount(instance.demand.sum())}; {by_period}"))
        capacities = {
            group: amount(sum(member.capacity for member in getattr(instance, group)))
            for group in ("depots", "centres", "trucks", "vans")
        }
        text = tr("depots {depots}, centres {centres}, trucks {trucks}, vans {vans}", **capacities)
        rows.append((tr("total capacity"), text))
        rows += [(tr("left out"), text) for text in self.left_out]
        if not warnings:
            return tr("{name} was read with no warnings", name=instance.name), rows
        title = tr_plural(
            "{name} was read with {count} warning",
            "{name} was read with {count} warnings",
            len(warnings),
            name=instance.name,
        )
        return title, rows
