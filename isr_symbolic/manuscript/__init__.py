"""Checking an author's own manuscript: each link of each display becomes a claim for the engine.

Start at `auditor.py`. `reading/` makes statements of the LaTeX. Their names get a meaning from the manuscript itself
(`glossary.py`) or from a derivation file (`matching.py`). `judge.py` turns the engine's answer into a verdict, and holds back
`refuted` from all that was not claimed.
"""
