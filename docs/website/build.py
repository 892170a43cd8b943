"""Build the website from the stored notebooks, the docs and the reports of `elrp reproduce`.

python -m docs.website.build ENGLISH_RESULTS SPANISH_RESULTS SITE

Each language is a Sphinx project of its own, with its own sidebar, search and order of pages.
"""

import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from docs.website.lessons import stage_lesson
from docs.website.pages import (
    BY_KEY,
    FOLDERS,
    HERE,
    PAGES,
    ROOT,
    SPANISH,
    language_link,
    other_than,
    relative,
    relinked,
    translated,
)

MOVED = {"docs/instructors.es": "notebooks-es/instructors"}  # old addresses, which still work


def stage(folder):
    """The pages at their addresses, among the files of the repository that they link to."""
    for name in ("docs", "instances", "elrp"):
        ignore = shutil.ignore_patterns(HERE.name, "*.md")
        shutil.copytree(ROOT / name, folder / name, ignore=ignore)
    shutil.copy(ROOT / "CITATION.cff", folder)
    for page in PAGES:
        (folder / page.staged).parent.mkdir(exist_ok=True)
        if page.is_lesson:
            stage_lesson(page, folder)
        else:
            text = relinked((ROOT / page.source).read_text(encoding="utf-8"), page)
            text += sidebar(page) if page.key == "home" else ""
            (folder / page.staged).write_text(text, encoding="utf-8")


def sidebar(home):
    pages = [page for page in PAGES if page.language == home.language and page != home]
    course = [page for page in pages if page.is_lesson]
    manual = [page for page in pages if not page.is_lesson]
    return contents("The course", course, home) + contents("Manual", manual, home)


def contents(caption, pages, home):
    options = [f":caption: {translated(caption, home.language)}", ":hidden:"]
    entries = [relative(page.address, home.address) for page in pages]
    return "\n".join(["\n\n```{toctree}", *options, *entries, "```\n"])


def stage_catalogue(folder):
    """Sphinx compiles the catalogue for its templates, but not for its scripts."""
    shutil.copytree(HERE / "locale", folder)
    messages = {
        entry.id[0] if entry.pluralizable else entry.id: entry.string
        for entry in SPANISH
        if entry.id
    }
    catalogue = {"locale": "es", "messages": messages, "plural_expr": "n == 1 ? 0 : 1"}
    script = f"Documentation.addTranslations({json.dumps(catalogue)});"
    (folder / "es" / "LC_MESSAGES" / "sphinx.js").write_text(script, encoding="utf-8")


def report_address(language):
    return Path(FOLDERS[language], "report", "report").as_posix()


def copy_report(results, language, extra):
    """A report stands alone, so its links to the site are added here."""
    html = (results / "report.html").read_text(encoding="utf-8")
    if f'<html lang="{language}"' not in html:
        command = f"elrp reproduce --lang {language} --out {results}"
        sys.exit(f"{results / 'report.html'} is in another language: run {command}")
    address = report_address(language)
    home = relative(BY_KEY[language, "home"].address, address)
    back = f'<a href="{home}.html">← {translated("Back to the course", language)}</a>'
    other = other_than(language)
    links = f"<nav>{back} · {language_link(other, report_address(other), address)}</nav>"
    (target := extra / f"{address}.html").parent.mkdir(parents=True)
    target.write_text(html.replace("<body>", f"<body>\n{links}", 1), encoding="utf-8")
    for path in results.glob("*.csv"):
        shutil.copy(path, target.parent)


def write_redirects(site):
    for old, new in MOVED.items():
        href = f"{relative(new, old)}.html"
        html = f'<!doctype html><meta http-equiv="refresh" content="0; url={href}">\n'
        (site / f"{old}.html").write_text(html, encoding="utf-8")


def run_sphinx(language, scratch):
    """In a process of its own, because Sphinx keeps the first language that it loads."""
    options = ["-W", "--keep-going", "-q", "-c", HERE, "-d", scratch / "doctrees" / language]
    options += ["-D", f"language={language}", "-D", f"locale_dirs={scratch / 'locale'}"]
    folders = [scratch / "source" / FOLDERS[language], scratch / language / "html"]
    command = [sys.executable, "-m", "sphinx", *options, *folders]
    if subprocess.run(command, cwd=ROOT).returncode:
        sys.exit(f"Sphinx could not build the pages in the language {language}")


def main(english_results, spanish_results, site):
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        extra = scratch / "source" / "_extra"
        copy_report(english_results, "en", extra)
        copy_report(spanish_results, "es", extra)
        stage(scratch / "source")
        stage_catalogue(scratch / "locale")
        for language in FOLDERS:
            run_sphinx(language, scratch)
        for language, folder in FOLDERS.items():
            shutil.copytree(scratch / language / "html", site / folder, dirs_exist_ok=True)
        shutil.copytree(extra, site, dirs_exist_ok=True)
    write_redirects(site)
    print(f"Open {site / 'index.html'}")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
