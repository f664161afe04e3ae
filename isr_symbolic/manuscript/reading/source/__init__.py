"""A manuscript's files as one row of tokens. `macros` follows \\input and expands macros, and `markdown` reads that format.

`packages` has the few commands of other packages that authors use in formulas.
"""
