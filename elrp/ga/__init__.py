"""The two-dimensional genetic algorithm of Arias Vega 2020, §7, one file for each subprocess."""

from elrp.ga.evolution import evolve, run
from elrp.ga.settings import Settings

__all__ = ["Settings", "evolve", "run"]
