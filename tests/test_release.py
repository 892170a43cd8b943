"""What was written against a release keeps working. The files in `stored/` came from releases.

`make test-releases` runs the released notebooks themselves.
"""

import csv
import json
import subprocess
import sys
from importlib import import_module

import pytest

import elrp
from elrp.compat import MOVED
from tests.helpers import ROOT, case

STORED = ROOT / "tests" / "stored"
with (STORED / "ga_costs.csv").open(encoding="utf-8") as file:
    GA_RUNS = list(csv.DictReader(file))
# What docs/api.md has promised, and what released notebooks reach without importing it.
PROMISED = """
    Instance Facility Customer Vehicle Plan Period Result InputError InputWarning NoPlanError
    InfeasibleError load from_tables load_plan save generate check cost_split solve compare stress
    use_language anova milp.export milp.broken_equations thesis.table ga.Settings
    views.plot_network views.plot_plan views.plot_convergence views.plot_cost_split
    files.account_of files.locate files.geojson.unlocated
"""
THROUGH_A_MODULE = {  # likewise, after `from ... import worked` and the like
    "factorial.claims": "HELD NOT_HELD as_text cost_claims plan_claims time_claims "
    "untestable_claims",
    "course.game.rounds": "a_full_centre a_peak_period opening_against_travel",
    "course.thesis": "table substrings stand_in",
    "course.worked": "FIGURE_29 FIGURE_32 draws figure_25 figure_26 tiny with_figure_22",
    "course.replication.readings": "conclusions effects_by_reading errors_by_reading "
    "sway_of_choices",
    "course.replication.scatter": "run_from_shared_starts sources",
}


def test_every_promised_name_is_there_after_a_bare_import():
    code = "import elrp\n" + "\n".join(f"assert callable(elrp.{name})" for name in PROMISED.split())
    subprocess.run([sys.executable, "-c", code], check=True, cwd=ROOT)


@pytest.mark.parametrize("release", ["3a8c7b5", "22f3c3d"])
def test_the_import_lines_of_the_released_notebooks_run(release):
    lines = (STORED / f"notebook_imports_{release}.txt").read_text(encoding="utf-8")
    exec(lines, names := {})
    assert names["thesis"].table(12).shape == (32, 7)
    assert names["plot_samples"] is import_module("elrp.views.encoding").plot_samples


@pytest.mark.parametrize("module", THROUGH_A_MODULE)
def test_a_module_that_a_released_notebook_imports_whole_keeps_its_names(module):
    assert set(THROUGH_A_MODULE[module].split()) <= set(dir(import_module(f"elrp.{module}")))


def test_every_old_path_leads_somewhere_and_no_other_does():
    for old in MOVED:
        assert any(map(callable, vars(import_module(f"elrp.{old}")).values())), old
    assert elrp.saving.save is elrp.save
    with pytest.raises(ModuleNotFoundError):
        import_module("elrp.views.nothing")
    assert not hasattr(elrp, "nothing") and not hasattr(elrp, "__main__")


@pytest.mark.parametrize("run", GA_RUNS, ids=lambda run: f"{run['instance']}-{run['seed']}")
def test_a_seeded_ga_run_keeps_its_released_cost(run):
    name = run["instance"]
    instance = case(name[6:]) if name.startswith("cases/") else elrp.load(name)
    result = elrp.solve(instance, "ga", seed=int(run["seed"]), **json.loads(run["options"]))
    assert result.cost == pytest.approx(float(run["cost"]), rel=1e-13)
    assert result.history["mean"].sum() == pytest.approx(float(run["sum of means"]), rel=1e-13)
