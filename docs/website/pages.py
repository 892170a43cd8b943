"""The pages of each language, their addresses on the site, and the links between them."""

import posixpath
import re
from pathlib import Path
from typing import NamedTuple

from babel.messages.pofile import read_po

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
FOLDERS = {"en": ".", "es": "notebooks-es"}  # where each language's own site starts
INVITATIONS = {"en": "In English", "es": "En español"}
MANUAL = ("api", "formats", "thesis", "benchmarks", "performance", "architecture", "development")
LINK = re.compile(r"\[(?P<text>[^][]+)\]\((?P<file>[^)#\s]+)(?P<anchor>#[^)\s]*)?\)")

with (HERE / "locale" / "es" / "LC_MESSAGES" / "sphinx.po").open("rb") as file:
    SPANISH = read_po(file)


class Page(NamedTuple):
    language: str
    key: str  # shared with its twin in the other language
    source: str  # its file in the repository
    address: str  # on the site, without .html

    @property
    def staged(self):
        """The file that Sphinx reads."""
        return self.address + Path(self.source).suffix

    @property
    def is_lesson(self):
        return self.source.endswith(".ipynb")


def lessons(language, edition):
    names = sorted(path.stem for path in (ROOT / edition).glob("*.ipynb"))
    return [Page(language, name, f"{edition}/{name}.ipynb", f"{edition}/{name}") for name in names]


PAGES = [
    Page("en", "home", "README.md", "index"),
    *lessons("en", "notebooks"),
    Page("en", "replication", "docs/website/replication.md", "replication"),
    Page("en", "instructors", "docs/instructors.md", "docs/instructors"),
    *(Page("en", name, f"docs/{name}.md", f"docs/{name}") for name in MANUAL),
    Page("en", "instances", "instances/README.md", "instances/README"),
    Page("es", "home", "docs/website/index.es.md", "notebooks-es/index"),
    *lessons("es", "notebooks-es"),
    Page("es", "replication", "docs/website/replication.es.md", "notebooks-es/replication"),
    Page("es", "instructors", "docs/instructors.es.md", "notebooks-es/instructors"),
]
BY_SOURCE = {page.source: page for page in PAGES}
BY_ADDRESS = {page.address: page for page in PAGES}
BY_KEY = {(page.language, page.key): page for page in PAGES}


def translated(message, language):
    """One of the site's own words. The catalogue must have it."""
    return message if language == "en" else SPANISH[message].string


def other_than(language):
    return "es" if language == "en" else "en"


def twin_of(page):
    """The same page in the other language, or else that language's home page."""
    other = other_than(page.language)
    return BY_KEY.get((other, page.key), BY_KEY[other, "home"])


def relative(target, start):
    """The way to one address from the page at another."""
    return posixpath.relpath(target, posixpath.dirname(start) or ".")


def language_link(language, target, start):
    href = f"{relative(target, start)}.html"
    attributes = f'class="twin" lang="{language}" hreflang="{language}" href="{href}"'
    return f"<a {attributes}>{INVITATIONS[language]}</a>"


def relinked(markdown, page):
    """Links are written for the repository. Point them at the same pages on the site."""

    def one(link):
        source = posixpath.normpath(posixpath.join(posixpath.dirname(page.source), link["file"]))
        if source not in BY_SOURCE:
            return link[0]
        target = BY_SOURCE[source]
        anchor = link["anchor"] or ""
        if target.language == page.language:
            return f"[{link['text']}]({relative(target.staged, page.address)}{anchor})"
        # Sphinx knows only the pages of the language that it is building.
        href = f"{relative(target.address, page.address)}.html{anchor}"
        html = f'<a hreflang="{target.language}" href="{href}">{link["text"]}</a>'
        needs_warning = target.language == "en" and "inglés" not in link["text"]
        return f"{html} (en inglés)" if needs_warning else html

    return LINK.sub(one, markdown)
