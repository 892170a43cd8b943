"""The account of one reading, as `elrp inspect` prints it and the upload panel shows it."""

from dataclasses import dataclass, field

from elrp.display import Summarised, amount
from elrp.files.sheets.today import Today
from elrp.instance import Instance

FIRST = ("depots", "centres", "customers", "trucks", "vans", "demand", "periods", "settings")


@dataclass(frozen=True, repr=False)
class Account(Summarised):
    """An instance, what was read as what, and what was left out without a warning."""

    instance: Instance
    notes: list[tuple[str, str]] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    today: Today = field(default_factory=lambda: Today([], {}, {}, []))

    def _summary(self) -> tuple[str, list[tuple[str, str]]]:
        instance, warnings = self.instance, self.instance.input_warnings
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
