"""Worker processes that are killed at the time limit.

They are plain subprocesses, never forks and never a re-run of the user's script, so they behave
alike on every platform, in a notebook, and in a script with no main guard.
"""

import bisect
import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Collection, Iterable, Iterator
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, Generic, ParamSpec, Self, TypeVar

from isr_symbolic.errors import InputError, InternalError

if TYPE_CHECKING:
    from .store import Store

MAX_WORKERS = 4
MAX_SECONDS = 100_000  # about a day; Z3 takes its limit as a 32-bit count of milliseconds
_POLL_SECONDS = 0.5  # on Windows, Ctrl-C does not interrupt a wait
_START = "import sys; sys.path[:] = sys.argv[1:]; from isr_symbolic.engine.worker import main; main()"
_Events = queue.SimpleQueue[tuple["_Worker", str, bytes]]
Found = TypeVar("Found")
Arguments = ParamSpec("Arguments")


class Job(Generic[Found]):
    """A call of a function in jobs.py. `result` is the last thing that it yielded, and `trouble` why it stopped early."""

    def __init__(
        self, seconds: float, function: Callable[Arguments, Iterator[Found]], *args: Arguments.args, **kwargs: Arguments.kwargs
    ) -> None:
        self.seconds, self.call = seconds, partial(function, *args, **kwargs)
        self.result: Found | None = None
        self.trouble = ""
        self.rank = 0  # of the jobs that wait, those of lowest rank start first
        self.deadline = 0.0
        self.has_ended = False
        self.was_unhurried = False  # it ended within half of its time, so the clock did not shape its result


class _Worker:
    """It takes its jobs from `line`."""

    def __init__(self, events: _Events, line: deque[Job[Any]]) -> None:
        self.line = line
        settings = {"PYTHONHASHSEED": "0", "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "MALLOC_ARENA_MAX": "1"}
        home = os.path.dirname(os.path.dirname(os.path.dirname(os.path.abspath(__file__))))
        # The current folder is left out, unless this package is in it: a user's own numpy.py must not be imported.
        path = [entry for entry in map(os.path.abspath, sys.path) if entry != os.getcwd() or entry == home]
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, *path, home],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=None if os.environ.get("ISR_DEBUG") else subprocess.DEVNULL,
            env=os.environ | settings,
            start_new_session=True,
        )
        self.ready = False
        self.job: Job[Any] | None = None
        self.reader = threading.Thread(target=self._read, args=(events,), daemon=True)
        self.reader.start()

    def _read(self, events: _Events) -> None:
        assert self.process.stdout
        with self.process.stdout as replies, contextlib.suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                kind, payload = pickle.load(replies)
                self.ready = True
                events.put((self, kind, payload))
        events.put((self, "died", pickle.dumps(None)))

    def start(self, job: Job[Any]) -> None:
        assert self.process.stdin
        self.job, job.deadline = job, time.monotonic() + job.seconds
        with contextlib.suppress(OSError):  # its death is reported by the reader
            pickle.dump(pickle.dumps(job.call), self.process.stdin)
            self.process.stdin.flush()

    def kill(self) -> None:
        assert self.process.stdin
        self.process.kill()
        self.process.wait()
        with contextlib.suppress(OSError):
            self.process.stdin.close()


