"""A notebook's parameters: checking what papermill passes, and making many seeds from one."""

import inspect
from typing import Any

import numpy as np

from elrp.errors import InputError, suggestion


def check_parameters(**rules: Any) -> None:
    """Check a notebook's parameters, from the cell that follows them.

    papermill only warns of an unknown parameter, and passes `-p x true` as text. So each keyword
    names a parameter, with a type, a (lowest, highest) pair, or a list of allowed values; and a
    parameter that papermill set but that is not named here is refused.
    """
    variables = inspect.stack(0)[1].frame.f_globals
    injected = [cell for cell in variables.get("In", []) if cell.startswith("# Parameters\n")]
    for line in "\n".join(injected[-1:]).splitlines():
        name = line.partition(" = ")[0]
        if " = " in line and name.isidentifier() and name not in rules:
            hint = suggestion(name, rules) or f": it has {', '.join(rules)}"
            raise InputError(f"this notebook has no parameter {name!r}{hint}")
    for name, rule in rules.items():
        if wanted := _unmet(variables[name], rule):
            raise InputError(f"the parameter {name} must be {wanted}, not {variables[name]!r}")


def _unmet(value: Any, rule: Any) -> str | None:
    """What the rule asks for, in words, or None if the value keeps it."""
    if isinstance(rule, list):
        return None if value in rule else f"one of {', '.join(map(str, rule))}"
    if isinstance(rule, tuple):
        low, high = rule
        what = "a whole number" if type(low) is int else "a number"
        fits = type(value) in (int, type(low)) and low <= value <= high
        return None if fits else f"{what}, {low} to {high}"
    fits = type(value) is rule or (rule is float and type(value) is int)
    return None if fits else f"of type {rule.__name__}"


def seeds(seed: int, count: int) -> list[int]:
    """So many seeds, unrelated to those of any other `seed`. With `seed + n` they would overlap."""
    return np.random.SeedSequence(seed).generate_state(count).tolist()
