"""The laws of exponents and logarithms, as a way of reducing a term to one that plain algebra can compare with another."""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import cache

from ..algebra import Monomial, Number, constant, expand, origin, vanishes
from ..terms import ONE, ZERO, Rejected, Term, literal, node
from .derivatives import raised

TRANSCENDENTAL = ("exp", "log", "**")
LARGEST_POWER, LARGEST_ROOT = 100, 12  # an exponential that would give a higher one is left whole, since algebra would be slow
LARGEST_PRIME = 1000  # a number is split into its prime factors up to this, and what is left


def rational_power(base: Term, n: Number) -> Term:
    """A whole power of a root, or its reciprocal."""
    whole = raised(node("√", base, literal(n.denominator)) if n.denominator > 1 else base, abs(n.numerator))
    return node("/", ONE, whole) if n < 0 else whole


def with_rational_exponent(t: Term) -> Term:
    """A real power whose exponent has been given a rational value, as it would be read had it been written so."""
    with suppress(Rejected):  # the exponent is piecewise
        if t.op == "**" and not t.args[1].symbols and (n := constant(expand(t.args[1]))) is not None:
            return rational_power(t.args[0], n)
    return t


def prime_factors(n: int) -> list[int]:
    found = []
    for p in range(2, min(n, LARGEST_PRIME) + 1):
        while n % p == 0:
            found.append(p)
            n //= p
    return found + [n] * (n > 1)


class Laws:
    """`signs` gives the signs that a term can have. A law is used only where they show that its terms are defined.

    Reducing splits log(a·b) into log a + log b, and exp(a + 2b) into exp(a)·exp(b)², and takes u**v as exp(v·log u).
    """

    def __init__(self, signs: Callable[[Term], set[int]]) -> None:
        self.signs = signs
        self.reduced = cache(self._reduced)
        self._defined: set[Monomial] = set()  # the quotients and roots of reduced terms that are known to be defined
        self._arguments: dict[Monomial, Term] = {}  # of the logarithms in reduced terms that are known to be defined

    def equal(self, left: Term, right: Term) -> bool:
        """Two positive terms are also equal if their logarithms are, which copes with any fractions in the exponents."""
        if self._alike(left, right) or (left.op == right.op == "log" and self._alike(left.args[0], right.args[0])):
            return True
        return self.signs(right) == {1} == self.signs(left) and self._alike(node("log", left), node("log", right))

    def _alike(self, left: Term, right: Term) -> bool:
        if expand(left) == expand(right):
            return True
        difference = node("+", self.reduced(left), node("-", self.reduced(right)))
        return vanishes(expand(difference), lambda atom: expand(atom).keys() <= self._defined)

    def _as_defined(self, t: Term) -> Term:
        self._defined.update(expand(t))
        return t

    def _reduced(self, t: Term) -> Term:
        if t.op == "log" and self.signs(t.args[0]) == {1}:
            return self._log_of_size(t.args[0])
        if t.op == "**" and self.signs(t.args[0]) == {1}:
            return self._exponential(node("*", self.reduced(t.args[1]), self._log_of_size(t.args[0])))
        if t.op not in ("+", "-", "*", "/", "^", "√", *TRANSCENDENTAL):
            return self._as_defined(t) if t.op == "rootof" else t
        parts = [self.reduced(a) for a in t.args]
        if t.op == "/" and 0 not in self.signs(t.args[1]):
            return node("*", parts[0], self._reciprocal(parts[1]))
        if t.op == "√" and -1 not in self.signs(t.args[0]):
            return self._root(*parts)
        return self._exponential(parts[0]) if t.op == "exp" else node(t.op, *parts)

    def _root(self, radicand: Term, index: Term) -> Term:
        """That of a number is taken prime by prime, so that √4 is 2."""
        if (value := constant(expand(radicand))) is None or value < 0:
            return self._as_defined(node("√", radicand, index))
        return self._exponential(node("/", self._log_of_number(value), index)) if value else ZERO

    def _reciprocal(self, t: Term) -> Term:
        return self._as_defined(node("/", ONE, t))

    def _log_of_size(self, u: Term) -> Term:
        """log |u|, for a term that has one strict sign."""
        if u.op == "exp":
            return self.reduced(u.args[0])
        if u.op in ("**", "^^", "^", "√") and self.signs(u.args[0]) == {1}:
            exponent = node("/", ONE, u.args[1]) if u.op == "√" else u.args[1]
            return node("*", self.reduced(exponent), self._log_of_size(u.args[0]))
        if u.op in ("*", "/", "-") and all(self.signs(a) in ({1}, {-1}) for a in u.args):
            logs = [self._log_of_size(a) for a in u.args]
            return node("+", logs[0], node("-", logs[1])) if u.op == "/" else node("+", ZERO, *logs)
        size = self.reduced(u) if self.signs(u) == {1} else node("-", self.reduced(u))
        return self._log_of_number(value) if (value := constant(expand(size))) else self._logarithm(size)

    def _log_of_number(self, value: Number) -> Term:
        above, below = ([self._logarithm(literal(p)) for p in prime_factors(n)] for n in Fraction(value).as_integer_ratio())
        return node("+", ZERO, *above, *(node("-", log) for log in below))

    def _logarithm(self, positive: Term) -> Term:
        [monomial] = expand(log := node("log", positive))
        self._arguments[monomial] = positive
        return log

    def _exponential(self, exponent: Term) -> Term:
        """A product of powers of positive bases, one for each term of the exponent."""
        factors = []
        for monomial, n in expand(exponent).items():
            term = node("*", ONE, *(raised(origin(atom), k) for atom, k in monomial))
            if abs(n.numerator) > LARGEST_POWER or n.denominator > LARGEST_ROOT:
                whole = node("exp", node("*", literal(n if n > 0 else -n), term))
                factors.append(whole if n > 0 else self._reciprocal(whole))
                continue
            base = self._arguments.get(monomial) or node("exp", term)
            root = self._as_defined(node("√", base, literal(n.denominator))) if n.denominator > 1 else base
            factors.append(raised(root if n > 0 else self._reciprocal(root), abs(n.numerator)))
        return node("*", ONE, *factors)
