import json
import shutil
import subprocess
import sys
import time

import numpy as np
import pytest

import elrp
from elrp.factorial import design, store
from elrp.factorial.benchmarks import MARGIN, STORED, run_benchmarks, stored_results
from elrp.factorial.design import run_study
from elrp.factorial.runner import RunsFailedError, run_all
from tests.helpers import OUTSIDE, ROOT, assert_feasible, benchmark, needs_benchmarks

EXAMPLE = elrp.load("example")
FACTORS = {"TP": (4, 6), "crossover": ("uniform", "substring")}


def study(instance=EXAMPLE, factors=FACTORS, replicates=3, jobs=1, **options):
    return run_study(instance, factors, replicates, fixed={"NG": 3}, jobs=jobs, **options)


@pytest.fixture(scope="module")
def costs():
    return list(study()["FO"])


def test_runs_are_shuffled_and_each_can_be_repeated_from_its_own_seed(costs):
    runs = study()
    assert runs["seed"].is_unique and not runs["order"].is_monotonic_increasing
    last = runs.iloc[-1]
    options = {
        "population": 6,
        "crossover": "substring",
        "generations": 3,
        "seed": int(last["seed"]),
    }
    assert elrp.solve(EXAMPLE, "ga", **options).cost == last["FO"]
    assert elrp.anova(runs, "FO", list(FACTORS)).levels == FACTORS
    assert list(study(seed=1)["FO"]) != costs


def test_two_workers_give_the_same_costs(costs):
    assert list(study(jobs=2)["FO"]) == costs


def test_a_dask_cluster_gives_the_same_costs(costs):
    distributed = pytest.importorskip("dask.distributed")
    local = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard": False},
    }
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, **local) as cluster:
        assert list(study(scheduler=cluster.scheduler_address, jobs=None)["FO"]) == costs
        assert cluster.scheduler.n_tasks >= len(costs)


def test_a_killed_study_resumes_and_only_one_process_has_the_folder(costs, tmp_path):
    code = (
        f"import tests.factorial.test_runner as t; t.study(replicates=5000, folder=r'{tmp_path}')"
    )
    runs = tmp_path / "runs.csv"
    with subprocess.Popen([sys.executable, "-c", code], cwd=ROOT) as process:
        try:
            while not runs.exists() or runs.read_text().count("\n") < 4:
                assert process.poll() is None
                time.sleep(0.05)
            with pytest.raises(elrp.InputError, match="another process"):
                study(folder=tmp_path)
        finally:
            process.kill()
    before = store.read_runs(tmp_path)
    assert list(study(folder=tmp_path)["FO"]) == costs
    assert store.read_runs(tmp_path)[: len(before)].equals(before)


def test_only_what_is_missing_runs_even_after_half_a_line(costs, tmp_path, monkeypatch):
    study(replicates=2, folder=tmp_path)
    (tmp_path / "runs.csv").write_bytes((tmp_path / "runs.csv").read_bytes()[:-3])
    made, run = [], design._run
    monkeypatch.setattr(design, "_run", lambda *arguments: made.append(1) or run(*arguments))
    assert list(study(folder=tmp_path)["FO"]) == costs
    assert len(made) == 1 + 4
    assert list(study(replicates=1, folder=tmp_path)["FO"]) == costs[:4]
    assert len(made) == 1 + 4


@pytest.mark.parametrize(
    ("other", "what"),
    [
        ({"seed": 9}, "seed"),
        ({"instance": elrp.load("small")}, "instance"),
        ({"factors": {"TP": (4, 7)}}, "design"),
    ],
)
def test_another_study_is_never_mixed_in(other, what, tmp_path):
    study(replicates=1, folder=tmp_path)
    before = (tmp_path / "runs.csv").read_bytes()
    with pytest.raises(elrp.InputError, match=f"another {what}"):
        study(folder=tmp_path, **other)
    assert (tmp_path / "runs.csv").read_bytes() == before


def test_a_study_stored_in_format_1_opens_and_extends(tmp_path):
    shutil.copytree(ROOT / "tests" / "stored" / "study", tmp_path / "study")
    kept = store.read_runs(tmp_path / "study")
    assert list(study(replicates=2, folder=tmp_path / "study")["TCO"][:4]) == list(
        kept.sort_values("run")["TCO"]
    )
    record = tmp_path / "study" / "study.json"
    record.write_text(json.dumps(json.loads(record.read_text()) | {"format": 2}))
    with pytest.raises(elrp.InputError, match="format 2"):
        study(folder=tmp_path / "study")


