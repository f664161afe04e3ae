"""The trusted checker: exact arithmetic and the standard library alone.

Read it in this order: terms, meaning, algebra, proofs, ledger.
"""
