"""Identities with exp, log or a symbolic exponent, which rest on SymPy's word."""

from collections.abc import Collection, Mapping

import sympy

from isr_symbolic.kernel.proofs import gap
from isr_symbolic.kernel.terms import SERIES, Term, subterms
from isr_symbolic.language.symbolic import to_sympy


def is_identity(equation: Term, positive: Collection[str], values: Mapping[str, Term]) -> bool:
    """SymPy's expansions hold for all real values, so nothing is forced; symbols are positive only where proved so."""
    if any(t.op in (*SERIES, "choose") for t in subterms(equation)):
        return False  # to SymPy, a sum whose bounds are reversed is not empty, and a binomial is a quotient of gamma functions
    symbols = {t.name: sympy.Symbol(t.name, real=True, positive=t.name in positive or None) for t in subterms(equation) if t.name}
    e = to_sympy(gap(equation)[0], symbols)
    # Each of these stands where the domain has been proved, so its first argument is positive.
    for t in sorted((t for t in subterms(equation) if t.op in ("log", "**")), key=lambda t: -t.depth):
        base = to_sympy(t.args[0], symbols)
        if t.op == "**" and not base.is_positive:
            e = e.subs(base ** to_sympy(t.args[1], symbols), sympy.exp(to_sympy(t.args[1], symbols) * sympy.log(base)))
    e = e.subs({symbols[name]: to_sympy(value, symbols) for name, value in values.items() if name in symbols})
    return bool(sympy.cancel(sympy.expand(e)) == 0 or sympy.simplify(e) == 0)
