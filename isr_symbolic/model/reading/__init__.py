"""From a derivation file to a Derivation, with an error that names the line of every slip.

Start at loader.py.
"""
