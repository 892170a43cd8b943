"""Animations that play without a kernel. A notebook stores one frame, so we draw the others."""

import copy
import json
import os
from base64 import b64decode
from html import escape
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_output

from docs.website.pages import BY_KEY, FOLDERS, ROOT, relative, translated

IS_FILM = "Interactive: an animation"
EVERY_FRAME = """
import base64
_film, _frames = _, []
for _film.step.value in range(_film.step.max + 1):
    _picture = base64.b64encode(_film.picture.value).decode()
    _frames.append([_picture, _film.text.get_state()["value"]])
display({"application/json": _frames}, raw=True)
"""


def add_films(book, page, folder):
    """Put a player in place of each film's picture. The frames go to `_extra`."""
    for number in film_cells(page):
        name = Path(FOLDERS[page.language], "films", f"{page.key}-{number}").as_posix()
        (frames := folder / "_extra" / name).mkdir(parents=True)
        pictures, captions = zip(*frames_of(book, number, (folder / page.staged).parent))
        for step, picture in enumerate(pictures):
            (frames / f"{step}.png").write_bytes(b64decode(picture))
        html = player(relative(name, page.address), captions, page.language)
        book.cells[number].outputs = [new_output("display_data", {"text/html": html})]


def film_cells(page):
    """Their numbers, which are the same in every language."""
    english = nbformat.read(ROOT / BY_KEY["en", page.key].source, as_version=4)
    for number, cell in enumerate(english.cells):
        texts = (output.get("data", {}).get("text/plain", "") for output in cell.get("outputs", []))
        if any(text.startswith(IS_FILM) for text in texts):
            yield number


def frames_of(book, number, folder):
    """Run the lesson as far as that cell, and step through its film."""
    opening = copy.deepcopy(book)
    opening.cells = [*opening.cells[: number + 1], new_code_cell(EVERY_FRAME)]
    os.environ["TQDM_DISABLE"] = "1"
    NotebookClient(opening, resources={"metadata": {"path": folder}}).execute()
    return opening.cells[-1].outputs[-1].data["application/json"]


def player(frames, captions, language):
    listed = escape(json.dumps(captions))
    play = translated("Play or pause", language)
    step = translated("Step", language)
    return f"""<div class="film" data-folder="{frames}" data-captions="{listed}">
<p><button aria-label="{play}" title="{play}">▶</button>
<input type="range" aria-label="{step}" min="0" max="{len(captions) - 1}" value="0"></p>
<img src="{frames}/0.png" alt=""><div>{captions[0]}</div></div>"""
