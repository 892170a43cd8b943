"""The options of the memetic search."""

from collections.abc import Collection
from dataclasses import dataclass

from elrp.errors import InputError, require_whole
from elrp.language import tr, tr_noop
from elrp.plan import Plan

IDEAS = ("annealing", "scouting", "network_moves", "crossover", "recombination")


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The options of `elrp.solve(instance, "memetic")`.

    With neither `seconds` nor `iterations`, it runs for a tenth of a second for each delivery,
    from 5 to 60 s. A run that stops on `iterations` is fixed by its seed.
    """

    seconds: float | None = None
    iterations: int | None = None  # generations
    start: Plan | None = None  # a feasible plan, than which the result is never worse
    jobs: int = 1  # cores; a run that stops on iterations can use two
    without: Collection[str] = ()  # IDEAS to switch off, to see what each is worth

    def __post_init__(self) -> None:
        require_whole("jobs", self.jobs, 1)
        if self.iterations is not None:
            require_whole("iterations", self.iterations, 1)
        if not isinstance(self.without, list | tuple | set):
            message = tr_noop("without must be a list of ideas, not {value!r}")
            raise InputError(tr(message, value=self.without))
        for idea in self.without:
            if not isinstance(idea, str) or idea not in IDEAS:
                message = tr_noop("an idea in without must be one of {choices}, not {value!r}")
                raise InputError(tr(message, choices=", ".join(IDEAS), value=idea))
