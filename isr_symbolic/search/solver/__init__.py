"""Asking Z3, and SymPy for identities. An answer from here that the kernel cannot check is labelled as the solver's word.

Start at portfolio.py.
"""
