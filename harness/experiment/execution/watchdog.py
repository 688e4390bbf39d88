"""End a worker and all that it started, even after the command itself was killed.

Each worker has a watchdog: this file, run as a process of its own. It waits for its standard input
to close, which happens however the command ends. A thread in the worker could not do that job,
because a solver may hold the interpreter's lock for ever.

Only a program that leaves both the process group and the tree of descendants, as a daemon does,
escapes the watchdog.
"""

import os
import signal
import sys
from contextlib import suppress

import psutil


def descendants(process: psutil.Process) -> list[psutil.Process]:
    try:
        return process.children(recursive=True)
    except psutil.Error:
        return []


def end_tree(leader: psutil.Process, *known: psutil.Process) -> None:
    """Kill the leader's process group, and its descendants that have left the group."""
    for process in (*descendants(leader), *known):
        with suppress(psutil.Error):
            process.kill()
    if sys.platform != "win32":
        with suppress(OSError):
            os.killpg(leader.pid, signal.SIGKILL)
    with suppress(psutil.Error):
        leader.kill()


if __name__ == "__main__":
    with suppress(psutil.Error):
        worker = psutil.Process(int(sys.argv[1]))
        sys.stdin.buffer.read()
        end_tree(worker)
