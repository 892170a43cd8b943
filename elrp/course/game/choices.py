"""What a player decides: the open sites, and the hospitals that were moved by hand."""

from collections.abc import Mapping, Set
from dataclasses import dataclass, field, replace

from elrp.plan import Plan


@dataclass(frozen=True)
class Choices:
    """The ids of the open depots and centres. A hospital goes to the nearest open centre, unless
    `moves` names another for (period, hospital). Periods count from 1.
    """

    sites: Set[str]
    moves: Mapping[tuple[int, str], str] = field(default_factory=dict)

    def toggled(self, site: str) -> "Choices":
        """With this site opened if it was closed, or closed if it was open."""
        kept = {visit: centre for visit, centre in self.moves.items() if centre != site}
        return Choices(set(self.sites) ^ {site}, kept)

    def moved(self, hospital: str, centre: str, period: int = 1) -> "Choices":
        """With a hospital served from this centre in one period. The centre opens if need be."""
        return Choices({*self.sites, centre}, {**self.moves, (period, hospital): centre})

    def released(self, hospital: str, period: int = 1) -> "Choices":
        """With a hospital left to its nearest open centre again."""
        kept = {visit: home for visit, home in self.moves.items() if visit != (period, hospital)}
        return replace(self, moves=kept)


def choices_of(plan: Plan) -> Choices:
    """The choices that give a plan's sites and assignments, though perhaps not its trips."""
    moves = {
        (t, hospital): centre
        for t, period in enumerate(plan.periods, start=1)
        for centre, trips in period.van_trips.items()
        for trip in trips
        for hospital in trip
    }
    return Choices({*plan.trucks, *plan.vans}, moves)
