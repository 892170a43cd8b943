"""Build the website from the stored notebooks, the docs and a report of `elrp reproduce`.

python -m docs.website.build RESULTS SITE
"""

import re
import shutil
import sys
import tempfile
from pathlib import Path

import nbformat
from sphinx.cmd.build import build_main

from docs.website.films import with_films

HERE = Path(__file__).parent
ROOT = HERE.parents[1]
MANUAL = ("instructors", "api", "formats", "thesis", "benchmarks", "performance")
MANUAL += ("architecture", "development")


def contents(caption, pages):
    return "\n".join(["\n\n```{toctree}", f":caption: {caption}", ":hidden:", *pages, "```\n"])


def lessons(edition):
    return [f"{edition}/{path.stem}" for path in sorted((ROOT / edition).glob("*.ipynb"))]


def stage(folder, results):
    """The pages, laid out as in the repository, so that their links hold in both."""
    for name in ("docs", "instances", "elrp"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns(HERE.name))
    shutil.copy(ROOT / "CITATION.cff", folder)
    for path in ROOT.glob("notebooks*/*.ipynb"):
        target = folder / path.relative_to(ROOT)
        target.parent.mkdir(exist_ok=True)
        book = with_films(nbformat.read(path, as_version=4), target)
        for cell in book.cells:
            cell.source = re.sub(r"# NBVAL_IGNORE_OUTPUT\n", "", cell.source)
        nbformat.write(book, target)

    (report := folder / "_extra" / "report").mkdir(parents=True)
    for path in (results / "report.html", *results.glob("*.csv")):
        shutil.copy(path, report)
    shutil.copy(HERE / "replication.md", folder)
    index = (ROOT / "README.md").read_text(encoding="utf-8")
    index += contents("The course", lessons("notebooks"))
    index += contents("En español", [*lessons("notebooks-es"), "docs/instructors.es"])
    index += contents("Manual", ["replication", *(f"docs/{p}" for p in MANUAL), "instances/README"])
    (folder / "index.md").write_text(index, encoding="utf-8")


def main(results, site):
    with tempfile.TemporaryDirectory() as scratch:
        stage(source := Path(scratch, "source"), Path(results))
        options = ["-W", "--keep-going", "-q", "-c", str(HERE), "-d", f"{scratch}/doctrees"]
        options += ["-D", f"html_extra_path={source / '_extra'}"]
        failed = build_main([*options, str(source), f"{scratch}/out/html"])
        if not failed:
            shutil.copytree(f"{scratch}/out/html", site, dirs_exist_ok=True)
            print(f"Open {Path(site, 'index.html')}")
    return failed


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
