"""What comes first in the process, before even Click is loaded."""

import atexit
import gc
import os
import signal
import sys
from contextlib import suppress

from isr_symbolic.disk import ENDINGS


def _prepare() -> None:
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # closed by the caller, who wants only the exit status
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115 (it stays open to the end)
        getattr(getattr(sys, name), "reconfigure", lambda **_: None)(errors="backslashreplace")
    for ending in ENDINGS:
        if signal.getsignal(ending) != signal.SIG_IGN:  # as it is under nohup
            signal.signal(ending, signal.default_int_handler)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    sys.set_int_max_str_digits(100_000)
    gc.set_threshold(1_000_000)  # nearly everything made here lives to the end
    atexit.register(gc.freeze)  # and the end need not look through it


def main() -> None:
    _prepare()
    pool = None
    if sys.argv[1:2] == ["prove"]:  # it mostly waits for its worker to load the solvers, so that one gets a head start
        from isr_symbolic.engine.pool import Pool

        with suppress(OSError):  # the command tries again, and reports it
            pool = Pool(1).warm_up()
    from .program import run

    run(pool)
