"""Any program as a solver. It reads the matrix on standard input, and prints the order."""

import hashlib
import json
import os
import shutil
import signal
import subprocess
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO, Any

import numpy as np
import psutil

from harness.errors import InputError, SolverError
from harness.problem.instance import Matrix
from harness.solvers.base import Outcome, Solver, Task

_POLL_SECONDS = 0.05
_GRACE_SECONDS = 1.0  # to print an order after the time limit
_BYTES_PER_ROW, _SPARE_BYTES = 32, 1 << 16  # the most that standard output may hold


@dataclass(frozen=True)
class Command:
    """The words of a command, and the folder that it runs in. No shell is involved."""

    words: tuple[str, ...]
    folder: Path

    @property
    def name(self) -> str:
        return f"command:{Path(self.words[0]).name}"

    def executable(self) -> Path:
        """A path is taken from the folder, and a bare name is looked up on the ``PATH``."""
        first = self.words[0]
        path = self.folder / os.path.expanduser(first)  # noqa: PTH111
        if Path(first).name == first:
            if found := shutil.which(first):
                return Path(found).absolute()
            hint = f"; for the file in {self.folder}, write './{first}'" if path.exists() else ""
            raise InputError(f"there is no program {first!r} on the PATH{hint}")
        if not path.is_file():
            hint = "; give each word as an item of the list" if " " in first else ""
            raise InputError(f"there is no program {first!r} in {self.folder}{hint}")
        if not os.access(path, os.X_OK):
            raise InputError(f"the program {first!r} is not executable: try chmod +x")
        return path

    def version(self) -> str:
        """A hash of the executable, the arguments, and each file that an argument names.

        So editing the script in ``["python3", "solver.py"]`` repeats that solver's runs.
        """
        digest = hashlib.sha256(json.dumps(self.words[1:]).encode())
        for path in (self.executable(), *(self.folder / word for word in self.words[1:])):
            with suppress(OSError, ValueError):  # most arguments name no file
                if path.is_file():
                    state = path.stat()
                    digest.update(_file_hash(path, state.st_mtime_ns, state.st_size))
        return digest.hexdigest()[:16]


@lru_cache(maxsize=64)
def _file_hash(path: Path, modified: int, size: int) -> bytes:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").digest()


def command_solver(command: Command) -> Solver:
    planned = command.version()

    def call(task: Task, /, **params: Any) -> Outcome:
        if command.version() != planned:
            raise SolverError(f"a file of {command.name} has changed since the experiment began")
        return Outcome(_parse_order(command.name, _run(command, task, params)))

    return Solver(call, any_bandpass_number=lambda params: True)


def _run(command: Command, task: Task, params: Mapping[str, Any]) -> bytes:
    """Run the program and return its output. Files replace pipes, so neither side can block."""
    flags = [f"--{key}={x if isinstance(x, str) else json.dumps(x)}" for key, x in params.items()]
    settings = {
        "BANDPASS_NUMBER": str(task.bandpass_number),
        "BANDPASS_TIME_LIMIT": f"{task.time_left:.3f}",
        "BANDPASS_SEED": str(task.seed),
        "BANDPASS_THREADS": str(task.threads),
    }
    with TemporaryFile() as question, TemporaryFile() as answer:
        question.write(_as_text(task.matrix))
        question.seek(0)
        try:
            process = subprocess.Popen(
                [command.executable(), *command.words[1:], *flags],
                stdin=question,
                stdout=answer,
                cwd=command.folder,
                env=os.environ | settings,
            )
        except OSError as error:
            raise SolverError(f"{command.name} cannot be started: {error.strerror}") from None
        _wait(command.name, process, answer, task)
        answer.seek(0)
        return answer.read()


def _as_text(matrix: Matrix) -> bytes:
    rows, cols = matrix.shape
    characters = np.full((rows, 2 * cols), ord(" "), np.uint8)
    characters[:, ::2] = matrix + ord("0")
    characters[:, -1] = ord("\n")
    return f"{rows} {cols}\n".encode() + characters.tobytes()


def _wait(name: str, process: "subprocess.Popen[bytes]", answer: IO[bytes], task: Task) -> None:
    """Wait for the program to succeed, and then end every process that it was seen to start."""
    most_bytes = _SPARE_BYTES + _BYTES_PER_ROW * len(task.matrix)
    children: set[psutil.Process] = set()
    try:
        while process.returncode is None:
            with suppress(subprocess.TimeoutExpired):
                process.wait(_POLL_SECONDS)
            if os.fstat(answer.fileno()).st_size > most_bytes:
                raise SolverError(
                    f"{name} printed more than {most_bytes:,} bytes on standard output, which is "
                    "for the order alone: print everything else on standard error"
                )
            if process.returncode is None:
                with suppress(psutil.Error):
                    children.update(psutil.Process(process.pid).children(recursive=True))
                if time.monotonic() > task.deadline + _GRACE_SECONDS:
                    raise TimeoutError(f"{name} was still running after its time limit")
    finally:
        process.kill()
        process.wait()
        for child in children:
            with suppress(psutil.Error):
                child.kill()
    if (code := process.returncode) < 0:
        raise SolverError(f"{name} was ended by signal {-code} ({signal.strsignal(-code)})")
    if code:
        raise SolverError(f"{name} exited with status {code}")


def _parse_order(name: str, printed: bytes) -> list[int]:
    words = printed.decode("utf-8-sig", errors="replace").replace(",", " ").strip("[] \r\n").split()
    if not words:
        raise SolverError(f"{name} printed no order on standard output")
    for word in words:
        if not (word.isascii() and word.isdigit() and len(word) < 10):
            raise SolverError(
                f"{name} printed {word!r:.60} on standard output, which is for the row numbers of "
                "the order alone: print everything else on standard error"
            )
    return [int(word) for word in words]
