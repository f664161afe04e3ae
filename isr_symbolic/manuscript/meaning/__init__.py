"""What a formula means by the manuscript's own definitions, as a claim about real numbers.

Start at `glossary`, which keeps the definitions and writes them out. `families` relates x_1 to x_k, `arrays` takes vectors and
matrices entry by entry, and `unknowns` puts a symbol in the place of whatever is left that has no formula.
"""
