"""Translating finished text, piece by piece.

A message in the catalogue may have gaps: {n1} stands for a number, and {t1} for any text, which is
translated in its turn. So "period {n1}: {t2}" serves every sentence of that shape. Of all the ways
to read a text, the one that leaves least untranslated wins.
"""

import re
import textwrap
from collections.abc import Iterator
from functools import cache, lru_cache
from html import escape, unescape

GAP = re.compile(r"\{([nt]\d+)\}")
FILLS = {"n": r"[-+−]?(?:\d[\d,]*\.?\d*(?:e[-+]?\d+)?|inf|nan)%?", "t": ".*?"}
EDGES = " \n.,:;·*[]"  # messages are joined or set off with these
BREAKS = (r"\n|\s{2,}|^- ", r"[:.;] | [–·] ", ", ", r" ?[()] ?", " ")  # the strongest first
SENTENCE_END = re.compile(r"\. (?=[A-Z])")
FEW_BREAKS = 8
WIDER = 10  # letters added to a wrapped label's lines, as a translation tends to be longer
FEW_LETTERS = 10  # so short a shape, such as "{t1} and {t2}", also fits text that is not ours
PROSE = r"\b[a-z]+ (?=[a-z])|\b[A-Z][a-z]+ (?=[a-z]{3})"  # a word of a sentence, not of a name
CODE = r"<style.*?</style>|<pre.*?</pre>|<code.*?</code>|```.*?```|\$\$.*?\$\$"
Reading = tuple[int, str]  # how many letters of English it accounts for, and the result


class Translator:
    """Call it with a text. What the catalogue does not know stays as it is."""

    def __init__(self, messages: dict[str, str]) -> None:
        self.whole = {english.strip(EDGES): own.strip(EDGES) for english, own in messages.items()}
        # The longest come first, and so win a tie.
        with_gaps = sorted(filter(GAP.search, self.whole), key=len, reverse=True)
        self.shapes = [(max(GAP.split(shape)[::2], key=len), shape) for shape in with_gaps]
        self.read = lru_cache(50_000)(self._read)

    def __call__(self, text: str) -> str:
        return self.read(text)[1]

    def markup(self, page: str) -> str:
        """HTML or Markdown: the text between the tags, but for code and formulas."""
        parts = re.split(f"({CODE}|<[^>]*>)", page, flags=re.DOTALL)
        for n in range(0, len(parts), 2):
            letters, own = self.read(unescape(parts[n]))
            parts[n] = escape(own) if letters else parts[n]
        return "".join(parts)

    def _read(self, text: str) -> Reading:
        core = text.strip(EDGES)
        if not re.search(r"[A-Za-z]{2}", core):
            return 0, text
        letters, own = max(self._readings(core), key=lambda reading: reading[0], default=(0, core))
        return letters, text.replace(core, own)

    def _readings(self, text: str) -> Iterator[Reading]:
        if text in self.whole:
            yield _letters(text), self.whole[text]
            return
        if (lowered := text[0].lower() + text[1:]) in self.whole:
            yield _letters(text), self.whole[lowered][0].upper() + self.whole[lowered][1:]
            return
        if (unwrapped := text.replace("\n", " ")) in self.whole:
            width = max(map(len, text.splitlines())) + WIDER
            yield _letters(text), textwrap.fill(self.whole[unwrapped], width)
            return
        if ended := SENTENCE_END.search(text):  # first, so that in a tie no gap spans two sentences
            yield self._either_side(text, ended)
        for longest, shape in self.shapes:
            if longest in text and (found := _pattern(shape).fullmatch(text)):
                yield self._filled(shape, found.groupdict())
        breaks = next(filter(None, (list(re.finditer(kind, text)) for kind in BREAKS)), [])
        for gap in breaks if len(breaks) < FEW_BREAKS else [breaks[len(breaks) // 2]]:
            # Word by word is no translation, and would change the names of a user's places.
            if (
                gap[0] != " "
                or not _letters(text[: gap.start()])
                or not _letters(text[gap.end() :])
            ):
                yield self._either_side(text, gap)

    def _either_side(self, text: str, gap: re.Match[str]) -> Reading:
        before, after = self.read(text[: gap.start()]), self.read(text[gap.end() :])
        return before[0] + after[0], before[1] + gap[0] + after[1]

    def _filled(self, shape: str, fills: dict[str, str]) -> Reading:
        read = {name: self.read(fill) for name, fill in fills.items()}
        own, inside = _letters(GAP.sub("", shape)), sum(count for count, _ in read.values())
        prose = _letters("".join(re.findall(PROSE, "|".join(fills.values()))))
        if own < FEW_LETTERS and prose > inside:
            return 0, GAP.sub(lambda gap: fills[gap[1]], shape)
        return own + inside, GAP.sub(lambda gap: read[gap[1]][1], self.whole[shape])


def _letters(text: str) -> int:
    return sum(map(str.isalpha, text))


@cache
def _pattern(shape: str) -> re.Pattern[str]:
    parts = GAP.split(shape)
    parts[::2] = map(re.escape, parts[::2])
    parts[1::2] = [f"(?P<{name}>{FILLS[name[0]]})" for name in parts[1::2]]
    return re.compile("".join(parts))
