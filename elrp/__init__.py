"""Two-echelon location-routing: load or generate an instance, solve it, and check the plan."""

from importlib import import_module
from typing import Any

from elrp.check import check, cost_split
from elrp.errors import InfeasibleError, InputError, NoPlanError
from elrp.files import from_tables, load, load_plan
from elrp.generate import generate
from elrp.instance import Customer, Facility, Instance, Vehicle
from elrp.plan import Period, Plan
from elrp.result import Result
from elrp.saving import save
from elrp.solve import solve

__version__ = "0.1.0"
__all__ = [
    "Customer",
    "Facility",
    "InfeasibleError",
    "InputError",
    "Instance",
    "NoPlanError",
    "Period",
    "Plan",
    "Result",
    "Vehicle",
    "anova",
    "check",
    "cost_split",
    "from_tables",
    "generate",
    "load",
    "load_plan",
    "save",
    "solve",
]


def __getattr__(name: str) -> Any:
    # statsmodels takes a second to import, so the analysis loads on first use.
    if name == "anova":
        return import_module("elrp.factorial.analysis").anova
    raise AttributeError(f"module 'elrp' has no attribute {name!r}")
