"""Runs parts on the workers of a Dask cluster that the user has started."""

import contextlib
import functools
import itertools
import logging
import math
import pickle
import sys
import time
import uuid
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import CancelledError
from typing import Any, TypeAlias, TypeVar

from distributed import Client, KilledWorker, get_worker
from distributed.versions import VersionMismatchWarning

from sharp2sat._base import machine
from sharp2sat._base.display import printable, quoted
from sharp2sat._base.errors import Error, InputError, LimitError, warn
from sharp2sat._base.limits import Limits
from sharp2sat._base.room import within
from sharp2sat._base.threads import wait_for
from sharp2sat._base.version import VERSION
from sharp2sat._plans.tasks import Part, Task, Work
from sharp2sat._runs.executor import count_part

_CONNECTING_SECONDS, _ASKING_SECONDS, _LEAVING_SECONDS = 10, 5, 0.3
_SHARE_OF_WORKER_MEMORY = 0.6  # Dask pauses a worker at 80%.
_QUEUED = 2000
_LATE_SLOTS = 16  # Where the first worker comes late, as from a job queue, more are expected.
_LONGEST_CAUSE = 120
_SILENT = "the scheduler does not answer"
_T = TypeVar("_T")
_LOST = "the connection to the scheduler was lost"


# What a worker runs. It tells its versions, and does the pickled job if they are the ones wanted.
# It travels as text: bytecode would crash another Python, and the scheduler may lack sharp2sat.
_ERRAND = """[
    (versions, __import__("pickle").loads(job)() if job and versions == wanted else None)
    for versions in [(
        "%d.%d" % __import__("sys").version_info[:2],
        __import__("importlib.util").util.find_spec("sharp2sat")
        and __import__("sharp2sat").__version__,
    )]
][0]"""
_Versions: TypeAlias = tuple[str, str | None]  # Of Python and of sharp2sat.


def _errand(job: bytes = b"") -> Callable[[], Any]:
    return functools.partial(eval, _ERRAND, {"wanted": _our_versions(), "job": job})


def _our_versions() -> _Versions:
    return "{}.{}".format(*sys.version_info), VERSION


def _require_versions(worker: str, theirs: _Versions) -> None:
    for name, ours, own in zip(("Python", "sharp2sat"), _our_versions(), theirs, strict=True):
        if own != ours:
            found = f"version {printable(own)}" if own else "no usable version"
            cause = f"{worker} has {found} of {name}, and this is {ours}"
            raise InputError(cause, advice="install the same on all")


def _memory_of_a_part(memory_limit: float | None, threads: int) -> float:
    return _SHARE_OF_WORKER_MEMORY * (memory_limit or math.inf) / threads


def _run_part(task: Task, prime: int, memory: int, timeout: float) -> int:
    """A worker that has joined late may be smaller than foreseen. It then divides its part."""
    worker = get_worker()
    own = _memory_of_a_part(worker.memory_manager.memory_limit, worker.state.nthreads)
    limits = Limits(1, int(min(memory, own, machine.memory())), timeout).shared().for_parts()
    with within(limits):
        return count_part(task, 0, prime, limits)


def _briefly(call: Callable[[], object]) -> None:
    """Tidying up must not wait for a scheduler that has stopped answering."""
    with contextlib.suppress(Exception):
        wait_for(call, Limits(timeout=_LEAVING_SECONDS).shared())


def _cause_of(error: BaseException) -> str:
    words = " ".join(str(error).split())
    return printable(words[:_LONGEST_CAUSE]) or type(error).__name__


