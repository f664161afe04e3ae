"""The figures that a derivation file declares. Start at reader.py, whose KINDS has the keys of each kind of panel.

motion.py reads the panels that show the dynamical system, keys.py the keys that several kinds share, and values.py checks a
panel against its values.
"""

from .motion import portrait_for
from .reader import KINDS, FigureReader
from .values import Values

__all__ = ["KINDS", "FigureReader", "Values", "portrait_for"]
