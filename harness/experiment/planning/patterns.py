"""The files that a config's paths and patterns stand for."""

import glob
import re
from pathlib import Path

from harness.errors import InputError


def matching_files(key: str, patterns: list[str], folder: Path) -> list[Path]:
    """The files of the config's ``key``, from its folder. Each pattern must match one."""
    paths: list[Path] = []
    for pattern in patterns:
        full = str(Path(pattern).expanduser()) if pattern.startswith("~/") else pattern
        if (folder / full).is_file():  # its name may hold brackets
            names = [full]
        else:  # unlike Path.glob, this takes an absolute pattern and skips hidden files
            names = glob.glob(full, root_dir=folder, recursive=True)  # noqa: PTH207
        files = [folder / name for name in sorted(names, key=_natural) if "__pycache__" not in name]
        # Excel keeps a ~$ file beside each workbook that is open.
        files = [file for file in files if file.is_file() and not file.name.startswith("~$")]
        if not files and (folder / full).is_dir():
            raise InputError(f"{key} = {pattern!r} is a folder: write '{pattern.rstrip('/')}/*'")
        if not files:
            raise InputError(f"{key} = {pattern!r} matches no file (from {folder.resolve()})")
        paths += files
    return list(dict.fromkeys(paths))


def _natural(name: str) -> tuple[str, str]:
    """Sort m2 before m10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name), name
