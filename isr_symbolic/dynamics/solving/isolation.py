"""Every solution of equations with rational coefficients, exactly, if there are finitely many.

Some linear form t takes a different value at each. A lexicographic Gröbner basis of the radical is then one polynomial h(t), and
each variable as a polynomial in t (the shape lemma). So each real root of h gives one solution, in a single algebraic number.
"""

from collections.abc import Iterator, Sequence
from itertools import count
from math import prod
from typing import Any

import flint

from isr_symbolic.kernel.terms import Term, node, symbol
from isr_symbolic.language.algebraic import fraction, real_roots
from isr_symbolic.language.build import polynomial, scaled, total
from isr_symbolic.language.folding import unfolded
from isr_symbolic.search.polynomials.encoding import Poly, unknowns

from .chart import Chart, factored
from .equilibria import Solution


def isolated(chart: Chart, equations: Sequence[Poly]) -> list[Solution] | None:
    """None if, even away from the sides, there are infinitely many complex solutions."""
    import sympy

    variables, inverse = sympy.symbols(f"v:{len(chart.free)}"), sympy.Symbol("inverse")

    def converted(p: Poly) -> Any:
        terms = {tuple(int(m[i]) for i in chart.positions): sympy.Rational(fraction(c)) for m, c in p.terms()}
        return sympy.Poly.from_dict(terms, *variables, domain="QQ").as_expr()

    basis = sympy.groebner(list(map(converted, equations)), *variables, order="grevlex", domain="QQ")
    if basis.exprs != [1] and not basis.is_zero_dimensional:  # a curve may lie in a side, where it does not count
        walls = {converted(p) for p in chart.walls if all(chart.ring.variables[i].name in chart.free for i in unknowns(p))}
        basis = sympy.groebner([*basis.exprs, inverse * prod(walls) - 1], inverse, *variables, order="grevlex", domain="QQ")
    if basis.exprs == [1]:
        return []
    if not basis.is_zero_dimensional:
        return None
    weights, h, formulas = _in_shape(basis, variables)
    key = total(scaled(weight, [symbol(x)]) for weight, x in zip(weights, chart.free, strict=True))
    return [
        chart.completed(Solution(dict(zip(chart.free, values, strict=True)), key=key))
        for factor, _ in h.factor()[1]
        for values in _at_roots(factor, formulas)
    ]


def _forms(n: int) -> Iterator[list[int]]:
    """Each variable, and then x + ky + k²z for growing k. Two different points agree in only finitely many of those."""
    yield from ([int(i == j) for i in range(n)] for j in range(n))
    yield from ([k**i for i in range(n)] for k in count(1))


def _in_shape(basis: Any, variables: Sequence[Any]) -> tuple[list[int], "flint.fmpq_poly", list["flint.fmpq_poly"]]:
    """The weights of t, h, and each variable's polynomial.

    Each try adds the square-free part of its h to the equations. Once every variable has had its turn, they generate the
    radical (Seidenberg's lemma).
    """
    import sympy

    t, known = sympy.Symbol("t"), list(basis.exprs)

    def in_t(e: Any) -> "flint.fmpq_poly":
        return flint.fmpq_poly([flint.fmpq(c.p, c.q) for c in reversed(sympy.Poly(e, t).all_coeffs())])

    for weights in _forms(len(variables)):
        form = sum(weight * v for weight, v in zip(weights, variables, strict=True))
        *others, h = sympy.groebner([*known, t - form], *basis.gens, t, order="grevlex", domain="QQ").fglm("lex").exprs
        formulas = {v: sympy.expand(v - e) for v, e in zip(basis.gens, others, strict=False)}
        if len(others) == len(basis.gens) and all(e.free_symbols <= {t} for e in formulas.values()):
            return weights, in_t(h), [in_t(formulas[v]) for v in variables]
        known.append(sympy.expand(sympy.sqf_part(h).subs(t, form)))
    raise AssertionError("the forms never end")


def _at_roots(h: "flint.fmpq_poly", formulas: Sequence["flint.fmpq_poly"]) -> Iterator[list[Term]]:
    """As a quotient by h′, a value has far smaller coefficients than as a polynomial (Rouillier's representation)."""
    for root in map(unfolded, real_roots(h)):
        plain = [_at(g % h, root) for g in formulas]
        quotients = [node("/", _at(g * h.derivative() % h, root), _at(h.derivative(), root)) for g in formulas]
        yield [factored(p if (g % h).degree() <= 1 else q) for g, p, q in zip(formulas, plain, quotients, strict=True)]


def _at(p: "flint.fmpq_poly", root: Term) -> Term:
    return polynomial((fraction(c), [(root, k)] if k else []) for k, c in enumerate(p.coeffs()) if c)
