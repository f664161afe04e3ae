"""Proofs about exp, log and real powers. Each tactic brings a goal nearer to one that the ordinary prover can take.

Start at prover.py, whose table gives their order. Samples screen each step before anything is proved of it.
"""
