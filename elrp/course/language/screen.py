"""Where the translator stands: before each of a kernel's ways to the screen."""

import builtins
from collections.abc import Callable
from typing import Any

from elrp.course.language.translator import Translator


def install(translate: Translator) -> None:
    """There are four: figures, widgets, displays and print."""
    import ipywidgets
    from IPython import get_ipython
    from matplotlib.text import Text

    from elrp.course.pictures import individuals

    def set_text(original: Callable, label: Any, text: Any) -> Any:
        return original(label, translate(text) if isinstance(text, str) else text)

    def outline_of(original: Callable, label: str, lift: float) -> Any:
        return original(translate(label), lift)

    def get_state(original: Callable, widget: Any, *keys: Any, **options: Any) -> Any:
        state = original(widget, *keys, **options)
        for key in state.keys() & {"description", "tooltip"}:
            state[key] = translate(state[key] or "")
        for key in state.keys() & {"_options_labels", "titles"}:
            state[key] = list(map(translate, state[key]))
        if "value" in state and isinstance(widget, ipywidgets.HTML):
            state["value"] = translate.markup(state["value"])
        return state

    def formatted(original: Callable, *shown: Any, **options: Any) -> Any:
        data, metadata = original(*shown, **options)
        ways: dict[str, Callable] = {"text/plain": translate}
        ways["text/markdown"] = ways["text/html"] = translate.markup
        return data | {kind: ways[kind](data[kind]) for kind in ways if kind in data}, metadata

    def printed(original: Callable, *values: Any, **options: Any) -> None:
        original(*(values if "file" in options else map(translate, map(str, values))), **options)

    _wrap(Text, "set_text", set_text)
    _wrap(individuals, "outline_of", outline_of)
    _wrap(ipywidgets.Widget, "get_state", get_state)
    if shell := get_ipython():
        _wrap(shell.display_formatter, "format", formatted)
        _wrap(builtins, "print", printed)


def _wrap(owner: Any, name: str, wrapper: Callable) -> None:
    """In place of any earlier wrapper, so that a cell can be run again."""
    original = getattr(getattr(owner, name), "untranslated", getattr(owner, name))

    def wrapped(*arguments: Any, **options: Any) -> Any:
        return wrapper(original, *arguments, **options)

    vars(wrapped)["untranslated"] = original
    setattr(owner, name, wrapped)
