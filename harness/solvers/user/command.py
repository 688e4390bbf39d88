"""Any program as a solver. It reads the matrix on standard input, and prints the order."""

import codecs
import errno
import hashlib
import json
import os
import re
import shutil
import subprocess
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

import numpy as np

from harness.common.environment import users_environment
from harness.common.source_files import file_hash, file_state
from harness.errors import InputError, SolverError
from harness.problem.instance import Matrix
from harness.solvers.base import Outcome, Solver, Task
from harness.solvers.user.printed_orders import PrintedOrders
from harness.solvers.user.running_program import RunningProgram

_LINE_ENDS = "Windows line ends (CRLF): save it with LF"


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

    def files(self) -> list[Path]:
        """The executable, and each file that a whole argument names."""
        named = (self.folder / word for word in self.words[1:])
        return [self.executable(), *filter(file_state, named)]

    def version(self) -> str:
        """A hash of the arguments and of ``files``.

        So editing the script in ``["python3", "solver.py"]`` repeats that solver's runs.
        """
        digest = hashlib.sha256(json.dumps(self.words[1:]).encode())
        for path in self.files():
            digest.update(bytes.fromhex(file_hash(path) or ""))
        return digest.hexdigest()[:16]


def command_solver(command: Command) -> Solver:
    planned = command.version()
    if fault := _fault_of_script(command.executable(), command.folder):
        raise InputError(f"the script {command.words[0]!r} {fault}")

    def call(task: Task, /, **params: Any) -> Outcome:
        if command.version() != planned:
            raise SolverError(f"a file of {command.name} has changed since the experiment began")
        try:
            return _run(command, task, params)
        except SolverError as error:
            raise SolverError(f"{command.name} {error}{_hint_at_line_ends(command)}") from None
        except TimeoutError as error:
            raise TimeoutError(f"{command.name} {error}") from None

    return Solver(call, any_bandpass_number=lambda params: True)


def _run(command: Command, task: Task, params: Mapping[str, Any]) -> Outcome:
    """Run the program and read its order. Files replace pipes, so neither side can block."""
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
                env=users_environment() | settings,
                process_group=0 if os.name == "posix" else None,
            )
        except OSError as error:
            raise SolverError(f"cannot be started: {_why_not_started(error)}") from None
        return RunningProgram(process, PrintedOrders(answer, len(task.matrix)), task).outcome()


def _as_text(matrix: Matrix) -> bytes:
    rows, cols = matrix.shape
    characters = np.full((rows, 2 * cols), ord(" "), np.uint8)
    characters[:, ::2] = matrix + ord("0")
    characters[:, -1] = ord("\n")
    return f"{rows} {cols}\n".encode() + characters.tobytes()


def _first_line(path: Path) -> bytes:
    with suppress(OSError), path.open("rb") as file:
        return file.readline(1024)
    return b""


def _fault_of_script(path: Path, folder: Path) -> str | None:
    """What keeps the system from finding the interpreter that the script's first line names."""
    line = _first_line(path)
    if line.startswith(codecs.BOM_UTF8 + b"#!"):
        return "has a byte order mark before its #! line: save it as UTF-8 without one"
    words = re.findall(r"[^ \t\n]+", os.fsdecode(line[2:])) if line.startswith(b"#!") else []
    if not words:
        return None
    by_env = Path(words[0]).name == "env" and len(words) == 2 and not words[1].startswith("-")
    interpreter = words[by_env]
    if interpreter.endswith("\r"):
        return f"has {_LINE_ENDS}"
    is_bare = by_env and os.sep not in interpreter
    if not (shutil.which(interpreter) if is_bare else (folder / interpreter).exists()):
        return f"needs the interpreter {interpreter!r} of its #! line, which is not installed"
    return None


def _why_not_started(error: OSError) -> str:
    causes = {
        errno.ENOEXEC: "it is a script without a #! line, or was built for another machine",
        errno.ENOENT: "the interpreter or the loader that it needs is not installed",
    }
    return causes.get(error.errno or 0) or str(error.strerror)


def _hint_at_line_ends(command: Command) -> str:
    for path in command.files():
        line = _first_line(path)
        is_shell_script = path.suffix == ".sh" or re.match(rb"#!.*sh\b", line)
        if is_shell_script and line.endswith(b"\r\n"):
            return f"; {path.name} has {_LINE_ENDS}"
    return ""
