"""How much of a run is done, whether it stops on seconds or on generations."""

import time
from math import inf

from elrp.instance import Instance
from elrp.memetic.settings import Settings
from elrp.memetic.tuning import RUN


class Clock:
    """With `iterations`, nothing depends on the time unless `seconds` is given too."""

    def __init__(self, instance: Instance, settings: Settings) -> None:
        least, most = RUN.default_seconds
        usual = min(max(RUN.seconds_a_delivery * instance.visited.sum(), least), most)
        self.iterations = settings.iterations
        self.seconds = settings.seconds or (inf if self.iterations else usual)
        self.started = time.perf_counter()
        self.generation, self.done = 0, 0.0

    @property
    def elapsed(self) -> float:
        """Seconds since the start."""
        return time.perf_counter() - self.started

    @property
    def shown(self) -> float:
        """The share done, by whichever limit is nearer."""
        return max(self.done, self.elapsed / self.seconds)

    @property
    def is_last(self) -> bool:
        """Whether the next generation is known to be the last."""
        return self.generation + 1 == self.iterations

    @property
    def is_over(self) -> bool:
        """With only a moment left, a generation could not do more than start."""
        return self.done >= 1 or self.elapsed >= 0.99 * self.seconds

    def tick(self) -> None:
        """Count a generation."""
        self.generation += 1
        self.done = self.generation / self.iterations if self.iterations else self.shown

    def allowance(self, share: float) -> float:
        """The seconds for a step that may take this share of a timed run."""
        left = max(self.seconds - self.elapsed, 1e-9)
        return left if self.iterations else min(share * self.seconds, left)
