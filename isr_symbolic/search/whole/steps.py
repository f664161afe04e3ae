"""What the tactics of this package share: finding the atoms of a goal, applying a law, and rewriting by equations."""

from collections.abc import Callable, Iterator, Sequence

from isr_symbolic.kernel.algebra import expand
from isr_symbolic.kernel.meaning import bare
from isr_symbolic.kernel.rules.induction import rewritten
from isr_symbolic.kernel.rules.laws import applied
from isr_symbolic.kernel.terms import BINDERS, DISCRETE, ONE, RELATIONS, ZERO, Term, node
from isr_symbolic.language.build import minus, power, scaled, total
from isr_symbolic.search.certificates.attempt import Attempt
from isr_symbolic.search.certificates.context import Context
from isr_symbolic.search.certificates.drafts import Applied, Draft, Lemma, after, hoisted
from isr_symbolic.search.polynomials.encoding import Poly, Ring
from isr_symbolic.search.polynomials.forms import Writer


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
    """The goal, and the comparisons that can bear on it, but for those that only keep a denominator from 0."""
    context = attempt.context
    facts = [f for f in context.about(attempt.goal) if f.op in RELATIONS and (f.op != "!=" or f in context.region)]
    return [attempt.goal, *facts]


def same(a: Term, b: Term) -> bool:
    return expand(a) == expand(b)


def tidied(t: Term) -> Term:
    """Multiplied out, with tidy exponents, bounds and arguments of binomials. The kernel's algebra finds it the same."""
    t = with_tidy_atoms(t)
    ring = Ring([t])
    return ring.term(ring.poly(t))


def with_tidy_atoms(t: Term) -> Term:
    if t.op in DISCRETE:
        first = t.args[0] if t.op in BINDERS else tidied(t.args[0])
        return bare(node(t.op, first, *map(tidied, t.args[1:])))
    return node(t.op, *map(with_tidy_atoms, t.args)) if t.discrete and t.args else t


def by_monomial(ring: Ring, p: Poly) -> dict[tuple[int, ...], Poly]:
    """The coefficients of p as a polynomial in the powers, binomials, sums and products."""
    places = [i for i, t in enumerate(ring.variables) if t.op in DISCRETE]
    found: dict[tuple[int, ...], Poly] = {}
    for monomial, c in p.terms():
        rest = ring.context.from_dict({tuple(0 if i in places else k for i, k in enumerate(monomial)): c})
        key = tuple(int(k) if i in places else 0 for i, k in enumerate(monomial))
        found[key] = found.get(key, 0) + rest
    return found


def collected(t: Term, is_negative: Callable[[Term], bool] = lambda t: False) -> Term:
    """Each polynomial in it by its powers and sums, with their coefficients factored: 1 − (1 + n·x)·(1 − x)^n."""
    if t.op in ("*", "/", "-", "^") or not atoms([t]):
        return node(t.op, *(collected(a, is_negative) for a in t.args)) if atoms([t]) else t
    writer, terms = Writer([t]), list[Term]()
    for key, c in sorted(by_monomial(ring := writer.ring, ring.poly(t)).items()):
        coefficient = writer.quotient(c, ring.number(1), is_negative)
        part = scaled(1, [coefficient, *(power(ring.variables[i], k) for i, k in enumerate(key) if k)])
        part = ring.term(c) if part.op == "-" and part.args[0].op == "+" else part
        terms += part.args if part.op == "+" else [part]
    return total(sorted(terms, key=lambda part: part.op == "-"))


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
    statement = statement or node(conclusion.op, *map(with_tidy_atoms, conclusion.args))
    return attempt.labelled(statement, Applied("law", {"name": name, "values": values}, (proof,)))


def then(attempt: Attempt, lemmas: Sequence[Lemma], always: bool = False, spent: Sequence[Term] = ()) -> Draft | None:
    """The goal again, with some lemmas known."""
    return after(lemmas, attempt.prove(attempt.goal, attempt.context.knowing(lemmas).having_used(*spent)), always)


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
