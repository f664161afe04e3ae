"""Looking for evidence. Nothing here knows of games, and nothing is trusted unless a verdict is labelled as the solver's word.

Start at decide.py, which takes the Problem of problem.py and returns the Finding of finding.py. Proofs come from prover.py,
which tries the tactics of tactics/table.py in order. Every limit on time, work and size is in budgets.py.
"""
