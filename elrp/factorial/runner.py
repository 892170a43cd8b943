"""Running many independent runs on all cores or on a Dask cluster, storing each as it ends."""

import tempfile
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from functools import cache, partial
from itertools import islice
from pathlib import Path
from typing import Any

import joblib
import pandas as pd

from elrp.errors import InputError, listed, require_whole
from elrp.factorial import store
from elrp.instance import Instance
from elrp.language import current_language, tr, tr_plural, use_language
from elrp.progress import progress_bar
from elrp.result import Result
from elrp.solve import settings_for, solve
from elrp.workers import processes

Task = Callable[[], Sequence[Any]]  # makes one run, and returns its row after the column "run"


class RunsFailedError(RuntimeError):
    """Some runs failed. The others are stored, and the same call tries the failed ones again."""


def run_all(
    tasks: Mapping[str, Task],
    columns: Sequence[str],
    study: Mapping[str, Any],
    folder: str | Path | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> pd.DataFrame:
    """Run, in the order given, each task that the folder lacks. Returns one row for each task.

    `study` says what must be the same for stored runs to count. Without a folder, nothing is kept.
    """
    if jobs is not None:
        require_whole("jobs", jobs, 1)
    with ExitStack() as stack:
        place = Path(folder or stack.enter_context(tempfile.TemporaryDirectory()))
        stack.enter_context(store.opened(place, study, ["run", *columns]))
        done = set(store.read_runs(place)["run"])
        missing = {name: task for name, task in tasks.items() if name not in done}
        failures = []
        with progress_bar(tr_plural("{count} run", "{count} runs", len(missing)), True) as report:
            for count, (name, row) in enumerate(_in_parallel(missing, jobs, scheduler), start=1):
                if isinstance(row, str):
                    failures.append(tr("run {name}: {cause}", name=name, cause=row))
                else:
                    store.append(place, [name, *row])
                report(count / len(missing), None)
        if failures:
            problem = tr_plural(
                "{count} of {all} runs failed",
                "{count} of {all} runs failed",
                len(failures),
                all=len(tasks),
            )
            if folder:
                problem += " " + tr("(the rest are stored in {folder})", folder=folder)
            raise RunsFailedError(f"{problem}: {listed(sorted(failures))}")
        frame = store.read_runs(place)
    return frame[frame["run"].isin(list(tasks))].reset_index(drop=True)


def timed_solve(instance: Instance, method: str, **options: Any) -> tuple[Result, float]:
    """Solve, and return the result with the CPU seconds that this run alone used."""
    settings_for(method)  # imports the solver, which is no part of a run's time
    # A Dask worker runs several tasks as threads. Only the MILP starts a thread of its own.
    clock = time.process_time if method == "milp" else time.thread_time
    step = _resolution(clock)
    started = clock()
    started_by_wall = time.perf_counter()
    result = solve(instance, method, progress=False, **options)
    if result.interrupted:  # half a run is no observation
        raise KeyboardInterrupt
    used = clock() - started
    elapsed = time.perf_counter() - started_by_wall
    # Windows counts CPU time in steps of 16 ms. Within a step, the wall clock knows better.
    return result, min(max(elapsed, used - step), used + step)


@cache
def _resolution(clock: Callable[[], float]) -> float:
    """The least by which a CPU clock advances. What the system states is not to be trusted."""
    first = clock()
    deadline = time.perf_counter() + 0.1
    while (now := clock()) == first and time.perf_counter() < deadline:
        pass
    return now - first or 0.1


def _attempt(name: str, task: Task) -> tuple[str, Sequence[Any] | str]:
    """The name, with the task's row or else the text of its error."""
    try:
        return name, list(task())
    except Exception as error:  # one failure must not cost the other runs
        return name, f"{type(error).__name__}: {error}"


def _attempt_in(language: str, name: str, task: Task) -> tuple[str, Sequence[Any] | str]:
    use_language(language)  # a cluster's workers were started by someone else
    return _attempt(name, task)


def _in_parallel(tasks: Mapping[str, Task], jobs: int | None, scheduler: str | None) -> Iterator:
    if tasks and scheduler:
        yield from _on_cluster(tasks, scheduler)
    elif tasks:
        with processes():
            parallel = joblib.Parallel(jobs or -1, return_as="generator_unordered", batch_size=1)
            yield from parallel(joblib.delayed(_attempt)(*item) for item in tasks.items())


def _on_cluster(tasks: Mapping[str, Task], scheduler: str) -> Iterator:
    """This avoids joblib, which would run the tasks locally if the cluster had one thread."""
    try:
        from dask.distributed import Client, as_completed
    except ImportError:
        raise InputError(tr('a scheduler needs Dask: pip install "dask[distributed]"')) from None
    try:
        client = Client(scheduler, timeout=10)
    except (OSError, ValueError) as error:
        problem = tr("no Dask scheduler answers at {address}", address=scheduler)
        raise InputError(f"{problem}: {error}") from None
    with client:
        waiting = iter(tasks.items())
        running = as_completed()

        def submit(count: int) -> None:  # a few at a time, so that they run in the order given
            for name, task in islice(waiting, count):
                attempt = partial(_attempt_in, current_language(), name, task)
                running.add(client.submit(attempt, pure=False))

        submit(max(4 * sum(client.nthreads().values()), 16))
        for future in running:
            yield future.result()
            submit(1)
