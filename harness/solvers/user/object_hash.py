"""A hash of a function in memory and of all that it refers to, which is the same in any process.

A pickle will not do for that. It holds file names, line numbers, random identifiers and sets in
their order of the moment, and all those change when a notebook's kernel is restarted.
"""

import dis
import hashlib
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, reduce
from types import CodeType, FunctionType, ModuleType
from typing import Any

import cloudpickle
import numpy as np

from harness.solvers.user.seeding import index_of_generator

CachedFunction: Any = type(cache(len))

_DEFINED_IN_PYTHON = 1 << 9  # the flag of a class that is not built in
_ATOMS = (type(None), bool, int, float, complex, str, bytes)
_CODE_FIELDS = "code consts names varnames freevars argcount kwonlyargcount flags exceptiontable"
# What Python notes on a class by itself, and which says nothing of its behaviour.
_CLASS_NOTES = {"__dict__", "__weakref__", "__module__", "__doc__", "__slotnames__"}
_CLASS_NOTES |= {"__firstlineno__", "__annotations__", "_abc_impl"}


class ObjectHasher:
    """What ``__main__`` and ``own_module`` define is hashed by content, and the rest by name.

    ``modules`` collects the modules that were hashed by name only.
    """

    def __init__(self, own_module: str) -> None:
        self.own_modules = {"__main__", own_module}
        self.modules: set[str] = set()
        self._known: dict[int, tuple[Any, bytes]] = {}  # it keeps each object, and so its id, alive
        self._depth = 0

    def digest(self, thing: Any) -> bytes:
        if type(thing) in _ATOMS:
            text = hex(thing) if type(thing) is int else repr(thing)  # repr refuses a huge integer
            return hashlib.sha256(text.encode(errors="backslashreplace")).digest()
        if id(thing) not in self._known:
            self._known[id(thing)] = thing, b"cycle %d" % self._depth
            self._depth += 1
            parts = b"".join(map(self.digest, self._parts(thing)))
            self._depth -= 1
            kind = type(thing).__name__.encode()
            self._known[id(thing)] = thing, hashlib.sha256(kind + parts).digest()
        return self._known[id(thing)][1]

    def is_importable(self, thing: Any) -> bool:
        """Whether a worker finds this very function or class by importing its module."""
        module = getattr(thing, "__module__", None)
        if module in self.own_modules or module not in sys.modules:
            return False
        with suppress(AttributeError):
            return reduce(getattr, thing.__qualname__.split("."), sys.modules[module]) is thing
        return False

    def _parts(self, thing: Any) -> list[Any]:
        """What the object consists of."""
        if type(thing) in (list, tuple):
            return list(thing)
        if type(thing) is dict:
            return [part for item in thing.items() for part in item]
        if isinstance(thing, set | frozenset):
            return sorted(map(self.digest, thing))
        if type(thing) is np.ndarray and not thing.dtype.hasobject:
            return [str(thing.dtype), thing.shape, hashlib.sha256(thing.tobytes()).digest()]
        if (generator := index_of_generator(thing)) is not None:  # each run seeds it
            return [generator]
        if isinstance(thing, CodeType):
            return [getattr(thing, f"co_{field}") for field in _CODE_FIELDS.split()]
        if isinstance(thing, ModuleType):
            self.modules.add(thing.__name__)
            return [thing.__name__]
        if callable(thing) and self.is_importable(thing):
            self.modules.add(thing.__module__)
            return [thing.__module__, thing.__qualname__]
        if isinstance(thing, FunctionType):
            return self._function_parts(thing)
        if isinstance(thing, type) and not thing.__flags__ & _DEFINED_IN_PYTHON:
            return [thing.__name__]
        if isinstance(thing, type):
            members = {key: x for key, x in vars(thing).items() if key not in _CLASS_NOTES}
            return [thing.__name__, thing.__bases__, members]
        if isinstance(thing, CachedFunction):
            return [thing.__wrapped__]
        if callable(thing) and hasattr(thing, "py_func"):  # compiled by Numba
            return [thing.py_func, getattr(thing, "targetoptions", None)]
        return _as_pickled(thing)

    def _function_parts(self, function: FunctionType) -> list[Any]:
        referred = {}
        for instruction in _instructions(function.__code__):
            name = instruction.argval
            if instruction.opname == "IMPORT_NAME":
                self.modules.add(name)
            elif (
                instruction.opname in ("LOAD_GLOBAL", "LOAD_NAME") and name in function.__globals__
            ):
                referred[name] = function.__globals__[name]
        enclosed = []
        for cell in function.__closure__ or ():
            with suppress(ValueError):  # the variable is not set yet
                enclosed.append(cell.cell_contents)
        defaults = function.__defaults__, function.__kwdefaults__
        return [function.__code__, defaults, enclosed, referred, vars(function)]


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    """The instructions of the code, and of the functions and comprehensions inside it."""
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)


def _as_pickled(thing: Any) -> list[Any]:
    """The constructor, arguments, state and items from which a worker would build it again."""
    reducer = cloudpickle.Pickler.dispatch_table.get(type(thing))
    recipe = reducer(thing) if reducer else thing.__reduce_ex__(4)
    if isinstance(recipe, str):
        return [recipe]
    return [list(part) if isinstance(part, Iterator) else part for part in recipe]
