"""How the hot loops are compiled.

Python calls only ``kernel`` functions. Their signature is given, so they are compiled or loaded
from Numba's cache on import, and never while a solver's clock runs.

Numba checks only the kernel's own file for changes: after editing a ``helper`` that another file
uses, delete the ``__pycache__`` folders.
"""

from collections.abc import Callable
from typing import Any, TypeVar

import numba
from numba.extending import intrinsic

F = TypeVar("F", bound=Callable[..., Any])


def kernel(*signatures: Any) -> Callable[[F], F]:
    """Compile a function that Python calls. It releases the GIL."""

    def decorate(function: F) -> F:
        options = {"nogil": True, "error_model": "numpy"}
        try:
            compiled = numba.njit(list(signatures), cache=True, **options)(function)
        except RuntimeError as error:
            if "cannot cache" not in str(error):
                raise
            compiled = numba.njit(list(signatures), **options)(function)  # nowhere to write
        return compiled

    return decorate


def helper(function: F) -> F:
    """Compile a function that only kernels call. It is cached as a part of them."""
    return numba.njit(error_model="numpy", no_cpython_wrapper=True, no_cfunc_wrapper=True)(function)


def inlined(function: F) -> F:
    """A ``helper`` for an innermost loop. Inlining spares the reference counts of its arrays."""
    return numba.njit(
        error_model="numpy", no_cpython_wrapper=True, no_cfunc_wrapper=True, forceinline=True
    )(function)


@intrinsic
def popcount(context: Any, word: Any) -> Any:
    """The number of set bits of a 64-bit word, as a signed integer."""
    return numba.int64(word), lambda _, builder, __, args: builder.ctpop(args[0])


@intrinsic
def lowest_bit(context: Any, word: Any) -> Any:
    """The index of the lowest set bit of a 64-bit word."""

    def generate(target: Any, builder: Any, _: Any, args: Any) -> Any:
        return builder.cttz(args[0], target.get_constant(numba.boolean, False))

    return numba.int64(word), generate