class Cluster:
    def __init__(self, client: Any, limits: Limits) -> None:
        self.client, self._limits = client, limits
        if client.asynchronous:
            raise InputError(
                "the Dask Client is asynchronous", advice="give its scheduler's address"
            )
        if client.status in ("closed", "closing"):
            raise InputError("the Dask Client is closed, or its scheduler has stopped")
        self._workers = self._survey()
        self._late = not self._workers
        if self._late:
            warn("the scheduler has no workers yet; waiting for one")
            limits.outlook = "the scheduler had no workers at the start"
            limits.advice = "see 'dask worker --help'"
        # Every part checks the versions too, so a worker that is slow to answer can be passed over.
        with contextlib.suppress(LimitError, OSError):
            ask = functools.partial(client.run, _errand(), on_error="ignore")
            for address, answer in wait_for(ask, limits.shortened(_ASKING_SECONDS)).items():
                _require_versions(f"the worker {printable(address)}", answer[0])

    def _survey(self) -> list[Any]:
        """`scheduler_info` would answer from its cache when the scheduler is gone."""
        client, silent = self.client, self._limits.shortened(_CONNECTING_SECONDS, _SILENT)
        try:
            info = wait_for(lambda: client.sync(client.scheduler.identity, n_workers=-1), silent)
        except LimitError:
            raise
        except Exception:
            raise LimitError(_SILENT) from None
        return list(info["workers"].values())

    def capacity(self) -> tuple[int, int]:
        """The parts to expect at once, and the memory of each. It waits for a first worker."""
        while not self._workers:
            self._run_an_empty_job()  # An adaptive cluster starts workers only for one.
            self._workers = self._survey()
        slots = sum(worker["nthreads"] for worker in self._workers)
        least = min(_memory_of_a_part(w["memory_limit"], w["nthreads"]) for w in self._workers)
        if self._late:
            slots = max(slots, _LATE_SLOTS)
        return slots, int(min(self._limits.memory, least))

    def _run_an_empty_job(self) -> None:
        for _ in self._finished([(None, b"")], self._limits):
            pass

    def results(
        self, work: Work, parts: Sequence[Part], limits: Limits
    ) -> Iterator[tuple[Part, int]]:
        return self._finished(((part, self._job(work, part, limits)) for part in parts), limits)

    def _finished(
        self, jobs: Iterable[tuple[_T, bytes]], limits: Limits
    ) -> Iterator[tuple[_T, int]]:
        """Results are fetched at once, so a lost worker costs only its running parts."""
        waiting, slots = iter(jobs), sum(worker["nthreads"] for worker in self._workers)
        running: dict[Any, _T] = {}
        try:
            while True:
                if self.client.status != "running":
                    raise ConnectionError(_LOST)
                for part, job in itertools.islice(waiting, max(_QUEUED, 4 * slots) - len(running)):
                    limits.poll()
                    key = f"sharp2sat-{uuid.uuid4().hex}"
                    running[self.client.submit(_errand(job), key=key)] = part
                if not running:
                    return
                limits.poll()
                time.sleep(0.02)
                for future in [future for future in running if future.done()]:
                    if future.status == "lost":  # With its worker. Dask computes it again.
                        continue
                    try:
                        versions, value = wait_for(functools.partial(future.result, 0.5), limits)
                    except TimeoutError:
                        continue
                    _require_versions("a worker", versions)
                    yield running.pop(future), value
        except Exception as error:
            killed = isinstance(error, KilledWorker)
            gone = isinstance(error, OSError | CancelledError) or self.client.status != "running"
            if isinstance(error, Error) or not (killed or gone):
                raise
            cause = "a part killed several workers, so try a lower --memory" if killed else _LOST
            raise LimitError(
                cause, advice="a checkpoint keeps the parts that are finished"
            ) from None
        finally:
            if running and self.client.status == "running":
                _briefly(lambda: self.client.cancel(list(running)))

    def _job(self, work: Work, part: Part, limits: Limits) -> bytes:
        task = work.tasks[part.task].only(part.term)
        arguments = part.prime, limits.stated_memory, limits.seconds_left() + 1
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


def _unreachable(address: str, error: Exception) -> InputError:
    scheme, cause, advice = address.rpartition("://")[0].lower(), _cause_of(error), ""
    if scheme in ("tls", "wss") and "ssl_context" in str(error):
        cause, advice = "TLS needs certificates", "set distributed.comm.tls in Dask's configuration"
    elif scheme.startswith("ucx"):
        cause, advice = f"UCX does not work here ({cause})", "try tcp:// or tls://"
    elif "unexpected keyword argument" in str(error) or "register-client" in str(error):
        cause, advice = (
            "it is no scheduler, but perhaps a worker",
            "'dask scheduler' prints its address",
        )
    return InputError(f"cannot reach the scheduler {quoted(address)}: {cause}", advice=advice)


def _drop_record(record: logging.LogRecord) -> bool:
    return False


@contextlib.contextmanager
def _own_client(address: str, limits: Limits) -> Iterator[Any]:
    # Made in two steps, so that one that never connects can still be closed.
    client = Client.__new__(Client)
    connect = functools.partial(
        client.__init__, address, timeout=_CONNECTING_SECONDS, set_as_default=False
    )
    logger = logging.getLogger("distributed.client")
    logger.addFilter(_drop_record)  # It logs tracebacks of what we report in a line.
    try:
        try:
            with warnings.catch_warnings():  # It prints a table of versions, which we compare too.
                warnings.simplefilter("ignore", VersionMismatchWarning)
                wait_for(connect, limits.shortened(_CONNECTING_SECONDS, "no answer in time"))
        except Exception as error:
            limits.poll()
            raise _unreachable(address, error) from None
        yield client
    finally:
        _briefly(client.close)
        client.status = "closed"  # Or it would wait for the scheduler again as Python ends.
        logger.removeFilter(_drop_record)
