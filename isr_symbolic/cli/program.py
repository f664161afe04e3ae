"""The `isr` program: its commands, and how it ends when something goes wrong."""

import errno
import json
import os
import sys
from contextlib import suppress
from typing import TYPE_CHECKING, NoReturn

import click

from isr_symbolic import __version__
from isr_symbolic.errors import InputError, InternalError, printable

from . import audit, deciding, report, starting, verify

if TYPE_CHECKING:
    from isr_symbolic.engine.pool import Pool

BAD_INPUT, INTERNAL_ERROR, INTERRUPTED = 2, 4, 130
_UNWRITABLE = (errno.ENOSPC, errno.EFBIG, errno.EDQUOT, errno.EIO, errno.EBADF)  # a full disk, a limit, a lost terminal


@click.group(
    commands=[
        deciding.check,
        report.report,
        deciding.prove,
        deciding.explain,
        verify.verify,
        starting.derive,
        starting.init,
        audit.audit,
    ],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, prog_name="isr-symbolic", message="%(prog)s %(version)s")
def isr() -> None:
    """Derive and check the mathematics of evolutionary game papers.

    With no FILE, a command works on the paper on integrated strong reciprocity.

    \b
    Examples:
      isr check                        decide every step of the paper
      isr check --assume "b >= 2*c"    see what an assumption changes
      isr explain S25                  one step's proof, and what it needs
      isr prove "c/b < 1" --given "b > c" --given "c > 0"
      isr init hawk-dove && isr report hawk-dove.toml --out hawks

    \b
    Exit status: 0 all as expected; 1 a claim fails, or evidence is rejected;
    2 bad input; 3 undecided and nothing fails; 4 an internal error.
    """


def _say(text: str, err: bool) -> None:
    """If even this cannot be written, the exit status is all that is left, and Python's last flush must not change it."""
    stream = sys.stderr if err else sys.stdout
    try:
        stream.write(text)
        stream.flush()
    except OSError:
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _stop(status: int, message: str, as_json: bool = True) -> NoReturn:
    _say(message + "\n", err=True)
    _say(json.dumps({"format": 1, "error": message}) + "\n" if as_json and "--json" in sys.argv else "", err=False)
    sys.exit(status)


def run(pool: "Pool | None") -> None:
    """`pool` has been started for the command, if any has."""
    try:
        sys.exit(isr.main(prog_name="isr", standalone_mode=False, obj=pool))
    except click.ClickException as error:
        with suppress(OSError):
            error.show()
        _say("", err=True)
        sys.exit(BAD_INPUT)
    except InputError as error:
        _stop(BAD_INPUT, f"error: {error}")
    except (KeyboardInterrupt, click.Abort):
        _stop(INTERRUPTED, "Interrupted.", as_json=False)
    except Exception as error:
        if isinstance(error.__context__, KeyboardInterrupt):  # Click's new line, on a terminal that has hung up
            _stop(INTERRUPTED, "Interrupted.", as_json=False)
        if isinstance(error, OSError) and error.errno in _UNWRITABLE and error.filename is None:
            _stop(BAD_INPUT, f"error: cannot write the output: {error.strerror}", as_json=False)
        if os.environ.get("ISR_DEBUG"):
            raise
        cause = str(error) if isinstance(error, InternalError) else f"{type(error).__name__}: {error}"
        _stop(INTERNAL_ERROR, printable(f"internal error: {cause[:500]}. No verdict of this run should be relied on."))