class Pool:
    def __init__(self, size: int | None = None, store: "Store | None" = None) -> None:
        if store:
            self.store = store
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        self.size = size or min(cores, MAX_WORKERS)
        self.events: _Events = queue.SimpleQueue()
        self.workers: list[_Worker] = []
        self.waiting: deque[Job[Any]] = deque()
        self.aside: deque[Job[Any]] = deque()  # those that wait for a worker of their own
        self.while_waiting: Callable[[], None] = lambda: None  # called often; it may raise, to give the wait up

    @cached_property
    def store(self) -> "Store":
        """Where those who hand out jobs look first, and keep what was found. Workers can be started before it is loaded."""
        from .store import Store

        return Store()

    def warm_up(self, spare: int = 0) -> Self:
        """Start the workers now, so that they import their libraries while the caller reads its files.

        `spare` cores are left to the caller, until it asks again or has jobs for them.
        """
        while len(self.workers) < self.size - spare:
            self.workers.append(_Worker(self.events, self.waiting))
        return self

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.rest()

    def rest(self) -> None:
        """End the workers, and free their memory. New ones start when there is more to do."""
        self.waiting.clear()
        self.aside.clear()
        while self.workers:
            self.workers.pop().kill()
        self.store.trim()

    def submit(self, job: Job[Any]) -> None:
        if not job.seconds > 0:
            raise InputError("a time limit must be a positive number of seconds")
        bisect.insort(self.waiting, job, key=lambda job: job.rank)

    def run(self, job: Job[Found]) -> Job[Found]:
        self.run_all([job])
        return job

    def run_all(self, jobs: Iterable[Job[Any]]) -> None:
        for job in (jobs := list(jobs)):
            self.submit(job)
        self._wait_for(jobs)

    def run_aside(self, jobs: Collection[Job[Any]], meanwhile: Callable[[], None]) -> None:
        """For jobs that load large libraries. One new worker does them all and then ends, so the time and the memory are
        spent once. The other workers serve the caller `meanwhile`.
        """
        if jobs and len(self.workers) >= self.size:
            self._retire(self.workers[-1])
        self.aside += jobs
        self._dispatch()
        meanwhile()
        self._wait_for(jobs)

    def _wait_for(self, jobs: Iterable[Job[Any]]) -> None:
        for job in jobs:
            while not job.has_ended and self.next_finished():
                pass

    def _dispatch(self) -> None:
        """Give idle workers their jobs, and start more workers if jobs are left."""
        for worker in [w for w in self.workers if w.ready and w.job is None]:
            if worker.line:
                worker.start(worker.line.popleft())
            elif worker.line is self.aside:
                self._retire(worker)
        if self.aside and all(w.line is not self.aside for w in self.workers):
            self.workers.append(_Worker(self.events, self.aside))
        while len(self.workers) < self.size and sum(w.job is None for w in self.workers) < len(self.waiting):
            self.workers.append(_Worker(self.events, self.waiting))

    def _retire(self, worker: _Worker) -> None:
        self.workers.remove(worker)
        worker.kill()

    def next_finished(self, wait: bool = True) -> Job[Any] | None:
        """Keep the workers at work, and return a job that has ended. None if there is none to wait for, or none yet."""
        while self.waiting or self.aside or any(worker.job for worker in self.workers):
            self.while_waiting()
            self._dispatch()
            deadline = min((worker.job.deadline for worker in self.workers if worker.job), default=float("inf"))
            try:
                worker, kind, payload = self.events.get(wait, min(max(deadline - time.monotonic(), 0), _POLL_SECONDS))
            except queue.Empty:
                if (job := self._stop_late()) or not wait:
                    return job
                continue
            if worker in self.workers and (job := self._receive(worker, kind, pickle.loads(payload))):
                self._dispatch()
                return job
        return None

    def _stop_late(self) -> Job[Any] | None:
        """Called only when every reply is read, so that a job that ended in time is never counted as late."""
        for worker in self.workers:
            if (job := worker.job) and job.deadline <= time.monotonic():
                self._retire(worker)
                job.has_ended, job.trouble = True, f"the time limit of {job.seconds:g} s was reached"
                return job
        return None

    def _receive(self, worker: _Worker, kind: str, value: Any) -> Job[Any] | None:
        """Act on one message of worker.py, and return the job if it has thereby ended."""
        job = worker.job
        if kind == "contradiction":
            raise InternalError(value)
        if kind == "died":
            self._retire(worker)
            if not worker.ready:
                raise InternalError("a worker process could not start; set ISR_DEBUG=1 to see why")
            value = "the solver's process ended unexpectedly, perhaps out of memory"
        if kind == "ready":
            return None
        if job and kind == "result":
            job.result = value
            return None
        if job:
            worker.job, job.has_ended, job.trouble = None, True, value or ""
            job.was_unhurried = not job.trouble and job.deadline - time.monotonic() > job.seconds / 2
        return job
