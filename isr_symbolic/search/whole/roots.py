"""The roots of an equation with a symbolic power, such as b(1 − x)^(N − 1) = c(1 − (1 − x)^N)/(Nx). They have no formula.

But such an equation is as a rule linear in a parameter, and then says p = R(x). What holds at a root is what holds with R(x) in
place of p, and there is only one root if R is monotone. That there is one at all takes a change of sign.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce
from itertools import combinations

from isr_symbolic.kernel.algebra import expand
from isr_symbolic.kernel.meaning import analyse, bare, negate, substitute
from isr_symbolic.kernel.operators.derivatives import derivative
from isr_symbolic.kernel.rules.crossing import Box
from isr_symbolic.kernel.terms import FALSE, ZERO, Term, node, read, symbol
from isr_symbolic.language.build import minus, negative, scaled, total
from isr_symbolic.language.printer import show
from isr_symbolic.search import budgets
from isr_symbolic.search.analysis.slopes import Path, along, new_variable
from isr_symbolic.search.certificates.attempt import Attempt
from isr_symbolic.search.certificates.certifier import difference
from isr_symbolic.search.certificates.context import Context
from isr_symbolic.search.certificates.drafts import Contradiction, Draft, Have, Lemma, Obtain, Take, after
from isr_symbolic.search.certificates.signs import concluded, settle
from isr_symbolic.search.polynomials.encoding import Equation, Poly, Ring, degrees, is_atom, unknowns
from isr_symbolic.search.polynomials.forms import Writer, factors_of
from isr_symbolic.search.polynomials.powers import by_lowest, powers_in
from isr_symbolic.search.problem import flat
from isr_symbolic.search.tactics.equations import by_numerator
from isr_symbolic.search.tactics.existence import roots
from isr_symbolic.search.tactics.inequalities import through
from isr_symbolic.search.tactics.solutions import by_change_of_sign

from .induction import hypothesis
from .series import safe_terms
from .steps import atoms, collected, relevant


def _equations(attempt: Attempt) -> list[Term]:
    """Those that are assumed. The hypothesis of an induction has a tactic of its own."""
    assumed = [f for f in relevant(attempt)[1:] if f.op == "=" and f in attempt.context.region]
    return [] if hypothesis(attempt.context) else assumed


def is_long_at_a_root(attempt: Attempt) -> bool:
    """Such as the determinant of a Jacobian. The polynomial prover would take long to fail at it."""
    return len(expand(attempt.gap)) > budgets.SMALL_EQUATION and bool(atoms(_equations(attempt), ["^^"]))


def _parameters(ring: Ring, p: Poly) -> list[int]:
    """The real symbols in which p is linear, and that stand in no power. The one with the shortest coefficient is first."""
    inside = frozenset[str]().union(*(t.symbols for t in ring.variables if t.args and t.op != "/"))
    free = [i for i, t in enumerate(ring.variables) if t.name and not t.discrete and t.name not in inside]
    return sorted((i for i in free if degrees(p)[i] == 1), key=lambda i: len(p.derivative(i)))


def _numerator(ring: Ring, t: Term) -> Equation:
    """As a multiple of the term."""
    top, bottom = ring.fraction(ring.poly(t))
    return Equation(top, {t: bottom})


def by_solving_for_a_parameter(attempt: Attempt) -> Iterator[Draft | None]:
    """An assumed equation is solved for its power or for a parameter, whichever leaves the goal with the shortest factors."""
    equations = _equations(attempt)
    if not (implicit := [f for f in equations if atoms([f], ["^^"])]):
        return
    if any(map(is_atom, atoms([attempt.gap], ["/"]))):  # its numerator is far less work
        if attempt.goal.op == "=":
            yield from by_numerator(attempt)
        else:
            yield through(attempt, collected(attempt.factored_gap, attempt.is_negative))
        return
    ring = Ring([attempt.gap, *equations])
    root = _simplest(ring, list(map(difference, implicit)))
    target = _without_others(ring, _numerator(ring, attempt.gap), root, equations)
    powers = [i for i, t in enumerate(ring.variables) if t.op == "^^" and degrees(root.poly)[i] == 1]
    pivots = [i for i in (*powers, *_parameters(ring, root.poly)[:1]) if degrees(target.poly)[i]]
    if target.poly == 0:
        yield _from_remainder(attempt, attempt.context, ring, target)
    for i in sorted(pivots, key=lambda i: _longest_factor(target.without(root, i).poly)):
        rest = attempt.context if i in powers else reduce(Context.without, implicit, attempt.context)
        yield _from_remainder(attempt, rest, ring, target.without(root, i))


def _simplest(ring: Ring, gaps: Sequence[Term]) -> Equation:
    """The equation with the fewest unknowns. Where three payoffs are equal, that may be a sum of two that are assumed."""
    sums = [node("+", a, t) for a, b in combinations(gaps, 2) for t in (b, negative(b))]
    options = [_numerator(ring, t) for t in (*gaps, *sums)]
    return min(options, key=lambda e: (not powers_in([ring.term(e.poly)]), len(unknowns(e.poly))))


def _without_others(ring: Ring, target: Equation, root: Equation, equations: Sequence[Term]) -> Equation:
    """The other equations are solved for symbols that are not in this one, first those that are written as x = ..."""
    ordered = sorted(equations, key=lambda f: (f.args[0].op != "$", bool(atoms([f]))))
    pending = [_numerator(ring, difference(f)) for f in ordered]
    for k, f in enumerate(ordered):
        own = [i for i in _parameters(ring, pending[k].poly) if i not in unknowns(root.poly)]
        if (i := min(own, key=lambda i: ring.variables[i] is not f.args[0], default=None)) is not None:
            target, *pending[k + 1 :] = (e.without(pending[k], i) for e in (target, *pending[k + 1 :]))
    return target


def _longest_factor(p: Poly) -> int:
    return max((len(factor) for factor, _ in p.factor()[1]), default=0)


def _from_remainder(attempt: Attempt, rest: Context, ring: Ring, left: Equation) -> Draft | None:
    """`left` is a multiple of the gap, plus multiples of the equations. The signs of its factors are sought in `rest`."""
    if (left.poly == 0) != (attempt.goal.op == "="):
        return None
    cofactors, common = {t: c for t, c in left.origin.items() if c != 0}, left.poly
    for c in cofactors.values():
        common = common.gcd(c)

    def written(p: Poly) -> Term:
        return collected(attempt.factored(ring.term(p / common)), attempt.is_negative) if p != 0 else ZERO

    times, form = written(cofactors.pop(attempt.gap)), written(left.poly)
    zero = total(scaled(-1, [written(c), t]) for t, c in cofactors.items())
    if times.op == "-":
        times, form, zero = map(negative, (times, form, zero))
    lemmas = safe_terms(attempt, zero)
    inner = replace(attempt, goal=FALSE, context=rest)
    if not all(settle(inner, t, t is times or attempt.strict, lemmas) for t in (times, form) if t is not ZERO):
        return None
    return after(lemmas, attempt.context.knowing(lemmas).line(attempt.goal, total([form, zero]), times), always=True)


def by_parting_roots(attempt: Attempt) -> Iterator[Draft | None]:
    """Two roots u and w are equal, since the equation fails at w if w is beyond u, on either side."""
    u, w = attempt.goal.args
    equations = [f for f in _equations(attempt) if atoms([f], ["^^"])]
    for f in equations if u.name and w.name else ():
        if (twin := substitute(f, {u.name: w})) is not f and twin in equations:
            bounds = [_bound(attempt, node(op, u, w), twin) for op in (">=", "<=")]
            yield concluded(attempt, list(filter(None, bounds)))


def _bound(attempt: Attempt, bound: Term, equation: Term) -> Lemma | None:
    label, denial = attempt.search.label(), negate(bound)
    supposed = attempt.context.assuming(label, denial)
    rest = supposed.without(equation)
    for guess in (f for f in rest.guesses(difference(equation)) if f.op in ("<", ">")):
        if lemma := attempt.lemma(guess, rest):
            absurd = after([lemma], attempt.prove(FALSE, supposed.knowing([lemma])))
            return attempt.labelled(bound, Contradiction(label, denial, absurd)) if absurd else None
    return None


def by_passing_a_root(attempt: Attempt) -> Iterator[Draft | None]:
    """The gap is a(z)·(p − R(z)), and is assumed to vanish at u. So it has the sign of a(z)·(R(u) − R(z))."""
    ring = Ring([attempt.gap])
    top, bottom = ring.fraction(ring.poly(attempt.gap))
    for f in (f for f in _equations(attempt) if atoms([f], ["^^"])):
        own, theirs = (sorted(a.symbols - b.symbols) for a, b in ((attempt.gap, f), (f, attempt.gap)))
        if len(own) != 1 or len(theirs) != 1 or not (parameters := _parameters(ring, top)):
            continue
        constant, weight = ring.in_powers(top, parameters[0])
        z, u = symbol(own[0]), symbol(theirs[0])
        ratio, factor = (
            collected(attempt.factored(node("/", ring.term(a), ring.term(b))), attempt.is_negative)
            for a, b in ((-constant, weight), (weight, bottom))
        )
        solved = node("=", ring.variables[parameters[0]], bare(substitute(ratio, {z.name: u})))
        if not attempt.context.hopeless(solved):
            yield _by_monotone_ratio(attempt, f, solved, Path(ratio, z, z, u), factor)


def _by_monotone_ratio(attempt: Attempt, root: Term, solved: Term, ratio: Path, factor: Term) -> Draft | None:
    """`solved` is the equation `root`, as p = R(u)."""
    context, variable = attempt.context.without(root), new_variable(attempt)
    change = minus(solved.args[1], ratio.function)
    orders = [f for f in attempt.context.guesses(change) if f.op in ("<", ">")]
    lemmas = safe_terms(replace(attempt, context=context), change)
    if not orders or not settle(replace(attempt, context=context), factor, True, lemmas):
        return None
    order = node(orders[0].op, solved.args[1], ratio.function)
    inner = replace(attempt, goal=order, context=context)
    path = replace(ratio, function=substitute(inner.gap, {ratio.end.name: variable}), variable=variable)
    proof = along(inner, path, rising=not context.hopeless(node(">=", path.end, path.start)))
    value = proof and attempt.lemma(solved, attempt.context.knowing(lemmas))
    if not proof or not value:
        return None
    lemmas += [value, attempt.labelled(order, proof)]
    line = attempt.context.knowing(lemmas).line(attempt.goal, node("*", factor, node("+", difference(solved), change)))
    return after(lemmas, line, always=True)


def turning_points(t: Term, name: str) -> list[Term]:
    """Where the first derivative vanishes whose terms all have a power as a factor: there f turns, or bends, or the like."""
    ring = Ring([lowest := by_lowest([t])[0], symbol(name)])
    top = ring.fraction(ring.poly(lowest))[0]
    moving = {i: 0 for i, v in enumerate(ring.variables) if v.op == "^^" and name in v.symbols}
    slope = ring.term(top)
    for _ in range(degrees(top.subs(moving))[ring.variables.index(symbol(name))] + 1):
        slope = bare(derivative(slope, name))
    factored = Writer([slope := by_lowest([slope])[0]]).factored(slope)
    return [root for factor in dict.fromkeys(factors_of(factored)) if not powers_in([factor]) for root in roots(factor, name)]


def by_turning_point(attempt: Attempt) -> Iterator[Draft | None]:
    """A root lies between two places where the signs differ: the bounds, or one of them and a turning point.

    That also serves where the function has a pole or a zero at the other bound.
    """
    body, u, *others = attempt.goal.args
    relations = [f for f in flat(body) if any(u.name in t.symbols for t in atoms([f], ["^^"]))]
    if others or u.discrete or len(relations) != 1 or relations[0].op not in ("=", "<", ">"):
        return
    box = Box.of(node("exists", node("and", *(node("=", *f.args) if f in relations else f for f in flat(body))), u))
    if relations[0].op == "=":
        yield _between(attempt, relations[0], box.bounds[0])
    for place in turning_points(difference(relations[0]), u.name):
        inside = [bare(substitute(f, {u.name: place})) for f in box.bounds[0]]
        if not any(attempt.context.hopeless(node("<", *f.args)) for f in inside):
            yield _with_turning_point(attempt, relations[0], box.bounds[0], place)


def _with_turning_point(attempt: Attempt, relation: Term, bounds: Sequence[Term], place: Term) -> Draft | None:
    """The place gets a name, so that the powers of it stay short."""
    u, v, label = attempt.goal.args[1], new_variable(attempt), attempt.search.label()
    low, high = bounds
    inside = [node("<", low.args[0], v), node("<", v, high.args[1])]
    named = _there_is(attempt, [node("=", v, place), *inside], v)
    if (proof := attempt.prove(bare(substitute(named.args[0], {v.name: place})), attempt.context)) is None:
        return None
    lemma = attempt.labelled(node("exists", node("and", node("=", v, place), *inside), v), Take({v.name: place}, proof))
    context, opening = _opened(attempt, lemma, label)
    inner = replace(attempt, context=context)
    if relation.op == "=":
        rest = _between(inner, relation, (low, node("<", u, v))) or _between(inner, relation, (node("<", v, u), high))
    else:
        rest = _taking(inner, v)
    return rest and Have(lemma, replace(opening, then=rest))


def _between(attempt: Attempt, equation: Term, bounds: Sequence[Term]) -> Draft | None:
    """The goal's root, from one within some bounds."""
    u, t = attempt.goal.args[1], new_variable(attempt)
    parts = [substitute(f, {u.name: t}) for f in (*bounds, equation)]
    claim = _there_is(attempt, parts, t)
    if (proof := next(filter(None, by_change_of_sign(replace(attempt, goal=claim))), None)) is None:
        return None
    lemma = attempt.labelled(node("exists", node("and", *parts), t), proof)
    context, opening = _opened(attempt, lemma, attempt.search.label())
    rest = _taking(replace(attempt, context=context), t)
    return rest and Have(lemma, replace(opening, then=rest))


def _there_is(attempt: Attempt, parts: Sequence[Term], variable: Term) -> Term:
    """As the kernel will read it, with the conditions for its parts to be defined."""
    folder = attempt.search.guidance.folder
    return analyse(folder.scope.unfold(read(show(folder.fold(node("exists", node("and", *parts), variable))))))[1]


def _opened(attempt: Attempt, lemma: Lemma, label: str) -> tuple[Context, Obtain]:
    """What is known once the lemma's number has its name, and the step that names it, with the lemma's proof as a stand-in."""
    body, variable = lemma.statement.args
    claim = _there_is(attempt, body.args, variable)
    position = sum(f.op == "exists" for _, f in attempt.context.facts)
    context = attempt.context.knowing([(lemma.label, claim)]).assuming(label, claim.args[0], spent=claim)
    return context, Obtain(position, {variable.name: variable.name}, label, (lemma.label,), lemma.proof)


def _taking(attempt: Attempt, value: Term) -> Draft | None:
    body, u = attempt.goal.args
    proof = attempt.prove(bare(substitute(body, {u.name: value})), attempt.context)
    return proof and Take({u.name: value}, proof)
