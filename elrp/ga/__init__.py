"""The two-dimensional genetic algorithm of Arias Vega 2020, §7, one file for each subprocess.

`evolution` is the loop, `settings` its parameters, and `population` its individuals. The
subprocesses are `initial` (with `assignment`), `selection`, `crossover` (with `feasibility` and
`repair`) and `mutation`. `decoding` and `trips` turn genes into a plan, which `substrings` prints.
`fallback` is our way out of dead ends, and `plugins` checks an operator that a student wrote.
"""

from elrp.ga.evolution import evolve, run
from elrp.ga.settings import Settings

__all__ = ["Settings", "evolve", "run"]
