"""Feedback on a student's function, tried on fresh inputs: right, not yet tried, or wrong and why.

The checks are in one file for each part of the course: `problem`, `algorithm`, `evidence` and
`beyond`. The check of an exercise `name` is a function `check_name`, marked with its `@lesson`.
"""

import copy
import inspect
import traceback
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from importlib import import_module
from typing import Any

import numpy as np

from elrp.display import plain_html
from elrp.errors import InputError, suggestion
from elrp.instance import Array

RIGHT = "right"
WRONG = "wrong"
NOT_TRIED = "not yet tried"
COLOURS = {RIGHT: "#009E73", WRONG: "#D55E00", NOT_TRIED: "#999999"}
PARTS = ("algorithm", "beyond", "problem", "evidence")  # the quickest to import first

Check = Callable[["Attempt", np.random.Generator], None]
_CHECKS: dict[str, dict[str, Check]] = {}  # filled by `@lesson`


@dataclass(frozen=True, repr=False)
class Feedback:
    """What a check found."""

    name: str
    state: str
    problem: str = ""
    hint: str = ""

    def __repr__(self) -> str:
        lines = [f"{self.name}: {self.state}.", self.problem, self.hint and f"Hint: {self.hint}"]
        return "\n".join(filter(None, lines))

    def _repr_html_(self) -> str:
        look = f"border-left:6px solid {COLOURS[self.state]};padding:4px 12px;font-size:16px"
        return f'<div style="{look};white-space:pre-wrap">{plain_html(repr(self))}</div>'


class _Stop(Exception):
    """Ends a check early. Its arguments are the state, the problem and the hint."""


class Attempt:
    """The student's function, as a check sees it: call it, then state what you expect."""

    def __init__(self, name: str, function: Any) -> None:
        self.name = name
        self.function = function
        self.last_call = name

    def __call__(self, *arguments: Any) -> Any:
        """Call it on copies of any arrays, lists and tables, so that it cannot spoil the check."""
        self.last_call = f"{self.name}({', '.join(map(brief, arguments))})"
        copies = [copy.deepcopy(given) if _is_mutable(given) else given for given in arguments]
        try:
            result = self.function(*copies)
        except NotImplementedError:
            raise _Stop(NOT_TRIED) from None
        except (Exception, SystemExit) as error:
            raise _Stop(WRONG, *self._explained(error)) from None
        if result is ...:
            raise _Stop(NOT_TRIED)
        self.expect(result is not None, "returned None", "End the function with `return`.")
        return result

    def expect(self, holds: Any, problem: str, hint: str) -> None:
        """Unless it `holds`, say that the last call `problem`, as in "returned a negative cost"."""
        if not holds:
            raise _Stop(WRONG, f"{self.last_call} {problem}.", hint)

    def expect_equal(self, result: Any, wanted: Any, hint: str, tolerance: float = 1e-6) -> None:
        """The result must be these numbers, within a share `tolerance`, as a list or an array."""
        try:
            got = np.asarray(result, dtype=float)
            same = got.shape == np.shape(wanted) and np.allclose(got, wanted, tolerance, 1e-9)
        except (TypeError, ValueError):
            same = False
        self.expect(same, f"returned {brief(result)}, but should return {brief(wanted)}", hint)

    def _explained(self, error: BaseException) -> tuple[str, str]:
        problem = f"{self.last_call} raised {type(error).__name__}: {error}"
        if inside := traceback.extract_tb(error.__traceback__)[1:]:
            return problem, f"Look at this line: {inside[0].line or inside[0].lineno}"
        return problem, "Keep the function's name and arguments as the exercise gave them."


def check_answer(name: str) -> Feedback:
    """Check the function of this name in the notebook that calls this."""
    return mark(name, inspect.stack(0)[1].frame.f_globals)


def mark(name: str, names: Mapping[str, Any], seed: int | None = None) -> Feedback:
    """Check the function of this name among `names`. Without a seed, the inputs are always new."""
    check = _find_check(name)
    if name not in names:
        return Feedback(name, NOT_TRIED, f"Run the cell that defines {name} first.")
    attempt = Attempt(name, names[name])
    try:
        check(attempt, np.random.default_rng(seed))
    except _Stop as stop:
        return Feedback(name, *stop.args)
    except (TypeError, ValueError, IndexError, KeyError, AttributeError, InputError) as error:
        problem = f"{attempt.last_call} returned something that the check cannot use ({error})."
        return Feedback(name, WRONG, problem, "Compare its type and shape with what is asked.")
    return Feedback(name, RIGHT)


def lessons() -> dict[str, dict[str, Check]]:
    """Every lesson's checks, each under the name of the function that the student writes."""
    for part in PARTS:
        import_module(f"{__name__}.{part}")  # which registers its checks
    return dict(sorted(_CHECKS.items()))


def lesson(notebook: str) -> Callable[[Check], Check]:
    """A decorator that registers a check as the next one of the notebook of this name."""

    def register(check: Check) -> Check:
        _CHECKS.setdefault(notebook, {})[check.__name__.removeprefix("check_")] = check
        return check

    return register


def brief(value: Any) -> str:
    """A value as a message shows it: in full if it is small, and otherwise by its type."""
    if isinstance(value, np.random.Generator):
        return "rng"
    if isinstance(value, np.ndarray | np.generic):
        if value.size > 30:
            return f"<array of shape {value.shape}>"
        value = (value.round(4) if value.dtype.kind == "f" else value).tolist()
    text = f"{value:.6g}" if isinstance(value, float) else repr(value)
    return text if len(text) <= 160 and "\n" not in text else f"<{type(value).__name__}>"


def random_arcs(rng: np.random.Generator, low: int = 10, high: int = 100) -> Array:
    """An input for checks: the costs among five places, which differ with the direction."""
    return rng.integers(low, high, (5, 5)) * (1 - np.eye(5, dtype=int))


def _find_check(name: str) -> Check:
    for part in PARTS:
        if check := getattr(import_module(f"{__name__}.{part}"), f"check_{name}", None):
            return check
    known = [name for checks in lessons().values() for name in checks]
    raise InputError(f"there is no exercise {name!r}{suggestion(name, known)}")


def _is_mutable(value: Any) -> bool:
    return isinstance(value, np.ndarray | list | dict | set) or hasattr(value, "iloc")
