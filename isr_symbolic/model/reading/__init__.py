"""From a derivation file to a Derivation, with an error that names the line of every slip.

Start at loader.py, which calls a reader for each kind of table: strategies.py for the game, definitions.py, steps.py
and figures.py.
"""
