"""The package as a whole: its layers, its declared needs, and what a wheel carries."""

import ast
import os
import re
import subprocess
import sys
import tomllib
import zipfile

import yaml

from tests.helpers import ROOT

LAYERS = [
    "errors display instance geometry plan check sites generate result progress workers intervals",
    "files",
    "ga memetic milp",
    "solve thesis",
    "factorial",
    "views",
    "saving course",
    "__init__ cli __main__",
]


def test_imports_point_one_way():
    layer = {name: n for n, names in enumerate(LAYERS) for name in names.split()}
    for path in (ROOT / "elrp").rglob("*.py"):
        own = layer[path.relative_to(ROOT / "elrp").parts[0].removesuffix(".py")]
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.split(".")[0] == "elrp":
                for name in node.module.split(".")[1:2] or [alias.name for alias in node.names]:
                    assert layer.get(name, len(LAYERS)) <= own, f"{path} imports {name}"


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


def test_a_wheel_carries_the_course_and_works_outside_the_checkout(tmp_path):
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, ROOT]
    subprocess.run(build, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    code = (
        "import elrp, elrp.course, elrp.thesis; from pathlib import Path;"
        "assert 'site' in Path(elrp.__file__).parts;"
        "elrp.load('santander'); elrp.thesis.table(12); elrp.course.copy_course(Path('course'))"
    )
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    subprocess.run([sys.executable, "-c", code], check=True, cwd=tmp_path, env=environment)
    copied = {path.name for path in (tmp_path / "course" / "notebooks").iterdir()}
    assert copied == {path.name for path in (ROOT / "notebooks").glob("*.ipynb")}
