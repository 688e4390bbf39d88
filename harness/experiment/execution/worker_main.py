"""The loop of a worker process: read a call, make it, write its result."""

import os
import pickle
import sys
from contextlib import suppress

import psutil

from harness.experiment.execution.watchdog import end_tree


def peak_memory() -> int:
    """The most bytes that this process has held so far."""
    if sys.platform == "win32":
        return psutil.Process().memory_info().peak_wset
    import resource

    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit


def main() -> None:
    # The pipes move to private descriptors: a solver may print, or ask for input, at no harm.
    calls, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    me = psutil.Process()
    with suppress(EOFError, BrokenPipeError, pickle.UnpicklingError):
        while True:
            function, args = pickle.load(calls)
            before = peak_memory()
            result = function(*args)
            peak = peak_memory()
            if os.getpid() != me.pid:  # the solver forked, and both halves came back
                os._exit(0)
            replies.write(pickle.dumps((result, peak if peak > before else 0, me.pid)))
            replies.flush()
    end_tree(me)
