"""A worker process: it runs jobs from its standard input, and ends when that closes."""

import gc
import importlib
import os
import pickle
import queue
import sys
import threading
from itertools import count
from typing import Any, BinaryIO

from isr_symbolic.errors import InternalError

MEMORY_BYTES = 4 << 30
JOBS_BETWEEN_SWEEPS = 500  # scanning everything takes as long as a few jobs


def _listen(requests: BinaryIO, jobs: "queue.SimpleQueue[bytes]") -> None:
    """On a thread of its own, so that a parent's death ends the worker even in the middle of a job."""
    try:
        while True:
            jobs.put(pickle.load(requests))
    finally:
        os._exit(0)


def _tidy_up(sweep: bool) -> None:
    """What outlives a job is in a cache, and is left out of later collections. A sweep frees what has left the caches since."""
    if sweep:
        gc.unfreeze()
    gc.collect()
    gc.freeze()


def main() -> None:
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # On Windows a library that looks at standard input as it loads would wait for the listener's pending read.
    # Jobs load libraries at any time, so the listener has the pipe to itself.
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)  # a library that prints must not corrupt the replies
    jobs: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def send(kind: str, value: Any = None) -> None:
        pickle.dump((kind, pickle.dumps(value)), replies)
        replies.flush()

    gc.disable()  # importing leaves nothing to collect
    importlib.import_module("isr_symbolic.search.decide")  # before "ready", so that no job is charged the time
    threading.Thread(target=_listen, args=(requests, jobs), daemon=True).start()
    if sys.platform == "linux":
        import resource

        if resource.getrlimit(resource.RLIMIT_DATA)[0] == resource.RLIM_INFINITY:
            resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_BYTES, resource.RLIM_INFINITY))
    sys.set_int_max_str_digits(0)
    gc.freeze()  # the libraries and the caches live long, and scanning them often is wasted time
    gc.set_threshold(20_000, 5, 5)
    gc.enable()
    send("ready")
    for number in count(1):
        call = pickle.loads(jobs.get())
        try:
            for result in call():
                send("result", result)
        except InternalError as error:
            send("contradiction", str(error))
        except Exception as error:  # a failure of the search leaves the step undecided, and the run goes on
            if os.environ.get("ISR_DEBUG"):
                raise
            send("failed", f"the search failed ({type(error).__name__}: {str(error)[:100]})")
        else:
            send("done")
        _tidy_up(sweep=number % JOBS_BETWEEN_SWEEPS == 0)
