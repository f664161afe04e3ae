"""Formulas as people type them, to terms and back.

Start at parser.py. It takes the tokens of lexer.py, has notation/ rewrite what papers write into the plain language, and
builds a term. ambiguity.py then reviews all the formulas of a file or a claim together, for readings that are in doubt.
names.py holds the built-in functions and the plain spelling of names. printer.py goes from terms to text, and
symbolic.py to and from SymPy.
"""
