"""Ctrl-C for a search that would never end by itself."""

import os
import signal
import threading
from contextlib import contextmanager

import pytest


@contextmanager
def ended_by_ctrl_c(seconds=0.3, library=False):
    """Interrupt the block, which must then raise and leave no thread. Any moment must do.

    Only the thread of a ``library`` may end later. If it never does, the test meets its timeout.
    """
    before = set(threading.enumerate())
    timer = threading.Timer(seconds, os.kill, [os.getpid(), signal.SIGINT])
    try:
        with pytest.raises(KeyboardInterrupt):  # noqa: PT012
            timer.start()
            yield
    finally:
        timer.cancel()
    for thread in set(threading.enumerate()) - before if library else [timer]:
        thread.join()
    assert set(threading.enumerate()) <= before
