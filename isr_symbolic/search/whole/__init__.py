"""Proofs about whole numbers, their powers, binomial coefficients, sums and products.

These tactics reduce a goal to polynomial ones, in which a power or a sum is just an unknown, and leave those to the ordinary
prover. Start at prover.py, whose table gives their order. closed.py finds closed forms, and proves nothing.
"""
