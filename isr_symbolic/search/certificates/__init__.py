"""What tactics work with: drafts of proofs, the facts in force, the signs of terms, and the linear program.

Start at drafts.py and attempt.py; certifier.py leads to the linear program.
"""
