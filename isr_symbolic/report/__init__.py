"""Showing results: in the terminal, in a notebook, and as an appendix in LaTeX and Typst."""
