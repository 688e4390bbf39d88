"""Catch what a worker process prints, and keep a bounded part of it for each run."""

import os
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

KEPT_BYTES = 32 * 1024  # of the start of a run's output, and as many of its end
_LARGEST_FILE = 1 << 22


class OutputFile:
    """A nameless file that the worker appends to, and that survives a crash of the worker.

    The start of each run's output is also passed on to this process's standard error.
    """

    def __init__(self) -> None:
        created, path = tempfile.mkstemp(prefix="bandpass-")
        os.close(created)
        on_windows = getattr(os, "O_TEMPORARY", 0) | getattr(os, "O_BINARY", 0)
        self.writer = os.open(path, os.O_WRONLY | os.O_APPEND | on_windows)
        self._reader = os.open(path, os.O_RDONLY | on_windows)
        with suppress(OSError):  # Windows removes it when it is closed
            Path(path).unlink()
        self._position = 0
        self._start, self._end, self._total = b"", b"", 0

    def collect(self) -> None:
        """Read what is new. Call it often, so that endless printing cannot fill the disk."""
        size = os.fstat(self._reader).st_size
        if size < self._position:  # a program opened /dev/stderr anew, which empties the file
            self._position = 0
        if size == self._position:
            return
        first = self._read(
            self._position, min(size, self._position + KEPT_BYTES - len(self._start))
        )
        last = self._read(max(self._position + len(first), size - KEPT_BYTES), size)
        self._start += first
        self._end = (self._end + last)[-KEPT_BYTES:]
        self._total += size - self._position
        self._position = size
        if size > _LARGEST_FILE:
            os.ftruncate(self.writer, 0)
            self._position = 0
        with suppress(OSError, ValueError, AttributeError):  # there may be no standard error
            sys.stderr.write(first.decode(errors="replace"))

    def take(self) -> str:
        """What was printed since the last call."""
        self.collect()
        left_out = self._total - len(self._start) - len(self._end)
        gap = f"\n[about {left_out:,} bytes are left out here]\n" if left_out else ""
        kept = self._start + gap.encode() + self._end
        self._start, self._end, self._total = b"", b"", 0
        return kept.decode(errors="replace")

    def close(self) -> None:
        os.close(self.writer)
        os.close(self._reader)

    def _read(self, start: int, stop: int) -> bytes:
        os.lseek(self._reader, start, os.SEEK_SET)
        return os.read(self._reader, stop - start)
