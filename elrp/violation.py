"""A broken rule, as the checker reports it."""

from collections.abc import Iterator
from dataclasses import dataclass

from elrp.display import amount

LOAD_TOLERANCE = 1e-9


@dataclass(frozen=True)
class Violation:
    """A broken rule. `period` counts from 1; `amount` is by how much, where that has a meaning."""

    rule: str
    message: str
    place: str | None = None
    period: int | None = None
    amount: float | None = None

    def __repr__(self) -> str:
        return f"{self.rule}: " + (f"period {self.period}: " if self.period else "") + self.message


def over_limit(
    rule: str, what: str, used: float, limit: float | None, place: str, period: int | None
) -> Iterator[Violation]:
    """A violation, if there is a limit and more is used than rounding explains."""
    if limit is not None and used > limit * (1 + LOAD_TOLERANCE):
        excess = used - limit
        message = f"{what} {amount(used)}, {amount(excess)} over the limit of {amount(limit)}"
        yield Violation(rule, message, place, period, excess)


class Reason(str):
    """A sentence on why there is no plan, which knows the `limit` that it is about."""

    limit: str

    def __new__(cls, limit: str, text: str) -> "Reason":
        reason = super().__new__(cls, text)
        reason.limit = limit
        return reason
