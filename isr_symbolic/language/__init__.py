"""Formulas as people type them, to terms and back.

Start at parser.py, which reads the tokens of lexer.py. printer.py goes the other way, and symbolic.py to and from SymPy.
"""
