"""Bounds on exponentials, logarithms and powers: their tangents, and how they compare with each other and with numbers."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import chain, combinations, islice
from math import ceil, floor

from isr_symbolic.kernel.algebra import expand
from isr_symbolic.kernel.enclosures import FIRST_BITS, bounds
from isr_symbolic.kernel.operators.exponentials import Laws
from isr_symbolic.kernel.rules.tangents import tangent
from isr_symbolic.kernel.terms import ONE, ZERO, Term, node
from isr_symbolic.language.build import minus, number, total
from isr_symbolic.search import budgets
from isr_symbolic.search.certificates.attempt import Attempt
from isr_symbolic.search.certificates.certifier import difference
from isr_symbolic.search.certificates.drafts import Applied, Draft, Lemma, after
from isr_symbolic.search.certificates.signs import concluded, settle
from isr_symbolic.search.polynomials.encoding import degrees
from isr_symbolic.search.polynomials.forms import Writer
from isr_symbolic.search.polynomials.functions import tidied

from .laws import relevant

ROWS = {"exp": ("exp",), "log": ("log", "log of the reciprocal"), "**": ("convex power", "concave power")}


def _values(atom: Term) -> dict[str, Term]:
    return dict(zip("ua", atom.args, strict=False))


def _bound(attempt: Attempt, atom: Term, name: str, strict: bool = False) -> tuple[Term, Term]:
    """As the kernel has it, with its conditions; but tidied, where the kernel will see that it is the same."""
    bound, conditions = tangent(name, _values(atom), strict)
    line = tidied(bound.args[1])
    is_same = Laws(attempt.context.knowledge.signs).equal(line, bound.args[1])
    return node(bound.op, atom, line) if is_same else bound, conditions


def _tangent(attempt: Attempt, atom: Term, name: str, strict: bool) -> Lemma | None:
    """The strict bound, if that is wanted and can be had."""
    for sharp in (True, False) if strict else (False,):
        bound, conditions = _bound(attempt, atom, name, sharp)
        if proof := attempt.prove(conditions, attempt.context):
            return attempt.labelled(bound, Applied("tangent", {"name": name, "values": _values(atom)}, (proof,)))
    return None


def by_tangents(attempt: Attempt) -> Iterator[Draft | None]:
    """Atoms in which the gap is linear give way to their tangents: all at once, or else one.

    >>> proves(by_tangents, "x*log(x) >= x - 1", "x > 0")
    True
    """
    options = list(_replaceable(attempt))
    for chosen in [options, *([option] for option in options if options[1:])] if options else ():
        yield _replacing(attempt, chosen)


def _replaceable(attempt: Attempt) -> Iterator[tuple[Term, Term, str]]:
    """An atom, the size of its coefficient, and the row of the tangent that lies on the right side of it."""
    writer, context = attempt.writer(attempt.gap), attempt.context
    p = writer.ring.poly(attempt.gap)
    for i, atom in enumerate(writer.ring.variables):
        if atom.op not in ROWS or not atom.symbols or degrees(p)[i] != 1:
            continue
        for name in ROWS[atom.op]:
            bound, conditions = tangent(name, _values(atom), strict=False)
            weight = writer.term(p.derivative(i) * (1 if bound.op == ">=" else -1))
            if not context.hopeless(node("and", conditions, node(">=", weight, ZERO))):
                yield atom, weight, name
                break


def _replacing(attempt: Attempt, chosen: Sequence[tuple[Term, Term, str]]) -> Draft | None:
    """gap = Σ weight·(the gap of a bound) + rest."""
    gaps = [(weight, difference(_bound(attempt, atom, name)[0])) for atom, weight, name in chosen]
    parts = [gap if weight is ONE else node("*", weight, gap) for weight, gap in gaps]
    rest = tidied(minus(attempt.gap, total(parts)))
    if attempt.context.hopeless(node(">=", rest, ZERO)):
        return None
    strict_rest = attempt.strict and not attempt.context.hopeless(node(">", rest, ZERO)) and rest is not ZERO
    lemmas: list[Lemma] = []
    for atom, weight, name in chosen:
        strict = attempt.strict and not strict_rest
        if not (lemma := _tangent(attempt, atom, name, strict)):
            return None
        lemmas.append(lemma)
        if not (strict and settle(attempt, weight, True, lemmas)) and not settle(attempt, weight, False, lemmas):
            return None
    if not attempt.context.line(claim := node(">" if strict_rest else ">=", rest, ZERO)):
        if not (lemma := attempt.lemma(claim, attempt.context)):
            return None
        lemmas.append(lemma)
    if line := attempt.context.knowing(lemmas).line(attempt.goal):
        return after(lemmas, line)
    return concluded(attempt, lemmas, total([*parts, rest]))


def _pairs(found: Sequence[Term]) -> Iterator[tuple[Term, Term]]:
    for t in found:
        yield t, ZERO if t.op == "log" else ONE
        if t.op == "**":
            yield t, t.args[0]
    for a, b in combinations(found, 2):
        if (a.op == "log") == (b.op == "log") and a.symbols | b.symbols:
            yield a, b
        if a.op == b.op == "**" and a.args[1] is b.args[1]:  # the same, with each exponent lower by one
            yield node("*", b.args[0], a), node("*", a.args[0], b)


def _comparisons(attempt: Attempt, found: Sequence[Term]) -> Iterator[Lemma]:
    """Of each atom with its value at 0 or 1, and with the others of its kind."""
    for a, b in _pairs(found):
        claims = [node(op, a, b) for op in ("<", ">", "<=", ">=") if expand(a) != expand(b)]
        yield from islice(filter(None, (attempt.lemma(claim, attempt.context) for claim in claims)), 1)


def _decimals(attempt: Attempt, found: Sequence[Term], digits: int) -> Iterator[Lemma]:
    for t in (t for t in found if not t.symbols):
        low, high = bounds(t, FIRST_BITS)
        for op, end in ((">", ceil(low * 10**digits) - 1), ("<", floor(high * 10**digits) + 1)):
            if line := attempt.context.line(claim := node(op, t, number(Fraction(end, 10**digits)))):
                yield attempt.labelled(claim, line)


def by_comparisons(attempt: Attempt, with_tangents: bool = False) -> Iterator[Draft | None]:
    """As a polynomial, with what is known of the order of its atoms; and then with ever more decimals of its numbers.

    >>> proves(by_comparisons, "x*log(x) + y*log(y) < 0", "0 < x < 1", "0 < y < 1")
    True
    """
    found = [t for t in Writer(relevant(attempt)).ring.variables if t.op in ROWS][: budgets.COMPARED_ATOMS]
    lemmas = list(_comparisons(attempt, found))
    rows = [(t, name) for t in found if t.symbols and with_tangents for name in ROWS[t.op]]
    lemmas += filter(None, (_tangent(attempt, t, name, strict=True) for t, name in rows))
    for decimals in chain([[]], filter(None, (list(_decimals(attempt, found, digits)) for digits in budgets.DECIMALS))):
        if known := [*lemmas, *decimals]:
            context = attempt.context.knowing(known)
            yield after(known, attempt.search.prove(attempt.goal, context, attempt.effort, budgets.MAX_DEPTH), always=True)
