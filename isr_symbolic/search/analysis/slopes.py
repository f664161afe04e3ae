"""A value at one point, and the sign of the derivative from there on. It takes any function that the kernel differentiates."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import chain, combinations, count

import numpy as np

from isr_symbolic.kernel.algebra import expand
from isr_symbolic.kernel.meaning import bare, negate, substitute
from isr_symbolic.kernel.operators.derivatives import derivative
from isr_symbolic.kernel.operators.exponentials import Laws
from isr_symbolic.kernel.proofs import gap
from isr_symbolic.kernel.rules.slopes import Curve
from isr_symbolic.kernel.terms import ONE, RELATIONS, ZERO, Term, node, read, subterms, symbol
from isr_symbolic.language.build import minus, negative, number, total
from isr_symbolic.language.printer import show
from isr_symbolic.search import budgets
from isr_symbolic.search.certificates.attempt import Attempt
from isr_symbolic.search.certificates.context import Context
from isr_symbolic.search.certificates.drafts import Applied, Cases, Draft, Lemma, after
from isr_symbolic.search.certificates.signs import concluded, settle
from isr_symbolic.search.polynomials.encoding import degrees, is_atom
from isr_symbolic.search.polynomials.forms import Writer, factors_of, replaced
from isr_symbolic.search.polynomials.functions import inverted, simplified, size, tidied
from isr_symbolic.search.problem import parts_with
from isr_symbolic.search.tactics.existence import roots
from isr_symbolic.search.witnesses.sampling import CLEAR_MISS, TOLERANCE, Samples

LETTERS = "tuvws"  # for the new variable
PLACES = (0.03, 0.3, 0.6, 0.97)  # between the ends, at which the derivative's sign is sampled


@dataclass(frozen=True)
class Path:
    """The goal's gap is `function` where `variable` is `end`, and the argument sets out from `start`."""

    function: Term
    variable: Term
    end: Term
    start: Term = ZERO

    def at(self, place: Term) -> Term:
        return bare(substitute(self.function, {self.variable.name: place}))


def _functions(t: Term) -> list[Term]:
    """The atoms that algebra knows nothing of."""
    return [part for part in subterms(t) if is_atom(part) and part.op not in ("/", "√", "rootof")]


def by_slope(attempt: Attempt) -> Iterator[Draft | None]:
    """f(t) = exp(t) − 1 − t is 0 at 0, and f′(t) > 0 for 0 < t < x.

    >>> proves(by_slope, "exp(x) > 1 + x", "x > 0")
    True
    """
    variable = new_variable(attempt)
    paths = [replace(path, start=start) for path in _paths(attempt, variable) for start in _starts(attempt, path)]
    promising = [path for path in paths if _is_promising(path, attempt.context.samples, attempt.strict)]
    promising.sort(key=lambda path: _difficulty(path, attempt.context))
    for path in promising[: budgets.SLOPES_TRIED]:
        yield _on_either_side(attempt, path)


def by_slope_from_either_end(attempt: Attempt) -> Iterator[Draft | None]:
    """A concave function rises from one end of an interval, or else falls to the other: split on the sign of its derivative.

    >>> proves(by_slope_from_either_end, "log(1 + x) >= x*log(2)", "0 <= x <= 1")
    True
    """
    for path in (path for path in _paths(attempt, new_variable(attempt)) if path.end.op == "$"):
        slope = _term_by_term(bare(derivative(attempt.gap, path.end.name)))
        bends = node("<=", bare(derivative(slope, path.end.name)), ZERO)
        if not attempt.context.hopeless(bends) and not attempt.context.keeps_its_sign(slope):
            yield _in_cases(attempt, node(">=", slope, ZERO), lambda inner, _: next(filter(None, by_slope(inner)), None))


def by_slope_after_dividing(attempt: Attempt) -> Iterator[Draft | None]:
    """Once a logarithm stands alone, the derivative is rid of it. In a·exp(u) + b, it is b that is divided out."""
    writer = attempt.writer(attempt.gap)
    ring = writer.ring
    p = ring.poly(attempt.gap)
    for i, atom in enumerate(ring.variables):
        if atom.op not in ("log", "exp") or degrees(p)[i] != 1 or not atom.symbols:
            continue
        rest, weight = ring.in_powers(p, i)
        divisor = writer.term(weight if atom.op == "log" else rest)
        side = -1 if attempt.is_negative(divisor) else 1
        divisor = writer.term(side * ring.poly(divisor))
        lone = atom.symbols.difference(*(t.symbols for t in _functions(attempt.gap) if t is not atom))
        if divisor.symbols.isdisjoint(lone) or _functions(divisor):
            continue
        lemmas: list[Lemma] = []
        if not attempt.context.hopeless(node(">", divisor, ZERO)) and settle(attempt, divisor, True, lemmas):
            parts = (writer.quotient(part, ring.poly(divisor), attempt.is_negative) for part in (p - rest, rest))
            quotient, context = total(sorted(parts, key=lambda t: t.op == "-")), attempt.context.knowing(lemmas)
            goal = node(attempt.goal.op.replace("<", ">"), quotient, ZERO)
            if proof := next(filter(None, by_slope(replace(attempt, goal=goal, context=context))), None):
                yield concluded(attempt, [*lemmas, attempt.labelled(goal, proof)], node("*", divisor, quotient))


