"""The process in which `elrp grade` runs one student's cells, and marks each answer as it comes."""

import json
import os
import signal
import threading
from collections.abc import Callable
from functools import partial
from typing import Any

from elrp.course.checking import NOT_TRIED, RIGHT, mark
from elrp.course.grading import CRASHED, TIMED_OUT
from elrp.course.processes import receive


def mark_cells(code: list[str], names: list[str], seconds: float, record: str) -> None:
    """A cell that fails or runs too long is passed over, and the next one runs."""
    from IPython.core.interactiveshell import InteractiveShell

    os.environ |= {"IPYTHONDIR": os.getcwd(), "MPLBACKEND": "agg", "TQDM_DISABLE": "1"}
    signal.signal(signal.SIGINT, signal.default_int_handler)
    shell = InteractiveShell.instance()
    shell.display_formatter.active_types = ["text/plain"]  # type: ignore[union-attr]
    states: dict[str, str] = {}
    marked: dict[str, Any] = {}

    def keep(name: str, state: str) -> None:
        states[name] = state
        with open(record, "a", encoding="utf-8") as file:
            print(json.dumps({name: state}), file=file)

    def check(name: str) -> None:
        marked[name] = shell.user_ns.get(name)
        feedback, late = _within(seconds, partial(mark, name, shell.user_ns))
        keep(name, TIMED_OUT if late else feedback.state if feedback else CRASHED)

    for cell in code:
        if cell.strip().startswith("check_answer(") and "\n" not in cell.strip():
            continue  # ours runs instead
        result, late = _within(seconds, partial(shell.run_cell, cell, store_history=False))
        for name in names:
            if shell.user_ns.get(name) is not marked.get(name):
                check(name)
            elif f"def {name}(" in cell and (late or not result or not result.success):
                keep(name, TIMED_OUT if late else CRASHED)
    for name in names:  # a helper that an answer needs may have come after it
        if name in marked and states[name] not in (RIGHT, TIMED_OUT):
            check(name)
        elif name not in states:
            keep(name, NOT_TRIED)


def _within(seconds: float, action: Callable[[], Any]) -> tuple[Any, bool]:
    """The action's result, if any, and whether it had to be interrupted."""
    late = threading.Event()

    def interrupt() -> None:
        late.set()
        if hasattr(signal, "pthread_kill"):  # which also wakes it from a sleep
            signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
        else:
            signal.raise_signal(signal.SIGINT)

    timer = threading.Timer(seconds, interrupt)
    timer.start()
    try:
        return action(), late.is_set()
    except BaseException:
        return None, late.is_set()
    finally:
        timer.cancel()


if __name__ == "__main__":
    mark_cells(**receive())
    os._exit(0)  # a student's threads must not keep it alive
