"""The laws of whole numbers, of their powers and of binomial coefficients: a table, and the rule that applies a row of it.

Each law holds for all real x, y and z, and all whole j, k, m and n, with the values that `operators.whole` and `operators.fixed`
give where a claim would be undefined. tests/kernel/test_laws.py evaluates each one exactly on a grid.
"""

from collections.abc import Mapping
from functools import cache

from ..algebra import add, expand
from ..meaning import Scope, analyse, bare
from ..records import Law
from ..signs import gap
from ..terms import RELATIONS, Term, read, substitute
from .goal import Goal, Remaining, must_fit

_TERM = "binomial(n, _i)*x^_i*y^(n - _i)"

# Each has its conditions, and then its conclusion.
LAWS = {
    "rounding": ("m > n", "m >= n + 1"),
    "sum of exponents": ("x != 0 or (m >= 0 and n >= 0)", "x^(m + n) = x^m*x^n"),
    "product of exponents": ("true", "x^(m*n) = (x^m)^n"),
    "product of bases": ("z = x*y", "z^n = x^n*y^n"),
    "order of powers": ("0 <= x and x <= y and n >= 0", "x^n <= y^n"),
    "strict order of powers": ("0 <= x and x < y and n >= 1", "x^n < y^n"),
    "Bernoulli's inequality": ("x >= 0 and n >= 0", "x^n >= 1 + n*(x - 1)"),
    "strict Bernoulli's inequality": ("x >= 0 and x != 1 and n >= 2", "x^n > 1 + n*(x - 1)"),
    "sign of a binomial": ("n >= 0", "binomial(n, k) >= 0"),
    "binomial within its row": ("0 <= k and k <= n", "binomial(n, k) >= 1"),
    "binomial below 0": ("k < 0", "binomial(n, k) = 0"),
    "symmetry": ("n >= 0", "binomial(n, k) = binomial(n, n - k)"),
    "absorption": ("true", "k*binomial(n, k) = n*binomial(n - 1, k - 1)"),
    "Pascal's rule": ("true", "binomial(n, k) = binomial(n - 1, k) + binomial(n - 1, k - 1)"),
    # The binomial theorem, differentiated j times with respect to x; and integrated j times, with respect to x or to y.
    "binomial theorem": ("n >= 0 and j >= 0", f"sum(binomial(_i, j)*{_TERM}, _i, 0, n) = binomial(n, j)*x^j*(x + y)^(n - j)"),
    "integrated binomial theorem": (
        "n >= 0 and j >= 0",
        f"binomial(n + j, j)*x^j*sum({_TERM}/binomial(_i + j, j), _i, 0, n)"
        " = (x + y)^(n + j) - sum(binomial(n + j, _i)*x^_i*y^(n + j - _i), _i, 0, j - 1)",
    ),
    "mirrored binomial theorem": (
        "n >= 0 and j >= 0",
        f"binomial(n + j, j)*y^j*sum({_TERM}/binomial(n - _i + j, j), _i, 0, n)"
        " = (x + y)^(n + j) - sum(binomial(n + j, _i)*y^_i*x^(n + j - _i), _i, 0, j - 1)",
    ),
    "Vandermonde's identity": (
        "n >= 0 and j >= 0",
        "sum(binomial(_i, j)*binomial(k, _i)*binomial(m, n - _i), _i, 0, n) = binomial(k, j)*binomial(k + m - j, n - j)",
    ),
}
_SCOPE = Scope({}, integers=["j", "k", "m", "n"])


@cache
def _analysed(text: str) -> Term:
    return analyse(_SCOPE.unfold(read(text)))[1]


def applied(name: str, values: Mapping[str, Term]) -> tuple[Term, Term]:
    """A law's conditions and its conclusion, for some values of its symbols."""
    conditions, conclusion = map(_analysed, LAWS[name])
    must_fit(values.keys() == conditions.symbols | conclusion.symbols)
    return bare(substitute(conditions, values)), bare(substitute(conclusion, values))


def must_say(goal: Goal, relation: Term) -> None:
    """The goal is this relation, once both are multiplied out."""
    must_fit(goal.claim.op in RELATIONS)
    (ours, allowed), (theirs, known) = gap(goal.claim), gap(relation)
    same = expand(ours) == expand(theirs) or (relation.op == "=" and add(expand(ours), expand(theirs)) == {})
    must_fit(same and known <= allowed)


def law(proof: Law, goal: Goal) -> Remaining:
    must_fit(proof["name"] in LAWS)
    conditions, conclusion = applied(proof["name"], {name: goal.quantity(text) for name, text in proof["values"].items()})
    must_say(goal, conclusion)
    return list(zip(proof["each"], [goal.showing(conditions)], strict=True))
