"""What the tactics of this package share: finding the atoms of a goal, applying a law, and rewriting by equations."""

from collections.abc import Iterator, Sequence

from isr_symbolic.kernel.algebra import expand
from isr_symbolic.kernel.meaning import bare
from isr_symbolic.kernel.rules.induction import rewritten
from isr_symbolic.kernel.rules.laws import applied
from isr_symbolic.kernel.terms import BINDERS, DISCRETE, ONE, ZERO, Term, node
from isr_symbolic.language.build import minus
from isr_symbolic.search.certificates.attempt import Attempt
from isr_symbolic.search.certificates.context import Context
from isr_symbolic.search.certificates.drafts import Applied, Draft, Lemma, after, hoisted
from isr_symbolic.search.polynomials.encoding import Ring


def in_view(*terms: Term) -> Iterator[Term]:
    """Each part once, but for those under a binding operator."""
    seen, stack = set(), list(reversed(terms))
    while stack:
        if (t := stack.pop()) not in seen:
            seen.add(t)
            yield t
            stack += () if t.op in BINDERS else reversed(t.args)


def atoms(terms: Sequence[Term], ops: Sequence[str] = DISCRETE) -> list[Term]:
    return [t for t in in_view(*terms) if t.op in ops]


def relevant(attempt: Attempt) -> list[Term]:
    """The goal, and the comparisons among the facts that can bear on it."""
    return [attempt.goal, *(f for f in attempt.context.about(attempt.goal) if f.op not in ("or", "not", "exists"))]


def same(a: Term, b: Term) -> bool:
    return expand(a) == expand(b)


def tidied(t: Term) -> Term:
    """Multiplied out, with tidy exponents, bounds and arguments of binomials. The kernel's algebra finds it the same."""
    t = _with_tidy_atoms(t)
    ring = Ring([t])
    return ring.term(ring.poly(t))


def _with_tidy_atoms(t: Term) -> Term:
    if t.op in DISCRETE:
        first = t.args[0] if t.op in BINDERS else tidied(t.args[0])
        return bare(node(t.op, first, *map(tidied, t.args[1:])))
    return node(t.op, *map(_with_tidy_atoms, t.args)) if t.discrete and t.args else t


def raised(base: Term, exponent: Term) -> Term:
    return ONE if same(exponent, ZERO) else bare(node("^^", base, tidied(exponent)))


def offset(a: Term, b: Term) -> int | None:
    """a − b, if that is a fixed whole number."""
    difference = expand(minus(a, b))
    return int(value) if difference.keys() <= {()} and (value := difference.get((), 0)).denominator == 1 else None


def by_law(attempt: Attempt, name: str, statement: Term | None = None, **values: Term) -> Lemma | None:
    """A row of the kernel's table of laws, if its conditions can be proved. `statement` is its conclusion, written tidily."""
    conditions, conclusion = applied(name, values)
    if (proof := attempt.prove(conditions, attempt.context)) is None:
        return None
    statement = statement or node(conclusion.op, *map(_with_tidy_atoms, conclusion.args))
    return attempt.labelled(statement, Applied("law", {"name": name, "values": values}, (proof,)))


def then(attempt: Attempt, lemmas: Sequence[Lemma], always: bool = False, spent: Term | None = None) -> Draft | None:
    """The goal again, with some lemmas known."""
    context = attempt.context.knowing(lemmas)
    return after(lemmas, attempt.prove(attempt.goal, context.having_used(spent) if spent else context), always)


def after_rewriting(attempt: Attempt, equations: Sequence[Lemma]) -> Draft | None:
    """The goal, with the right side of each equation in place of its left. What an equation's proof begins with stays known."""
    lemmas: list[Lemma] = []
    proofs = [hoisted(equation.proof, lemmas) for equation in equations]
    equals = {equation.statement.args[0]: equation.statement.args[1] for equation in equations}
    known = attempt.context.knowing(lemmas)
    context = Context(
        [(label, rewritten(f, equals)) for label, f in known.facts],
        [rewritten(f, equals) for f in known.region],
        known.symbols,
        frozenset(rewritten(f, equals) for f in known.spent),
    )
    if (rest := attempt.prove(rewritten(attempt.goal, equals), context)) is None:
        return None
    rewriting = Applied("rewrite", {"equations": [equation.statement for equation in equations]}, (*proofs, rest))
    return after(lemmas, rewriting, always=True)


def solved_for(attempt: Attempt, atom: Term, factor: Term, value: Term, lemma: Lemma) -> Lemma | None:
    """From a lemma that says factor · atom = value, that the atom is the quotient."""
    if (nonzero := attempt.lemma(node("!=", factor, ZERO), attempt.context)) is None:
        return None
    statement = node("=", atom, node("/", value, factor))
    line = attempt.context.knowing([nonzero, lemma]).line(statement, minus(node("*", factor, atom), value), factor)
    proof = after([nonzero, lemma], line, always=True)
    return attempt.labelled(statement, proof) if proof else None
