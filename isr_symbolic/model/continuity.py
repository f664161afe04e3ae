"""Whether the value that a payoff is given where a strategy is missing is the limit of its interior formula."""

from collections.abc import Collection
from contextlib import suppress
from fractions import Fraction

from isr_symbolic.kernel.algebra import Monomial, Polynomial, add, expand, multiply, scalar
from isr_symbolic.kernel.meaning import Scope, bare, needs
from isr_symbolic.kernel.terms import ONE, ZERO, Rejected, Term, node, subterms, symbol
from isr_symbolic.language.build import at, minus
from isr_symbolic.language.folding import is_piecewise

from .game import Point, Population, Strategy, remaining
from .roots import is_in_symbols, written

Quotient = tuple[Polynomial, Polynomial]


def beside(game: Population, share: str) -> Point:
    """Coordinates on the simplex that keep `share`: one other share, as what the rest leave."""
    if not game.is_fully_named:
        return {}
    other = [x for x in game.shares if x != share][-1]
    return {other: remaining(symbol(x) for x in game.shares if x != other)}


def is_continuous(game: Population, scope: Scope, strategy: Strategy, share: str) -> bool:
    """Whether the payoff given for `share` = 0 is the limit of the interior formula, wherever that has no other pole.

    The method compares orders of vanishing. The formula less the value is written as one quotient, which tends to zero
    if its numerator has a higher power of the share as a factor than its denominator. So (1 − (1 − x)²)/x is continuous
    with the value 2, since the difference is −x²/x. No assumption is used, and False means only "not shown".
    """
    formula = at(strategy.interior, beside(game, share))
    value = at(at(dict(strategy.cases)[share], beside(game, share)), {share: ZERO})
    try:
        inner, outer, gap = (scope.unfold(t) for t in (formula, value, minus(formula, value)))
        if is_piecewise(gap):
            return False
        if not is_rational(gap, game.shares):  # the limit is then taken by putting 0 in, where that is plainly allowed
            there = scope.unfold(at(minus(formula, value), {share: ZERO}))
            return not needs(there) and not expand(bare(there))
        top, bottom = _quotient(bare(gap))
        as_defined = _walls(outer, share) <= _walls(inner, share)
        return bool(bottom) and as_defined and (not top or _order(top, share) > _order(bottom, share))
    except Rejected:  # too large to multiply out
        return False


def without_pole(game: Population, scope: Scope, strategy: Strategy, state: Collection[str]) -> Term | None:
    """A payoff as a polynomial in the state, if its formula has a removable pole where one of its cases takes over."""
    for share, _ in strategy.cases:
        with suppress(Rejected):  # piecewise, or too large to multiply out
            top, bottom = _quotient(bare(scope.unfold(at(strategy.interior, beside(game, share)))))
            power = _order(bottom, share)
            if not 0 < power <= _order(top, share) or not is_in_symbols(top) or not is_in_symbols(bottom):
                continue
            above, below = (written(_lowered(p, share, power)) for p in (top, bottom))
            if below.symbols.isdisjoint(state) and all(is_continuous(game, scope, strategy, x) for x, _ in strategy.cases):
                return above if below is ONE else node("/", above, below)
    return None


def _lowered(p: Polynomial, share: str, power: int) -> Polynomial:
    """p divided by a power of the share."""
    atom = _atom(share)
    return {tuple((a, k - power * (a == atom)) for a, k in m if (a, k) != (atom, power)): c for m, c in p.items()}


def is_rational(core: Term, variables: tuple[str, ...]) -> bool:
    """Whether an unfolded term is one quotient of polynomials in the variables."""
    beyond = (t for t in subterms(core) if t.op in ("√", "**", "exp", "log"))
    return not is_piecewise(core) and all(t.symbols.isdisjoint(variables) for t in beyond)


def _quotient(t: Term) -> Quotient:
    """A numerator and a denominator, with nothing cancelled."""
    if t.op not in ("+", "-", "*", "/", "^"):
        return expand(t), scalar(1)
    (top, bottom), *others = map(_quotient, t.args)
    if t.op == "-":
        return multiply(top, scalar(-1)), bottom
    if t.op == "^":
        n = int(t.args[1].value)
        return multiply(scalar(1), *[top] * n), multiply(scalar(1), *[bottom] * n)
    for above, below in others:
        if t.op == "+":
            top, bottom = add(multiply(top, below), multiply(above, bottom)), multiply(bottom, below)
        else:
            above, below = (below, above) if t.op == "/" else (above, below)
            top, bottom = multiply(top, above), multiply(bottom, below)
    return top, bottom


def _atom(share: str) -> int:
    """The number by which the kernel's polynomials know a symbol."""
    (((atom, _),),) = expand(symbol(share))
    return atom


def _order(p: Polynomial, share: str) -> int:
    """The highest power of the share that divides p."""
    return min((dict(m).get(_atom(share), 0) for m in p), default=0)


def _walls(core: Term, share: str) -> set[tuple[str, frozenset[tuple[Monomial, Fraction]]]]:
    """The conditions for a term to be defined as the share tends to 0, each in a form that equal conditions have in common."""
    found = set()
    for condition in needs(core):
        p, atom = _quotient(condition.args[0])[0], _atom(share)
        order = _order(p, share)
        lowest = {tuple(pair for pair in m if pair[0] != atom): c for m, c in p.items() if dict(m).get(atom, 0) == order}
        scale = lowest[min(lowest)] if lowest and condition.op == "!=" else 1
        found.add((condition.op, frozenset((m, Fraction(c) / scale) for m, c in lowest.items())))
    return found - {("!=", frozenset({((), Fraction(1))}))}  # 1 != 0 is no condition
