"""Refusing a formula that would exhaust the machine, before the work is done.

A formula is *written out* when its names are replaced by their text, and *multiplied out* when its brackets are
removed too. Every definition is written out, but only a formula that is put to use is multiplied out.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, reduce
from math import comb, prod
from typing import Any

from isr_symbolic.errors import InputError
from isr_symbolic.kernel.meaning import Scope, analyse, bare
from isr_symbolic.kernel.terms import RELATIONS, Rejected, Term, operators, subterms

MAX_EXPONENT = 2000
MAX_BITS = 50_000
MAX_NODES = 100_000
MAX_TERMS = 100_000
MAX_CASES = 8  # each test doubles the number of cases
# Counting a formula's terms stops at this many multiplications: in one product, and in all. The latter takes about a second.
MAX_PRODUCT, MAX_COUNTING = 2_000_000, 10_000_000
_SUMS = ("+", "-", "if", *RELATIONS)


class TooLarge(InputError):
    """A formula that makes sense, but is past a limit."""


def unfold_within_limits(term: Term, scope: Scope, statement: bool = False) -> Term:
    """Write out a formula that is going to be multiplied out."""
    core = written_out(term, scope)
    with _as_input_error():
        _refuse_many_terms(core)
        if core.discrete:  # powers and binomials with fixed whole numbers are worked out only here
            _refuse_many_terms(bare(core))
        if "if" in operators(core) and len({t.args[0] for t in subterms(core) if t.op == "if"}) > MAX_CASES:
            raise TooLarge(f"a formula is limited to {MAX_CASES} different tests in if, abs, min and max")
        if statement:
            analyse(core)
    return core


def written_out(term: Term, scope: Scope) -> Term:
    """Unfold from the inside out, so that each part is measured before it is copied."""
    with _as_input_error():
        for part in sorted(subterms(term), key=lambda t: t.depth):
            for inner in {"^": part.args[1:], "rootof": part.args}.get(part.op, ()):  # unfolding multiplies these out
                _refuse_many_terms(scope.unfold(inner))
            if part.args and part.op not in RELATIONS or part is term:
                _size(scope.unfold(part))
        core = scope.unfold(term)
        if "rootof" in operators(core):
            from .algebraic import check_isolated

            for root in (t for t in subterms(core) if t.op == "rootof"):
                check_isolated(root)
    return core


@contextmanager
def _as_input_error() -> Iterator[None]:
    try:
        yield
    except Rejected as error:
        raise InputError(str(error)) from None
    except RecursionError:
        raise InputError("definitions are nested too deeply") from None


@dataclass(frozen=True)
class _Size:
    """Upper bounds on an unfolded term. A quotient or a root counts as one more unknown, as it does in the kernel."""

    nodes: int
    terms: int
    widest: int  # the most terms in any part, such as a denominator
    degree: int
    bits: int
    unknowns: frozenset[Term]


def _is_product(t: Term) -> bool:
    return t.op == "*" or (t.op == "/" and not _size(t.args[1]).unknowns)


@cache
def _size(t: Term) -> _Size:
    parts = [_size(a) for a in t.args]
    nodes, unknowns = 1 + sum(p.nodes for p in parts), frozenset[Term]().union(*(p.unknowns for p in parts))
    if t.op in ("^", "√") and t.args[1].value > MAX_EXPONENT:
        raise TooLarge(f"an exponent is limited to {MAX_EXPONENT:,}")
    if t.op == "#":
        terms, degree, bits = 1, 0, (t.value.numerator * t.value.denominator).bit_length()
    elif t.op == "^":
        base, n = parts[0], int(t.args[1].value)
        terms, degree, bits = comb(base.terms + n - 1, n), base.degree * n, base.bits * n
    elif _is_product(t):
        terms, degree, bits = prod(p.terms for p in parts), sum(p.degree for p in parts), sum(p.bits for p in parts)
    elif t.op in _SUMS:
        terms, degree, bits = sum(p.terms for p in parts), max(p.degree for p in parts), max(p.bits for p in parts) + 1
    elif t.op == "@":
        terms, degree, bits = parts[0].terms, parts[0].degree, parts[0].bits
    else:
        terms, degree, bits, unknowns = 1, 1, 1, frozenset([t])
    _refuse_past_limits(nodes, degree, bits)
    terms = min(terms, comb(len(unknowns) + degree, degree), MAX_TERMS + 1)
    return _Size(nodes, terms, max([terms, *(p.widest for p in parts)]), degree, bits, unknowns)


def _refuse_past_limits(nodes: int, degree: int, bits: int) -> None:
    if degree > MAX_EXPONENT:
        raise TooLarge(f"a degree is limited to {MAX_EXPONENT:,}")
    if nodes > MAX_NODES:
        raise TooLarge(f"written out, this is too large: the limit is {MAX_NODES:,} signs")
    if bits > MAX_BITS:
        raise TooLarge(f"a computed number is limited to {MAX_BITS:,} binary digits")


@cache
def _refuse_many_terms(core: Term) -> None:
    """The bound ignores that like terms merge, and can be far too high. So only a true count refuses a formula."""
    if _size(core).widest > MAX_TERMS:
        _Expansion(core).of(core)


class _Expansion:
    """Multiplies out with FLINT, only to count terms. Coefficients are taken modulo a prime, so that they stay short."""

    PRIME = 2**61 - 1

    def __init__(self, core: Term) -> None:
        import flint

        count = sum(t in _size(t).unknowns for t in subterms(core))
        self.ring = flint.nmod_mpoly_ctx.get(("u", count), modulus=self.PRIME)
        self.unknowns: dict[object, Any] = {}
        self.work = 0
        self.of = cache(self._of)

    def _of(self, t: Term) -> Any:
        parts = [self.of(a) for a in t.args]
        if t.op == "#":
            return self.ring.constant(t.value.numerator * pow(t.value.denominator, -1, self.PRIME) % self.PRIME)
        if t.op in ("-", "@"):
            return -parts[0] if t.op == "-" else parts[0]
        if t.op == "^":
            return reduce(self._times, [parts[0]] * int(t.args[1].value), self.ring.constant(1))
        if t.op == "*":
            return reduce(self._times, parts)
        if _is_product(t):  # a division by a number
            return parts[0] * pow(int(parts[1].leading_coefficient()) or 1, -1, self.PRIME)
        if t.op in _SUMS:  # odd weights keep the pieces of an 'if', and the sides of a relation, from cancelling
            return self._counted(sum(p if t.op == "+" else p * 1009**i for i, p in enumerate(parts)))
        key = (t.op, t.name, *map(str, parts))
        if key not in self.unknowns:
            self.unknowns[key] = self.ring.gen(len(self.unknowns))
        return self.unknowns[key]

    def _times(self, p: Any, q: Any) -> Any:
        self.work += len(p) * len(q)
        if len(p) * len(q) > MAX_PRODUCT or self.work > MAX_COUNTING:
            raise TooLarge(f"multiplied out, this is too large: it takes more than {MAX_PRODUCT:,} multiplications")
        return self._counted(p * q)

    def _counted(self, p: Any) -> Any:
        if len(p) > MAX_TERMS:
            raise TooLarge(f"multiplied out, this is too large: the limit is {MAX_TERMS:,} terms")
        return p
