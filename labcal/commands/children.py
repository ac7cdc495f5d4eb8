"""Celery's worker and scheduler as child processes that cannot outlive their parent.

Each child leads a process group and watches a pipe from the parent. However the parent ends,
even by `kill -9`, the pipe closes, and the child kills its group.
"""

import logging
import os
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from labcal.commands.celery_process import SCHEDULER_COMMAND, run_celery, worker_command
from labcal.commands.installation import collect_garbage_seldom

logger = logging.getLogger(__name__)

CELERY_COMMANDS = [worker_command(concurrency=2), SCHEDULER_COMMAND]
CHECK_SECONDS = 2


def _start(command: list[str]) -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-P", "-m", __name__, *command], stdin=subprocess.PIPE, process_group=0
    )


def _stop(child: subprocess.Popen[bytes]) -> None:
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(child.pid, signal.SIGKILL)  # safe at any moment: the sweep restarts a cut job
    child.communicate()


def _keep_running(stopping: threading.Event) -> None:
    children = [_start(command) for command in CELERY_COMMANDS]
    while not stopping.wait(CHECK_SECONDS):
        for index, command in enumerate(CELERY_COMMANDS):
            if children[index].poll() is not None:
                logger.warning("Celery's %s ended; starting it again.", command[0])
                _stop(children[index])
                children[index] = _start(command)
    for child in children:
        _stop(child)


@contextmanager
def worker_and_scheduler() -> Iterator[None]:
    stopping = threading.Event()
    keeper = threading.Thread(target=_keep_running, args=(stopping,), daemon=True)
    keeper.start()
    try:
        yield
    finally:
        stopping.set()
        keeper.join()


def _end_with_parent(pipe: int) -> None:
    os.read(pipe, 1)
    os.killpg(0, signal.SIGKILL)


def _run_child(command: list[str]) -> None:
    threading.Thread(target=_end_with_parent, args=(os.dup(0),), daemon=True).start()
    collect_garbage_seldom()
    run_celery(command)


if __name__ == "__main__":
    _run_child(sys.argv[1:])
