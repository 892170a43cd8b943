"""Two-echelon location-routing: load or generate an instance, solve it, and check the plan.

The core is the thesis of Arias Vega (2020):

    instance, plan, check, solve    the problem, its rules, and the entry point to the solvers
    milp/, ga/, factorial/          its model (§6), genetic algorithm (§7) and experiments (§9)
    thesis, generate                its published tables, and instances of its sizes
    files/, views/                  JSON and benchmark files; pictures and tables
    language, locale/               what it says, in English or Spanish

Three optional parts are ours, and each is loaded on first use:

    memetic/    a stronger search, which also handles hours, fleets and split loads
    planner/    spreadsheets in; pages, workbooks and maps out; `compare` and `stress`
    course/     what only the lessons need: panels, the game, exercises and the replication
"""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from elrp.check import check, cost_split
from elrp.compat import MovedModules, submodule
from elrp.errors import InfeasibleError, InputError, InputWarning, NoPlanError
from elrp.files import from_tables, load, load_plan
from elrp.files.saving import save
from elrp.generate import generate
from elrp.instance import Customer, Facility, Instance, Vehicle
from elrp.language import use_language
from elrp.plan import Period, Plan
from elrp.result import Result
from elrp.solve import solve

if TYPE_CHECKING:  # so that an editor knows them too
    from elrp.factorial.analysis import anova
    from elrp.planner.compare import compare
    from elrp.planner.stress import stress

__version__ = "0.2.0"
__all__ = [
    "Customer",
    "Facility",
    "InfeasibleError",
    "InputError",
    "InputWarning",
    "Instance",
    "NoPlanError",
    "Period",
    "Plan",
    "Result",
    "Vehicle",
    "anova",
    "check",
    "compare",
    "cost_split",
    "from_tables",
    "generate",
    "load",
    "load_plan",
    "save",
    "solve",
    "stress",
    "use_language",
]
_ON_FIRST_USE = {
    "anova": "elrp.factorial.analysis",
    "compare": "elrp.planner.compare",
    "stress": "elrp.planner.stress",
}

sys.meta_path.append(MovedModules())


def __getattr__(name: str) -> Any:
    if name in _ON_FIRST_USE:
        return getattr(import_module(_ON_FIRST_USE[name]), name)
    return submodule(__name__, name)


def __dir__() -> list[str]:
    return sorted([*globals(), *_ON_FIRST_USE])
