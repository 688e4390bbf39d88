"""Make the runs see a user's modules as this process does: a notebook may have changed them.

A worker imports the modules that this process has in memory, and their settings are compared.

- A value that differs is given to the runs, and becomes a part of their key.
- A value that differs at each import, such as the time, is given to them but is not in the key.
- If the file was edited after the import, the runs use the file. Then only what has changed in
  memory since the first comparison counts as set. Without one, a difference is refused.
"""

import re
import sys
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path
from types import ModuleType
from typing import Any

from harness.common.log import warn
from harness.errors import InputError
from harness.experiment.execution import jobs
from harness.experiment.execution.jobs import SolverProgram
from harness.experiment.execution.loaded_files import is_users
from harness.experiment.execution.worker import Worker
from harness.experiment.plan import short_hash
from harness.solvers.user.settings import Digests, Settings, digests_of, has_other_code, settings_of
from harness.solvers.user.snapshot import is_installed, is_outdated

Setting = tuple[str, str]  # a module, and a name in it

# For each module: its spec, which a reload renews, and what its file gave when first compared.
_FIRST_COMPARED: dict[str, tuple[Any, Digests]] = {}


def with_session_settings(program: SolverProgram, solver: Any) -> SolverProgram:
    """The program with the settings that differ from its files. ``solver`` is the config's name."""
    modules = _modules_in_reach(program, solver)
    if not any(map(settings_of, modules.values())):
        return program
    in_files = _in_files(program, modules)
    in_memory = {name: digests_of(modules[name]) for name in in_files}
    differs = any(_other(in_memory[name], in_files[name]) for name in in_files)
    again = _in_files(program, modules) if differs else in_files
    chosen: dict[Setting, bytes | None] = {}
    values: dict[Setting, Any] = {}
    for name, in_file in sorted(in_files.items()):
        settings, volatile = settings_of(modules[name]), _other(again.get(name, {}), in_file)
        for key in sorted(_set_in_memory(modules[name], in_memory[name], in_file, volatile)):
            chosen[name, key], values[name, key] = in_memory[name][key], settings[key]
        for key in volatile & settings.keys():
            with suppress(InputError):
                _pickled({(name, key): settings[key]})
                values[name, key] = settings[key]
    if unhashed := [setting for setting, digest in chosen.items() if digest is None]:
        raise _cannot_send(unhashed)
    if chosen:
        warn(f"{program.name} runs with {_listed([*chosen])} as in memory, and not as in the file")
    version = short_hash(repr(chosen).encode()) if chosen else ""
    return replace(program, settings=Settings(_pickled(values), version)) if values else program


def _other(digests: Digests, than: Digests) -> set[str]:
    return {key for key, digest in digests.items() if key not in than or than[key] != digest}


def _set_in_memory(
    module: ModuleType, in_memory: Digests, in_file: Digests, volatile: set[str]
) -> set[str]:
    """The settings that differ because they were set, and not because the file was edited."""
    name = module.__name__
    differing = _other(in_memory, in_file) - volatile
    spec, first = _FIRST_COMPARED.get(name, (None, None))
    is_older = has_other_code(module) or not in_file.keys() - volatile <= in_memory.keys()
    if first is None or spec is not module.__spec__:
        if is_older and differing:
            raise InputError(
                f"{_listed(sorted((name, key) for key in differing))} in memory differs from the "
                f"file, which was edited after the import: call importlib.reload({name})"
            )
        first = in_file
        if not is_older:
            _FIRST_COMPARED[name] = module.__spec__, first
    chosen = differing & _other(in_memory, first)
    if is_older or differing - chosen:
        warn(f"{name} was edited after its import: the runs use the file, unlike a call from here")
    return chosen


def _modules_in_reach(program: SolverProgram, solver: Any) -> dict[str, ModuleType]:
    """The user's modules in memory whose names stand in the solver, or in another such module.

    Of the installed ones, only the solver's own package counts. A function in memory takes its own
    module along by value.
    """
    from harness.solvers.user.portable import home_of

    home = home_of(solver) if program.function else solver.partition(":")[0]
    waiting = {}
    for name, module in list(sys.modules.items()):
        file = getattr(module, "__dict__", {}).get("__file__")
        if isinstance(file, str) and file.endswith(".py") and is_users(file):
            is_own_package = name.partition(".")[0] == home.partition(".")[0]
            by_value = name == home and program.function and not is_installed(file)
            if (is_own_package or not is_installed(file)) and not by_value:
                waiting[name] = module
    for taken in program.snapshots:
        for name, source in taken.sources.items():
            if name in waiting and Path(str(waiting[name].__file__)).resolve() != Path(source.path):
                del waiting[name]
    texts = [source.content for taken in program.snapshots for source in taken.sources.values()]
    texts += [
        f"{home} {program.params}".encode(),
        program.function.pickled if program.function else b"",
    ]
    found, words = {}, set[str]()
    while texts:
        words.update(re.findall(r"[^\W\d]\w*", texts.pop().decode(errors="replace")))
        for name in [name for name in waiting if words.issuperset(name.split("."))]:
            module = waiting.pop(name)
            if name != "__main__" and not (program.snapshot and is_outdated(name)):
                with suppress(OSError):
                    texts.append(Path(str(module.__file__)).read_bytes())
                    found[name] = module
    return found


def _in_files(program: SolverProgram, modules: dict[str, ModuleType]) -> dict[str, Digests]:
    files = {name: module.__file__ for name, module in modules.items()}
    with closing(Worker()) as worker:
        return worker.ask(jobs.settings_in_files, program, files)


def _pickled(values: dict[Setting, Any]) -> bytes:
    from harness.solvers.user.object_hash import ObjectHasher
    from harness.solvers.user.portable import pickled_for_worker

    try:
        return pickled_for_worker(values, ObjectHasher("__main__"))
    except Exception:  # an object's own code decides how it is pickled
        raise _cannot_send(list(values)) from None


def _cannot_send(settings: list[Setting]) -> InputError:
    return InputError(
        f"{_listed(settings)} in memory differs from the file, and cannot be sent to a worker: "
        "set it in the file, or reload the module"
    )


def _listed(settings: list[Setting]) -> str:
    return ", ".join(map(".".join, settings))
