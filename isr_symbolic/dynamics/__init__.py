"""Finding a game's rest points and their stability, and writing them as steps that are checked like any others.

Start at deriver.py, then analysis.py.
"""
