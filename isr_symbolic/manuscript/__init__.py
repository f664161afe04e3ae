"""Checking an author's own manuscript: each link of each display becomes a claim for the engine.

Start at `auditor.py`. `reading/` makes statements of the LaTeX, and `links.py` terms of those. Their names get a meaning from
the manuscript itself (`context.py`, `defining.py`, `meaning/`) or from a derivation file (`matching.py`). `questions.py` says
whether a link was claimed, `trial.py` puts it to the engine, and `judge.py` turns the answer into a verdict.
`failures.py` tells a slip from a case, with the help of `hints.py` and `mends.py`.
"""
