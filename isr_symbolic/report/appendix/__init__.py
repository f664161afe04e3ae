"""The appendix: results arranged as one document, set in LaTeX and in Typst, and written to disk.

Start at writer.py, then outline.py.
"""
