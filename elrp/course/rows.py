"""For checking a student's row of the model, on numbers and on a solver's variables."""

from collections import Counter

from highspy import highs_linear_expression

from elrp.instance import Instance
from elrp.milp.symbols import Symbols


class Letters(Symbols):
    """The model's symbols with every variable at zero. A message shows them as `s`."""

    def __init__(self, instance: Instance) -> None:
        super().__init__(instance)
        self.y, self.m, self.n, self.L, self.P, self.q, self.flow = (Counter() for _ in range(7))
        self.sum = sum

    def __repr__(self) -> str:
        return "s"


def is_linear(row: object) -> bool:
    """Whether a solver could take this as a constraint."""
    return isinstance(row, highs_linear_expression) and row.bounds is not None
