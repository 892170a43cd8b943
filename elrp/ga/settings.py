"""The algorithm's parameters, with the thesis's values as defaults (Table 2)."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from elrp.errors import InputError, require_choice, require_share, require_whole
from elrp.ga.crossover import CROSSOVERS, Crossover
from elrp.ga.decoding import TRIP_ORDERS
from elrp.ga.mutation import MUTATIONS, Mutation
from elrp.ga.selection import SELECTIONS, Selection, tournament
from elrp.language import tr, tr_noop

OPERATORS: dict[str, Any] = {
    "selection": SELECTIONS,
    "crossover": CROSSOVERS,
    "mutation": MUTATIONS,
}
REPLACEMENTS = ("always", "if_better")
SHARES = ("crossover_rate", "mutation_rate", "savings_share", "nearest_share", "win_probability")


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The options of `elrp.solve(instance, "ga")`. An operator is a name or your own function."""

    population: int = 25  # TP
    generations: int | None = None  # NG: 25, or as many as fit if only `seconds` is given
    crossover_rate: float = 0.9  # TC
    mutation_rate: float = 0.025  # TM
    elites: int = 1
    savings_share: float = 0.3
    nearest_share: float = 0.3
    selection: str | Selection = "tournament"
    tournament_size: int = 2
    win_probability: float = 0.75  # Rm, for "probabilistic_tournament"
    crossover: str | Crossover = "substring"
    mutation: str | Mutation = "row_swap"
    child_trips: str = "nearest"
    mutant_trips: str = "random"
    replacement: str = "always"  # or "if_better": a child must beat the parent it replaces
    seconds: float | None = None

    def __post_init__(self) -> None:
        if self.generations is None and self.seconds is None:
            object.__setattr__(self, "generations", 25)
        if self.generations is not None:
            require_whole("generations", self.generations, 0)
        require_whole("population", self.population, 2)
        require_whole("elites", self.elites, 0)
        require_whole("tournament_size", self.tournament_size, 1)
        for name in SHARES:
            require_share(name, getattr(self, name))
        require_choice("child_trips", self.child_trips, TRIP_ORDERS)
        require_choice("mutant_trips", self.mutant_trips, TRIP_ORDERS)
        require_choice("replacement", self.replacement, REPLACEMENTS)
        for name, choices in OPERATORS.items():
            if not callable(getattr(self, name)):
                require_choice(name, getattr(self, name), choices)
        if self.elites >= self.population:
            message = tr_noop("{elites} elites leave no room in a population of that size")
            raise InputError(tr(message, elites=self.elites))
        if self.savings_share + self.nearest_share > 1 + 1e-9:
            raise InputError(tr("savings_share and nearest_share must not add up to more than 1"))

    def operator(self, kind: str) -> Callable[..., Any]:
        """The function for "selection", "crossover" or "mutation"."""
        chosen = getattr(self, kind)
        if callable(chosen):
            return chosen
        if OPERATORS[kind][chosen] is tournament:
            chance = 1.0 if chosen == "tournament" else self.win_probability
            return partial(tournament, size=self.tournament_size, win_probability=chance)
        return OPERATORS[kind][chosen]
