"""A student at the mouse and the keyboard, in JupyterLab: a round of the game, and an exercise."""

import re

import nbformat
import pytest

from elrp.course.game import plan_for, rounds
from tests.helpers import ROOT
from tests.lessons import panel_count, read
from tests.slicing import panels_and_exercises

expect = pytest.importorskip("playwright.sync_api").expect
pytestmark = pytest.mark.slow
LESSON = ROOT / "notebooks" / "00a_plan_it_yourself.ipynb"
WAIT = {"timeout": 120_000}  # milliseconds; the solvers run on the first reveal
IN_SPANISH = """
with elrp.language.in_language("es"):
    twin = Game(game.instance, game.choices)
    twin.rivals = game.rivals
    twin.reveal.value = True
twin"""


@pytest.fixture(scope="module")
def games(lab):
    book = read(LESSON)
    count = panel_count(book)
    book = panels_and_exercises(book)
    book.cells.append(nbformat.v4.new_code_cell(IN_SPANISH))
    lab.run(book, "game.ipynb")
    return lab.panels(count + 1)


def shot(lab, name):
    """To look at these, run pytest with --basetemp FOLDER."""
    lab.page.screenshot(path=lab.folder / f"{name}.png")


def click(lab, game, place):
    """Click with the mouse in the middle of a place's button, so nothing may lie over it."""
    lab.measure(game)  # which scrolls to it
    box = game.get_by_title(re.compile(f"^{place} ")).bounding_box()
    lab.page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)


def shows(game, text):
    expect(game).to_contain_text(text, **WAIT)


def fits(lab, game):
    from tests.lab import ROOM

    size = lab.measure(game)
    return size["height"] <= ROOM and size["overflow"] <= 1 and size["scale"] == 1


def test_a_round_is_played_with_the_mouse_and_the_solvers_are_revealed(lab, games):
    instance, start = rounds.a_full_centre()
    game = games[1]
    shows(game, "R2 handles 1,302, 202 over the limit")

    click(lab, game, "H3")
    shows(game, "Barrancabermeja needs 168")
    shot(lab, "held")
    click(lab, game, "R4")
    shows(game, f"{plan_for(instance, start.moved('H3', 'R4')).cost:,.0f}")
    shot(lab, "moved")
    game.get_by_role("button", name="Undo").click()
    shows(game, "202 over the limit")

    for site in ("R1", "R2"):
        click(lab, game, site)
    shows(game, "Keeps the rules")
    cost = plan_for(instance, start.toggled("R1").toggled("R2")).cost
    shows(game, f"your best {cost:,.0f}")
    assert fits(lab, game)

    game.get_by_role("button", name="Reveal").click()
    shows(game, "You beat the genetic algorithm")
    shows(game, "You − memetic search")
    expect(game.locator(".elrp-spot:visible")).to_have_count(0)
    assert fits(lab, game)
    shot(lab, "revealed")

    game.get_by_role("button", name="Back to my plan").click()
    shows(game, "Keeps the rules")
    click(lab, game, "D3")
    shows(game, "No depot is open")


@pytest.mark.parametrize("width", [700, 1366])
def test_the_buttons_keep_to_the_picture_in_a_window_of_any_width(lab, games, width):
    lab.page.set_viewport_size({"width": width, "height": 768})
    expect(lab.page.locator("#main")).to_have_css("width", f"{width}px")
    lab.measure(games[0])
    shot(lab, f"width-{width}")
    # They are placed in shares of the board, so the picture must fill it.
    board = games[0].locator(".elrp-board")
    picture = board.locator("img").bounding_box()
    assert board.bounding_box() == pytest.approx(picture, abs=1)


def test_the_longest_list_of_broken_rules_still_fits(lab, games):
    game = games[2]
    game.get_by_role("combobox").select_option("3")
    click(lab, game, "R4")
    shows(game, "more")
    assert fits(lab, game)
    shot(lab, "broken")
    assert game.locator(".elrp-score").evaluate("box => box.scrollHeight <= box.clientHeight")


def test_the_longer_verdict_in_spanish_still_fits(lab, games):
    game = games[-1]
    shows(game, "Frente a la búsqueda memética")
    assert fits(lab, game)
    shot(lab, "spanish")
    is_whole = "cells => cells.every(cell => cell.scrollWidth <= cell.clientWidth)"
    assert game.locator("th, td").evaluate_all(is_whole)


def test_an_exercise_is_typed_in_wrongly_and_then_rightly(lab, games):
    name, keyboard = "nearest_open_centres", lab.page.keyboard
    cells = lab.page.locator(".jp-CodeCell")
    work = cells.filter(has_text=f"def {name}")
    said = cells.filter(has_text=f'check_answer("{name}")').locator(".jp-OutputArea-output")
    shows(said, "not yet tried")

    def answer(last_line):
        work.locator(".cm-line").last.click()
        keyboard.press("End")
        keyboard.press("Shift+Home")  # the editor leaves the indentation out
        keyboard.type(last_line)
        keyboard.press("Shift+Enter")  # runs the cell, and goes on to its check
        keyboard.press("Shift+Enter")

    answer("return costs[opened].argmin(axis=0)")
    shows(said, f"{name}: wrong")
    shows(said, "turn that back into the centre's number")
    shot(lab, "wrong")
    answer("return [opened[n] for n in costs[opened].argmin(axis=0)]")
    shows(said, f"{name}: right")
    shot(lab, "right")
