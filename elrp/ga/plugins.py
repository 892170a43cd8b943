"""Calling an operator that may be a student's own, and explaining what is wrong with it.

An operator is given copies, so it may change them; but a selection must leave the costs in order.
"""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np

from elrp.errors import InputError
from elrp.instance import Array
from elrp.language import tr, tr_noop

ARGUMENTS = {
    "selection": "(cost, count, rng)",
    "crossover": "(first, second, rng)",
    "mutation": "(genes, rng)",
}
GIVEN = {  # an operator's input, with the meaning of each axis
    "selection": tr_noop("the selection {name} was given {rows} costs, one for each individual."),
    "crossover": tr_noop(
        "the crossover {name} was given two parents of shape {shape}, "
        "that is {rows} pairs × {customers} customers × {periods} periods."
    ),
    "mutation": tr_noop(
        "the mutation {name} was given genes of shape {shape}, "
        "that is {rows} individuals × {customers} customers × {periods} periods."
    ),
}


def call(kind: str, operator: Callable[..., Any], *arguments: Any) -> Any:
    """What the operator returns. An error inside it keeps its traceback, and gains a note."""
    cost = arguments[0].copy() if kind == "selection" else None
    try:
        returned = operator(*arguments)
    except Exception as error:
        given = _given(kind, operator, arguments[0])
        try:
            signature = inspect.signature(operator)
            signature.bind(*arguments)
        except TypeError:
            fault = tr(
                "It takes {signature}, but must take {arguments}, where rng is a random generator",
                signature=signature,
                arguments=ARGUMENTS[kind],
            )
            raise InputError(f"{given} {fault}") from None
        except ValueError:  # some built-in functions have no signature
            pass
        note = tr_noop("This came from an operator that was called as {arguments}: {given}")
        error.add_note(tr(note, arguments=ARGUMENTS[kind], given=given))
        raise
    if cost is not None and _reordered(cost, arguments[0]):
        fault = tr(
            "It reordered the costs, so its positions name other individuals: "
            "use `np.argsort(cost)`"
        )
        raise _mistake(kind, operator, cost, returned, fault)
    return returned


def checked_genes(
    kind: str, operator: Any, given: Array, returned: Any, centres: int, child: int = 0
) -> Array:
    """What a crossover or a mutation returned, once it is known to be genes like those given."""
    genes = _as_array(returned)
    if genes.shape != given.shape:
        fault = tr_noop("It must return genes of shape {shape}, with a matrix for each one given")
    elif genes.dtype.kind not in "iu":
        fault = tr_noop("It must return integers, since a cell is a centre: try `.astype(int)`")
    elif genes.min() < 0 or genes.max() >= centres:
        fault = tr_noop("It must return centres from 0 to {last}: only the pictures count from 1")
    else:
        return genes.astype(int, copy=False)
    fault = tr(fault, shape=given.shape, last=centres - 1)
    raise _mistake(kind, operator, given, returned, fault, child)


def checked_children(operator: Any, given: Array, returned: Any, centres: int) -> Array:
    """What a crossover returned, as [pair, child, customer, period], once it is known to fit."""
    if not isinstance(returned, tuple | list) or len(returned) != 2:
        fault = tr(
            "It must return two arrays of children of the parents' shape, as in `return one, other`"
        )
        raise _mistake("crossover", operator, given, returned, fault)
    children = [
        checked_genes("crossover", operator, given, genes, centres, child)
        for child, genes in enumerate(returned, start=1)
    ]
    return np.stack(children, axis=1)


def checked_positions(operator: Any, size: int, count: int, returned: Any) -> Array:
    """What a selection returned, once it is known to be `count` places in the population."""
    chosen = _as_array(returned)
    is_positions = chosen.shape == (count,) and chosen.dtype.kind in "iu"
    if not is_positions or chosen.min() < 0 or chosen.max() >= size:
        fault = tr(
            "It must return count = {count} integers from 0 to {last}: "
            "the parents' positions, not their costs",
            count=count,
            last=size - 1,
        )
        raise _mistake("selection", operator, np.empty(size), returned, fault)
    return chosen.astype(int)


def _reordered(before: Array, after: Array) -> bool:
    """Whether they are the same values in another order, as after `cost.sort()`."""
    return not np.array_equal(before, after) and np.array_equal(np.sort(before), np.sort(after))


def _mistake(
    kind: str, operator: Any, given: Array, returned: Any, fault: str, child: int = 0
) -> InputError:
    sentences = [_given(kind, operator, given), _described(returned), fault]
    if child:
        sentences.insert(1, tr("The fault is in child {number}.", number=child))
    return InputError(" ".join(sentences))


def _given(kind: str, operator: Any, array: Array) -> str:
    function = getattr(operator, "func", operator)  # a partial has no name of its own
    name = getattr(function, "__name__", type(function).__name__)
    axes = dict(zip(("rows", "customers", "periods"), array.shape))
    return tr(GIVEN[kind], name=name, shape=array.shape, **axes)


def _as_array(value: Any) -> Array:
    try:
        return np.asarray(value)
    except ValueError:  # rows of different lengths
        return np.asarray(None)


def _described(value: Any) -> str:
    if value is None:
        return tr("It returned None (is `return` missing?).")
    if isinstance(value, np.number | int | float):
        return tr("It returned only {value}.", value=value)
    if not isinstance(value, np.ndarray | list | tuple):
        return tr("It returned {value!r:.60}.", value=value)
    array = _as_array(value)
    kind = type(value).__name__
    if isinstance(value, np.ndarray):
        what = tr("It returned an array of shape {shape}.", shape=array.shape)
    elif array.dtype.kind in "iuf":
        what = tr("It returned a {type} of shape {shape}.", type=kind, shape=array.shape)
    else:
        return tr("It returned a {type} of length {length}.", type=kind, length=len(value))
    return f"{what} {_contents(array)}"


def _contents(array: Array) -> str:
    if not array.size or array.dtype.kind not in "iuf":
        return tr("The values are of type {type}.", type=array.dtype)
    if array.dtype.kind == "f":
        return tr("The values are floats from {low} to {high}.", low=array.min(), high=array.max())
    return tr("The values are integers from {low} to {high}.", low=array.min(), high=array.max())
