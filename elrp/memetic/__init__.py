"""Our own search, for plans to act on: a population of networks, whose van trips are annealed."""

from elrp.memetic.search import run
from elrp.memetic.settings import Settings

__all__ = ["Settings", "run"]
