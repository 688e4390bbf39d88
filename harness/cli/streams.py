"""Standard output and error on which no print ends a command."""

import io
import os
import sys
from typing import Any


class _Pipe(io.FileIO):
    """Drops what is written after its reader has gone, as ``head`` does.

    So the command still writes its files, and its exit status is still its verdict.
    """

    def write(self, data: Any) -> int:
        try:
            return super().write(data)
        except OSError as error:
            with io.FileIO(os.devnull, "w") as nowhere:
                os.dup2(nowhere.fileno(), self.fileno())
            if not isinstance(error, BrokenPipeError):
                raise  # once, and not again when Python flushes at its exit
            return len(data)


def make_forgiving() -> None:
    """Escape what the encoding lacks, and outlive a closed pipe. A captured stream is left."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None or stream is not getattr(sys, f"__{name}__"):
            continue
        if not stream.isatty():
            pipe = io.BufferedWriter(_Pipe(stream.fileno(), "w", closefd=False))
            stream = io.TextIOWrapper(pipe, stream.encoding)
            setattr(sys, name, stream)
        # Line by line, so that a full disk is reported by the command and not at its exit.
        stream.reconfigure(errors="backslashreplace", line_buffering=True)
