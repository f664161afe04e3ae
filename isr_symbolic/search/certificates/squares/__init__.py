"""General sums of squares: multiplier · goal = Σ product of facts · sum of squares + multiples of equations.

A sum of squares of polynomials in some monomials m is mᵀQm, for a positive semidefinite Gram matrix Q. `blocks` says which
products and monomials take part, `faces` finds the matrices in floating point with Clarabel, and `rounding` makes them exact.
Start reading at `program`, which puts these together.
"""
