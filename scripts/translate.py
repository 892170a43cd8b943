"""Bring a language's catalogues in line with the English text, and make its notebooks and page.

python -m scripts.translate [LANGUAGE]

New passages get empty entries, and changed ones a fuzzy guess. Edit the .po files, and run this
again. Once nothing is missing it writes the notebooks: then store them with `make notebooks`.
"""

import re
import sys
from pathlib import Path

import nbformat
from babel.messages import Catalog
from babel.messages.pofile import read_po, write_po

import elrp
from elrp.course.language import FOLDER, catalogue
from elrp.course.language.translator import GAP
from scripts.passages import changed_notebook, changed_prose, messages_in

ROOT = Path(__file__).parents[1]
LESSONS = sorted((ROOT / "notebooks").glob("*.ipynb"))
PAGES = [ROOT / "docs" / "instructors.md"]
# Whatever only a terminal or a saved file shows, and the reader's lists of synonyms.
UNSEEN = (
    r"cli|compat/__init__|course/(grading|handout|reproduction|processes|language|replication/report)"
    r"|files/(saving|benchmarks|json_files)|planner/(page|geojson|sheets/(words|writing|periods))"
    r"|factorial/(store|levels)"
)
# Formulas, patterns, styles, and matplotlib's names for a legend's place.
NO_MESSAGE = r"\\|\$$|<style|\dpx|gradient\(|l_bar|^(outside|upper|lower|center|offset|row wrap)\b"


def package_texts():
    for path in sorted((ROOT / "elrp").rglob("*.py")):
        if not re.match(UNSEEN, path.relative_to(ROOT / "elrp").as_posix()):
            yield from messages_in(path.read_text(encoding="utf-8"))
    yield from (elrp.load(name).notes for name in ("example", "santander", "santander-road"))


def package_passages(known):
    """Every phrase of the package; and the labels in `known` that it or a lesson still uses.

    A label of one word cannot be told from a name, so a translator adds those by hand.
    """
    words = r"[A-Za-z]{2}.* | .*[A-Za-z]{2}"
    texts = (text for text in package_texts() if not re.search(NO_MESSAGE, text))
    pieces = (piece for text in texts for piece in re.split(r"</?[a-z][^>]*>", text))
    phrases = [piece for piece in pieces if re.search(words, GAP.sub("", piece))]
    files = (*(ROOT / "elrp").rglob("*.py"), *LESSONS)
    source = plain(" ".join(path.read_text(encoding="utf-8") for path in files))

    def is_used(label):
        return all(plain(part) in source for part in GAP.split(label)[::2])

    return [*phrases, *(label for label in known if is_used(label))]


def plain(text):
    """A label is often made from a name: "Van travel" from van_travel."""
    return text.replace("_", " ").lower().strip()


def passages(source, language):
    """Those of a lesson or a page, in order."""
    found = []
    translated(source, lambda text: found.append(text) or text, language)
    return found


def translated(source, change, language):
    if source.suffix == ".md":
        return changed_prose(source.read_text(encoding="utf-8"), change)
    return changed_notebook(nbformat.read(source, as_version=4), change, language)


def target_of(source, language):
    if source.suffix == ".md":
        return source.with_suffix(f".{language}.md")
    return ROOT / f"notebooks-{language}" / source.name


def update(language, name, wanted):
    """Merge as gettext's msgmerge does. Returns how many entries need a translator."""
    path, template = FOLDER / language / f"{name}.po", Catalog()
    for text in wanted:
        template.add(text)
    with path.open("rb") as file:
        entries = read_po(file)
    entries.update(template, update_creation_date=False)
    for entry in entries:
        entry.flags -= {"python-format", "python-brace-format"}  # a % or a brace is often neither
    with path.open("wb") as file:
        write_po(file, entries, width=100, ignore_obsolete=True)
    return len(set(wanted) - set(catalogue(language, name)))


def main(language="es"):
    missing = {
        "package": update(language, "package", package_passages(catalogue(language, "package")))
    }
    for source in (*PAGES, *LESSONS):
        missing[source.stem] = update(language, source.stem, passages(source, language))
        if missing[source.stem]:
            continue
        made = translated(source, catalogue(language, source.stem).__getitem__, language)
        target = target_of(source, language)
        if source.suffix == ".md":
            target.write_text(made, encoding="utf-8")
        elif not target.exists() or sources(nbformat.read(target, as_version=4)) != sources(made):
            nbformat.write(made, target)
            print(f"{target.relative_to(ROOT)} is new: store it")
    if lacking := {name: count for name, count in missing.items() if count}:
        sys.exit(f"Still to translate: {lacking}")


def sources(book):
    return [cell.source for cell in book.cells]


if __name__ == "__main__":
    main(*sys.argv[1:])