def new_variable(attempt: Attempt) -> Term:
    context, folder = attempt.context, attempt.search.guidance.folder
    formulas = [attempt.goal, *context.region, *(f for _, f in context.facts)]
    taken = {t.name for t in subterms(*formulas)} | context.symbols | folder.defined | folder.scope.whole
    return symbol(next(name for name in chain(LETTERS, (f"t_{k}" for k in count(1))) if name not in taken))


def _paths(attempt: Attempt, variable: Term) -> Iterator[Path]:
    """The gap as a function of one of its real symbols, or of the argument of its only exponential or logarithm."""
    functions = _functions(attempt.gap)
    for name in sorted(frozenset[str]().union(*(t.symbols for t in functions))):
        if symbol(name) not in subterms(attempt.gap):
            continue  # it is a whole number
        yield Path(substitute(attempt.gap, {name: variable}), variable, symbol(name))
        atom, *others = [t for t in functions if name in t.symbols]
        if not others and atom.op in ("exp", "log") and (end := atom.args[0]).op != "$":
            for value in list(roots(minus(end, variable), name))[:1]:
                function = substitute(replaced(attempt.gap, atom, node(atom.op, variable), ()), {name: value})
                yield Path(_term_by_term(function), variable, end)


def _term_by_term(t: Term) -> Term:
    terms = map(_term_by_term, t.args) if t.op == "+" else [negative(_term_by_term(t.args[0]))] if t.op == "-" else [tidied(t)]
    return total(part for term in terms for part in (term.args if term.op == "+" else [term]))


def _starts(attempt: Attempt, path: Path) -> list[Term]:
    """Where an atom has a plain value or meets another, where the derivative is 0, and where a fact sets a bound."""
    name, functions = path.variable.name, [t for t in _functions(path.function) if path.variable.name in t.symbols]
    arguments = list(dict.fromkeys(a for t in _functions(path.function) for a in t.args[:2]))
    zeros = [minus(a, b) for a, b in combinations([*arguments, ZERO, ONE], 2)]
    found = [ZERO, ONE, number(Fraction(1, 2)), *(root for t in zeros if name in t.symbols for root in roots(t, name))]
    slope = attempt.factored(bare(derivative(path.function, name)))
    for factor in factors_of(slope) if functions else ():
        found += roots(factor, name)
        found += [simplified(root)] if (root := inverted(factor, ZERO, name) or _root_of_powers(factor, name)) else []
    for f in attempt.context.about(attempt.goal) if path.end.op == "$" else ():
        found += roots(gap(f)[0], path.end.name) if f.op in RELATIONS and path.end.name in f.symbols else ()
    distinct = {frozenset(expand(t).items()): t for t in reversed(found) if name not in t.symbols and t is not path.end}
    return sorted(distinct.values(), key=size)


def _root_of_powers(t: Term, name: str) -> Term | None:
    """Where two terms cancel whose ratio is a multiple of a power of the symbol, as in a·x^a − c·x or x − 2√x."""
    terms = t.args if t.op == "+" else ()
    raised = [term for term in terms if any(name in part.symbols for part in (*_functions(term), *parts_with(["√"], term)))]
    if not 0 < len(raised) < len(terms):
        return None
    ratio = node("/", total(raised), negative(total(term for term in terms if term not in raised)))
    exponent = tidied(node("/", node("*", symbol(name), bare(derivative(ratio, name))), ratio))
    if name in exponent.symbols or exponent is ZERO:
        return None
    return node("**", node("/", ONE, simplified(substitute(ratio, {name: ONE}))), node("/", ONE, exponent))


