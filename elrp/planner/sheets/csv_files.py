"""The files of a folder as grids."""

import csv
import io
import re
from collections import Counter
from itertools import islice
from pathlib import Path
from typing import Any

from elrp.errors import InputError
from elrp.files.disk import read_bytes
from elrp.files.encodings import decode_together
from elrp.planner.sheets import words
from elrp.planner.sheets.grid import Grid, fill

SUFFIXES = (".csv", ".tsv", ".txt")
# An apostrophe keeps a spreadsheet from taking text for a formula. ="007" keeps zeros.
GUARD = re.compile(r"""^'(?='*[=+@-])|^="(.*)"$""")
STATED = re.compile(r'"?sep=(.)"?[,;\t]*(?=[\r\n])', re.IGNORECASE)  # Excel's hint


def from_folder(folder: Path) -> list[Grid]:
    """A grid for everything in the folder. What is not CSV has a `failure`."""
    paths = [path for path in sorted(folder.iterdir()) if path.name[0] not in ".~"]
    grids, contents = [Grid(path.name, is_file=True) for path in paths], {}
    for grid, path in zip(grids, paths):
        try:
            if path.suffix.lower() not in SUFFIXES or not path.is_file():
                raise InputError("a folder is read for its CSV files alone")
            contents[grid] = read_bytes(path)
        except (InputError, OSError) as error:
            grid.failure = getattr(error, "strerror", None) or str(error)

    texts = {}
    for grid, decoded in zip(contents, decode_together(list(contents.values()))):
        texts[grid], grid.encoding, grid.failure = decoded.text, decoded.encoding, decoded.failure
        grid.doubts = {decoded.doubt: []} if decoded.doubt else {}
        grid.separator = _separator(decoded.text)
    usual = Counter(grid.separator for grid in texts if grid.separator).most_common(1)
    for grid, text in texts.items():
        grid.separator = grid.separator or (usual[0][0] if usual else ",")
        _parse(grid, text)
    return grids


def _parse(grid: Grid, text: str) -> None:
    if stated := STATED.match(text):
        text = text[stated.end() :]
    if grid.separator in '" \r\n':
        grid.failure = f"{grid.separator!r} cannot separate cells"
        return
    harmless_spaces = rf'" +(?={re.escape(grid.separator)}(?: *"|[^"\r\n]*$)|$)'
    reader = _reader(re.sub(harmless_spaces, '"', text, flags=re.M), grid.separator, strict=True)
    try:
        fill(grid, ([GUARD.sub(r"\1", c) if c[:1] in "'=" else c for c in row] for row in reader))
    except (csv.Error, ValueError) as error:
        cause = error if isinstance(error, InputError) else f"not valid CSV ({error})"
        grid.failure = f"row {reader.line_num}: {cause}"


def _reader(text: str, separator: str, strict: bool = False) -> Any:
    lines = io.StringIO(text, newline=None)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _separator(text: str) -> str:
    """The one that splits out a header; else that splits most rows. Commas may be decimal marks.

    A file of one column has none of its own, whatever commas its names hold.
    """
    if stated := STATED.match(text):
        return stated[1]
    start, scores = text[:2_000_000], {}
    for separator in "\t;|,":
        try:
            rows = [row for row in islice(_reader(start, separator), 40) if len(row) > 1]
        except csv.Error:
            rows = []
        headers = (sum(words.plain(cell) in words.COLUMNS for cell in row) for row in rows)
        scores[separator] = (max(headers, default=0), len(rows) * (1 if separator == "," else 1.6))
    best = max(scores, key=scores.__getitem__)
    lines = [line for line in start.splitlines()[:40] if line.strip()]
    has_lone_header = any(
        best not in line and words.names_ids(line.strip('" ')) for line in lines[:3]
    )
    is_split_throughout = scores[best][0] or sum(best in line for line in lines) > len(lines) - 2
    is_doubtful = not scores[best][0] and (best == "," or not is_split_throughout)
    is_one_column = has_lone_header and is_doubtful
    return "" if is_one_column or not scores[best][1] else best
