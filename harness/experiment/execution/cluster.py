"""Run jobs on a Dask cluster. Each Dask task drives an isolated worker, as a local job does.

A job carries its matrix and the user's code, so the machines need no shared file system. Dask's own
memory limit does not see a run, since that takes place in a separate process. If a machine has
other code for a solver than the plan was made with, its runs end in ``error`` and say so.
"""

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import islice
from queue import Empty, SimpleQueue
from typing import Any, Protocol

from harness.common.log import warn
from harness.errors import InputError
from harness.experiment.execution.jobs import Job
from harness.experiment.execution.local import Finish
from harness.experiment.execution.worker import Worker
from harness.experiment.provenance import Environment, cores, this_environment, without_paths
from harness.problem.solution import Solution

CONNECT_SECONDS = 10
IDLE_SECONDS = 2.0
_JOBS_PER_THREAD = 2


class Cluster(Protocol):
    """A Dask cluster object, such as dask-jobqueue's ``SLURMCluster``."""

    @property
    def scheduler_address(self) -> str: ...


def run_on_cluster(todo: Sequence[Job], address: str | Cluster, finish: Finish) -> None:
    """Call ``finish`` for each job as it ends. Dask moves the jobs of a lost worker to another.

    Given a cluster in place of its address, this also replaces the workers that it loses.
    """
    cluster = address
    address = cluster if isinstance(cluster, str) else cluster.scheduler_address
    waiting = iter(todo)
    sent: dict[Any, Job] = {}
    ended: SimpleQueue[Any] = SimpleQueue()
    with _connect(address) as client:
        threads, counted = -1, 0.0
        for _ in todo:
            future = None
            while future is None:
                if time.monotonic() - counted > 1:  # workers come and go
                    _renew_workers(cluster)
                    threads, counted = _count_threads(client, address, threads), time.monotonic()
                for job in islice(waiting, max(0, _JOBS_PER_THREAD * threads - len(sent))):
                    task = client.submit(perform, job, pure=False)
                    sent[task] = job
                    task.add_done_callback(ended.put)
                with suppress(Empty):
                    future = ended.get(timeout=0.2)
            job = sent.pop(future)
            if future.status == "cancelled":
                raise _lost(address)
            try:
                solution, environment = future.result()
            except Exception as error:
                message = without_paths(f"the Dask task failed: {type(error).__name__}: {error}")
                solution = Solution(job.setup.name, "error", message=message)
                environment = this_environment()
            finish(job, solution, environment)


def _renew_workers(cluster: Any) -> None:
    """Replace each worker that the cluster has lost, for example at the end of its walltime.

    Dask keeps a lost worker in its plan, so not even ``adapt`` replaces it. Scaling does. A batch
    job that ends before its worker has ever connected is not replaced.
    """
    if hasattr(cluster, "worker_spec") and cluster.plan - cluster.requested:
        cluster.scale(len(cluster.plan))


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a scheduler needs Dask: pip install 'bandpass-harness[dask]'") from None
    if not address.strip():  # Dask would start a cluster of its own
        raise InputError("the scheduler's address is empty")
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None


def _count_threads(client: Any, address: str, before: int) -> int:
    if client.status != "running":
        raise _lost(address)
    try:
        threads = sum(client.nthreads().values())
    except OSError:
        raise _lost(address) from None
    if threads == 0 != before:
        warn("the scheduler has no workers: waiting for one")
    return threads


def _lost(address: str) -> InputError:
    return InputError(f"the scheduler at {address} is gone. Finished runs are kept; run again")


def perform(job: Job) -> tuple[Solution, Environment]:
    """The Dask task for one job. It ends the run if the client disappears for any reason."""
    from distributed import Reschedule, get_worker

    host = get_worker()
    task = host.state.tasks[host.get_current_task()]
    capacity = min(host.state.nthreads, cores())
    threads = min(job.setup.threads, capacity)

    def cancelled() -> bool:
        return task.state == "cancelled" or host.status.name in ("closing", "closed")

    with _POOL.lend(threads, capacity, cancelled) as worker:
        solution = worker.run(replace(job, setup=replace(job.setup, threads=threads)))
    if solution.status == "error" and cancelled():  # no fault of the solver
        raise Reschedule
    return solution, this_environment()


class _Pool:
    """The workers of one Dask process. They share its threads, and end when they are idle."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._busy_threads = 0
        self._idle: dict[Worker, threading.Timer] = {}

    @contextmanager
    def lend(self, threads: int, capacity: int, cancelled: Callable[[], bool]) -> Iterator[Worker]:
        with self._changed:
            self._changed.wait_for(lambda: self._busy_threads + threads <= capacity)
            self._busy_threads += threads
            worker = next(reversed(self._idle), None) or Worker()
            if timer := self._idle.pop(worker, None):
                timer.cancel()
        worker.cancelled = cancelled
        try:
            yield worker
        finally:
            with self._changed:
                self._busy_threads -= threads
                timer = self._idle[worker] = threading.Timer(IDLE_SECONDS, self._retire, [worker])
                timer.daemon = True
                timer.start()
                self._changed.notify_all()

    def _retire(self, worker: Worker) -> None:
        with self._changed:
            if self._idle.pop(worker, None):
                worker.close()


_POOL = _Pool()
