"""Sphinx's settings. One site holds both languages, so that one search covers them."""

from pathlib import Path

import sphinx
from babel.support import Translations
from docutils import nodes
from latex2mathml.converter import convert

project = html_title = "elrp"
extensions = ["myst_nb"]
exclude_patterns = ["_extra", "elrp"]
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
html_math_renderer = "mathml"  # browsers draw it themselves, with no script to fetch

SPANISH = Translations.load(Path(sphinx.__file__).parent / "locale", "es", "sphinx")


def formula(writer, node):
    kind = "block" if isinstance(node, nodes.math_block) else "inline"
    writer.body.append(
        f'<span class="formula {kind}">{convert(node.astext(), display=kind)}</span>'
    )
    raise nodes.SkipNode


def twin_of(page):
    """The same page in the other language, if there is one."""
    pairs = [("notebooks/", "notebooks-es/"), ("docs/instructors", "docs/instructors.es")]
    for english, spanish in pairs:
        if page.startswith(spanish):
            return "en", page.replace(spanish, english)
        if page.startswith(english):
            return "es", page.replace(english, spanish)
    return None, None


def link_languages(app, page, template, context, doctree):
    other, twin = twin_of(page)
    if other:
        label = {"en": "In English", "es": "En español"}[other]
        link = f'<a class="twin" lang="{other}" href="{context["pathto"](twin)}">{label}</a>'
        context["body"] = link + context["body"]
    if other == "en":
        context |= {"language": "es", "_": SPANISH.gettext, "gettext": SPANISH.gettext}


def setup(app):
    app.add_html_math_renderer("mathml", (formula, None), (formula, None))
    app.connect("html-page-context", link_languages, priority=900)
