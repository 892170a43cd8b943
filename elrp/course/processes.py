"""Running a notebook in a process of its own, which leaves nothing behind when it is stopped."""

import json
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from elrp.course.handout import this_python_first


def run_apart(
    module: str, request: Any, folder: Path, seconds: float | None = None, bar: bool = False
) -> tuple[int, str]:
    """Run `python -m module` in a folder, with the request as JSON on its input.

    Returns its status and what it wrote to stderr. On Ctrl-C, or on TimeoutExpired after `seconds`,
    it is ended with every kernel and worker that it started.
    With `bar`, its output shows on a terminal.
    """
    command = [sys.executable, "-P", "-X", "utf8", "-m", module]
    terminal = sys.stderr if bar and sys.stderr.isatty() else subprocess.DEVNULL
    with tempfile.TemporaryFile() as log:
        process = subprocess.Popen(
            command,
            cwd=folder,
            env=this_python_first(),
            stdin=subprocess.PIPE,
            stdout=terminal,
            stderr=log,
        )
        try:
            process.communicate(json.dumps(request).encode(), timeout=seconds)
        except BaseException:
            with _uninterrupted():
                _end_family(process.pid)
                process.wait()
            raise
        log.seek(0)
        return process.returncode, log.read().decode(errors="replace")


def receive() -> Any:
    """In the other process: the request. Ctrl-C is left to the process that sent it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    return json.load(sys.stdin)


def end_children() -> None:
    """End all that this process has started, for when other threads are waiting on it."""
    import psutil

    with _uninterrupted():
        for child in psutil.Process().children():
            _end_family(child.pid)


def _end_family(pid: int) -> None:
    import psutil

    family, waiting = [], [pid]
    while waiting:  # each is halted before its children are listed, so that it starts no more
        with suppress(psutil.Error):
            member = psutil.Process(waiting.pop())
            member.suspend()
            family.append(member)
            waiting += [child.pid for child in member.children()]
    for member in family:
        with suppress(psutil.Error):
            member.terminate()
            member.resume()
    # joblib's tracker ignores that, tidies up after the workers, and then ends by itself.
    for member in psutil.wait_procs(family, timeout=2)[1]:
        with suppress(psutil.Error):
            member.kill()


@contextmanager
def _uninterrupted() -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)
