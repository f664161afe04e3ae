"""Taking logarithms of both sides, or undoing them."""

from collections.abc import Iterator
from fractions import Fraction

from isr_symbolic.kernel.operators.exponentials import rational_power
from isr_symbolic.kernel.terms import ONE, ZERO, Term, node, subterms
from isr_symbolic.language.algebraic import fraction
from isr_symbolic.language.build import product
from isr_symbolic.search.certificates.attempt import Attempt
from isr_symbolic.search.certificates.drafts import Applied, Draft, Lemma, after
from isr_symbolic.search.certificates.signs import settle
from isr_symbolic.search.polynomials.encoding import unknowns
from isr_symbolic.search.polynomials.forms import Writer
from isr_symbolic.search.polynomials.functions import atoms, factors_in, log_of

POWERS = ("exp", "**", "^^")


def _compared(goal: Term, larger: Term, smaller: Term) -> Term:
    """As the goal compares its own larger and smaller side."""
    return node(goal.op, smaller, larger) if goal.op[0] == "<" else node(goal.op, larger, smaller)


def _through(attempt: Attempt, sides: tuple[Term, Term], given: Term, of_logarithms: bool) -> Draft | None:
    lemmas: list[Lemma] = []
    factors = list(dict.fromkeys(factor for side in sides for factor in factors_in(side)))
    factors = [t.args[0] for t in atoms(attempt.gap) if t.op == "log"] if of_logarithms else factors
    if any(attempt.context.hopeless(node(">", factor, ZERO)) for factor in factors):
        return None
    if not all(settle(attempt, factor, True, lemmas) for factor in factors):
        return None
    context = attempt.context.knowing(lemmas)
    if any(context.knowledge.signs(factor) != {1} for factor in factors) or not (proof := attempt.prove(given, context)):
        return None
    fields = {"sides": list(sides), "of_logarithms": of_logarithms, "given": given}
    return after(lemmas, Applied("monotone", fields, (proof,)), always=True)


def by_taking_logarithms(attempt: Attempt, of_sums: bool = False) -> Iterator[Draft | None]:
    """Each side is a product, and its exponentials and powers are factors of it. The logarithm of a sum seldom helps.

    >>> proves(by_taking_logarithms, "exp(x) > exp(y)", "x > y")
    True
    """
    known = {factor for t in subterms(attempt.goal) if t.op in ("**", "^^") for factor in factors_in(t)}
    for sides in _two_products(attempt):
        factors = [factor for side in sides for factor in factors_in(side)]
        powers, others = ([f for f in factors if (f.op in POWERS) is wanted] for wanted in (True, False))
        if any(power.symbols for power in powers) and not atoms(*(f for f in others if f not in known)) and ZERO not in sides:
            if any(f.op == "+" and f not in known for f in others) is of_sums:
                yield _through(attempt, sides, _compared(attempt.goal, *map(log_of, sides)), of_logarithms=False)
            return


def _two_products(attempt: Attempt) -> Iterator[tuple[Term, Term]]:
    """Ways to write the gap as a difference: as it stands, and by the terms that have one of its atoms."""
    left, right = attempt.goal.args
    if not any(side.op == "-" for side in (left, right)):
        yield (right, left) if attempt.goal.op[0] == "<" else (left, right)
    writer = Writer([attempt.gap])
    p = writer.ring.poly(attempt.gap)
    for i in sorted(unknowns(p)):
        if writer.ring.variables[i].op in POWERS:
            rest = writer.ring.in_powers(p, i)[0]
            parts = p - rest, -rest
            parts = (rest, rest - p) if attempt.is_negative(writer.ring.term(parts[0])) else parts
            larger, smaller = (writer.quotient(part, writer.ring.number(1), attempt.is_negative) for part in parts)
            yield larger, smaller


def by_undoing_logarithms(attempt: Attempt) -> Iterator[Draft | None]:
    """The gap is a sum of logarithms with numbers for coefficients, and perhaps a number; or any rest, if they hold exponentials.

    >>> proves(by_undoing_logarithms, "log(x) + log(y) > 0", "x > 1", "y > 1")
    True
    """
    ring = Writer([attempt.gap]).ring
    rest, weights = ring.poly(attempt.gap), dict[Term, Fraction]()
    for i, t in enumerate(ring.variables):
        if t.op == "log" and (slope := rest.derivative(i)) != 0 and slope.is_constant():
            weights[t.args[0]], rest = fraction(slope.leading_coefficient()), rest - slope * ring.gens[i]
    if not weights or atoms(ring.term(rest)) or not (rest.is_constant() or atoms(*weights)):
        return
    larger, smaller = ([rational_power(u, side * n) for u, n in weights.items() if side * n > 0] for side in (1, -1))
    if rest != 0:
        side, exponent = (smaller, -rest) if rest.leading_coefficient() < 0 else (larger, rest)
        side.append(node("exp", ring.term(exponent)))
    sides = product(larger or [ONE]), product(smaller or [ONE])
    yield _through(attempt, sides, _compared(attempt.goal, *sides), of_logarithms=True)
