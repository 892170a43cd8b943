"""A notebook's parameters: checking what papermill passes, and making many seeds from one."""

import inspect
from typing import Any

import numpy as np

from elrp.errors import InputError, suggestion
from elrp.language import tr, tr_noop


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
            problem = tr("this notebook has no parameter {name!r}", name=name)
            known = tr("it has {parameters}", parameters=", ".join(rules))
            raise InputError(problem + (suggestion(name, rules) or f": {known}"))
    for name, rule in rules.items():
        _require(name, variables[name], rule)


def _require(name: str, value: Any, rule: Any) -> None:
    gaps: dict[str, Any]
    if isinstance(rule, list):
        fits = value in rule
        message = tr_noop("the parameter {name} must be one of {choices}, not {value!r}")
        gaps = {"choices": ", ".join(map(str, rule))}
    elif isinstance(rule, tuple):
        low, high = rule
        fits = type(value) in (int, type(low)) and low <= value <= high
        message = tr_noop("the parameter {name} must be a number, {low} to {high}, not {value!r}")
        if type(low) is int:
            message = tr_noop(
                "the parameter {name} must be a whole number, {low} to {high}, not {value!r}"
            )
        gaps = {"low": str(low), "high": str(high)}  # as they would be typed
    else:
        fits = type(value) is rule or (rule is float and type(value) is int)
        message = tr_noop("the parameter {name} must be of type {type}, not {value!r}")
        gaps = {"type": rule.__name__}
    if not fits:
        raise InputError(tr(message, name=name, value=value, **gaps))


def seeds(seed: int, count: int) -> list[int]:
    """So many seeds, unrelated to those of any other `seed`. With `seed + n` they would overlap."""
    return np.random.SeedSequence(seed).generate_state(count).tolist()
