"""End a worker and all that it started, and remove its scratch folder, even after a kill.

Each worker has a watchdog: ``main``, run as a process of its own. It waits for its standard input
to close, which happens however the command ends. A thread in the worker could not do that job,
because a solver may hold the interpreter's lock for ever.

Only a program that leaves both the session and the tree of descendants, as a daemon does,
escapes the watchdog.
"""

import os
import shutil
import signal
import sys
from contextlib import suppress

import psutil

from harness.common.environment import WORKER_MARK


def descendants(process: psutil.Process) -> list[psutil.Process]:
    try:
        return process.children(recursive=True)
    except psutil.Error:
        return []


def end_tree(leader: psutil.Process, *known: psutil.Process) -> None:
    """Kill the leader's session, and its descendants that have left the session."""
    for process in (*descendants(leader), *known):
        with suppress(psutil.Error):
            process.kill()
    if sys.platform != "win32":
        for pid in psutil.pids():  # a program has a group of its own
            with suppress(OSError):
                if os.getsid(pid) == leader.pid != (group := os.getpgid(pid)):
                    os.killpg(group, signal.SIGKILL)
        with suppress(OSError):
            os.killpg(leader.pid, signal.SIGKILL)
    with suppress(psutil.Error):
        leader.kill()


def main() -> None:
    with suppress(psutil.Error):
        worker = psutil.Process(int(sys.argv[1]))
        sys.stdin.buffer.read()
        end_tree(worker)
    shutil.rmtree(os.environ[WORKER_MARK], ignore_errors=True)
