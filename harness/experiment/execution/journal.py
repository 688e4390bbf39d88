"""What a worker tells the harness at once, so that it is known even if the run is then killed.

That is each file that a user's solver loads, and when Numba compiles for it. Each entry is a line
of JSON in the worker's scratch folder.
"""

import json
import os
import time
from pathlib import Path
from typing import Any

import psutil

from harness.common.environment import WORKER_MARK
from harness.experiment.execution.memory import resident

_NAME = "journal"


class JournalWriter:
    """The worker's end. A process that the solver forks tells of its files too."""

    def __init__(self) -> None:
        path = Path(os.environ[WORKER_MARK], _NAME) if WORKER_MARK in os.environ else os.devnull
        self._file = os.open(path, os.O_WRONLY | os.O_APPEND)
        self._process, self._began = psutil.Process(), (0.0, 0)

    def loaded(self, name: str, digest: str) -> None:
        self._write("file", name, digest)

    def compiling(self, begins: bool) -> None:
        if os.getpid() != self._process.pid:
            return
        seconds, held = time.monotonic(), resident(self._process)
        if begins:
            self._began = seconds, held
            self._write("compiling")
        else:
            self._write("compiled", seconds - self._began[0], max(0, held - self._began[1]))

    def _write(self, *entry: Any) -> None:
        os.write(self._file, json.dumps(entry).encode() + b"\n")


class Journal:
    """The harness's end. ``compile_seconds`` and ``compile_bytes`` are sums over all runs."""

    def __init__(self, scratch: str) -> None:
        self._file = os.open(Path(scratch, _NAME), os.O_RDONLY | os.O_CREAT, 0o600)
        self._unfinished = b""
        self.files: dict[str, str] = {}
        self.compiling = False
        self.compile_seconds, self.compile_bytes = 0.0, 0

    def read(self) -> None:
        while new := os.read(self._file, 1 << 16):
            *lines, self._unfinished = (self._unfinished + new).split(b"\n")
            for kind, *facts in map(json.loads, lines):
                if kind == "file":
                    self.files[facts[0]] = facts[1]
                else:
                    self.compiling = kind == "compiling"
                if kind == "compiled":
                    self.compile_seconds += facts[0]
                    self.compile_bytes += facts[1]

    def close(self) -> None:
        os.close(self._file)
