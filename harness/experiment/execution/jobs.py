"""A job, and the two steps that a worker process takes for it: load the solver, then solve."""

import random
import traceback
from copy import deepcopy
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from harness.errors import InputError, SolverError
from harness.experiment.plan import PackedMatrix, Setup
from harness.problem.solution import Solution
from harness.solvers.base import Solver
from harness.solvers.fingerprint import builtin_version
from harness.solvers.lookup import resolve
from harness.solvers.runner import run_solver
from harness.solvers.user.command import Command, command_solver
from harness.solvers.user.function import explain, function_solver
from harness.solvers.user.snapshot import Snapshot, snapshot

if TYPE_CHECKING:
    from harness.solvers.user.portable import PortableFunction


@dataclass(frozen=True)
class SolverProgram:
    """A solver as the config names it. A user's solver also has one of the last three fields."""

    name: str
    params: dict[str, Any]
    snapshot: Snapshot | None
    function: "PortableFunction | None" = None
    command: Command | None = None

    @property
    def is_builtin(self) -> bool:
        return ":" not in self.name


@dataclass(frozen=True)
class Job:
    """All that one run needs, so that it can be sent to a machine that shares no files."""

    key: str
    setup: Setup
    program: SolverProgram
    cells: PackedMatrix
    certificate: bool


@dataclass(frozen=True)
class SolverInfo:
    """What is known about a solver only once it is loaded. ``solve`` finds it by ``handle``."""

    handle: int
    params: dict[str, Any]
    code: str
    exact: bool
    guarantee: str | None
    default_time_limit: float


_LOADED: list[tuple[str, Solver, dict[str, Any]]] = []


def load(program: SolverProgram, bandpass_number: int) -> SolverInfo | str:
    """Import and compile a solver, or say why that fails."""
    try:
        code, solver, params = _resolved(program, bandpass_number)
    except InputError as error:
        return str(error)
    except Exception as error:
        return f"{program.name} cannot be loaded: {explain(error)}"
    _LOADED.append((program.name, solver, params))
    share = solver.guarantee(bandpass_number, params)
    guarantee = None if share is None else str(share)
    return SolverInfo(
        len(_LOADED) - 1, params, code, solver.exact, guarantee, solver.default_time_limit
    )


def _resolved(program: SolverProgram, bandpass_number: int) -> tuple[str, Solver, dict[str, Any]]:
    """The code version, the solver, and all its parameters."""
    if program.command:
        return program.command.version(), command_solver(program.command), program.params
    if program.function:
        solver = function_solver(program.name, program.function.load(), program.params)
        return program.function.version(), solver, program.params
    taken = program.snapshot
    if taken and taken.installed:  # this machine's own copy is what will run
        taken = snapshot(taken.module, [])
    code = taken.version() if taken else builtin_version(program.name)
    return code, *resolve(program.name, program.params, bandpass_number, taken)


def solve(
    handle: int, cells: PackedMatrix, settings: dict[str, Any], certificate: bool
) -> Solution:
    """Run a loaded solver. Whatever it raises becomes the solution's status and message."""
    name, solver, params = _LOADED[handle]
    if ":" in name:  # so that a result does not depend on what this worker ran before
        random.seed(settings["seed"])
        np.random.seed(settings["seed"] % 2**32)
        params = deepcopy(params)
    try:
        solution = run_solver(name, solver, cells.unpack(), params, **settings)
    except MemoryError as error:
        return Solution(name, "memory", message=explain(error))
    except (InputError, SolverError) as error:
        trace = traceback.format_exception(error.__cause__) if error.__cause__ else []
        return Solution(name, "error", message=str(error), output="".join(trace))
    except Exception as error:
        return Solution(name, "error", message=explain(error))
    return solution if certificate else replace(solution, certificate=None)
