"""The files that a solver's arguments and parameters name, such as ``--conf=k.txt``."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from harness.common.files import expand_home
from harness.common.source_files import file_hash, file_state
from harness.experiment.execution.loaded_files import name_from
from harness.experiment.plan import WRITTEN, short_hash

State = tuple[int, ...] | None


def given_name(folder: Path, path: Path) -> str:
    """A name that is no absolute path, and that stays when the config's folder moves."""
    if path.is_absolute() and folder not in path.parents:
        return f".../{short_hash(os.fsencode(path.parent))[:4]}/{path.name}"
    return name_from(folder, path)


class NamedFiles:
    """The paths that may be files. Most words name none, but one may be made at any time."""

    def __init__(self, paths: Iterable[Path], folder: Path) -> None:
        self._paths = {given_name(folder, path): path for path in paths}

    def states(self) -> list[State]:
        return [file_state(path) for path in self._paths.values()]

    def hashes(self, before: Sequence[State]) -> dict[str, str]:
        """The hash of each file that is there, or ``WRITTEN`` if it is not as it was ``before``."""
        found = {}
        for (name, path), then, now in zip(self._paths.items(), before, self.states(), strict=True):
            if now != then:
                found[name] = WRITTEN
            elif now and (digest := file_hash(path)):
                found[name] = digest[:16]
        return found


def paths_in(value: Any, folders: Sequence[Path]) -> Iterator[Path]:
    """Each way to read the texts in ``value`` as paths, from any of these folders."""
    if isinstance(value, Mapping | list | tuple):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from paths_in(item, folders)
    elif isinstance(value, str) and "\0" not in value:
        after_flag = re.sub(r"^(--?[\w-]+[=:]|-\w|@)", "", value)
        for word in dict.fromkeys([value, after_flag, *re.split(r"[\s,;=<]+", after_flag)]):
            yield from (folder / expand_home(word) for folder in folders if word)
