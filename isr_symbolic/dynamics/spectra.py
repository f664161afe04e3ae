"""The type of a rest point, from the signs in its linearisation (Lyapunov's indirect method).

    sink                    every eigenvalue has a negative real part, so the point is asymptotically stable
    source                  every one has a positive real part
    saddle                  some have a positive real part, and all the others a negative one
    unstable                one has a positive real part, and another has real part zero
    non-hyperbolic          one has real part zero and none a positive one, so the Jacobian does not decide stability
    transversally stable    on a continuum: every eigenvalue is negative, except for the zero along it

No point is called a centre, since that takes more than the Jacobian. Each function here gives criteria of which exactly
one holds.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Literal

from isr_symbolic.kernel.terms import FALSE, Term
from isr_symbolic.language.build import joined

Type = Literal["sink", "source", "saddle", "unstable", "non-hyperbolic", "transversally stable"]
MEANINGS: dict[Type, str] = {  # of the types that a reader may not know
    "unstable": "one eigenvalue is positive, though another is zero.",
    "non-hyperbolic": "an eigenvalue has zero real part and none a positive one, so the Jacobian does not decide stability.",
    "transversally stable": "every absent strategy declines. No point of a continuum is asymptotically stable.",
}
Criteria = dict[Type, Term]
Sign = Callable[[Term, str], Term]  # (v, "<") -> the statement v < 0, or TRUE or FALSE if the sign of v is known


def _all(*formulas: Term) -> Term:
    return joined("and", formulas)


def _some(formulas: Iterable[Term]) -> Term:
    return joined("or", formulas)


def by_eigenvalues(values: Sequence[Term], sign: Sign) -> Criteria:
    """For real eigenvalues."""
    growing, shrinking, still = (_some(sign(v, op) for v in values) for op in (">", "<", "="))
    negative, positive, nonzero, nonpositive = (_all(*(sign(v, op) for v in values)) for op in ("<", ">", "!=", "<="))
    several = len(values) > 1
    return {
        "sink": negative,
        "saddle": _all(growing, shrinking, nonzero) if several else FALSE,
        "source": positive,
        "unstable": _all(growing, still) if several else FALSE,
        "non-hyperbolic": _all(nonpositive, still) if several else still,
    }


def by_trace(trace: Term, determinant: Term, sign: Sign) -> Criteria:
    """In the plane, by the Routh-Hurwitz conditions: the eigenvalues have this sum and this product."""
    borderline = _some([sign(trace, "="), sign(determinant, "=")])
    return {
        "sink": _all(sign(trace, "<"), sign(determinant, ">")),
        "saddle": sign(determinant, "<"),
        "source": _all(sign(trace, ">"), sign(determinant, ">")),
        "unstable": _all(sign(trace, ">"), sign(determinant, "=")),
        "non-hyperbolic": _all(sign(trace, "<="), sign(determinant, ">="), borderline),
    }


def across(rates: Sequence[Term], sign: Sign) -> Criteria:
    """For a point of a continuum, by the one or more real eigenvalues that lead off it."""
    criteria = by_eigenvalues(rates, sign)
    return {
        "transversally stable": criteria["sink"],
        "unstable": _some(sign(rate, ">") for rate in rates),
        "non-hyperbolic": criteria["non-hyperbolic"],
    }
