"""Translating finished text on its way to the screen.

A message in the catalogue may have gaps: {n1} stands for a number, and {t1} for any text, which is
translated in its turn. So "period {n1}: {t2}" serves every sentence of that shape.
"""

import re
import sys
from collections.abc import Callable
from functools import lru_cache
from html import escape, unescape
from typing import Any

GAP = re.compile(r"\{([nt]\d+)\}")
FILLS = {"n": r"[-+−]?(?:\d[\d,]*\.?\d*(?:e[-+]?\d+)?|inf|nan)%?", "t": ".*?"}
BREAKS = (r"\n", r"\s{2,}", ": ", r"\. ", "; ", ", ", r" ?[()] ?", " [–·] ")  # the strongest first


class Translator:
    """Call it with a text. What the catalogue does not know stays as it is."""

    def __init__(self, messages: dict[str, str]) -> None:
        self.whole = {english.strip(): own.strip() for english, own in messages.items()}
        with_gaps = sorted(filter(GAP.search, messages), key=lambda text: -len(GAP.sub("", text)))
        self.shapes = [(max(GAP.split(text)[::2], key=len), text, messages[text]) for text in with_gaps]
        self.text = lru_cache(20_000)(self._text)

    def __call__(self, text: str) -> str:
        return self.text(text)

    def html(self, page: str) -> str:
        """The text between the tags."""
        parts = re.split(r"(<style.*?</style>|<[^>]*>)", page, flags=re.DOTALL)
        parts[::2] = [escape(self(unescape(part))) for part in parts[::2]]
        return "".join(parts)

    def _text(self, text: str) -> str:
        core = text.strip()
        if not re.search(r"[A-Za-z]{2}", core):
            return text
        if core in self.whole:
            return text.replace(core, self.whole[core])
        for longest, english, own in self.shapes:
            if longest in text and (found := _pattern(english).fullmatch(text)):
                return GAP.sub(lambda gap: self(found[gap[1]]), own)
        if core != text:
            return text.replace(core, self(core))
        for separator in BREAKS:
            if len(parts := re.split(f"({separator})", text)) > 1:
                return "".join(map(self, parts))
        return text


@lru_cache(None)
def _pattern(english: str) -> re.Pattern[str]:
    parts = GAP.split(english)
    parts[::2] = map(re.escape, parts[::2])
    parts[1::2] = [f"(?P<{name}>{FILLS[name[0]]})" for name in parts[1::2]]
    return re.compile("".join(parts))


def install(translate: Translator) -> None:
    """Put the translator before the four ways out: figures, widgets, displays and print."""
    import ipywidgets
    from IPython import get_ipython
    from matplotlib.text import Text

    def set_text(original: Callable, label: Any, text: Any) -> Any:
        return original(label, translate(text) if isinstance(text, str) else text)

    def get_state(original: Callable, widget: Any, *keys: Any, **options: Any) -> Any:
        state = original(widget, *keys, **options)
        for key in state.keys() & {"description", "tooltip"}:
            state[key] = translate(state[key] or "")
        if "_options_labels" in state:
            state["_options_labels"] = list(map(translate, state["_options_labels"]))
        if "value" in state and isinstance(widget, ipywidgets.HTML):
            state["value"] = translate.html(state["value"])
        return state

    def formatted(original: Callable, *shown: Any, **options: Any) -> Any:
        data, metadata = original(*shown, **options)
        ways = {"text/plain": translate, "text/markdown": translate, "text/html": translate.html}
        return data | {kind: ways[kind](data[kind]) for kind in ways if kind in data}, metadata

    _wrap(Text, "set_text", set_text)
    _wrap(ipywidgets.Widget, "get_state", get_state)
    if shell := get_ipython():
        _wrap(shell.display_formatter, "format", formatted)
        _wrap(sys.stdout, "write", lambda original, text: original(translate(text)))


def _wrap(owner: Any, name: str, wrapper: Callable) -> None:
    """In place of any earlier wrapper, so that a cell can be run again."""
    original = getattr(getattr(owner, name), "untranslated", getattr(owner, name))

    def wrapped(*arguments: Any, **options: Any) -> Any:
        return wrapper(original, *arguments, **options)

    vars(wrapped)["untranslated"] = original
    setattr(owner, name, wrapped)
