"""A Python process that makes calls for this one, under hard limits of time and memory.

The memory limit applies to the growth in resident memory of the process and its descendants. That
is sampled every 50 ms, so a run can overshoot by what it allocates in that time. A limit ends the
whole process group and all descendants.
"""

import math
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import psutil

from harness.experiment.execution import watchdog
from harness.experiment.execution.memory import held_together, resident
from harness.experiment.execution.output import OutputFile
from harness.problem.solution import Status

WORKER_MARK = "BANDPASS_WORKER"
MEGABYTE = 1 << 20
_POLL_SECONDS = 0.05
_POLLS_PER_SEARCH = 5  # finding a process's descendants means looking at every process
_THREAD_VARIABLES = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "NUMBA_NUM_THREADS",
)


class Stopped(Exception):
    """The process was ended, or died, before it answered."""

    def __init__(self, status: Status, message: str) -> None:
        super().__init__(message)
        self.status = status


class WorkerProcess:
    """One process, started afresh and in a group of its own, and the thread that watches it."""

    def __init__(self, threads: int, cancelled: Callable[[], bool]) -> None:
        self.threads = threads
        self._cancelled = cancelled
        self._output = OutputFile()
        self._child: Any = _python(
            "-m",
            "harness.experiment.execution.worker_main",
            threads=threads,
            stderr=self._output.writer,
        )
        # These differ where python.exe is only a launcher, as in a virtual environment on Windows.
        self._process = self._interpreter = psutil.Process(self._child.pid)
        self._watchdog: Any = _python(watchdog.__file__, str(self._child.pid), threads=1)
        self._descendants: list[psutil.Process] = []
        self._limits: tuple[float, float, float] | None = None  # start, seconds, megabytes
        self._stopped: Stopped | None = None
        self._lock = threading.Lock()
        self._baseline = 0
        self._unread = 0
        threading.Thread(target=self._watch, daemon=True).start()

    @property
    def alive(self) -> bool:
        return self._stopped is None and self._child.poll() is None

    def post(self, function: Callable[..., Any], *args: Any) -> None:
        """Start ``function(*args)`` over there, after the calls that were posted before."""
        with suppress(OSError):  # reading the answer will tell why
            self._child.stdin.write(pickle.dumps((function, args)))
            self._child.stdin.flush()
        self._unread += 1

    def answer(self, seconds: float, megabytes: float = math.inf, later: int = 0) -> Any:
        """Wait for the result of a posted call, and raise ``Stopped`` if the process ends first.

        The call is the last one that was posted, not counting the ``later`` most recent ones.
        Memory is measured from its level after the last call without a memory limit, so that loaded
        libraries do not count.
        """
        self._limits = (time.monotonic(), seconds, megabytes)
        try:
            while self._unread > later:
                result, peak, pid = pickle.load(self._child.stdout)
                self._unread -= 1
        except (EOFError, OSError, pickle.UnpicklingError):
            with suppress(subprocess.TimeoutExpired):
                self._child.wait(1)
            raise self._stop("error", _cause_of_death(self._child.returncode)) from None
        finally:
            with self._lock:
                self._limits = None
        if pid != self._interpreter.pid:
            with suppress(psutil.Error):
                self._interpreter = psutil.Process(pid)
        if megabytes == math.inf:
            self._descendants = watchdog.descendants(self._interpreter)
            self._baseline = held_together(self._interpreter, self._descendants)
        elif peak - self._baseline > megabytes * MEGABYTE:  # between two looks of the watcher
            raise self._stop("memory", _over_memory(megabytes))
        elif peak and resident(self._interpreter) - self._baseline > megabytes * MEGABYTE / 4:
            self._stop("memory", "what it keeps would count against the next run")
        return result

    def take_output(self) -> str:
        """What the process has printed since the last call, or the start and the end of that."""
        with self._lock:
            return self._output.take()

    def close(self) -> None:
        self._stop("error", "the worker was closed")
        self._watchdog.kill()
        for process in (self._child, self._watchdog):
            process.wait()
            for pipe in (process.stdin, process.stdout):
                with suppress(OSError):
                    pipe.close()
        with self._lock:
            self._output.collect()
            self._output.close()

    def _stop(self, status: Status, message: str) -> Stopped:
        """End the process and all that it started. The first reason given is the one that stays."""
        if self._stopped is None:
            self._stopped = Stopped(status, message)
            watchdog.end_tree(self._process, *self._descendants)
        return self._stopped

    def _watch(self) -> None:
        polls = 0
        while self._stopped is None:
            time.sleep(_POLL_SECONDS)
            polls += 1
            with self._lock:
                if self._stopped is None:  # or the file may be closed
                    self._output.collect()
                if self._limits is not None:
                    self._enforce(*self._limits, search=polls % _POLLS_PER_SEARCH == 0)

    def _enforce(self, start: float, seconds: float, megabytes: float, search: bool) -> None:
        elapsed = time.monotonic() - start
        if self._cancelled():
            self._stop("error", "the run was cancelled")
        elif self._child.poll() is not None:  # a process that it forked may keep the pipe open
            self._stop("error", _cause_of_death(self._child.returncode))
        elif elapsed > seconds:
            self._stop("timeout", f"no answer after {seconds:g} s")
        elif elapsed > _POLL_SECONDS:
            if search:
                self._descendants = watchdog.descendants(self._interpreter)
            allowed = self._baseline + megabytes * MEGABYTE
            at_most = sum(map(resident, (self._interpreter, *self._descendants)))  # quick to find
            if at_most > allowed and held_together(self._interpreter, self._descendants) > allowed:
                self._stop("memory", _over_memory(megabytes))


def _python(*args: str, threads: int, stderr: int | None = None) -> "subprocess.Popen[bytes]":
    """Start Python with this process's import path, out of reach of the terminal's Ctrl-C."""
    environment = {
        **os.environ,
        **dict.fromkeys(_THREAD_VARIABLES, str(threads)),
        "PYTHONPATH": os.pathsep.join(str(entry) or os.curdir for entry in sys.path),
        "PYTHONHASHSEED": "0",
        WORKER_MARK: "1",
    }
    return subprocess.Popen(
        [sys.executable, "-P", *args],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=stderr,
        env=environment,
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


def _over_memory(megabytes: float) -> str:
    return f"used more than its limit of {megabytes:g} MB"


def _cause_of_death(code: int | None) -> str:
    if code is None:
        return "the worker process closed its connection"
    if code >= 0:
        return f"the worker process exited with status {code}"
    hint = ", perhaps by the system for lack of memory" if code == -9 else ""
    return f"the worker process was ended by signal {-code} ({signal.strsignal(-code)}){hint}"
