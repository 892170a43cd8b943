"""What was written against a release keeps working. The files in `stored/` came from 3a8c7b5."""

import csv
import json
from importlib import import_module

import pytest

import elrp
from tests.helpers import ROOT, case

STORED = ROOT / "tests" / "stored"
with (STORED / "ga_costs.csv").open(encoding="utf-8") as file:
    GA_RUNS = list(csv.DictReader(file))


def test_the_import_lines_of_the_released_notebooks_run():
    lines = (STORED / "notebook_imports.txt").read_text(encoding="utf-8")
    exec(lines, names := {})
    assert names["thesis"].table(12).shape == (32, 7)
    assert names["plot_samples"] is import_module("elrp.views.encoding").plot_samples


def test_every_released_module_imports():
    for name in (STORED / "modules.txt").read_text(encoding="utf-8").split():
        assert import_module(name).__doc__ or name in elrp.MOVED
    assert elrp.saving.save is elrp.save
    with pytest.raises(ModuleNotFoundError):
        import_module("elrp.views.nothing")


@pytest.mark.parametrize("run", GA_RUNS, ids=lambda run: f"{run['instance']}-{run['seed']}")
def test_a_seeded_ga_run_keeps_its_released_cost(run):
    name = run["instance"]
    instance = case(name[6:]) if name.startswith("cases/") else elrp.load(name)
    result = elrp.solve(instance, "ga", seed=int(run["seed"]), **json.loads(run["options"]))
    assert result.cost == pytest.approx(float(run["cost"]), rel=1e-13)
    assert result.history["mean"].sum() == pytest.approx(float(run["sum of means"]), rel=1e-13)
