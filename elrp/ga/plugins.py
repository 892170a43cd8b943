"""Calling an operator that may be a student's own, and explaining what is wrong with it."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np

from elrp.errors import InputError
from elrp.instance import Array

ARGUMENTS = {
    "selection": "cost, count, rng",
    "crossover": "first, second, rng",
    "mutation": "genes, rng",
}


def call(kind: str, operator: Callable[..., Any], *arguments: Any) -> Any:
    """What the operator returns. An error inside it keeps its traceback, and gains a note."""
    try:
        return operator(*arguments)
    except Exception as error:
        given = ", ".join(map(_described, arguments[:-1])) + " and a random generator"
        try:
            (signature := inspect.signature(operator)).bind(*arguments)
        except TypeError:
            raise InputError(
                f"{_name(kind, operator)} takes {signature}, but must take ({ARGUMENTS[kind]}): "
                f"it is given {given}"
            ) from None
        except ValueError:  # some built-in functions have no signature
            pass
        error.add_note(f"This came from {_name(kind, operator)}, which was given {given}.")
        raise


def checked_genes(kind: str, operator: Any, given: Array, returned: Any, centres: int) -> Array:
    """What a crossover or a mutation returned, once it is known to be genes like those given."""
    genes = _as_array(returned)
    if genes.shape != given.shape:
        fault = f"It must return genes of shape {given.shape}, changing all of them at once"
    elif genes.dtype.kind not in "iu" or genes.min() < 0 or genes.max() >= centres:
        fault = f"It must return whole numbers from 0 to {centres - 1}, since a cell is a centre"
    else:
        return genes.astype(int, copy=False)
    count, customers, periods = given.shape
    rows = "pairs of parents" if kind == "crossover" else "individuals"
    raise InputError(
        f"{_name(kind, operator)} was given genes of shape {given.shape}, that is {count} {rows} × "
        f"{customers} customers × {periods} periods, and returned {_described(returned)}. {fault}"
    )


def checked_children(operator: Any, given: Array, returned: Any, centres: int) -> Array:
    """[pair, child, customer, period]"""
    if not isinstance(returned, tuple | list) or len(returned) != 2:
        raise InputError(
            f"{_name('crossover', operator)} was given two arrays of parents of shape "
            f"{given.shape}, [pair, customer, period], and returned {_described(returned)}. "
            "It must return two arrays of children of that shape, as in `return one, other`"
        )
    return np.stack([checked_genes("crossover", operator, given, g, centres) for g in returned], 1)


def checked_positions(operator: Any, size: int, count: int, returned: Any) -> Array:
    """What a selection returned, once it is known to be `count` places in the population."""
    chosen = _as_array(returned)
    is_positions = chosen.shape == (count,) and chosen.dtype.kind in "iu"
    if not is_positions or chosen.min() < 0 or chosen.max() >= size:
        raise InputError(
            f"{_name('selection', operator)} was given {size} costs, one for each individual, and "
            f"returned {_described(returned)}. It must return {count} whole numbers from 0 to "
            f"{size - 1}: the parents' positions, not their costs"
        )
    return chosen.astype(int)


def _name(kind: str, operator: Any) -> str:
    if isinstance(operator, str):
        return operator
    function = getattr(operator, "func", operator)  # a partial has no name of its own
    return f"the {kind} {getattr(function, '__name__', type(function).__name__)}"


def _as_array(value: Any) -> Array:
    try:
        return np.asarray(value)
    except ValueError:  # rows of different lengths
        return np.asarray(None)


def _described(value: Any) -> str:
    if value is None:
        return "None (is `return` missing?)"
    if isinstance(value, np.ndarray) and value.size and value.dtype.kind in "iuf":
        numbers = "decimals" if value.dtype.kind == "f" else "whole numbers"
        return f"an array of shape {value.shape} with {numbers} from {value.min()} to {value.max()}"
    if isinstance(value, np.ndarray):
        return f"an array of shape {value.shape} and type {value.dtype}"
    if isinstance(value, list | tuple):
        return f"a {type(value).__name__} of {len(value)}"
    return f"{value!r:.60}"
