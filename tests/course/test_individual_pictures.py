"""The pictures of a matrix and its loads show the right numbers, with few artists."""

import numpy as np
import pytest
from matplotlib.collections import PathCollection, PolyCollection
from matplotlib.font_manager import FontProperties
from matplotlib.text import Text
from matplotlib.textpath import TextPath

import elrp
from elrp import views
from elrp.course.pictures import individuals
from elrp.course.pictures.individuals import write
from elrp.views.style import png


@pytest.fixture
def lettered(monkeypatch):
    """Every (x, y, label) that the pictures write."""
    written = []

    def record(ax, x, y, labels, *look, **options):
        labels = [str(label) for label in labels]
        written.extend(zip(*np.broadcast_arrays(x, y), labels, strict=True))
        write(ax, x, y, labels, *look, **options)

    monkeypatch.setattr(individuals, "write", record)
    return written


def test_a_matrix_is_shown_from_one_and_its_empty_cells_stay_empty(lettered):
    png(individuals.plot_matrix([[0, -1], [4, 2]]))
    assert {cell for cell in lettered if cell[0] >= 1} == {(1, 1, "1"), (1, 2, "5"), (2, 2, "3")}
    png(individuals.plot_matrix(np.full((10, 3), -1)))


@pytest.mark.parametrize("outlined", [[(1, 0)], np.array([[False, False], [True, False]])])
def test_a_cell_is_outlined_by_its_place_or_by_a_mask(outlined):
    (boxes,) = individuals.plot_matrix([[0, 1], [2, 3]], outlined=outlined).findobj(PolyCollection)
    assert [box.get_extents().bounds for box in boxes.get_paths()] == [(0.5, 1.5, 1, 1)]


def test_only_an_overloaded_centre_is_marked(lettered):
    example = elrp.load("example")
    png(individuals.plot_loads(example, np.zeros((10, 3), dtype=int), 1))
    labels = [label for _, _, label in lettered]
    assert labels[:2] == [f"{example.demand[:, 0].sum():.0f}", "0"]
    assert labels[5:7] == ["> 115", "of 100"]


def test_a_larger_matrix_needs_no_more_texts():
    few, many = (individuals.plot_matrix(np.zeros((rows, 3), dtype=int)) for rows in (2, 20))
    assert len(few.findobj(Text)) == len(many.findobj(Text))


def test_lettering_is_as_large_as_text_of_sixteen_pixels():
    figure, ax = views.subplots()
    write(ax, [0], [0], ["108"])
    (shapes,) = figure.findobj(PathCollection)
    shown = shapes.get_paths()[0].get_extents(shapes.get_transform())
    wanted = TextPath((0, 0), "108", prop=FontProperties(size=16)).get_extents()
    assert shown.size == pytest.approx(wanted.size)
