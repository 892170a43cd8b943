"""Calling an operator that may be a student's own, and explaining what is wrong with it.

An operator is given copies, so it may change them; but a selection must leave the costs in order.
"""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np

from elrp.errors import InputError
from elrp.instance import Array

ARGUMENTS = {
    "selection": "(cost, count, rng)",
    "crossover": "(first, second, rng)",
    "mutation": "(genes, rng)",
}


def call(kind: str, operator: Callable[..., Any], *arguments: Any) -> Any:
    """What the operator returns. An error inside it keeps its traceback, and gains a note."""
    cost = arguments[0].copy() if kind == "selection" else None
    try:
        returned = operator(*arguments)
    except Exception as error:
        name = _name(kind, operator)
        given = _given(kind, arguments[0])
        try:
            signature = inspect.signature(operator)
            signature.bind(*arguments)
        except TypeError:
            raise InputError(
                f"{name} takes {signature}, but must take {ARGUMENTS[kind]}: it is given {given}, "
                "and last a random generator"
            ) from None
        except ValueError:  # some built-in functions have no signature
            pass
        error.add_note(f"This came from {name}, which was called as {ARGUMENTS[kind]} on {given}.")
        raise
    if cost is not None and _reordered(cost, arguments[0]):
        fault = "It reordered them, so its positions name other individuals: use `np.argsort(cost)`"
        raise _mistake(kind, operator, cost, _described(returned), fault)
    return returned


def checked_genes(
    kind: str, operator: Any, given: Array, returned: Any, centres: int, role: str = ""
) -> Array:
    """What a crossover or a mutation returned, once it is known to be genes like those given."""
    genes = _as_array(returned)
    if genes.shape != given.shape:
        fault = f"It must return genes of shape {given.shape}, with a matrix for each one given"
    elif genes.dtype.kind not in "iu":
        fault = "It must return integers, since a cell is a centre: try `.astype(int)`"
    elif genes.min() < 0 or genes.max() >= centres:
        fault = f"It must return centres from 0 to {centres - 1}: only the pictures count from 1"
    else:
        return genes.astype(int, copy=False)
    raise _mistake(kind, operator, given, f"{role}{_described(returned)}", fault)


def checked_children(operator: Any, given: Array, returned: Any, centres: int) -> Array:
    """What a crossover returned, as [pair, child, customer, period], once it is known to fit."""
    if not isinstance(returned, tuple | list) or len(returned) != 2:
        fault = "It must return two arrays of children of that shape, as in `return one, other`"
        raise _mistake("crossover", operator, given, _described(returned), fault)
    children = [
        checked_genes("crossover", operator, given, genes, centres, f"as child {number} ")
        for number, genes in enumerate(returned, start=1)
    ]
    return np.stack(children, axis=1)


def checked_positions(operator: Any, size: int, count: int, returned: Any) -> Array:
    """What a selection returned, once it is known to be `count` places in the population."""
    chosen = _as_array(returned)
    is_positions = chosen.shape == (count,) and chosen.dtype.kind in "iu"
    if not is_positions or chosen.min() < 0 or chosen.max() >= size:
        fault = (
            f"It must return count = {count} integers from 0 to {size - 1}: "
            "the parents' positions, not their costs"
        )
        raise _mistake("selection", operator, np.empty(size), _described(returned), fault)
    return chosen.astype(int)


def _reordered(before: Array, after: Array) -> bool:
    """Whether they are the same values in another order, as after `cost.sort()`."""
    return not np.array_equal(before, after) and np.array_equal(np.sort(before), np.sort(after))


def _mistake(kind: str, operator: Any, given: Array, returned: str, fault: str) -> InputError:
    name = _name(kind, operator)
    return InputError(f"{name} was given {_given(kind, given)}, and returned {returned}. {fault}")


def _name(kind: str, operator: Any) -> str:
    function = getattr(operator, "func", operator)  # a partial has no name of its own
    return f"the {kind} {getattr(function, '__name__', type(function).__name__)}"


def _given(kind: str, array: Array) -> str:
    """An operator's input, with the meaning of each axis."""
    if kind == "selection":
        return f"{len(array)} costs, one for each individual"
    count, customers, periods = array.shape
    what, rows = ("two parents", "pairs") if kind == "crossover" else ("genes", "individuals")
    axes = f"{count} {rows} × {customers} customers × {periods} periods"
    return f"{what} of shape {array.shape}, that is {axes}"


def _as_array(value: Any) -> Array:
    try:
        return np.asarray(value)
    except ValueError:  # rows of different lengths
        return np.asarray(None)


def _described(value: Any) -> str:
    if value is None:
        return "None (is `return` missing?)"
    if not isinstance(value, np.ndarray | list | tuple):
        return f"only {value}" if isinstance(value, np.number | int | float) else f"{value!r:.60}"
    array = _as_array(value)
    what = "an array" if isinstance(value, np.ndarray) else f"a {type(value).__name__}"
    if array.size and array.dtype.kind in "iuf":
        numbers = "floats" if array.dtype.kind == "f" else "integers"
        return f"{what} of shape {array.shape} with {numbers} from {array.min()} to {array.max()}"
    if isinstance(value, np.ndarray):
        return f"{what} of shape {array.shape} and type {array.dtype}"
    return f"{what} of length {len(value)}"
