"""Expand a config into its plan. All that can be wrong with it shows here, before any run."""

import glob
import json
import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any

from harness import sources
from harness.errors import InputError
from harness.experiment.config import Config, InstanceBlock, SolverBlock
from harness.experiment.config_file import ConfigFile
from harness.experiment.jobs import Program
from harness.experiment.plan import Case, Cells, Plan, Setup, short_hash
from harness.experiment.provenance import without_paths
from harness.experiment.worker import Worker
from harness.problem.instance import Instance
from harness.solvers.user import module_of
from harness.solvers.user_code import snapshot

MAX_RUNS = 1_000_000
MAX_TOTAL_CELLS = 16_000_000_000
DEFAULT_MEMORY_LIMIT = 4096.0


def make_plan(file: ConfigFile, worker: Worker) -> tuple[Plan, dict[str, Program]]:
    """The plan, and the program of each solver label.

    The solvers are imported and compiled in ``worker``, so that none can harm this process.
    """
    config = file.config
    _check_size(file)
    programs = {}
    for index, solver in enumerate(config.solvers):
        with file.blame("solvers", index):
            programs[solver.shown] = _program(solver, file.path.parent)
    matrices = []
    for index, block in enumerate(config.instances):
        with file.blame("instances", index):
            matrices.append(list(_matrices(file, block)))
    several = len({b for block in config.instances for b in config.bandpass_numbers_of(block)}) > 1
    cases: dict[str, Case] = {}
    for block, found in zip(config.instances, matrices, strict=True):
        audit = config.audit if block.audit is None else block.audit
        for b in config.bandpass_numbers_of(block):
            setups = []
            for solver in config.solvers_of(block):
                with file.blame("solvers", config.solvers.index(solver)):
                    setups.append(_setup(config, block, solver, b, programs[solver.shown], worker))
            for case in found:
                name = f"{case.name}-B{b}" if several and b != 2 else case.name
                settings: Any = {"bandpass_number": b, "audit": audit, "setups": tuple(setups)}
                _add(cases, replace(case, name=name, **settings))
    return Plan(file.name, without_paths(file.text), tuple(cases.values())), programs


def _check_size(file: ConfigFile) -> None:
    """Count the runs without making a matrix."""
    config, runs, cells = file.config, 0, 0
    for index, block in enumerate(config.instances):
        with file.blame("instances", index):
            if block.files:
                count = len(_paths(block.files, file.path.parent))
            elif (count := math.prod(map(len, block.grid.values()))) > MAX_RUNS // 10:
                count *= block.count or 1  # too many grid points to look at each
            else:
                points = list(_grid(block))
                count = sum(size for _, size in points)
                cells += sum(size * p.get("rows", 1) * p.get("cols", 1) for p, size in points)
        runs += count * len(config.solvers_of(block)) * len(config.bandpass_numbers_of(block))
    for amount, limit, unit in ((runs, MAX_RUNS, "runs"), (cells, MAX_TOTAL_CELLS, "cells")):
        if amount > limit:
            raise InputError(
                f"{file.path}: the config expands to {amount:,} {unit}; the limit is {limit:,}"
            )


def _grid(block: InstanceBlock) -> Iterator[tuple[dict[str, Any], int]]:
    """The parameters at each point of the grid, and how many matrices are made there."""
    for values in product(*block.grid.values()):
        given = dict(zip(block.grid, values, strict=True))
        params = sources.check_params(str(block.generator), given)
        size = sources.family_size(str(block.generator), given)
        yield params, (block.count or 1) if size is None else min(size, block.count or size)


def _paths(patterns: list[str], folder: Path) -> list[Path]:
    paths: list[Path] = []
    for pattern in patterns:
        full = str(Path(pattern).expanduser()) if pattern.startswith("~/") else pattern
        names = (
            [full]
            if (folder / full).is_file()
            else glob.glob(full, root_dir=folder, recursive=True)
        )
        files = [folder / name for name in sorted(names, key=_natural)]
        # Excel keeps a ~$ file beside each workbook that is open.
        files = [file for file in files if file.is_file() and not file.name.startswith("~$")]
        if not files:
            raise InputError(f"files = {pattern!r} matches no file (from {folder.resolve()})")
        paths += files
    return list(dict.fromkeys(paths))


