"""Sphinx's settings, for either language. build.py chooses which."""

import json
import re
import unicodedata
from collections import Counter
from pathlib import Path

from docutils import nodes
from latex2mathml.converter import convert

from docs.website.pages import BY_ADDRESS, FOLDERS, language_link, other_than, twin_of

project = html_title = "elrp"
extensions = ["myst_nb"]
exclude_patterns = ["_extra", "elrp", FOLDERS["es"]]
templates_path = ["templates"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
myst_dmath_double_inline = True
nb_execution_mode = "off"
nb_render_markdown_format = "myst"
suppress_warnings = ["myst.header"]

html_theme = "furo"
html_static_path = ["static"]
html_css_files = ["site.css"]
html_js_files = ["film.js"]
html_show_copyright = False
html_show_sphinx = False  # the theme's longer credit cannot be translated
html_use_index = False
html_math_renderer = "mathml"  # browsers draw it themselves, with no script to fetch


def formula(writer, node):
    kind = "block" if isinstance(node, nodes.math_block) else "inline"
    # A browser would put a space after the decimal comma of 0{,}05.
    latex = re.sub(r"(\d+)\{,\}(\d+)", r"\\text{\1,\2}", node.astext())
    writer.body.append(f'<span class="formula {kind}">{convert(latex, display=kind)}</span>')
    raise nodes.SkipNode


def link_languages(app, name, template, context, doctree):
    other = other_than(app.config.language)
    address = Path(FOLDERS[app.config.language], name).as_posix()
    if name == "search":
        twin = Path(FOLDERS[other], name).as_posix()
    else:
        twin = twin_of(BY_ADDRESS[address]).address
    context["language_link"] = language_link(other, twin, address)


def without_accents(word):
    letters = unicodedata.normalize("NFD", word)
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def write_spellings(app, error):
    """For static/accents.js: the usual spelling of each word that has an accent on these pages."""
    if error:
        return
    words = Counter()
    for name in sorted(app.env.found_docs):
        words.update(re.findall(r"\w+", app.env.get_doctree(name).astext().lower()))
    usual = {}
    for word, _ in words.most_common():
        usual.setdefault(without_accents(word), word)
    accented = [[bare, word] for bare, word in usual.items() if bare != word]
    script = f"const SPELLINGS = new Map({json.dumps(accented)});"
    (app.outdir / "_static" / "spellings.js").write_text(script, encoding="utf-8")


def setup(app):
    app.add_html_math_renderer("mathml", (formula, None), (formula, None))
    app.connect("html-page-context", link_languages)
    app.connect("build-finished", write_spellings)
