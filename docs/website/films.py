"""Animations that play without a kernel. A notebook stores one frame, so we draw the others."""

import copy
import json
import os
from base64 import b64decode
from html import escape

from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_output

IS_FILM = ("Interactive: an animation", "Interactivo: una animación")
EVERY_FRAME = """
import base64
_film, _frames = _, []
for _film.step.value in range(_film.step.max + 1):
    _picture = base64.b64encode(_film.picture.value).decode()
    _frames.append([_picture, _film.text.get_state()["value"]])
display({"application/json": _frames}, raw=True)
"""


def with_films(book, path):
    """The notebook, with a player in place of each film's picture. The frames go to `_extra`."""
    for number, cell in enumerate(book.cells):
        texts = (output.get("data", {}).get("text/plain", "") for output in cell.get("outputs", []))
        if any(text.startswith(IS_FILM) for text in texts):
            name = f"films/{path.parent.name}/{path.stem}-{number}"
            (folder := path.parents[1] / "_extra" / name).mkdir(parents=True)
            pictures, captions = zip(*frames_of(book, number, path.parent))
            for step, picture in enumerate(pictures):
                (folder / f"{step}.png").write_bytes(b64decode(picture))
            cell.outputs = [new_output("display_data", {"text/html": player(name, captions)})]
    return book


def frames_of(book, number, folder):
    """Run the lesson as far as that cell, and step through its film."""
    opening = copy.deepcopy(book)
    opening.cells = [*opening.cells[: number + 1], new_code_cell(EVERY_FRAME)]
    os.environ["TQDM_DISABLE"] = "1"
    NotebookClient(opening, resources={"metadata": {"path": folder}}).execute()
    return opening.cells[-1].outputs[-1].data["application/json"]


def player(name, captions):
    listed = escape(json.dumps(captions))
    return f"""<div class="film" data-folder="../{name}" data-captions="{listed}">
<p><button aria-label="play, pause">▶</button>
<input type="range" aria-label="step" min="0" max="{len(captions) - 1}" value="0"></p>
<img src="../{name}/0.png" alt=""><div>{captions[0]}</div></div>"""