def test_a_failed_run_is_reported_and_the_others_are_kept(tmp_path):
    tasks = {"bad": lambda: [1 / 0], "good": lambda: [0.1 + 0.2]}
    with pytest.raises(RunsFailedError, match=r"1 of 2 runs failed.*run bad: ZeroDivisionError"):
        run_all(tasks, ["value"], {}, tmp_path, jobs=1)
    assert list(store.read_runs(tmp_path)["value"]) == [0.1 + 0.2]


@pytest.mark.parametrize(
    "factors", [{"TP": (4,)}, {"TP": (1, 4)}, {"size": (1, 2)}, {"generations": (1, 2)}]
)
def test_a_bad_design_is_refused_before_any_run(factors, tmp_path):
    with pytest.raises(elrp.InputError):
        study(factors=factors, folder=tmp_path)
    assert not list(tmp_path.iterdir())


@needs_benchmarks
def test_benchmarks_run_on_the_same_runner_and_name_a_file_they_refuse(tmp_path):
    files = ["25-5MN.txt", "coord200-10-3b-2e.dat"]
    for name, family in zip(files, ("nguyen", "prins-2e")):
        shutil.copy(OUTSIDE / "benchmarks" / family / "instances" / name, tmp_path)
    results, refused = run_benchmarks(tmp_path, tmp_path / "out", effort=0.1, jobs=1)
    plan = elrp.load_plan(tmp_path / "out" / "plans" / "25-5MN.json")
    assert list(results["gap"]) == [pytest.approx(100 * (plan.cost / 78947 - 1))]
    assert "truck trip cost is missing" in refused[files[1]]


@needs_benchmarks
def test_every_stored_result_below_its_reference_has_its_checked_plan():
    results = stored_results()
    for row in results[results["cost"] < results["reference"] - MARGIN].itertuples():
        instance = elrp.load(benchmark(row.file))
        plan = elrp.load_plan(STORED.parent / "plans" / f"{instance.name}.json")
        assert_feasible(instance, plan)
        assert plan.cost == pytest.approx(row.cost)


def rolling(by):
    def shift_periods(genes, rng):
        return np.roll(genes, by, axis=2)

    return shift_periods


def test_a_students_operator_is_a_level_on_several_cores_and_its_change_is_noticed(tmp_path):
    def own(by, **options):
        return study(factors={"mutation": (rolling(by), "row_swap"), "TM": (0.5, 1)}, **options)

    runs = own(1, jobs=2, folder=tmp_path)
    assert elrp.anova(runs, "FO", ["mutation"]).levels["mutation"] == ("shift_periods", "row_swap")
    options = {"mutation": rolling(1), "mutation_rate": 0.5, "generations": 3}
    assert runs["FO"][0] == elrp.solve(EXAMPLE, "ga", seed=int(runs["seed"][0]), **options).cost
    assert own(1, folder=tmp_path).equals(runs)
    with pytest.raises(elrp.InputError, match="another design"):
        own(2, folder=tmp_path)


@pytest.mark.parametrize(
    ("old", "new"), [("+ 1", "+ 2"), ("STEP = 3", "STEP = 4"), ("k=5", "k=6"), ("roll", "take")]
)
def test_a_change_to_a_functions_code_helper_constant_or_default_is_noticed(old, new):
    source = (
        "import numpy as np\nSTEP = 3\ndef helper(x): return x + 1\n"
        "def mine(genes, rng, k=5): return np.roll(genes, helper(k) * STEP)"
    )

    def record(text):
        exec(text, names := {})
        return design.recorded(names["mine"])

    assert record(source) == record("# a remark\n\n" + source) != record(source.replace(old, new))


def test_two_functions_of_one_name_are_told_apart():
    runs = study(factors={"mutation": (rolling(1), rolling(2))}, replicates=1)
    assert list(runs["mutation"]) == ["shift_periods 1", "shift_periods 2"]


def test_a_coarse_cpu_clock_still_gives_every_run_a_time(monkeypatch):
    fine = time.thread_time
    monkeypatch.setattr(time, "thread_time", lambda: fine() // 0.0156 * 0.0156)
    times = study()["TCO"]
    assert (times > 0).all() and times.nunique() > len(times) / 2
