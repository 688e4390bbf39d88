"""Keep standard output for results, whatever a user's code or a library prints."""

import ctypes
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout, suppress
from functools import cache
from typing import Any

_lock = threading.Lock()
_redirection = ExitStack()
_users = 0  # the streams belong to the process, so only the last thread to leave restores them


@contextmanager
def prints_to_stderr() -> Iterator[None]:
    """Send to standard error what Python, a C library or a child process prints meanwhile."""
    global _users
    with _lock:
        if not _users:
            _redirect(_redirection)
        _users += 1
    try:
        yield
    finally:
        with _lock:
            _users -= 1
            if not _users:
                _redirection.close()


def _redirect(stack: ExitStack) -> None:
    with suppress(OSError, AttributeError):  # a windowed program has no standard streams
        sys.stdout.flush()
        saved = os.dup(1)
        stack.callback(os.close, saved)
        stack.callback(os.dup2, saved, 1)
        os.dup2(2, 1)
        stack.callback(_c_library().fflush, None)  # or its buffer would reach the restored stream
    if sys.stderr is not None:
        stack.callback(sys.stderr.flush)  # or an unfinished line would go to the next run
    stack.enter_context(redirect_stdout(sys.stderr))


@cache
def _c_library() -> Any:
    return ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None)
