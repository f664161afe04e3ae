"""The `isr` program: its commands, and how it ends when something goes wrong."""

import gc
import json
import os
import signal
import sys
from typing import NoReturn

import click

from isr_symbolic import __version__
from isr_symbolic.errors import InputError, InternalError, printable

from . import deciding, report, starting, verify

BAD_INPUT, INTERNAL_ERROR, INTERRUPTED = 2, 4, 130


@click.group(
    commands=[deciding.check, report.report, deciding.prove, deciding.explain, verify.verify, starting.derive, starting.init],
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


def _stop(status: int, message: str) -> NoReturn:
    click.echo(message, err=True)
    if "--json" in sys.argv and status != INTERRUPTED:
        click.echo(json.dumps({"format": 1, "error": message}))
    sys.exit(status)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        getattr(stream, "reconfigure", lambda **_: None)(errors="backslashreplace")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    sys.set_int_max_str_digits(100_000)
    gc.set_threshold(50_000)  # nearly everything made here lives to the end
    try:
        sys.exit(isr.main(prog_name="isr", standalone_mode=False))
    except click.ClickException as error:
        error.show()
        sys.exit(BAD_INPUT)
    except InputError as error:
        _stop(BAD_INPUT, f"error: {error}")
    except (KeyboardInterrupt, click.Abort):
        _stop(INTERRUPTED, "Interrupted.")
    except Exception as error:
        if os.environ.get("ISR_DEBUG"):
            raise
        cause = str(error) if isinstance(error, InternalError) else f"{type(error).__name__}: {error}"
        _stop(INTERNAL_ERROR, printable(f"internal error: {cause[:500]}. No verdict of this run should be relied on."))
