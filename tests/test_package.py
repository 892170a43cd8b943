"""The package as a whole: its layers, its declared needs, and what a wheel carries."""

import ast
import os
import re
import shutil
import subprocess
import sys
import tomllib
import zipfile

import pytest
import yaml

from tests.helpers import ROOT

CORE = [*(ROOT / "elrp").glob("*.py"), *(ROOT / "elrp" / "ga").glob("*.py")]
DOORS = ("__init__", "__main__", "cli")
LAYERS = [
    "errors display instance geometry plan check sites generate result progress workers moved "
    "violation road",
    "files.disk files.encodings",
    "ga memetic milp",
    "solve",
    "planner views",
    "files",
    "factorial",
    "views.factorial",
    "course",
    " ".join(DOORS),
]


def imports(path, top_only=False):
    """The dotted names that a file imports."""
    tree = ast.parse(path.read_text(encoding="utf-8"))
    for node in tree.body if top_only else ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def layer(parts):
    known = {name: n for n, names in enumerate(LAYERS) for name in names.split()}
    return known.get(".".join(parts[:2]), known.get(".".join(parts[:1]), len(LAYERS) - 1))


def test_imports_point_one_way_and_only_the_command_line_imports_the_course():
    for path in (ROOT / "elrp").rglob("*.py"):
        own = path.relative_to(ROOT / "elrp").with_suffix("").parts
        for package, *parts in (name.split(".") for name in imports(path)):
            if package == "elrp" and parts != ["__version__"]:
                assert layer(parts) <= layer(own), f"{path} imports {parts}"
                assert parts[:1] != ["course"] or own[0] in ("course", "cli"), path


def test_the_core_imports_numpy_alone():
    allowed = {*sys.stdlib_module_names, "numpy", "elrp"}
    for path in CORE:
        assert {name.split(".")[0] for name in imports(path, top_only=True)} <= allowed, path
    code = (
        "import sys; before = set(sys.modules); import elrp;"
        "elrp.solve(elrp.load('small'), 'ga', generations=2, progress=False);"
        "print(*(n for n in set(sys.modules) - before if hasattr(sys.modules[n], '__file__')))"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True, cwd=ROOT).split()
    assert {name.split(".")[0] for name in loaded if name[0] != "_"} <= allowed
    assert not [name for name in loaded if name.startswith("elrp.course")]


def test_conda_and_the_pins_agree_with_pyproject():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    needs = [*project["dependencies"], *project["optional-dependencies"]["dev"]]
    *conda, pip, through_pip = yaml.safe_load((ROOT / "environment.yml").read_text())[
        "dependencies"
    ]
    assert set(conda) <= {*needs, f"python{project['requires-python']}"}
    assert (pip, through_pip) == ("pip", {"pip": ["--editable .[dev]"]})
    pinned = {
        line.split("==")[0].lower() for line in (ROOT / "constraints.txt").read_text().splitlines()
    }
    assert {re.match(r"[\w-]+", need)[0] for need in needs} <= pinned


@pytest.mark.slow
def test_a_wheel_carries_the_course_and_works_outside_the_checkout(tmp_path):
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, ROOT]
    subprocess.run(build, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    code = (
        "import elrp, elrp.course, elrp.thesis; from pathlib import Path;"
        "assert 'site' in Path(elrp.__file__).parts;"
        "elrp.load('santander'); elrp.thesis.table(12); elrp.course.copy_course(Path('course'));"
        "elrp.course.copy_course(Path('curso'), 'es'); elrp.course.use_language('es')"
    )
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    subprocess.run([sys.executable, "-c", code], check=True, cwd=tmp_path, env=environment)
    for folder, edition in (("course", "notebooks"), ("curso", "notebooks-es")):
        for path in (ROOT / edition).glob("*.ipynb"):
            assert (tmp_path / folder / "notebooks" / path.name).read_bytes() == path.read_bytes()


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
@pytest.mark.parametrize(("target", "has_tools"), [("lab", 0), ("reproduce", 0), ("install", 1)])
def test_a_student_installs_no_development_tools(target, has_tools):
    steps = subprocess.check_output(["make", "-Bn", target], cwd=ROOT, text=True)
    assert "pip install" in steps and steps.count("[dev]") == has_tools
