"""Solving the equations of a face. These are workers' jobs, and know nothing of games. What they miss is found out afterwards.

solver.py          which method takes which equations          chart.py        the equations as polynomials; Cramer's rule
equilibria.py      one equation, in closed form                elimination.py  two, by resultants
isolation.py       any number with no parameter, by Gröbner bases
powers.py          a symbolic group size
characteristic.py  the rational eigenvalues of a matrix; decimals
"""
