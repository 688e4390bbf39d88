"""Seed the global random generators for a user's code, and give the caller its own back."""

import random
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

import numpy as np


def global_generators() -> tuple[Any, ...]:
    """The hidden objects behind ``random.shuffle`` and ``numpy.random.shuffle``."""
    shuffles: tuple[Any, ...] = random.shuffle, np.random.shuffle
    return tuple(shuffle.__self__ for shuffle in shuffles)


def global_generator(index: int) -> Any:
    return global_generators()[index]


def index_of_generator(thing: Any) -> int | None:
    """Its place in ``global_generators``. A function must take these along by name, not by copy."""
    return next((i for i, known in enumerate(global_generators()) if thing is known), None)


def seed_generators(seed: int) -> None:
    random.seed(seed)
    np.random.seed(seed % 2**32)


@contextmanager
def generators_kept() -> Iterator[None]:
    """Put ``random`` and ``numpy.random`` back as they were."""
    python, numpy = random.getstate(), np.random.get_state(legacy=False)
    try:
        yield
    finally:
        random.setstate(python)
        np.random.set_state(numpy)


@contextmanager
def numba_seeded(seed: int) -> Iterator[None]:
    """Seed this thread's two generators inside Numba. Its public way would need a compilation."""
    library = import_module("numba._helperlib")
    generators = library.rnd_get_py_state_ptr(), library.rnd_get_np_state_ptr()
    states = [library.rnd_get_state(generator) for generator in generators]
    for generator in generators:
        library.rnd_seed(generator, seed % 2**32)
    try:
        yield
    finally:
        for generator, state in zip(generators, states, strict=True):
            library.rnd_set_state(generator, state)
