"""A progress bar that appears only once a run has proved long."""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from elrp.display import amount
from elrp.language import tr
from elrp.result import Report

PATIENCE_SECONDS = 2.0


@contextmanager
def progress_bar(label: str, progress: bool | Report) -> Iterator[Report]:
    """A function to report to: a bar for True, silence for False, or the caller's own."""
    if callable(progress):
        yield progress
        return
    wanted = progress and not os.environ.get("TQDM_DISABLE")
    started = time.perf_counter()
    bar: Any = None

    def report(done: float, best: float | None) -> None:
        nonlocal bar
        if bar is None and wanted and time.perf_counter() - started > PATIENCE_SECONDS:
            from tqdm.auto import tqdm

            layout = "{l_bar}{bar}| " + tr("{remaining} left") + "{postfix}"  # tqdm fills these
            options = {"bar_format": layout, "leave": False, "smoothing": 0}
            bar = tqdm(desc=label, total=1.0, initial=done, **options)
        if bar is not None:
            if best is not None:
                bar.set_postfix_str(tr("best {cost}", cost=amount(best)), refresh=False)
            bar.update(min(done, 1.0) - bar.n)

    try:
        yield report
    finally:
        if bar is not None:
            bar.close()
