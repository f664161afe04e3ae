"""The appendix: results arranged as one document, set in LaTeX and in Typst, and written to disk.

Start at writer.py, which calls composition.py for the sources and typesetting.py for the PDF. What is said is in
outline.py and parts/.
"""
