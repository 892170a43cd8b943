"""Worker processes that leave Ctrl-C to the process that started them."""

import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import starmap
from typing import Any


def processes() -> Any:
    """A context in which joblib uses such workers."""
    import joblib

    return joblib.parallel_config(backend="loky", initializer=_ignore_interrupts)


@contextmanager
def worker_map(jobs: int) -> Iterator[Callable]:
    """A function like `itertools.starmap`, which uses `jobs` cores."""
    if jobs == 1:
        yield starmap
        return
    import joblib

    with processes(), joblib.Parallel(jobs, max_nbytes=None) as parallel:
        yield lambda function, tasks: parallel(joblib.delayed(function)(*task) for task in tasks)


def _ignore_interrupts() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
