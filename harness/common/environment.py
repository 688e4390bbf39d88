"""What a worker process has in its environment, and where temporary files go."""

import os
import tempfile

WORKER_MARK = "BANDPASS_WORKER"  # it names a folder that is removed when the worker ends
_USERS_HASH_SEED = "BANDPASS_USERS_HASH_SEED"
_THREAD_VARIABLES = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "NUMBA_NUM_THREADS",
)


def worker_environment(threads: int, scratch: str) -> dict[str, str]:
    """The user's environment, with a fixed order of sets and so many threads for libraries."""
    return {
        **os.environ,
        **dict.fromkeys(_THREAD_VARIABLES, str(threads)),
        "PYTHONHASHSEED": "0",
        _USERS_HASH_SEED: os.environ.get("PYTHONHASHSEED", ""),
        WORKER_MARK: scratch,
    }


def users_environment() -> dict[str, str]:
    """The environment for a program. Of a worker's own variables, only the threads stay."""
    environment = dict(os.environ)
    if environment.pop(WORKER_MARK, None):
        environment.pop("PYTHONHASHSEED", None)
        if hash_seed := environment.pop(_USERS_HASH_SEED, ""):
            environment["PYTHONHASHSEED"] = hash_seed
    return environment


def temporary_folder() -> "tempfile.TemporaryDirectory[str]":
    """A new folder whose path has no space, since PuLP splits its command lines at spaces."""
    usual = tempfile.gettempdir()
    places = os.environ.get(WORKER_MARK, ""), usual, "/tmp", "/var/tmp", os.curdir
    fit = (place for place in places if place.split() == [place] and os.access(place, os.W_OK))
    return tempfile.TemporaryDirectory("", "bandpass-", next(fit, usual), True)
