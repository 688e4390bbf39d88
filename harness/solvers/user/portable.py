"""Send a function in memory to a worker: from a notebook, a closure or a lambda.

Only a worker ever loads what is packed here. A results folder holds its hash, and not its code.

That hash covers the globals, defaults and enclosed variables that the function uses. So editing a
cell, a helper or a constant repeats the function's runs, and restarting the kernel does not. The
user's other modules travel as their files are on disk. A function cannot be sent if it refers to
something that cannot be pickled, such as a lock or an open connection.
"""

import io
import pickle
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import cloudpickle

from harness.common.source_files import version
from harness.errors import InputError
from harness.solvers.fingerprint import builtin_version
from harness.solvers.registry import MODULES
from harness.solvers.user.function import UserFunction, name_of, unwrapped
from harness.solvers.user.object_hash import CachedFunction, ObjectHasher
from harness.solvers.user.snapshot import Snapshot, import_snapshot, is_library, snapshot


@dataclass(frozen=True)
class PortableFunction:
    """A pickled function, the hash of its content, and the user's modules that it refers to."""

    pickled: bytes
    content: str
    snapshots: tuple[Snapshot, ...]
    calls_harness: bool

    def version(self) -> str:
        ours = builtin_version(*MODULES) if self.calls_harness else ""
        return version({}, self.content, ours, *(s.version() for s in self.snapshots))

    def load(self) -> UserFunction:
        for taken in self.snapshots:
            import_snapshot(taken)
        function: UserFunction = pickle.loads(self.pickled)
        return function


def make_portable(function: UserFunction) -> PortableFunction:
    """Pack the function as it is now, with the globals, closures and defaults that it uses."""
    home = getattr(unwrapped(function), "__module__", None) or "__main__"
    own_module = "__main__" if is_library(home) else home
    hasher, file = ObjectHasher(own_module), io.BytesIO()
    try:
        with _pickling_by_value(own_module):
            _Pickler(file, hasher).dump(function)
        content = hasher.digest(function).hex()
    except Exception as error:
        raise InputError(
            f"{name_of(function)} cannot be sent to a worker, because of something that it refers "
            f"to ({type(error).__name__}: {error}). Make that inside the function"
        ) from None
    calls_harness = any(module.partition(".")[0] == "harness" for module in hasher.modules)
    return PortableFunction(file.getvalue(), content, _snapshots(hasher.modules), calls_harness)


def _snapshots(modules: set[str]) -> tuple[Snapshot, ...]:
    taken = []
    for module in sorted(modules - {"", "__main__"}):
        with suppress(InputError):  # it has no file; the worker will say so if it is needed
            if not is_library(module):
                taken.append(snapshot(module, [Path()]))
    return tuple(taken)


@contextmanager
def _pickling_by_value(name: str) -> Iterator[None]:
    """Treat this module like ``__main__``, so that what runs is what the user has in memory."""
    module = sys.modules.get(name)
    if module is None or name in cloudpickle.list_registry_pickle_by_value():
        yield
        return
    cloudpickle.register_pickle_by_value(module)
    try:
        yield
    finally:
        cloudpickle.unregister_pickle_by_value(module)


class _Pickler(cloudpickle.Pickler):
    """Pickles a function under ``functools.cache`` by value. cloudpickle would send its name."""

    def __init__(self, file: io.BytesIO, hasher: ObjectHasher) -> None:
        super().__init__(file)
        self._hasher = hasher

    def reducer_override(self, thing: Any) -> Any:
        if isinstance(thing, CachedFunction) and not self._hasher.is_importable(thing):
            return _cached, (thing.__wrapped__, thing.cache_parameters())
        return super().reducer_override(thing)


def _cached(function: UserFunction, settings: dict[str, Any]) -> UserFunction:
    return lru_cache(**settings)(function)
