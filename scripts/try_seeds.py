"""Run lessons under other seeds with their solutions filled in, and print prose beside output.

python -m scripts.try_seeds NOTEBOOK ... [--seeds 15 26] [--read]
"""

import argparse
import os
import tempfile
from pathlib import Path

from nbclient import NotebookClient

from tests.lessons import read, solved, with_parameters


def run(path, seed):
    book = with_parameters(solved(read(path)), seed=seed)
    with tempfile.TemporaryDirectory() as scratch:
        NotebookClient(book, resources={"metadata": {"path": scratch}}).execute()
    return book


def show(book):
    for cell in book.cells:
        if cell.cell_type == "markdown":
            print(cell.source.partition("<details>")[0])
        for output in cell.get("outputs", []):
            print(">>>", output.get("text") or output.get("data", {}).get("text/plain", ""))


if __name__ == "__main__":
    os.environ["TQDM_DISABLE"] = "1"
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("notebooks", nargs="+", type=Path)
    parser.add_argument("--seeds", nargs="+", type=int, default=[15, 26, 100, 200, 3141])
    parser.add_argument("--read", action="store_true", help="print the prose and the outputs")
    options = parser.parse_args()
    for notebook in options.notebooks:
        for one in options.seeds:
            done = run(notebook, one)
            print(f"=== {notebook.name} ran with seed {one}", flush=True)
            if options.read:
                show(done)
