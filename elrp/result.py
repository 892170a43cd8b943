"""What every solver returns."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from elrp.check import CostSplit, cost_split
from elrp.display import Summarised, amount
from elrp.instance import Instance
from elrp.language import tr, tr_context
from elrp.plan import Plan

if TYPE_CHECKING:
    import pandas as pd

Report = Callable[[float, float | None], None]  # told the share done and the best cost so far


@dataclass(frozen=True, repr=False)
class Result(Summarised):
    """A checked plan, and how it was found. Only the MILP sets `bound` and `optimal`."""

    instance: Instance
    method: str
    plan: Plan
    records: list[dict[str, Any]]  # the rows of `history`
    seconds: float = 0.0
    bound: float | None = None
    optimal: bool = False
    interrupted: bool = False

    @property
    def cost(self) -> float:
        """The plan's cost."""
        return self.plan.cost

    @property
    def split(self) -> CostSplit:
        """The cost, term by term."""
        return cost_split(self.instance, self.plan)

    @property
    def gap(self) -> float | None:
        """The share of the cost that a better plan could save at most, if a bound is known."""
        if self.bound is None:
            return None
        return (self.cost - self.bound) / self.cost if self.cost else 0.0

    @property
    def status(self) -> str:
        """What is known of the plan, in words."""
        facts = [tr("passed the checker")]
        if self.optimal:
            facts.append(tr("proved optimal"))
        if self.interrupted:
            facts.append(tr("stopped early"))
        return ", ".join(facts)

    @cached_property
    def history(self) -> "pd.DataFrame":
        """One row for each step of the search. Every method has the column `best`."""
        import pandas as pd

        return pd.DataFrame(self.records)

    def _summary(self) -> tuple[str, list[tuple[str, str]]]:
        # The time is left out, so that a seeded run always prints the same.
        rows = [(tr("status"), self.status), *self.plan.site_rows()]
        if self.bound is not None and not self.optimal:
            bound = tr("{bound} (gap {gap:.2%})", bound=amount(self.bound), gap=self.gap)
            rows.append((tr("lower bound"), bound))
        rows += [(term, amount(cost)) for term, cost in zip(term_names(), self.split) if cost]
        title = tr(
            "{instance} by {method}: cost {cost}",
            instance=self.instance.name,
            method=self.method,
            cost=amount(self.cost),
        )
        return title, rows


def term_names() -> list[str]:
    """What a reader calls each term of a `CostSplit`, in its order."""
    return [
        tr("centre opening"),
        tr("depot opening"),
        tr("van use"),
        tr("truck use"),
        tr("van travel"),
        tr("truck travel"),
        tr_context("the charge for each trip", "van trips"),
        tr_context("the charge for each trip", "truck trips"),
    ]