def _is_promising(path: Path, samples: Samples, strict: bool) -> bool:
    """At each moderate sample the function is defined and not negative at the start, and does not fall on its way."""
    samples = samples.where(samples.is_tame(node("=", path.at(path.end), path.start)))
    start, end = samples.value(path.start), samples.value(path.end)
    if not samples.size:
        return False
    slope = bare(derivative(path.function, path.variable.name))
    first = Samples(samples.columns | {path.variable.name: start}, samples.size).value(path.function)
    with np.errstate(all="ignore"):
        if not (np.isfinite(first).all() and (first > -CLEAR_MISS).all()):
            return False
        if strict and ((start == end) & (first < TOLERANCE)).any():
            return False
        for place in PLACES:
            between = Samples(samples.columns | {path.variable.name: start + place * (end - start)}, samples.size)
            if not ((between.value(slope) * (end - start) > -CLEAR_MISS) | (start == end)).all():
                return False
    return True


def _difficulty(path: Path, context: Context) -> tuple[int, bool, bool, int]:
    """The best path loses the most atoms, starts at 0, and needs no cases."""
    slope = tidied(bare(derivative(path.function, path.variable.name)))
    value = simplified(path.at(path.start))
    left = len(_functions(slope)) + len([t for t in _functions(value) if t.symbols])
    return left, value is not ZERO, not context.keeps_its_sign(minus(path.end, path.start)), size(slope) + size(path.function)


def _on_either_side(attempt: Attempt, path: Path) -> Draft | None:
    above, context = node(">=", path.end, path.start), attempt.context
    for rising, side in ((True, above), (False, node("<=", *above.args))):
        if not context.hopeless(side):
            return along(attempt, path, rising)
    return _in_cases(attempt, above, lambda inner, rising: along(inner, path, rising))


def _in_cases(attempt: Attempt, test: Term, prove: Callable[[Attempt, bool], Draft | None]) -> Draft | None:
    """`prove` is told whether the test holds."""
    label, each = attempt.search.label(), []
    for case in (test, negate(test)):
        if not (proof := prove(replace(attempt, context=attempt.context.assuming(label, case)), case is test)):
            return None
        each.append(proof)
    return Cases(node("or", test, negate(test)), label, (), tuple(each))


def along(attempt: Attempt, path: Path, rising: bool) -> Draft | None:
    """The proofs that the kernel's rule asks for, in its order."""
    context, folder, label = attempt.context, attempt.search.guidance.folder, attempt.search.label()
    function = folder.scope.unfold(read(show(folder.fold(path.function))))  # with the guards that its text will have
    curve = Curve(function, path.variable, *((path.start, path.end) if rising else (path.end, path.start)))
    ends = [context.knowing(("domain", curve.at(c, end)) for c in curve.continuity) for end in (path.start, path.end)]
    value = _written(curve.at(function, path.start), ends[0], [ZERO, simplified(path.at(path.start))])
    if not Laws(ends[1].knowledge.signs).equal(attempt.gap, curve.at(function, path.end)):
        return None
    strict_start = attempt.strict and value is not ZERO and not context.hopeless(node(">", value, ZERO))
    sharp = "" if attempt.strict and not strict_start else "="
    order, start = node("<" + sharp, curve.low, curve.high), node(">" if strict_start else ">=", value, ZERO)
    goals = [(order, context), (start, context)]
    for op, conditions, known in (("<=", curve.continuity, ()), ("<", curve.smoothness, curve.continuity)):
        inner = context.assuming(label, curve.between(op)).knowing(("domain", condition) for condition in known)
        for condition in conditions:
            goals.append((condition, inner))
            inner = inner.knowing([("domain", condition)])
    factored = replace(attempt, context=inner).factored(curve.slope)
    forms = sorted([factored, _term_by_term(curve.slope), Writer([curve.slope]).tidied(curve.slope)], key=size)
    slope = node((">" if rising else "<") + sharp, _written(curve.slope, inner, forms), ZERO)
    proofs = []
    for goal, its_context in (*goals, (slope, inner)):
        if not (proof := attempt.prove(goal, its_context) or _with_sign(replace(attempt, goal=goal, context=its_context), path)):
            return None
        proofs.append(proof)
    fields = {"function": path.function, "variable": path.variable.name, "order": order, "rising": rising}
    return Applied("slope", fields | {"start": start, "slope": slope, "as": label}, tuple(proofs))


def _with_sign(attempt: Attempt, path: Path) -> Draft | None:
    """A polynomial condition may be easier once the variable's sign is known."""
    lemmas: list[Lemma] = []
    if _functions(attempt.goal) or path.variable.name not in attempt.goal.symbols:
        return None
    settle(attempt, path.variable, True, lemmas)
    return after(lemmas, attempt.prove(attempt.goal, attempt.context.knowing(lemmas)), always=True) if lemmas else None


def _written(t: Term, context: Context, forms: Sequence[Term]) -> Term:
    """The first of some plainer forms that the kernel will find equal to t."""
    laws = Laws(context.knowledge.signs)
    return next((form for form in forms if laws.equal(form, t)), t)
