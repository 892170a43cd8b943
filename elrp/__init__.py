"""Two-echelon location-routing: load or generate an instance, solve it, and check the plan."""

import sys
from importlib import import_module
from typing import Any

from elrp.check import check, cost_split
from elrp.errors import InfeasibleError, InputError, InputWarning, NoPlanError
from elrp.files import from_tables, load, load_plan
from elrp.files.saving import save
from elrp.generate import generate
from elrp.instance import Customer, Facility, Instance, Vehicle
from elrp.moved import MOVED, OldPaths
from elrp.plan import Period, Plan
from elrp.planner.today import compare
from elrp.planner.uncertainty import stress
from elrp.result import Result
from elrp.solve import solve

__version__ = "0.1.0"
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
]

sys.meta_path.append(OldPaths())


def __getattr__(name: str) -> Any:
    # statsmodels takes a second to import, so the analysis loads on first use.
    if name == "anova":
        return import_module("elrp.factorial.analysis").anova
    if f"elrp.{name}" in MOVED:
        return import_module(f"elrp.{name}")
    raise AttributeError(f"module 'elrp' has no attribute {name!r}")
