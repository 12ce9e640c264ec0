"""Runs parts on the workers of a Dask cluster that the user has started."""

import concurrent.futures
import contextlib
import itertools
import math
import time
import uuid
from collections.abc import Iterator, Sequence
from typing import Any

from sharp2sat._display import printable, quoted
from sharp2sat._errors import InputError, LimitError
from sharp2sat._limits import Limits
from sharp2sat._parts.running import count_part
from sharp2sat._parts.tasks import Part, Task, Work
from sharp2sat._reach import within_memory

_CONNECTING_SECONDS = 10
_SHARE_OF_WORKER_MEMORY = 0.6  # Dask pauses a worker at 80%.
_QUEUED = 2000


def _version() -> str:
    import sharp2sat

    return sharp2sat.__version__


class _Job:
    """A callable object, so that Dask sends the task's lists without looking into them."""

    def __init__(self, task: Task, part: Part, memory: int, timeout: float) -> None:
        self.task, self.cube, self.prime = (
            task._replace(cubes=[]),
            task.cubes[part.cube],
            part.prime,
        )
        self.memory, self.timeout, self.version = memory, timeout, _version()

    def __call__(self) -> int:
        _require_version("a worker", _version(), self.version)
        limits = Limits(1, self.memory, self.timeout).shared()
        limits.in_parts = True
        with within_memory(limits):
            return count_part(self.task, self.cube, self.prime, limits)


def _require_version(worker: str, theirs: object, ours: str) -> None:
    if theirs != ours:
        found = f"version {printable(theirs)}" if isinstance(theirs, str) else "no usable version"
        raise InputError(
            f"{worker} has {found} of sharp2sat, and this is {ours}; install the same on all"
        )


class Cluster:
    def __init__(self, client: Any, limits: Limits) -> None:
        self.client = client
        for address, version in client.run(_version, on_error="return").items():
            _require_version(f"the worker {printable(address)}", version, _version())
        workers = client.scheduler_info(n_workers=-1)["workers"].values()
        self.slots = max(1, sum(worker["nthreads"] for worker in workers))
        shares = [w["memory_limit"] / w["nthreads"] for w in workers if w["memory_limit"]]
        self.memory = int(
            min(limits.memory, _SHARE_OF_WORKER_MEMORY * min(shares, default=math.inf))
        )

    def results(
        self, work: Work, parts: Sequence[Part], limits: Limits
    ) -> Iterator[tuple[Part, int]]:
        """Results are fetched at once, so a lost worker costs only its running parts."""
        waiting = iter(parts)
        running: dict[Any, Part] = {}
        try:
            while True:
                for part in itertools.islice(waiting, max(_QUEUED, 4 * self.slots) - len(running)):
                    limits.poll()
                    job = _Job(work.tasks[part.task], part, self.memory, limits.seconds_left() + 1)
                    running[self.client.submit(job, key=f"sharp2sat-{uuid.uuid4().hex}")] = part
                if not running:
                    return
                limits.poll()
                if self.client.status != "running":
                    raise LimitError("the connection to the scheduler was lost")
                time.sleep(0.02)
                for future in [future for future in running if future.done()]:
                    if future.status == "lost":  # With its worker. Dask computes it again.
                        continue
                    try:
                        value = future.result(timeout=0.5)
                    except TimeoutError:
                        continue
                    yield running.pop(future), value
        finally:
            if running and self.client.status == "running":
                self.client.cancel(list(running))


@contextlib.contextmanager
def connected(scheduler: Any, limits: Limits) -> Iterator[Cluster]:
    """`scheduler` is an address or a Client. This never starts a cluster, and never listens."""
    try:
        import distributed
    except ImportError:
        raise InputError("a cluster needs Dask: pip install 'sharp2sat[cluster]'") from None
    with contextlib.ExitStack() as stack:
        if isinstance(scheduler, str) and scheduler.strip():
            patience = min(_CONNECTING_SECONDS, limits.seconds_left())
            try:
                scheduler = stack.enter_context(
                    distributed.Client(scheduler, timeout=patience, set_as_default=False)
                )
            except (OSError, ValueError) as error:
                raise InputError(
                    f"cannot reach the scheduler {quoted(scheduler)}: {error}"
                ) from None
        elif not isinstance(scheduler, distributed.Client):
            raise InputError(
                "scheduler must be an address such as tcp://host:8786, or a Dask Client"
            )
        try:
            yield Cluster(scheduler, limits)
        except (OSError, distributed.KilledWorker, concurrent.futures.CancelledError) as error:
            raise LimitError(f"the cluster failed: {printable(str(error))}") from None
