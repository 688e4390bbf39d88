"""The matrices of one ``[[instances]]`` block: a generator's grid, or the files that match."""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any

from harness import sources
from harness.common.log import warn
from harness.experiment.planning.config import InstanceBlock
from harness.experiment.planning.patterns import matching_files
from harness.problem.instance import Instance
from harness.sources.formats.opening import without_gzip_suffix

_MAX_POINTS_LOOKED_AT = 100_000


def size(block: InstanceBlock, folder: Path) -> tuple[int, int]:
    """How many matrices the block gives and how many cells it generates. None is made."""
    if block.files:
        return len(matching_files("files", block.files, folder)), 0
    if (points := math.prod(map(len, block.grid.values()))) > _MAX_POINTS_LOOKED_AT:
        return points * (block.count or 1), 0
    sizes = [(count, p.get("rows", 1) * p.get("cols", 1)) for p, count in _grid(block)]
    return sum(count for count, _ in sizes), sum(count * cells for count, cells in sizes)


def matrices(
    block: InstanceBlock, seed: int, folder: Path
) -> Iterator[tuple[str, Instance, dict[str, Any]]]:
    """Each matrix with its name and its generator's parameters."""
    if block.generator:
        seed = seed if block.seed is None else block.seed
        for params, count in _grid(block):
            for index in range(count):
                instance = sources.generate(block.generator, seed=seed, index=index, **params)
                yield instance.name, instance, params
        return
    paths = matching_files("files", block.files or [], folder)
    stems = Counter(without_gzip_suffix(path).stem for path in paths)
    names = Counter(path.name for path in paths)
    for path in paths:
        instance = sources.read(
            path,
            block.format,
            transpose=block.transpose,
            invert=block.invert,
            sheet=block.sheet,
            columns=block.columns,
            range=block.range,
        )
        for warning in instance.warnings:
            warn(f"{path}: {warning}")
        name = instance.name if stems[instance.name] == 1 else path.name
        yield name if names[path.name] == 1 else f"{path.parent.name}/{name}", instance, {}


def _grid(block: InstanceBlock) -> Iterator[tuple[dict[str, Any], int]]:
    """The parameters at each point of the grid, and how many matrices are made there."""
    for values in product(*block.grid.values()):
        given = dict(zip(block.grid, values, strict=True))
        params = sources.check_params(str(block.generator), given)
        family = sources.family_size(str(block.generator), given)
        yield params, (block.count or 1) if family is None else min(family, block.count or family)
