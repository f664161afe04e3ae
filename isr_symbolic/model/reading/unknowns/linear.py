"""Solving linear equations by Cramer's rule, in a form that reads well. The kernel checks the result."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import flint

from isr_symbolic.kernel.algebra import ALGEBRAIC, OPAQUE, expand
from isr_symbolic.kernel.operators.implicit import cramer, determinant
from isr_symbolic.kernel.terms import ONE, Term, node, subterms
from isr_symbolic.kernel.theorems.unknowns import Row
from isr_symbolic.language.algebraic import fraction, rational
from isr_symbolic.language.build import in_order, polynomial, power, scaled


@dataclass(frozen=True)
class _Factored:
    content: Fraction
    factors: Counter[Term]


def solved(rows: Sequence[Row]) -> tuple[Term, list[Term]] | None:
    """The determinant, up to its sign, and each unknown's value, which has a pole wherever that is 0. None if it always is."""
    matrix = [row[:-1] for row in rows]
    det = _factored(determinant(matrix))
    if not det.content:
        return None
    written, values = scaled(abs(det.content), _powers(det.factors)), []
    for top in map(_factored, cramer(matrix, [row[-1] for row in rows])):
        above, below = top.factors - det.factors, det.factors - top.factors
        value = scaled(top.content / det.content, _powers(above), _powers(below))
        keeps_poles = below.keys() == det.factors.keys() and (top.content or not below)
        values.append(value if keeps_poles else node("provided", value, node("/", ONE, written)))
    return written, values


def _powers(factors: Counter[Term]) -> list[Term]:
    return in_order(power(factor, k) for factor, k in factors.items())


def _factored(t: Term) -> _Factored:
    """Each factor has a positive term of lowest degree, as 1 − ez has."""
    candidates = (part for part in subterms(t) if part.op in (*ALGEBRAIC, *OPAQUE))
    atoms = {m[0][0]: part for part in candidates for m in expand(part) if len(m) == 1 and _is_atom(part)}
    ring = flint.fmpq_mpoly_ctx.get(("v", max(len(atoms), 1)), "degrevlex")
    terms = {tuple(dict(m).get(atom, 0) for atom in atoms) or (0,): rational(c) for m, c in expand(t).items()}
    content, found = ring.from_dict(terms).factor()
    content, factors = fraction(content), Counter[Term]()
    for factor, k in found:
        monomials = [(fraction(c), [(a, int(n)) for a, n in zip(atoms.values(), m, strict=True) if n]) for m, c in factor.terms()]
        lowest, _ = min(monomials, key=lambda m: (sum(n for _, n in m[1]), sorted(map(repr, m[1]))))
        side = 1 if lowest > 0 else -1
        content *= side ** int(k)
        factors[polynomial((side * c, powers) for c, powers in monomials)] += int(k)
    return _Factored(content, factors)


def _is_atom(t: Term) -> bool:
    """A quotient by a number is multiplied out."""
    return t.op != "/" or expand(t.args[1]).keys() != {()}
