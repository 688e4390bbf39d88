"""How much memory a worker and its descendants hold together."""

from collections.abc import Sequence
from contextlib import suppress

import psutil


def resident(process: psutil.Process) -> int:
    try:
        return process.memory_info().rss
    except psutil.Error:
        return 0


def held_together(worker: psutil.Process, descendants: Sequence[psutil.Process]) -> int:
    """The resident bytes of these processes, counting each shared page once.

    A forked child shares its parent's pages, so adding up resident sizes would count those several
    times. Two other sums count no page twice, and the larger one is taken. The first is the
    worker's pages plus the private pages of the others. The second is the sum of the proportional
    shares, which also sees the pages that only the descendants share. This is slow, as it reads
    every page table.
    """
    private, proportional = resident(worker), 0
    for process in (worker, *descendants) if descendants else ():
        with suppress(psutil.NoSuchProcess):
            try:
                details = process.memory_full_info()
            except psutil.AccessDenied:  # on macOS, it takes root to look into another process
                private += 0 if process is worker else resident(process)
                continue
            private += 0 if process is worker else details.uss
            proportional += getattr(details, "pss", 0)  # only Linux has it
    return max(private, proportional)
