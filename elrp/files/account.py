"""The account of a file that was read, as `elrp inspect` prints it and an upload shows it."""

from dataclasses import dataclass, field
from typing import NamedTuple

from elrp.display import Summarised, amount
from elrp.instance import Instance

FIRST = ("depots", "centres", "customers", "trucks", "vans", "demand", "periods", "settings")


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
    notes: list[tuple[str, str]] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    today: Today = field(default_factory=lambda: Today([], {}, {}, []))

    def _summary(self) -> tuple[str, list[tuple[str, str]]]:
        instance = self.instance
        warnings = instance.input_warnings
        rank = {subject: n for n, subject in enumerate(FIRST)}
        rows = [("warning", text) for text in warnings]
        rows += sorted(dict.fromkeys(self.notes), key=lambda note: rank.get(note[0], len(rank)))
        if all(subject != "units" for subject, _ in rows):
            rows.append(("units", "none stated, so all must agree"))
        by_period = ", ".join(map(amount, instance.demand.sum(axis=0)))
        rows.append(("total demand", f"{amount(instance.demand.sum())}; by period {by_period}"))
        capacities = (
            f"{group} {amount(sum(member.capacity for member in getattr(instance, group)))}"
            for group in ("depots", "centres", "trucks", "vans")
        )
        rows.append(("total capacity", ", ".join(capacities)))
        rows += [("left out", text) for text in self.left_out]
        count = f"{len(warnings) or 'no'} warning{'' if len(warnings) == 1 else 's'}"
        return f"{instance.name} was read with {count}", rows
