"""A derivation as data: its game, its steps, its theorems, and what-if changes to it.

Start at derivation.py. The package reading/ makes one from a file, and changes.py changes it.
"""
