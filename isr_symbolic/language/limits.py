"""Refusing a formula whose expansion would exhaust the machine, before anything is expanded."""

from dataclasses import dataclass
from functools import cache
from math import comb, prod

from isr_symbolic.errors import InputError
from isr_symbolic.kernel.meaning import Scope, analyse
from isr_symbolic.kernel.terms import RELATIONS, Rejected, Term, subterms

MAX_EXPONENT, MAX_TERMS, MAX_BITS, MAX_NODES, MAX_CASES = 2000, 100_000, 50_000, 100_000, 8


@dataclass(frozen=True)
class _Size:
    """Upper bounds on a term, written out and multiplied out. A quotient or a root counts as one more unknown."""

    nodes: int
    terms: int
    degree: int
    bits: int
    unknowns: frozenset[Term]


@cache
def _size(t: Term) -> _Size:
    parts = [_size(a) for a in t.args]
    nodes, unknowns = 1 + sum(p.nodes for p in parts), frozenset[Term]().union(*(p.unknowns for p in parts))
    if t.op in ("^", "√") and t.args[1].value > MAX_EXPONENT:
        raise InputError(f"an exponent is limited to {MAX_EXPONENT:,}")
    if t.op == "#":
        terms, degree, bits = 1, 0, (t.value.numerator * t.value.denominator).bit_length()
    elif t.op == "^":
        base, n = parts[0], int(t.args[1].value)
        terms, degree, bits = comb(base.terms + n - 1, n), base.degree * n, base.bits * n
    elif t.op == "*" or (t.op == "/" and not parts[1].unknowns):
        terms, degree, bits = prod(p.terms for p in parts), sum(p.degree for p in parts), sum(p.bits for p in parts)
    elif t.op in ("+", "-", "if", *RELATIONS):
        terms, degree, bits = sum(p.terms for p in parts), max(p.degree for p in parts), max(p.bits for p in parts) + 1
    elif t.op == "@":
        terms, degree, bits = parts[0].terms, parts[0].degree, parts[0].bits
    else:
        terms, degree, bits, unknowns = 1, 1, 1, frozenset([t])
    if degree > MAX_EXPONENT:
        raise InputError(f"a degree is limited to {MAX_EXPONENT:,}")
    terms = min(terms, comb(len(unknowns) + degree, degree))
    if terms > MAX_TERMS or nodes > MAX_NODES:
        raise InputError(f"written out, this is too large: the limits are {MAX_TERMS:,} terms and {MAX_NODES:,} signs")
    if bits > MAX_BITS:
        raise InputError(f"a computed number is limited to {MAX_BITS:,} binary digits")
    return _Size(nodes, terms, degree, bits, unknowns)


def unfold_within_limits(term: Term, scope: Scope, statement: bool = False) -> Term:
    """Unfold from the inside out, so that each part is measured before it is copied."""
    try:
        for part in sorted(subterms(term), key=lambda t: t.depth):
            if part.args and part.op not in RELATIONS or part is term:
                _size(scope.unfold(part))
        core = scope.unfold(term)
        for part in subterms(core):
            if part.op == "rootof":
                from .algebraic import check_isolated

                check_isolated(part)
        if len({t.args[0] for t in subterms(core) if t.op == "if"}) > MAX_CASES:
            raise InputError(f"a formula is limited to {MAX_CASES} different tests in if, abs, min and max")
        if statement:
            analyse(core)
    except Rejected as error:
        raise InputError(str(error)) from None
    except RecursionError:
        raise InputError("definitions are nested too deeply") from None
    return core
