"""What a format is given and what it provides."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

from harness.errors import InputError
from harness.problem.instance import Instance, check_shape
from harness.sources.decoding import decode
from harness.sources.formats.selection import Selection


@dataclass
class File:
    """The content of a file, and the user's options. ``named`` is true if they named the format."""

    data: bytes
    sheet: str | None = None
    named: bool = False
    extension: str = ""
    selection: Selection = field(default_factory=Selection)

    @cached_property
    def text(self) -> str:
        return decode(self.data)

    @cached_property
    def lines(self) -> list[str]:
        return self.text.splitlines()

    def content(self, *comment_marks: str) -> Iterator[tuple[int, str]]:
        """The number and stripped text of each line that is neither blank nor a comment."""
        for number, line in enumerate(self.lines, 1):
            if (text := line.strip()) and not text.startswith(comment_marks):
                yield number, text


@dataclass(frozen=True)
class Format:
    """How to detect, read and write one kind of file.

    ``read`` raises ``InputError`` with the line and the cause, and the caller adds the path.

    A file has this format if it starts with ``magic``. Otherwise it has it if it is text that
    ``recognise`` accepts, or, failing that, if it has one of the ``extensions``.

    If ``selects`` is true, the reader applies ``File.selection`` itself. Otherwise the caller picks
    the columns or the range from the matrix that the reader returns.
    """

    read: Callable[[File], Instance]
    write: Callable[[Instance], bytes] | None = None
    extensions: tuple[str, ...] = ()
    recognise: Callable[[File], object] = lambda file: False
    magic: bytes | None = None
    selects: bool = False


@dataclass(frozen=True)
class Remedy:
    """An option of ``read`` that would be right under ``condition``, such as "it is a graph"."""

    condition: str
    option: str
    value: str


class Refusal(InputError):
    """An error with remedies. ``read`` tries each, and suggests those that give a matrix."""

    def __init__(self, message: str, *remedies: Remedy) -> None:
        super().__init__(message)
        self.remedies = remedies


def error_at(line: int, cause: str, *remedies: Remedy) -> InputError:
    return Refusal(f"line {line}: {cause}", *remedies)


def damaged(kind: str, error: Exception) -> InputError:
    """The ``InputError`` to raise when a library cannot read a broken file."""
    return InputError(f"not {kind}, or a damaged one ({' '.join(str(error).split()):.120})")


def check_declared(line: int, rows: int, cols: int, where: str = "in the header") -> None:
    """Refuse a header past the limits, before anything is allocated for it."""
    try:
        check_shape(rows, cols)
    except InputError as error:
        raise error_at(line, f"{where}, {error}") from None


def whole_numbers(words: list[str]) -> list[int] | None:
    """The words as integers, if each is plain digits."""
    plain = all(re.fullmatch("[0-9]{1,30}", word) for word in words)
    return [int(word) for word in words] if plain else None


def numbered_vertices(line: int, words: list[str], count: int) -> list[int]:
    """Vertices numbered from 1, as rows."""
    numbers = whole_numbers(words)
    if numbers is None or not all(1 <= number <= count for number in numbers):
        raise error_at(line, f"vertices are numbered 1 to {count}, unlike {' '.join(words)[:40]!r}")
    return [number - 1 for number in numbers]


def noted(instance: Instance, *notes: str) -> Instance:
    """A copy of ``instance`` with more text added to its ``source``."""
    if not any(notes):
        return instance
    return replace(instance, source=", ".join(filter(None, (instance.source, *notes))))


def warned(instance: Instance, *sentences: str) -> Instance:
    """``instance`` with more warnings. An empty sentence is left out."""
    if not any(sentences):
        return instance
    return replace(instance, warnings=(*instance.warnings, *filter(None, sentences)))
