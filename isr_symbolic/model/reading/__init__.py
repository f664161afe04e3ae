"""From a derivation file to a Derivation, with an error that names the line of every slip.

Start at loader.py, which calls a reader for each kind of table: systems.py for the dynamics, definitions.py, steps.py
and figures/.
"""
