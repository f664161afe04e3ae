"""Showing results: in the terminal, in a notebook, and as an appendix in LaTeX and Typst.

Start at terminal.py, the simplest view. The appendix is in appendix/.
"""
