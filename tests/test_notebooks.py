"""What nbval does not see: the lessons' form, their exercises, widgets and parameters."""

import re

import nbformat
import papermill
import pytest
from nbformat.v4 import new_code_cell

import elrp
from tests.helpers import OUTSIDE, ROOT, needs_benchmarks

NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def prose(book):
    return "\n".join(cell.source for cell in book.cells if cell.cell_type == "markdown")


def solutions(book):
    folded = re.findall(r"<details>.*?</details>", prose(book), re.DOTALL)
    return ["".join(re.findall(r"```python\n(.*?)```", text, re.DOTALL)) for text in folded]


@each_notebook
def test_a_lesson_is_stored_whole_and_has_its_parts(path):
    book = nbformat.read(path, as_version=4)
    code = [cell for cell in book.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    assert "widgets" not in book.metadata
    assert not any(output.get("name") == "stderr" for cell in code for output in cell.outputs)
    (at,) = [n for n, cell in enumerate(code) if "parameters" in cell.metadata.get("tags", [])]
    assert "check_parameters(" in code[at + 1].source
    assert 2 <= len(solutions(book)) <= 3
    assert all(solutions(book))
    for link in re.findall(r"\]\((?!http|#)([^)#]+)", prose(book)):
        assert (path.parent / link).exists(), link
    for following in NOTEBOOKS[NOTEBOOKS.index(path) + 1 :][:1]:
        assert following.name in book.cells[-1].source


@pytest.mark.slow
@each_notebook
def test_solutions_run_and_widgets_respond_under_papermill(path, tmp_path):
    book = nbformat.read(path, as_version=4)
    book.cells += [new_code_cell(solution) for solution in solutions(book)]
    widgets = (ROOT / "tests" / "lessons.py").read_text(encoding="utf-8")
    book.cells.append(new_code_cell(widgets + "\ntry_every_control()\nprint('all tried')"))
    nbformat.write(book, tmp_path / path.name)
    # nbval runs the two longest studies in full, and their exercises use none of those runs.
    parameters = {"replicates": 3} if path.stem[:2] in ("09", "10") else None
    done = papermill.execute_notebook(
        str(tmp_path / path.name), None, parameters, cwd=str(tmp_path), progress_bar=False
    )
    assert done.cells[-1].outputs[-1].text.endswith("all tried\n")


@pytest.mark.parametrize(
    ("parameters", "message"),
    [({"sed": 2}, "no parameter 'sed'.*'seed'"), ({"seed": "true"}, "seed must be")],
)
def test_unknown_and_ill_typed_parameters_are_refused(parameters, message, tmp_path):
    with pytest.raises(papermill.PapermillExecutionError, match=message):
        papermill.execute_notebook(
            str(NOTEBOOKS[0]), None, parameters, cwd=str(tmp_path), progress_bar=False
        )


def printed(name, parameters, folder):
    book = papermill.execute_notebook(
        str(ROOT / "notebooks" / name), None, parameters, cwd=str(folder), progress_bar=False
    )
    outputs = [output for cell in book.cells for output in cell.get("outputs", [])]
    return "".join(output.get("text", "") for output in outputs)


@pytest.mark.slow
@needs_benchmarks
def test_the_benchmark_lesson_runs_a_folder_it_is_given(tmp_path):
    parameters = {"folder": str(OUTSIDE / "benchmarks"), "most_customers": 8, "effort": 0.05}
    assert "Results of this run: 4 instances" in printed(NOTEBOOKS[11].name, parameters, tmp_path)
    assert len(list((tmp_path / "benchmark-runs" / "plans").iterdir())) == 4


@pytest.mark.slow
def test_the_planners_lesson_takes_another_network(tmp_path):
    elrp.save(mine := elrp.generate(6, 2, centres=1, depots=1), tmp_path / "mine.xlsx")
    text = printed(NOTEBOOKS[12].name, {"source": "mine.xlsx", "seconds": 0.2}, tmp_path)
    assert "every centre is closed" in text
    assert elrp.check(mine, elrp.load_plan(tmp_path / "my-plan" / "plan.json")) == []
