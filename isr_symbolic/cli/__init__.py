"""The `isr` command, and the only code that prints.

Start at program.py. Libraries are imported inside each command, so that none pays for another's.
"""

from .start import main

__all__ = ["main"]
