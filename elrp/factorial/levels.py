"""The two levels of a factor: which is the low one, and how a study records a user's function."""

import hashlib
import json
import sysconfig
import unicodedata
from collections.abc import Iterator, Sequence
from functools import partial
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np
import pandas as pd

from elrp.errors import InputError
from elrp.language import tr, tr_noop

# Words for low, middle and high, without accents. Spanish ones also match as feminine or plural.
WORD_SCALE = (
    "- − -- l lo low lower min minimum small smaller s few fewer less short slow cold off no n "
    "false without old before weak light narrow thin cheap early control "
    "b bajo minimo pequeno chico poco menos menor corto lento frio apagado falso sin viejo antes "
    "debil ligero liviano estrecho delgado barato temprano inferior",
    "m mid middle medium normal medio mediano",
    "+ ++ h hi high higher max maximum large larger big many more long fast hot on yes y true with "
    "new after strong heavy wide thick expensive late treatment "
    "alto maximo grande mucho mas mayor largo rapido caliente encendido si verdadero con nuevo "
    "despues fuerte pesado ancho grueso caro tarde superior",
)
LETTER_SCALES = (["s", "m", "l", "xl"], ["b", "m", "a"], ["p", "m", "g"])  # each from low to high
LIBRARIES = tuple({sysconfig.get_path(kind) for kind in ("stdlib", "purelib", "platlib")})


def low_and_high(column: pd.Series) -> tuple[Any, Any]:
    """Order the levels by size, by a categorical's order, by their meaning, or as first met."""
    values = column.drop_duplicates()
    if len(values) != 2:
        found = ", ".join(map(str, values[:6]))
        message = tr_noop("the factor {name} must have 2 levels, not {count}: {found}")
        raise InputError(tr(message, name=column.name, count=len(values), found=found))
    numbers = pd.to_numeric(values.astype(object), errors="coerce")
    if numbers.notna().all():
        ranks = list(numbers)
    elif _states_an_order(values):
        ranks = list(values.cat.codes)
    else:
        ranks = _by_meaning([_without_accents(value) for value in values])
    first, second = values
    return (second, first) if ranks[1] < ranks[0] else (first, second)


def _states_an_order(values: pd.Series) -> bool:
    """`astype("category")` sorts by alphabet, which says nothing of low and high."""
    if not isinstance(values.dtype, pd.CategoricalDtype):
        return False
    return bool(values.cat.ordered or not values.cat.categories.is_monotonic_increasing)


def _without_accents(value: object) -> str:
    letters = unicodedata.normalize("NFKD", str(value).strip().casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _by_meaning(words: list[str]) -> list[int]:
    if words == ["a", "b"]:  # names, more likely than alto and bajo
        return [0, 1]
    for letters in LETTER_SCALES:
        if set(words) <= set(letters) and set(words) != {"m", "l"}:
            return [letters.index(word) for word in words]
    ranks = []
    for word in words:
        singular = word.removesuffix("s")
        forms = {word, singular, singular.removesuffix("a") + "o"} if len(word) > 3 else {word}
        ranks += [rank for rank, known in enumerate(WORD_SCALE) if forms & set(known.split())][:1]
    return ranks if len(ranks) == 2 else [0, 1]


def labels(levels: Sequence[Any]) -> list[Any]:
    """The levels as a table shows them: a function by its name."""
    shown = [_name(level) if callable(level) else level for level in levels]
    return [f"{shown[0]} 1", f"{shown[1]} 2"] if shown[0] == shown[1] else shown


def recorded(design: Any) -> Any:
    """A design as plain data. A function becomes its name and a digest of what it does."""

    def plain(value: Any) -> Any:
        if isinstance(value, np.generic):
            return value.item()
        if not callable(value):
            message = tr_noop("a level must be a number, a name or a function, not {value!r:.60}")
            raise InputError(tr(message, value=value))
        digest = hashlib.sha256("\n".join(_parts(value, set())).encode()).hexdigest()
        return {"function": _name(value), "digest": digest[:16]}

    return json.loads(json.dumps(design, default=plain))


def _name(function: Any) -> str:
    inner = function.func if isinstance(function, partial) else function
    return str(getattr(inner, "__name__", type(inner).__name__))


def _parts(value: Any, seen: set[int]) -> Iterator[str]:
    """All that decides what a function does: its code, and the values and helpers that it uses."""
    if isinstance(value, np.ndarray | pd.DataFrame | pd.Series):
        yield repr(np.asarray(value).tolist())
    elif isinstance(value, set | frozenset):
        yield from sorted(map(repr, value))
    elif isinstance(value, ModuleType):
        yield value.__name__
    elif (members := _members(value)) is None:
        yield repr(value).partition(" at 0x")[0]  # an address differs from run to run
    elif id(value) not in seen:
        yield type(value).__name__
        for member in members:
            yield from _parts(member, seen | {id(value)})


def _members(value: Any) -> list[Any] | None:
    """What a value is made of, or None if its own text says it all."""
    if isinstance(value, list | tuple):
        return list(value)
    if isinstance(value, dict):
        return list(value.items())
    if isinstance(value, partial):
        return [value.func, value.args, value.keywords]
    if isinstance(value, MethodType):
        return [value.__func__, value.__self__]
    if isinstance(value, CodeType):
        return [value.co_code, value.co_consts, value.co_names]
    if isinstance(value, FunctionType):
        code = value.__code__
        if code.co_filename.startswith(LIBRARIES) or str(value.__module__).startswith("elrp."):
            return [value.__module__, value.__qualname__]
        used = [value.__globals__[name] for name in _names(code) if name in value.__globals__]
        enclosed = [cell.cell_contents for cell in value.__closure__ or ()]
        return [code, value.__defaults__, value.__kwdefaults__, used, enclosed]
    if callable(value) and isinstance(type(value).__call__, FunctionType):  # a callable object
        methods = [item for item in vars(type(value)).values() if isinstance(item, FunctionType)]
        return [methods, getattr(value, "__dict__", {})]
    return None


def _names(code: CodeType) -> list[str]:
    inner = (part for part in code.co_consts if isinstance(part, CodeType))
    return [*code.co_names, *(name for part in inner for name in _names(part))]
