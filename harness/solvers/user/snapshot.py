"""Find the module of a user's solver, and import it from a snapshot of its files.

The snapshot is what gets hashed, what runs, and what travels to a cluster. So a file that is edited
during an experiment, or a stale ``.pyc``, cannot put new results under an old version.

It holds the module and those of the user's modules that its ``import`` statements reach, as they
were when the experiment started. What else a run loads, ``loaded_files`` finds out as it happens.
"""

import os
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import find_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import Any

from harness.common import source_files
from harness.errors import InputError

_PACKAGE_FOLDERS = "site-packages", "dist-packages"
_STANDARD_LIBRARY = sysconfig.get_path("stdlib") + os.sep


@dataclass(frozen=True)
class Snapshot:
    """``module`` and the user's other modules that it imports, as found under ``root``."""

    module: str
    root: str
    sources: dict[str, source_files.Source]
    installed: bool

    def version(self) -> str:
        return source_files.version(self.sources)


def snapshot(module: str, folders: Iterable[Path]) -> Snapshot:
    """Read ``module`` from the first of ``folders`` that has it, or from where it is installed."""
    top = module.partition(".")[0]
    folders = [folder.resolve() for folder in folders]
    for root in [*folders, *_import_roots(top)]:
        if source_files.locate(module, root):
            installed = _holds_libraries(root) or top == "harness"
            sources = source_files.gather([module], root, top if installed else None)
            return Snapshot(module, str(root), sources, installed)
    places = " or ".join(dict.fromkeys(map(str, folders)))
    raise InputError(f"no module {module!r} is installed or lies in {places}")


def is_library(module: str) -> bool:
    """Whether the module is Python's, the harness's or an installed one, and not the user's."""
    top = module.partition(".")[0]
    if top == "harness" or top in sys.stdlib_module_names:
        return True
    roots = [root for root in _import_roots(top) if source_files.locate(module, root)]
    return bool(roots) and _holds_libraries(roots[0])


def is_pythons(file: str) -> bool:
    return file.startswith(_STANDARD_LIBRARY) and not is_installed(file)


def is_installed(file: str) -> bool:
    return any(f"{os.sep}{folder}{os.sep}" in file for folder in _PACKAGE_FOLDERS)


def _holds_libraries(root: Path) -> bool:
    return root.name in _PACKAGE_FOLDERS or root == Path(_STANDARD_LIBRARY)


def _import_roots(top: str) -> list[Path]:
    if top in _FINDER.owned:
        return [Path(entry).resolve() for entry in sys.path]
    try:
        spec = find_spec(top)
    except (ImportError, ValueError):
        return []
    places = [] if spec is None else spec.submodule_search_locations or [spec.origin or ""]
    return [Path(place).resolve().parent for place in places if place]


def import_snapshot(taken: Snapshot) -> ModuleType:
    """Import the module, again if its files differ from those that were imported before."""
    if not taken.installed:
        _FINDER.serve(taken)
    with serving_snapshots():
        return import_module(taken.module)


@contextmanager
def serving_snapshots() -> Iterator[None]:
    """Let imports find the snapshot. At other times, a reload by the user must get the file."""
    _FINDER.callers += 1
    try:
        yield
    finally:
        _FINDER.callers -= 1


def is_outdated(module: str) -> bool:
    """Whether ``import_snapshot`` has imported this module, and would now import it again."""
    return module in _FINDER.owned and any(
        source_files.file_hash(Path(source.path)) != source_files.source_hash(source.content)
        for source in _FINDER.sources.values()
    )


class _Finder(MetaPathFinder, Loader):
    def __init__(self) -> None:
        self.sources: dict[str, source_files.Source] = {}
        self.owned: set[str] = set()
        self.root = Path()
        self.callers = 0

    def serve(self, taken: Snapshot) -> None:
        sources = {name: source for name, source in taken.sources.items() if source.is_python}
        changed = any(self.sources.get(name, source) != source for name, source in sources.items())
        if changed or self.root != Path(taken.root):
            while self.owned:
                sys.modules.pop(self.owned.pop(), None)
            self.sources.clear()
        top = taken.module.partition(".")[0]
        if top in sys.modules and top not in self.owned:
            file = getattr(sys.modules[top], "__file__", None)
            elsewhere = file and Path(file).resolve() != source_files.locate(top, Path(taken.root))
            if elsewhere or top in sys.builtin_module_names:
                raise InputError(f"another module is already called {top!r}: rename yours")
        self.root = Path(taken.root)
        self.sources |= sources
        if self not in sys.meta_path:
            sys.meta_path.insert(0, self)
        if taken.root not in sys.path:
            sys.path.append(taken.root)  # for compiled modules and imports by computed name

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        if not self.callers:
            return None
        source = self.sources.get(name)
        if source is None and not any(other.startswith(f"{name}.") for other in self.sources):
            return None
        self.owned.add(name)
        is_package = source is None or source.is_package  # a folder needs no __init__.py
        folder = [str(self.root.joinpath(*name.split(".")))] if is_package else None
        if source is None:
            spec = ModuleSpec(name, None)
            spec.submodule_search_locations = folder
            return spec
        return spec_from_file_location(
            name, source.path, loader=self, submodule_search_locations=folder
        )

    def exec_module(self, module: ModuleType) -> None:
        source = self.sources[module.__name__]
        exec(compile(source.content, source.path, "exec", dont_inherit=True), vars(module))


_FINDER = _Finder()