def _natural(name: str) -> tuple[str, str]:
    """Sort m2 before m10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name), name


def _matrices(file: ConfigFile, block: InstanceBlock) -> Iterator[Case]:
    """The block's matrices, as cases that have no solvers yet."""

    def case(instance: Instance, name: str, params: dict[str, Any]) -> Case:
        family = block.label or block.generator or "files"
        source, cells = without_paths(instance.source), Cells.pack(instance.matrix)
        return Case(name, family, source, params, 2, False, instance.planted_order, cells, ())

    if block.generator:
        seed = file.config.seed if block.seed is None else block.seed
        for params, count in _grid(block):
            for index in range(count):
                instance = sources.generate(block.generator, seed=seed, index=index, **params)
                yield case(instance, instance.name, params)
        return
    paths = _paths(block.files or [], file.path.parent)
    stems, names = Counter(path.stem for path in paths), Counter(path.name for path in paths)
    for path in paths:
        instance = sources.read(
            path, block.format, transpose=block.transpose, invert=block.invert, sheet=block.sheet
        )
        name = path.stem if stems[path.stem] == 1 else path.name
        yield case(instance, name if names[path.name] == 1 else f"{path.parent.name}/{name}", {})


def _add(cases: dict[str, Case], case: Case) -> None:
    """Merge a case that an earlier block gave too, and number another of the same name."""
    name, number = case.name, 1
    while (other := cases.get(name)) is not None:
        known = {setup.label: setup for setup in other.setups}
        same = (other.cells, other.family, other.bandpass_number) == (
            case.cells,
            case.family,
            case.bandpass_number,
        )
        if same and all(known.setdefault(setup.label, setup) == setup for setup in case.setups):
            audit = other.audit or case.audit
            cases[name] = replace(other, audit=audit, setups=tuple(known.values()))
            return
        number += 1
        name = f"{case.name}~{number}"
    cases[name] = case if number == 1 else replace(case, name=name)


def _program(solver: SolverBlock, folder: Path) -> Program:
    if ":" not in solver.name:
        return Program(solver.name, solver.params, None)
    module = module_of(solver.name)
    if module == "__main__":
        raise InputError("workers cannot import __main__: put the solver in a file of its own")
    return Program(solver.name, solver.params, snapshot(module, [folder, Path()]))


def _setup(
    config: Config,
    block: InstanceBlock,
    solver: SolverBlock,
    bandpass_number: int,
    program: Program,
    worker: Worker,
) -> Setup:
    facts = worker.load(program, bandpass_number)
    limits = [limit for limit in (block.time_limit, solver.time_limit) if limit is not None]
    # A built-in solver that limits its own tables must get the chance to stop by itself.
    own_memory = 0 if program.snapshot else facts.params.get("memory_limit") or 0
    memory_limit = solver.memory_limit or config.memory_limit
    settings: dict[str, Any] = {
        "name": solver.name,
        "params": facts.params,
        "code": facts.code,
        "bandpass_number": bandpass_number,
        "time_limit": float(min(limits, default=config.time_limit or facts.default_time_limit)),
        "memory_limit": float(memory_limit or max(DEFAULT_MEMORY_LIMIT, 2 * own_memory)),
        "threads": solver.threads or config.threads,
        "seed": config.seed if solver.seed is None else solver.seed,
    }
    text = json.dumps(settings, sort_keys=True, default=str)
    return Setup(
        key=short_hash(text.encode()),
        label=solver.shown,
        exact=facts.exact,
        guarantee=solver.guarantee or facts.guarantee,
        **json.loads(without_paths(text)),
    )
