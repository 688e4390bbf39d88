"""The values in a user's modules, so that a worker can be given those of this process.

After ``helper.REVERSE = True``, a call in this process sees the new value, whereas a worker imports
the file. A *setting* is a variable of a module, or of a class that the module defines.
"""

import pickle
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import reduce
from importlib import import_module
from inspect import unwrap
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

from harness.solvers.user.function import users_code

Digests = dict[str, bytes | None]  # ``None`` stands for what cannot be hashed, such as a lock


@dataclass(frozen=True)
class Settings:
    """A pickle of {(module, setting): value}, and a hash of the part that identifies the runs."""

    pickled: bytes
    version: str

    def apply(self) -> None:
        with users_code():
            for (module, setting), value in pickle.loads(self.pickled).items():
                *owners, name = setting.split(".")
                setattr(reduce(getattr, owners, import_module(module)), name, value)


def settings_of(module: ModuleType) -> dict[str, Any]:
    found = {}
    for name, value in list(vars(module).items()):
        is_submodule = value is sys.modules.get(f"{module.__name__}.{name}", module)
        if name.startswith("__") or is_submodule:
            continue
        found[name] = value
        if isinstance(value, type) and value.__module__ == module.__name__:
            found |= {f"{name}.{key}": x for key, x in vars(value).items() if key[-1:] != "_"}
    return found


def digests_of(module: ModuleType) -> Digests:
    from harness.solvers.user.object_hash import ObjectHasher

    digests: Digests = {}
    for name, value in settings_of(module).items():
        digests[name] = None
        with suppress(Exception):  # an object's own code decides how it is pickled
            digests[name] = ObjectHasher("__main__").digest(value)
    return digests


def freshly_imported(files: Mapping[str, str]) -> dict[str, Digests]:
    """Import these modules, and hash the settings of each that comes from the given file."""
    found = {}
    for name, file in files.items():
        with suppress(Exception, SystemExit), users_code():  # a run that needs it will say so
            if Path(str(import_module(name).__file__)).samefile(file):
                found[name] = digests_of(sys.modules[name])
    return found


def has_other_code(module: ModuleType) -> bool:
    """Whether the module's file has other functions by now than those that were imported."""
    file = str(module.__file__)
    try:
        in_file = set(_nested([compile(Path(file).read_bytes(), file, "exec", dont_inherit=True)]))
    except (OSError, SyntaxError, ValueError):
        return True
    functions = (unwrap(value) for value in settings_of(module).values() if _is_function(value))
    codes = (getattr(function, "__code__", None) for function in functions)
    return any(code and code.co_filename == file and code not in in_file for code in codes)


def _is_function(value: Any) -> bool:
    return callable(value) and not isinstance(value, type)


def _nested(constants: Iterable[Any]) -> Iterator[CodeType]:
    for constant in constants:
        if isinstance(constant, CodeType):
            yield constant
            yield from _nested(constant.co_consts)
