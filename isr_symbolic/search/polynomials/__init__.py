"""Terms as polynomials (FLINT), and polynomials as terms that read well.

Start at encoding.py.
"""
