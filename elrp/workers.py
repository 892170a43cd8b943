"""Worker processes, which use the language of their parent and leave Ctrl-C to it."""

import signal
from collections.abc import Callable
from math import ceil
from typing import Any

from elrp.language import current_language, use_language


def processes() -> Any:
    """A context in which joblib uses such workers."""
    import joblib

    return joblib.parallel_config(
        backend="loky", initializer=_set_up, initargs=(current_language(),)
    )


class Workers:
    """This process and `cores` - 1 others, each with its own `shared = make(*arguments)`.

    So large data travel only once. Until the others have started, this one does all the work.
    """

    def __init__(self, cores: int, make: Callable, *arguments: Any) -> None:
        self.cores = cores
        self.pool = None
        self.started: list[Any] = []  # an empty task for each other process, done once it is up
        if cores > 1:
            from joblib.externals.loky import ProcessPoolExecutor

            self.pool = ProcessPoolExecutor(
                cores - 1, initializer=_start_worker, initargs=(current_language(), make, arguments)
            )
            self.started = [self.pool.submit(int) for _ in range(cores - 1)]
        self.shared = make(*arguments)

    def __enter__(self) -> "Workers":
        return self

    def __exit__(self, *_: object) -> None:
        if self.pool:
            self.pool.shutdown(kill_workers=True)

    def turns(self, tasks: int) -> int:
        """How many of so many tasks the busiest core would get."""
        return ceil(tasks / self._ready())

    def map(self, function: Callable, tasks: list[tuple]) -> list[Any]:
        """`function(shared, *task)` for each task, in order."""
        cores = self._ready()
        results = [None] * len(tasks)
        others = range(1, min(cores, len(tasks)))
        sent = [self.pool.submit(_work, function, tasks[n::cores]) for n in others if self.pool]
        results[::cores] = [function(self.shared, *task) for task in tasks[::cores]]
        for n, future in zip(others, sent):
            results[n::cores] = future.result()
        return results

    def _ready(self) -> int:
        return self.cores if all(future.done() for future in self.started) else 1


_shared: list[Any] = []  # in a worker


def _start_worker(language: str, make: Callable, arguments: tuple) -> None:
    _set_up(language)
    _shared.append(make(*arguments))


def _work(function: Callable, tasks: list[tuple]) -> list[Any]:
    return [function(_shared[0], *task) for task in tasks]


def _set_up(language: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    use_language(language)
