"""The type of a rest point, from the signs in its linearisation (Lyapunov's indirect method).

    sink                    every eigenvalue has a negative real part, so the point is asymptotically stable
    source                  every one has a positive real part
    saddle                  some have a positive real part, and all the others a negative one
    unstable                one has a positive real part, and another has real part zero
    non-hyperbolic          one has real part zero and none a positive one, so the Jacobian does not decide stability
    transversally stable    on a continuum: every eigenvalue is negative, except for the zero along it

No point is called a centre, since that takes more than the Jacobian. Of the criteria given here, exactly one holds.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from isr_symbolic.kernel.building import negate
from isr_symbolic.kernel.terms import FALSE, TRUE, ZERO, Term
from isr_symbolic.language.build import joined, negative, power, scaled, total

Type = Literal["sink", "source", "saddle", "unstable", "non-hyperbolic", "transversally stable"]
MEANINGS: dict[Type, str] = {  # of the types that a reader may not know
    "unstable": "one eigenvalue has a positive real part, though another has real part zero.",
    "non-hyperbolic": "an eigenvalue has zero real part and none a positive one, so the Jacobian does not decide stability.",
    "transversally stable": "every eigenvalue across the continuum is negative. None of its points is asymptotically stable.",
}
Criteria = dict[Type, Term]
Sign = Callable[[Term, str], Term]  # (v, "<") -> the statement v < 0, or TRUE or FALSE if the sign of v is known


@dataclass(frozen=True)
class Spectrum:
    """Some real eigenvalues, and the others: two by their sum and product, or the roots of λⁿ + a₁λⁿ⁻¹ + … + aₙ.

    It is empty where the Jacobian is not used.
    """

    values: tuple[Term, ...] = ()
    trace: Term | None = None
    determinant: Term | None = None
    characteristic: tuple[Term, ...] = ()  # a₁ to a₃ or a₄

    def terms(self) -> Iterator[Term]:
        yield from (*self.values, *filter(None, [self.trace, self.determinant]), *self.characteristic)

    def deciding(self) -> list[Term]:
        """Every quantity whose sign the criteria may ask for."""
        a = self.characteristic
        return [*self.terms(), *([_hurwitz(a)] if a else []), *([_discriminant(a)] if len(a) == 4 else [])]


@dataclass(frozen=True)
class _RealParts:
    """The conditions for the real parts of some eigenvalues: all negative, all positive, none positive, and so on."""

    negative: Term
    positive: Term
    nonpositive: Term
    nonnegative: Term
    one_zero: Term


def _all(*formulas: Term) -> Term:
    """Their conjunction, without the alternatives that its other parts settle."""
    whole = joined("and", formulas)
    parts = whole.args if whole.op == "and" else [whole]

    def reduced(f: Term) -> Term:
        return _some(TRUE if a in parts else FALSE if negate(a) in parts else a for a in f.args) if f.op == "or" else f

    return joined("and", map(reduced, parts))


def _some(formulas: Iterable[Term]) -> Term:
    return joined("or", formulas)


def _term(coefficient: int, *factors: Term) -> Term:
    return ZERO if ZERO in factors else scaled(coefficient, factors)


def _square(t: Term) -> Term:
    return t if t is ZERO else power(negative(t) if t.op == "-" else t, 2)


def _hurwitz(a: Sequence[Term]) -> Term:
    """The last Hurwitz determinant but one. It vanishes just where two roots add up to 0 (Orlando's formula)."""
    if len(a) == 3:
        return total([_term(1, a[0], a[1]), negative(a[2])])
    return total([_term(1, *a[:3]), negative(_square(a[2])), _term(-1, _square(a[0]), a[3])])


def _discriminant(a: Sequence[Term]) -> Term:
    """Of λ⁴ + a₂λ² + a₄, as a quadratic in λ²."""
    return total([_square(a[1]), _term(-4, a[3])])


def _real(value: Term, sign: Sign) -> _RealParts:
    return _RealParts(*(sign(value, op) for op in ("<", ">", "<=", ">=", "=")))


def _pair(trace: Term, determinant: Term, sign: Sign) -> _RealParts:
    def both(op: str) -> Term:
        return _all(sign(trace, op), sign(determinant, op.replace("<", ">")))

    one_zero = _some([sign(determinant, "="), _all(sign(trace, "="), sign(determinant, ">"))])
    return _RealParts(both("<"), both(">"), both("<="), both(">="), one_zero)


def _cubic(a: Sequence[Term], sign: Sign) -> _RealParts:
    """By the Routh-Hurwitz conditions. Turning λ into −λ changes the sign of a₁, a₃ and the determinant."""
    if sign(a[0], "=") is TRUE:  # the real parts add up to 0, so they have both signs unless all are 0
        all_zero = _all(sign(a[2], "="), sign(a[1], ">="))
        return _RealParts(FALSE, FALSE, all_zero, all_zero, sign(a[2], "="))
    odd = [a[0], a[2], _hurwitz(a)]
    strict, weak = ([_all(*(sign(t, op) for t in odd)) for op in ops] for ops in ((">", "<"), (">=", "<=")))
    one_zero = _some([sign(a[2], "="), _all(sign(odd[2], "="), sign(a[1], ">"))])
    return _RealParts(strict[0], strict[1], _all(weak[0], sign(a[1], ">=")), _all(weak[1], sign(a[1], ">=")), one_zero)


def _quartic(a: Sequence[Term], sign: Sign) -> _RealParts:
    """Likewise. A root iω ≠ 0 has a₃ = a₁ω² and ω⁴ − a₂ω² + a₄ = 0; only the second says anything if a₁ = a₃ = 0."""
    hurwitz, real_squares = _hurwitz(a), sign(_discriminant(a), ">=")

    def odd(op: str) -> Term:
        return _all(sign(a[0], op), sign(a[2], op))

    strict = _all(sign(a[3], ">"), sign(hurwitz, ">"))
    weak = _all(sign(a[1], ">="), sign(a[3], ">="), sign(hurwitz, ">="), _some([sign(a[0], "!="), real_squares]))
    even = _all(odd("="), _some([sign(a[3], "<"), _all(sign(a[1], ">"), real_squares)]))
    one_zero = _some([sign(a[3], "="), _all(sign(hurwitz, "="), _some([odd(">"), odd("<")])), even])
    return _RealParts(_all(odd(">"), strict), _all(odd("<"), strict), _all(odd(">="), weak), _all(odd("<="), weak), one_zero)


def criteria(spectrum: Spectrum, sign: Sign) -> Criteria:
    """For an isolated point."""
    groups = [_real(value, sign) for value in spectrum.values]
    if spectrum.trace and spectrum.determinant:
        if not groups:
            return _in_plane(spectrum.trace, spectrum.determinant, sign)
        groups.append(_pair(spectrum.trace, spectrum.determinant, sign))
    if a := spectrum.characteristic:
        groups.append((_cubic if len(a) == 3 else _quartic)(a, sign))
    nonpositive, one_zero = _all(*(g.nonpositive for g in groups)), _some(g.one_zero for g in groups)
    growing, shrinking = negate(nonpositive), negate(_all(*(g.nonnegative for g in groups)))
    several = len(list(spectrum.terms())) > 1
    return {
        "sink": _all(*(g.negative for g in groups)),
        "saddle": _all(growing, shrinking, negate(one_zero)) if several else FALSE,
        "source": _all(*(g.positive for g in groups)),
        "unstable": _all(growing, one_zero) if several else FALSE,
        "non-hyperbolic": _all(nonpositive, one_zero) if several else one_zero,
    }


def _in_plane(trace: Term, determinant: Term, sign: Sign) -> Criteria:
    """The same, as the textbooks have it for two eigenvalues alone."""
    borderline = _some([sign(trace, "="), sign(determinant, "=")])
    is_flat = borderline if sign(determinant, ">") is TRUE else _all(sign(trace, "<="), sign(determinant, ">="), borderline)
    return {
        "sink": _all(sign(trace, "<"), sign(determinant, ">")),
        "saddle": sign(determinant, "<"),
        "source": _all(sign(trace, ">"), sign(determinant, ">")),
        "unstable": _all(sign(trace, ">"), sign(determinant, "=")),
        "non-hyperbolic": is_flat,
    }


def across(spectrum: Spectrum, sign: Sign) -> Criteria:
    """For a point of a continuum, by the one or more real eigenvalues that lead off it."""
    found = criteria(spectrum, sign)
    return {
        "transversally stable": found["sink"],
        "unstable": _some(sign(rate, ">") for rate in spectrum.values),
        "non-hyperbolic": found["non-hyperbolic"],
    }
