"""The grounds of a verdict, told in lines: its proof, its witness or its reason.

Start at wording.py, then narration.py.
"""
