"""Decoding a text file. Unicode can be recognised, but an older code page can only be guessed."""

import codecs
import re
from typing import NamedTuple

from elrp.language import tr, tr_noop

BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
WESTERN = {"cp1252": "Windows-1252", "mac_roman": "Mac Roman"}
WESTERN["cp850"] = tr_noop("DOS (code page 850)")
OTHER_PAGES = [f"cp{n}" for n in (1250, 1251, 1253, 1254, 1255, 1256, 1257, 1258, 852, 866, 874)]
OTHER_PAGES += ["cp932", "cp949", "gb18030", "big5", "koi8_r"]
ALPHABETS = (  # Spanish and Portuguese, French, Catalan, Italian, German and Swedish, Danish
    "áéíóúüñàâãçêôõ",
    "àâçéèêëîïôùûüœ",
    "àçéèíïòóúü",
    "àéèìòù",
    "äöüßåé",
    "æøåé",
)
# Where those languages never put these letters.
MISSPELT = re.compile(r"[^a-z]{3}|œ(?![ui])|õ(?!e)|[ìùò].|[^aeiou]ç$")
# Where signs other than letters stand in ordinary text.
SIGNS = re.compile(
    r"(?<![^\W\d_])[¿¡«“‘„]|[»”’…®™²³°ºª](?![^\W\d_])|(?<=\b[dlDLO])’|’(?=s\b)"
    r"|(?<![^\W\d_])[\xa0–—•·€£¥§±×½¼¾°º©](?![^\W\d_])|(?<=\d)[°º’]|(?<=\b[Nn])[°º]"
)


class Decoded(NamedTuple):
    """A file's text. `encoding` is empty for Unicode, and `failure` says why there is no text."""

    text: str
    encoding: str = ""
    warning: str = ""
    failure: str = ""


def decode_together(contents: list[bytes]) -> list[Decoded]:
    """Decode files that were saved together. They share a code page, so all help to guess it."""
    found = [_as_unicode(content) for content in contents]
    rest = b"\n".join(content for content, own in zip(contents, found) if own is None)
    encoding, is_sure = _code_page(rest) if rest else ("", True)
    return [own or _in_code_page(c, encoding, is_sure) for c, own in zip(contents, found)]


def _as_unicode(content: bytes) -> Decoded | None:
    """The text or the failure; or None if the file may be in a code page."""
    encodings = [encoding for mark, encoding in BYTE_ORDER_MARKS if content.startswith(mark)]
    if b"\0" in content[:200]:  # UTF-16 pads each Latin letter with a zero
        is_little = content[1:200:2].count(0) > content[0:200:2].count(0)
        encodings.append("utf-16-le" if is_little else "utf-16-be")
    try:
        text = content.decode(encodings[0] if encodings else "utf-8")
    except UnicodeDecodeError as error:
        # Read in a code page, the UTF-8 part would turn "Girón" into "GirÃ³n".
        if re.search(rb"[a-zA-Z][\xc2\xc3][\xa1-\xbf](?![\x80-\xff])", content):
            line = content.count(b"\n", 0, error.start) + 1
            failure = tr("line {line} is not UTF-8, though other lines are", line=line)
            return Decoded("", failure=failure)
        if not encodings and b"\0" not in content:
            return None
        text = "\0"
    if "\0" in text:
        return Decoded("", failure=tr("this is not text, or its encoding is damaged"))
    return Decoded(text.lstrip("\ufeff").rstrip("\x1a"))


def _code_page(content: bytes) -> tuple[str, bool]:
    """The likeliest code page, and whether it is certain. Only ordinary Windows-1252 is."""
    from charset_normalizer import from_bytes

    cells = (cell for cell in re.split(rb'[,;\t"\r\n]', content[:1_000_000]) if not cell.isascii())
    sample = b"\n".join(list(dict.fromkeys(cells))[:2_000])
    if _is_western(sample, "cp1252"):
        return "cp1252", True
    # A detector needs pages of prose, and we have a few names, so the alphabets are tried first.
    # A space or a dash that touches a word deserves a warning, but not another code page.
    untouched = re.sub(rb"\xa0(?![a-z])|[\x96\x97](?=[A-Z])", b" ", sample)
    if _is_western(untouched, "cp1252"):
        return "cp1252", False
    for encoding in WESTERN:
        if _is_western(sample, encoding):
            return encoding, False
    words = re.findall(rb"[A-Za-z\x80-\xff]+", sample)
    is_latin = sum(map(len, words)) > 2 * sum(byte > 127 for byte in sample)
    if is_latin and _decodes(content, "cp1252"):
        return "cp1252", False  # between Latin code pages, the detector does no better
    guesses = (match.encoding for match in from_bytes(sample, cp_isolation=OTHER_PAGES))
    return next(e for e in (*guesses, "cp1252", "cp850") if _decodes(content, e)), False


def _decodes(content: bytes, encoding: str) -> bool:
    return "\ufffd" not in content.decode(encoding, "replace")


def _is_western(sample: bytes, encoding: str) -> bool:
    """Whether the sample, so decoded, looks like words of one Western European language."""
    text = SIGNS.sub(" ", sample.decode(encoding, "replace"))
    words = [word for word in re.findall(r"[A-Za-z\x80-\U0010ffff]+", text) if not word.isascii()]
    accented = {letter for word in words for letter in word.lower() if not letter.isascii()}
    has_one_alphabet = any(accented <= set(alphabet) for alphabet in ALPHABETS)
    is_well_cased = all(word.istitle() or word.islower() or word.isupper() for word in words)
    is_well_spelt = not any(MISSPELT.search(word.lower()) for word in words)
    return has_one_alphabet and is_well_cased and is_well_spelt


def _in_code_page(content: bytes, encoding: str, is_sure: bool) -> Decoded:
    text = content.decode(encoding, "replace").rstrip("\x1a")
    name = tr(WESTERN[encoding]) if encoding in WESTERN else encoding
    cells = (cell for cell in re.split(r'[,;\t"\r\n]', text[:1_000_000]) if not cell.isascii())
    examples = ", ".join(f"{cell!r:.40}" for cell in list(dict.fromkeys(cells))[:3])
    guess = tr_noop(
        "its encoding is not UTF-8, and was guessed to be {name}, which gives {examples}: "
        "if that is wrong, save it as UTF-8"
    )
    return Decoded(text, name, "" if is_sure else tr(guess, name=name, examples=examples))
