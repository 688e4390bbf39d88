"""How the hot loops are compiled.

Python calls only ``kernel`` functions. Importing one costs nothing, so that a command can read an
approximation's record without Numba. Their signatures are given, and ``compile_kernels`` compiles
them or loads them from Numba's cache before a solver's clock starts.

Numba itself notices changes only in a kernel's own file, although the helpers and the constants of
other files are compiled into it. So each kernel is cached under the hash of all the source that
its module reaches.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cache, cached_property, partial, update_wrapper
from pathlib import Path
from typing import Any, TypeVar

from harness.common.source_files import gather, version

F = TypeVar("F", bound=Callable[..., Any])

_waiting: list[Any] = []  # the kernels that were imported since the last ``compile_kernels``


class _Deferred:
    """Stands for ``decorate(numba, function)``, which is made when it is first used."""

    def __init__(self, decorate: Callable[[Any, Any], Any], function: Callable[..., Any]) -> None:
        update_wrapper(self, function)
        self.py_func, self._decorate = function, decorate

    @cached_property
    def compiled(self) -> Any:
        import numba.extending

        return self._decorate(numba, self.py_func)

    def __call__(self, *args: Any, **keywords: Any) -> Any:
        return self.compiled(*args, **keywords)

    def __getattr__(self, name: str) -> Any:
        return getattr(self.compiled, name)

    @property
    def _numba_type_(self) -> Any:
        """Numba asks for this when compiled code calls the function."""
        from numba.core.registry import cpu_target

        compiled = self.compiled
        cpu_target.typing_context.refresh()
        return cpu_target.typing_context.resolve_value_type(compiled)


def compile_kernels() -> None:
    """Compile every kernel that has been imported, or load it from the cache."""
    for waiting in _waiting.copy():
        _ = waiting.compiled
    _waiting.clear()


def kernel(*signatures: Any) -> Callable[[F], F]:
    """Mark a function that Python calls for compilation. It releases the GIL.

    A signature is one of Numba's, or a tuple with an example of each argument.
    """

    def decorate(function: F) -> Any:
        stamp = _source_hash(function.__module__, Path(function.__code__.co_filename))
        _waiting.append(deferred := _Deferred(partial(_compile, signatures, stamp), function))
        return deferred

    return decorate


def _compile(signatures: tuple[Any, ...], stamp: str, numba: Any, function: Any) -> Any:
    def type_of(argument: Any) -> Any:
        return argument if isinstance(argument, numba.types.Type) else numba.typeof(argument)

    typed = [tuple(map(type_of, s)) if isinstance(s, tuple) else s for s in signatures]
    options = {"nogil": True, "error_model": "numpy"}
    name, file = function.__name__, Path(function.__code__.co_filename)
    function.__qualname__ = f"{name}.{stamp}"  # Numba names the cache's files after this
    try:
        compiled = numba.njit(typed, cache=True, **options)(function)
    except RuntimeError as error:
        if "cannot cache" not in str(error):
            raise
        return numba.njit(typed, **options)(function)  # nowhere to write
    if hasattr(compiled, "stats") and compiled.stats.cache_misses:  # or the JIT is disabled
        _remove_other_versions(Path(compiled.stats.cache_path), f"{file.stem}.{name}", stamp)
    return compiled


@cache
def _source_hash(module: str, file: Path) -> str:
    root = file.absolute().parents[module.count(".")]
    return version(gather([module], root, only=module.partition(".")[0]))


def _remove_other_versions(folder: Path, kernel_name: str, stamp: str) -> None:
    for file in folder.glob(f"{kernel_name}[.-]*.nb[ic]"):
        if stamp not in file.name:
            with suppress(OSError):
                file.unlink()


def helper(function: F) -> F:
    """Mark a function that only kernels call. It is compiled and cached as a part of them."""
    return _for_kernels(function)


def inlined(function: F) -> F:
    """Mark a ``helper`` of an innermost loop. Inlining spares its arrays' reference counts."""
    return _for_kernels(function, forceinline=True)


def _for_kernels(function: Callable[..., Any], **options: Any) -> Any:
    options |= {"error_model": "numpy", "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return _Deferred(lambda numba, plain: numba.njit(**options)(plain), function)


def _intrinsic(function: Callable[..., Any]) -> Any:
    return _Deferred(lambda numba, plain: numba.extending.intrinsic(plain), function)


@_intrinsic
def popcount(context: Any, word: Any) -> Any:
    """The number of set bits of a 64-bit word, as a signed integer."""
    from numba import int64

    return int64(word), lambda _, builder, __, args: builder.ctpop(args[0])


@_intrinsic
def lowest_bit(context: Any, word: Any) -> Any:
    """The index of the lowest set bit of a 64-bit word."""
    from numba import boolean, int64

    def generate(target: Any, builder: Any, _: Any, args: Any) -> Any:
        return builder.cttz(args[0], target.get_constant(boolean, False))

    return int64(word), generate
