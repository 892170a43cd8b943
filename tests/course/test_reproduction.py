"""The experiments, run as a researcher runs them."""

import os
import re
import shutil
import signal
import subprocess
import sys
import time

import nbformat
import numpy as np
import pandas as pd
import papermill
import psutil
import pytest

import elrp
from elrp.cli import main
from elrp.course import EXPERIMENTS
from elrp.factorial.design import run_study
from elrp.files.disk import NOTEBOOKS
from tests.lessons import read, tagged

pytestmark = pytest.mark.slow
INSTANCES = ("small", "medium", "robust")


@pytest.fixture(scope="module")
def reproduced(tmp_path_factory):
    """The folder that `elrp reproduce` makes with its defaults, and what it prints."""
    folder = tmp_path_factory.mktemp("reproduce")
    command = [sys.executable, "-X", "utf8", "-m", "elrp", "reproduce", "--out", "res{1} ñ"]
    done = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    (out,) = folder.iterdir()
    return out, done.stdout


def shown(cell):
    """What a cell printed, and each thing that it displayed, but for pictures and widgets."""
    printed = "".join(output.get("text", "") for output in cell.outputs)
    displays = [output.data for output in cell.outputs if "data" in output]
    return printed, [{k: v for k, v in data.items() if k.startswith("text/")} for data in displays]


@pytest.mark.parametrize("name", EXPERIMENTS)
def test_each_notebook_of_reproduce_gives_its_stored_output(reproduced, name):
    out, _ = reproduced
    made = read(out / f"{name}.ipynb")
    assert made.metadata.papermill.exception is None
    assert "<img" in (out / f"{name}.html").read_text(encoding="utf-8")
    (injected,) = tagged(made, "injected-parameters")
    made.cells.remove(injected)
    for stored, fresh in zip(read(NOTEBOOKS / f"{name}.ipynb").cells, made.cells, strict=True):
        if stored.cell_type == "code" and "NBVAL_IGNORE_OUTPUT" not in stored.source:
            assert shown(fresh) == shown(stored), stored.source


def test_reproduce_leaves_everything_in_one_folder_and_prints_the_claims(reproduced):
    out, printed = reproduced
    assert str(out.resolve()) in printed
    for name in INSTANCES:
        runs = pd.read_csv(out / f"runs_{name}.csv")
        assert len(runs) == 160
        assert len(list(out.glob(f"studies/{name}-seed1-*/runs.csv"))) == 1
        assert len(list(out.glob(f"figures/ours_{name}_*.png"))) == 8  # four charts, two responses
        best = elrp.load_plan(out / "plans" / f"{name}_best_of_study.json")
        assert best.cost == runs["FO"].min()
        for plan in (best, elrp.load_plan(out / "plans" / f"{name}.json")):
            assert not elrp.check(elrp.load(name), plan)
    for number in (*range(4, 11), 13, 14, 16, 17):
        assert len(list(out.glob(f"table_{number:02}_*.csv"))) == 1

    claims, text = pd.read_csv(out / "claims.csv"), (out / "claims.txt").read_text(encoding="utf-8")
    assert set(claims["verdict"]) <= {"held", "contradicted", "inconclusive"}
    assert text in printed and "8 synthetic instances of each size: 4 replicates" in text
    assert max(map(len, text.splitlines())) <= 100
    mutation = claims[claims["claim"].str.contains("TM.*no significant effect on cost")].iloc[0]
    assert mutation["verdict"] == "inconclusive" and mutation["power"] < 0.2

    page = (out / "report.html").read_text(encoding="utf-8")
    assert "stored runs" in page and "<script" not in page
    links = set(re.findall(r'(?:href|src)="(?!data:)([^"]+)"', page))
    assert len(links) > 15 and all((out / link).is_file() for link in links)
    cells = [pd.read_csv(out / link).select_dtypes("number").to_numpy().ravel() for link in links]
    known = {f"{value:,.{digits}f}" for value in np.concatenate(cells) for digits in (2, 3)}
    body = re.sub(r"<style>.*</style>|<img[^>]*>|§[\d., ]+", "", page, flags=re.DOTALL)
    figures = set(re.findall(r"(?<![\w.])-?[\d,]+\.\d\d\d?(?![.\d])", body.replace("−", "-")))
    assert len(figures) > 100 and figures - known <= {"0.05", "0.025"}


def test_fewer_replicates_reach_the_report(reproduced, tmp_path, monkeypatch, capsys):
    shutil.copytree(reproduced[0] / "studies", tmp_path / "studies")  # which it resumes
    monkeypatch.setattr("elrp.course.reproduction.EXPERIMENTS", ())
    assert main(["reproduce", "--replicates", "2", "--out", str(tmp_path)]) == 0
    assert "2 replicates" in capsys.readouterr().out
    assert "--replicates 2" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert len(pd.read_csv(tmp_path / "report_runs_design.csv")) == 2 * 8 * 2 * 16


def test_other_parameters_change_the_results(tmp_path):
    """With no generations or one, and a population of 2 or 40, only the population matters."""
    levels = {"TP": (2, 40), "NG": (0, 1), "TC": (0.9, 1.0), "TM": (0.025, 0.05)}
    parameters = {"tp_low": 2, "tp_high": 40, "ng_low": 0, "ng_high": 1, "alpha": 0.01}
    parameters |= {"seed": 5, "replicates": 3, "jobs": 1, "out": "mine"}
    book = nbformat.read(NOTEBOOKS / "09_factorial_analysis.ipynb", 4)
    # The test of `elrp reproduce` checks the cell that saves all 40 charts.
    book.cells = [cell for cell in book.cells if "for chart in CHARTS" not in cell.source]
    papermill.execute_notebook(book, None, parameters, cwd=str(tmp_path), progress_bar=False)

    runs = pd.read_csv(tmp_path / "mine" / "runs_small.csv")
    expected = run_study(elrp.load("small"), levels, 3, seed=5, jobs=1)
    assert runs[[*levels, "seed", "FO"]].equals(expected[[*levels, "seed", "FO"]])
    assert elrp.anova(runs, "FO", list(levels), alpha=0.01).significant == ["TP"]


def stored_runs(folder):
    return sum(path.read_text().count("\n") - 1 for path in folder.glob("studies/*/runs.csv"))


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
@pytest.mark.parametrize("moment", ["the kernel starts", "workers run"])
def test_ctrl_c_ends_in_one_line_keeps_the_runs_and_leaves_no_process(moment, tmp_path):
    code = (
        "import signal, sys, elrp.cli, elrp.course.reproduction as e;"
        "signal.signal(signal.SIGINT, signal.default_int_handler);"
        "e.EXPERIMENTS = ['09_factorial_analysis']; sys.exit(elrp.cli.main())"
    )
    command = [sys.executable, "-c", code, "reproduce", "--out", tmp_path, "--jobs", "2"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, start_new_session=True) as process:
        family, wanted = [], 3 * (moment == "workers run")
        while len(family) < 2 or stored_runs(tmp_path) < wanted:
            assert process.poll() is None
            time.sleep(0.02)
            family = psutil.Process(process.pid).children(recursive=True)
        os.killpg(process.pid, signal.SIGINT)
        assert process.communicate(timeout=60)[1] == b"elrp: interrupted\n"
    assert process.returncode == 130 and stored_runs(tmp_path) >= wanted
    assert not [p for p in family if p.is_running() and p.status() != psutil.STATUS_ZOMBIE]
