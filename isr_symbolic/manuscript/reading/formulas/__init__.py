"""The sides of a statement as terms. A function that has no formula stays a call, such as f(x).

Start at `arithmetic`, whose reader parts a row of atoms into summands and factors. It leaves each kind of factor to a module:
`calls` (names and functions), `derivatives`, `ranges` (sums, limits, integrals and maxima) and `brackets` (with matrices).
`conditions` reads relations, `reader` is what all these may ask of the reader.
"""
