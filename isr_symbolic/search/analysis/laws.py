"""The laws of exponents and logarithms: writing a goal and its facts in as few independent atoms as possible.

Logarithms turn each law into a linear relation, so linear algebra finds them all: exp(x − y) is exp(x)/exp(y), since
x − y is that combination of x and y.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import reduce
from operator import mul

import flint

from isr_symbolic.kernel.algebra import expand
from isr_symbolic.kernel.meaning import needs
from isr_symbolic.kernel.operators.exponentials import Laws, rational_power
from isr_symbolic.kernel.rules import induction
from isr_symbolic.kernel.rules.exponents import rewritten
from isr_symbolic.kernel.terms import ONE, RELATIONS, ZERO, Term, node
from isr_symbolic.language.algebraic import fraction
from isr_symbolic.language.build import scaled, total
from isr_symbolic.search.certificates.attempt import Attempt
from isr_symbolic.search.certificates.context import Context
from isr_symbolic.search.certificates.drafts import Applied, Draft, Lemma, Sum, after
from isr_symbolic.search.certificates.signs import settle
from isr_symbolic.search.polynomials.encoding import Ring
from isr_symbolic.search.polynomials.forms import factors_of
from isr_symbolic.search.polynomials.functions import atoms, factors_in, log_of, size, tidied


def relevant(attempt: Attempt) -> list[Term]:
    """The goal, and the comparisons with exp, log or a power that bear on it and say more than the rules of signs."""
    facts = [f for f in attempt.context.about(attempt.goal) if f.op in RELATIONS and atoms(f)]
    own = {part for f in (attempt.goal, *facts) for condition in needs(f) for part in condition.args[:1]}
    return [attempt.goal, *(f for f in facts if f.args[0] not in own or f.args[1] is not ZERO)]


def by_safe_terms(attempt: Attempt) -> Iterator[Draft | None]:
    """First show that each term is defined, and give each factor under a logarithm or a power its sign."""
    lemmas: list[Lemma] = []
    formulas = relevant(attempt)
    for condition in needs(attempt.goal):
        context = attempt.context.knowing(lemmas)
        if condition.op in RELATIONS and not context.line(condition) and (lemma := attempt.lemma(condition, context)):
            lemmas.append(lemma)
    for factor in dict.fromkeys(f for t in atoms(*formulas) if t.op != "exp" for f in factors_in(t.args[0])):
        if not atoms(factor):
            settle(attempt, factor, True, lemmas)
    if lemmas:
        yield after(lemmas, attempt.prove(attempt.goal, attempt.context.knowing(lemmas)), always=True)


def by_values(attempt: Attempt) -> Iterator[Draft | None]:
    """A symbol inside an atom, or equal to one, gives way to what an equation says that it is, in the goal and in the facts.

    >>> proves(by_values, "exp(x) = exp(2*y)", "x = 2*y")
    True
    """
    context, inside = attempt.context, {name for t in atoms(attempt.goal) for name in t.symbols}
    for label, f in context.facts:
        wanted = attempt.goal.symbols if atoms(f) else inside
        if f.op == "=" and f.args[0].name in wanted - f.args[1].symbols and not f.args[0].discrete:
            equals = {f.args[0]: f.args[1]}
            facts = [(name, induction.rewritten(known, equals)) for name, known in context.facts if known is not f]
            region = [induction.rewritten(known, equals) for known in context.region if known is not f]
            rest = Context(facts, region, context.symbols | f.symbols, context.spent)
            proof = attempt.prove(induction.rewritten(attempt.goal, equals), rest)
            yield proof and Applied("rewrite", {"equations": [f]}, (Sum(f, (label,)), proof))
            return


def by_laws_alone(attempt: Attempt) -> Iterator[Draft | None]:
    """An equation that is itself a law.

    >>> proves(by_laws_alone, "log(x*y^2) = log(x) + 2*log(y)", "x > 0", "y > 0")
    True
    """
    goal = attempt.goal
    if Laws(attempt.context.knowledge.signs).equal(*goal.args):
        goal = goal if size(goal.args[0]) >= size(goal.args[1]) else node("=", *goal.args[::-1])
        given = node("=", goal.args[1], goal.args[1])
        yield _rewriting([goal], given, Sum(given, ()))


def _rewriting(equations: Sequence[Term], given: Term, proof: Draft) -> Draft:
    return Applied("exponents", {"equations": list(equations), "given": given}, (proof,))


def by_fewer_atoms(attempt: Attempt) -> Iterator[Draft | None]:
    """Atoms that depend on others are written by them, in the goal and in the facts.

    >>> proves(by_fewer_atoms, "exp(x) + exp(-x) >= 2")
    True
    """
    found, lemmas = atoms(*relevant(attempt)), list[Lemma]()
    for source in (_opened_logarithms, _factored_arguments, _among_logarithms, _among_powers):
        candidates = list(source(attempt, found, lemmas))
        laws = Laws(attempt.context.knowing(lemmas).knowledge.signs)
        if equations := [f for f in candidates if laws.equal(*f.args)]:
            yield after(lemmas, _with_equations(attempt, attempt.context.knowing(lemmas), equations), always=True)
            return


def _with_equations(attempt: Attempt, context: Context, equations: Sequence[Term]) -> Draft | None:
    """Each fact that changes is replaced by a lemma, so that the search meets its old atoms no more."""
    equations = sorted(equations, key=lambda f: -f.args[0].depth)

    def needed(f: Term) -> list[Term]:
        return [e for i, e in enumerate(equations) if rewritten(f, equations[: i + 1]) is not rewritten(f, equations[:i])]

    changed = {f: label for label, f in context.facts if f.op in RELATIONS and needed(f)}
    lemmas = [attempt.labelled(rewritten(f, equations), _rewriting(needed(f), f, Sum(f, (by,)))) for f, by in changed.items()]
    rest = Context([fact for fact in context.facts if fact[1] not in changed], context.region, context.symbols, context.spent)
    goal = rewritten(attempt.goal, equations)
    if (proof := attempt.prove(goal, rest.knowing(lemmas))) and goal is not attempt.goal:
        proof = _rewriting(needed(attempt.goal), goal, proof)
    return after(lemmas, proof, always=True)


def _opened_logarithms(attempt: Attempt, found: Sequence[Term], lemmas: list[Lemma]) -> Iterator[Term]:
    """Those of an exponential or a power."""
    for t in found:
        if t.op == "log" and any(factor.op in ("exp", "**") for factor in factors_in(t.args[0])):
            yield node("=", t, log_of(t.args[0]))


def _factored_arguments(attempt: Attempt, found: Sequence[Term], lemmas: list[Lemma]) -> Iterator[Term]:
    """Those that hide a factor which another logarithm has too, as log(1 − 1/x) does beside log x."""
    forms = {t: attempt.factored(t.args[0]) for t in found if t.op == "log"}
    keys = {t: {frozenset(expand(f).items()) for f in factors_of(form)} for t, form in forms.items()}
    for t, form in forms.items():
        is_shared = any(keys[t] & keys[other] for other in forms if expand(other) != expand(t))
        hidden = keys[t] != {frozenset(expand(f).items()) for f in factors_of(t.args[0])}
        helps = hidden and len(factors_of(form)) > 1 and (is_shared or any(f.op in ("exp", "**") for f in factors_of(form)))
        if helps and all(settle(attempt, factor, True, lemmas) for factor in factors_of(form)):
            yield node("=", t, node("log", form))


def _among_logarithms(attempt: Attempt, found: Sequence[Term], lemmas: list[Lemma]) -> Iterator[Term]:
    logs = sorted((t for t in found if t.op == "log"), key=size)
    laws = Laws(attempt.context.knowledge.signs)
    for t, weights in _dependent(logs, [laws.reduced(t) for t in logs]):
        if expand(combination := total(scaled(weight, [log]) for log, weight in weights.items())) != expand(t):
            yield node("=", t, combination)


def _among_powers(attempt: Attempt, found: Sequence[Term], lemmas: list[Lemma]) -> Iterator[Term]:
    """Plain factors take part too, with any rational exponent: x^(a + 1) = x·x^a."""
    signs = attempt.context.knowledge.signs
    laws = Laws(signs)
    logs = {t: laws.reduced(node("log", t)) for t in found if t.op != "log" and signs(t) == {1}}
    factors = [f for t in found if t.op != "exp" for f in factors_in(t.args[0]) if f not in logs and signs(f) == {1}]
    powers = sorted(logs, key=lambda t: (*_bulk(logs[t]), size(t)))
    terms = [*dict.fromkeys(factors), *powers]
    for t, weights in _dependent(terms, [laws.reduced(node("log", t)) for t in terms]):
        if t not in logs:
            continue
        if broken := next((other for other, weight in weights.items() if other in logs and weight.denominator > 1), None):
            n = weights[broken].denominator  # exp(3x) beside exp(2x) needs exp(x)
            root = node(broken.op, *broken.args[:-1], tidied(scaled(Fraction(1, n), [broken.args[-1]])))
            yield node("=", broken, rational_power(root, n))
            return
        above, below = ([rational_power(u, side * n) for u, n in weights.items() if side * n > 0] for side in (1, -1))
        if expand(value := scaled(1, above, below)) != expand(t):
            yield node("=", t, value)


def _bulk(exponent: Term) -> tuple[int, Fraction, Fraction]:
    """The atoms that stay are those with the fewest, the smallest and then the positive coefficients in their exponents."""
    coefficients = [Fraction(c) for c in expand(exponent).values()]
    return len(coefficients), sum(map(abs, coefficients), Fraction()), -sum(coefficients, Fraction())


def _dependent(terms: Sequence[Term], values: Sequence[Term]) -> Iterator[tuple[Term, dict[Term, Fraction]]]:
    """Each term whose value is a rational combination of the values of earlier ones, with the weights."""
    ring = Ring([ONE, *values])
    fractions = [ring.fraction(ring.poly(value)) for value in values]
    common = reduce(mul, {str(below): below for _, below in fractions}.values(), ring.number(1))
    columns = [(above * (common / below)).to_dict() for above, below in fractions]
    rows = [[column.get(monomial, 0) for column in columns] for monomial in {m for column in columns for m in column}]
    echelon, rank = flint.fmpq_mat(rows or [[0] * len(terms)]).rref()
    pivots = [next(j for j in range(len(terms)) if echelon[i, j] != 0) for i in range(rank)]
    for j, t in enumerate(terms):
        if j not in pivots:
            yield t, {terms[pivot]: fraction(echelon[i, j]) for i, pivot in enumerate(pivots) if echelon[i, j] != 0}
