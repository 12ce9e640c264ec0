"""Runs parts on the workers of a Dask cluster that the user has started."""

import contextlib
import functools
import itertools
import logging
import math
import pickle
import time
import uuid
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from typing import Any

from distributed import Client, KilledWorker

from sharp2sat._base.display import printable, quoted
from sharp2sat._base.errors import InputError, LimitError, warn
from sharp2sat._base.limits import Limits, within_memory
from sharp2sat._engines.tasks import Part, Task, Work
from sharp2sat._runs.running import count_part

_CONNECTING_SECONDS, _ASKING_SECONDS, _LEAVING_SECONDS = 10, 5, 0.3
_SHARE_OF_WORKER_MEMORY = 0.6  # Dask pauses a worker at 80%.
_QUEUED = 2000
_LOST = "the connection to the scheduler was lost"


def _run_part(task: Task, prime: int, memory: int, timeout: float) -> int:
    limits = Limits(1, memory, timeout).shared()
    limits.in_parts = True
    with within_memory(limits):
        return count_part(task, 0, prime, limits)


def _errand() -> Callable[..., tuple[str | None, int | None]]:
    """What a worker runs. It tells its version, and does the pickled job if that is the one wanted.

    A local function travels by value, so it works where sharp2sat is missing, as on the scheduler.
    """

    def sharp2sat_part(wanted: str = "", job: bytes = b"") -> tuple[str | None, int | None]:
        import pickle

        try:
            from sharp2sat import __version__
        except ImportError:
            return None, None
        return __version__, pickle.loads(job)() if __version__ == wanted else None

    return sharp2sat_part


def _our_version() -> str:
    import sharp2sat

    return sharp2sat.__version__


def _require_version(worker: str, theirs: str | None) -> None:
    if theirs != (ours := _our_version()):
        found = f"version {printable(theirs)}" if theirs else "no usable version"
        raise InputError(
            f"{worker} has {found} of sharp2sat, and this is {ours}",
            advice="install the same on all",
        )


def _briefly(call: Callable[[], object]) -> None:
    """Tidying up must not wait for a scheduler that has stopped answering."""
    with contextlib.suppress(Exception):
        Limits(timeout=_LEAVING_SECONDS).shared().wait_for(call)


class Cluster:
    def __init__(self, client: Any, limits: Limits) -> None:
        self.client = client
        silent = limits.shortened(_CONNECTING_SECONDS, "the scheduler does not answer")
        workers = silent.wait_for(lambda: client.scheduler_info(n_workers=-1))["workers"].values()
        if not workers:
            warn("the scheduler has no workers yet; waiting for one")
            limits.outlook = "the scheduler had no workers at the start"
            limits.advice = "see 'dask worker --help'"
        # Every part checks the version too, so a worker that is slow to answer can be passed over.
        with contextlib.suppress(LimitError):
            ask = functools.partial(client.run, _errand(), on_error="ignore")
            for address, answer in limits.shortened(_ASKING_SECONDS).wait_for(ask).items():
                _require_version(f"the worker {printable(address)}", answer[0])
        self.slots = max(1, sum(worker["nthreads"] for worker in workers))
        shares = [w["memory_limit"] / w["nthreads"] for w in workers if w["memory_limit"]]
        least = min(shares, default=math.inf)
        self.memory = int(min(limits.memory, _SHARE_OF_WORKER_MEMORY * least))

    def results(
        self, work: Work, parts: Sequence[Part], limits: Limits
    ) -> Iterator[tuple[Part, int]]:
        """Results are fetched at once, so a lost worker costs only its running parts."""
        waiting, errand = iter(parts), _errand()
        running: dict[Any, Part] = {}
        try:
            while True:
                for part in itertools.islice(waiting, max(_QUEUED, 4 * self.slots) - len(running)):
                    limits.poll()
                    job, key = self._job(work, part, limits), f"sharp2sat-{uuid.uuid4().hex}"
                    running[self.client.submit(errand, _our_version(), job, key=key)] = part
                if not running:
                    return
                limits.poll()
                if self.client.status != "running":
                    raise ConnectionError(_LOST)
                time.sleep(0.02)
                for future in [future for future in running if future.done()]:
                    if future.status == "lost":  # With its worker. Dask computes it again.
                        continue
                    try:
                        version, value = limits.wait_for(functools.partial(future.result, 0.5))
                    except TimeoutError:
                        continue
                    _require_version("a worker", version)
                    yield running.pop(future), value
        except (OSError, CancelledError, KilledWorker) as error:
            killed = isinstance(error, KilledWorker)
            cause = "a part killed several workers, so try a lower --memory" if killed else _LOST
            raise LimitError(
                cause, advice="a checkpoint keeps the parts that are finished"
            ) from None
        finally:
            if running and self.client.status == "running":
                _briefly(lambda: self.client.cancel(list(running)))

    def _job(self, work: Work, part: Part, limits: Limits) -> bytes:
        task = work.tasks[part.task].only(part.cube)
        arguments = part.prime, self.memory, limits.seconds_left() + 1
        return pickle.dumps(functools.partial(_run_part, task, *arguments))


@contextlib.contextmanager
def connected(scheduler: Any, limits: Limits) -> Iterator[Cluster]:
    """`scheduler` is an address or a Client. This never starts a cluster, and never listens."""
    if isinstance(scheduler, Client):
        yield Cluster(scheduler, limits)
    elif isinstance(scheduler, str) and scheduler.strip():
        with _own_client(scheduler, limits) as client:
            yield Cluster(client, limits)
    else:
        raise InputError("scheduler must be an address such as tcp://host:8786, or a Dask Client")


@contextlib.contextmanager
def _own_client(address: str, limits: Limits) -> Iterator[Any]:
    # Made in two steps, so that one that never connects can still be closed.
    client = Client.__new__(Client)
    connect = functools.partial(
        client.__init__, address, timeout=_CONNECTING_SECONDS, set_as_default=False
    )
    logger = logging.getLogger("distributed.client")
    quiet = logging.Filter("nothing")  # It logs tracebacks of what we report in a line.
    logger.addFilter(quiet)
    try:
        try:
            limits.shortened(_CONNECTING_SECONDS, "no answer in time").wait_for(connect)
        except (OSError, ValueError, LimitError) as error:
            cause = printable(str(error))
            raise InputError(f"cannot reach the scheduler {quoted(address)}: {cause}") from None
        yield client
    finally:
        _briefly(client.close)
        client.status = "closed"  # Or it would wait for the scheduler again as Python ends.
        logger.removeFilter(quiet)
