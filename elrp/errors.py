"""The two ways in which a request can fail, bad input or no plan, and checks of arguments."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from math import isfinite
from numbers import Integral, Real
from typing import Any

from elrp.language import tr, tr_noop

MOST_LISTED = 40


class InputError(ValueError):
    """A file, a value or an option is wrong. The message names the place and the cause."""


class InputWarning(UserWarning):
    """A file was read, but something was left out or assumed that could change a plan."""


class NoPlanError(RuntimeError):
    """The search ended without a plan, though one may exist. `bound` is a lower bound, if any."""

    bound: float | None = None
    nearest: Any = None  # a plan that breaks some rules, if the search came near to one


class InfeasibleError(NoPlanError):
    """It is proved that no plan exists."""


def listed(problems: Sequence[str]) -> str:
    """One message for any number of problems."""
    if len(problems) == 1:
        return problems[0]
    lines = [tr("{count} problems:", count=len(problems)), *problems[:MOST_LISTED]]
    if len(problems) > MOST_LISTED:
        lines.append(tr("and {count} more", count=len(problems) - MOST_LISTED))
    return "\n- ".join(lines)


def suggestion(word: str, known: Iterable[str], cutoff: float = 0.6) -> str:
    """The end of a message: the known word that is most like a mistyped one, if there is one."""
    by_lower_case = {name.casefold(): name for name in known}
    close = get_close_matches(word.casefold(), by_lower_case, n=1, cutoff=cutoff)
    return " " + tr("(did you mean {word!r}?)", word=by_lower_case[close[0]]) if close else ""


def require_whole(name: str, value: object, least: int) -> None:
    """Refuse anything but a whole number of at least `least`."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        message = tr_noop("{name} must be a whole number of at least {least}, not {value!r}")
        raise InputError(tr(message, name=name, least=least, value=value))


def require_share(name: str, value: object) -> None:
    """Refuse anything but a number from 0 to 1."""
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) <= 1:
        raise InputError(
            tr("{name} must be a number from 0 to 1, not {value!r}", name=name, value=value)
        )


def require_positive(name: str, value: object) -> None:
    """Refuse anything but a finite number above 0."""
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if not (is_number and isfinite(value) and value > 0):  # type: ignore[arg-type, operator]
        raise InputError(
            tr("{name} must be a number above 0, not {value!r}", name=name, value=value)
        )


def require_choice(name: str, value: object, choices: Iterable[str]) -> None:
    """Refuse anything but one of the named choices."""
    names = list(choices)
    if not isinstance(value, str) or value not in names:
        message = tr_noop("{name} must be one of {choices}, not {value!r}")
        raise InputError(tr(message, name=name, choices=", ".join(names), value=value))
