"""Finding proofs that the kernel can check: tactics, and the linear program behind them.

Start at prover.py.
"""
