"""The tactics for 'exists': naming what is known to exist, and finding values for what is claimed to."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import combinations, count, islice, product

from isr_symbolic.kernel.meaning import bare, needs, negate, substitute
from isr_symbolic.kernel.proofs import gap
from isr_symbolic.kernel.terms import FALSE, ONE, RELATIONS, ZERO, Term, is_whole, literal, node, subterms, symbol
from isr_symbolic.language.build import minus, negative, number, scaled, total
from isr_symbolic.search import budgets
from isr_symbolic.search.certificates.attempt import Attempt
from isr_symbolic.search.certificates.drafts import Applied, Contradiction, Draft, Have, Lemma, Obtain, Take, after
from isr_symbolic.search.polynomials.encoding import unknowns
from isr_symbolic.search.polynomials.forms import Writer
from isr_symbolic.search.polynomials.functions import atoms, inverted
from isr_symbolic.search.problem import flat, quantified
from isr_symbolic.search.witnesses.points import by_sampling, find_point


def has_unopened(attempt: Attempt) -> bool:
    return any(f.op == "exists" and f not in attempt.context.spent for _, f in attempt.context.facts)


def by_naming(attempt: Attempt) -> Iterator[Draft | None]:
    """Give new names to the symbols of the first unopened 'exists' among the facts (existential elimination).

    >>> proves(by_naming, "a >= 0", "exists x: x^2 = a")
    True
    """
    context = attempt.context
    existential = [f for _, f in context.facts if f.op == "exists"]
    fact = next(f for f in existential if f not in context.spent)
    names = _new_names(attempt, fact)
    label, body = attempt.search.label(), _renamed(fact, names)
    proof = attempt.prove(attempt.goal, context.assuming(label, body, spent=fact))
    yield proof and Obtain(existential.index(fact), names, label, context.source(fact), proof)


def _new_names(attempt: Attempt, fact: Term) -> dict[str, str]:
    context = attempt.context
    defined = attempt.search.guidance.folder.defined
    taken = attempt.goal.symbols.union(context.symbols, defined, *(f.symbols for _, f in context.facts))
    names: dict[str, str] = {}
    for bound in fact.args[1:]:
        options = (f"{bound.name}_{k}" if k else bound.name for k in count())
        names[bound.name] = next(name for name in options if name not in taken and name not in names.values())
    return names


def _renamed(fact: Term, names: Mapping[str, str]) -> Term:
    return substitute(fact.args[0], {s.name: symbol(names[s.name], s.discrete) for s in fact.args[1:]})


def by_generalising(attempt: Attempt) -> Iterator[Draft | None]:
    """A 'forall', for new symbols of which only its premises are known. The kernel reads it as "there is no exception".

    >>> proves(by_generalising, "forall u: u > 1 implies u^2 > u")
    True
    """
    fact, denied, label = attempt.goal.args[0], attempt.search.label(), attempt.search.label()
    names, position = _new_names(attempt, fact), sum(f.op == "exists" for _, f in attempt.context.facts)
    body = _renamed(fact, names)
    *premises, denial = body.args if body.op == "and" and body.args else [body]
    context = attempt.context.knowing([(denied, fact)]).assuming(label, node("and", *premises), spent=fact)
    if not quantified(body) and (proof := attempt.prove(negate(denial), context)):
        lemma = attempt.labelled(negate(denial), proof)
        absurd = attempt.prove(FALSE, context.assuming(label, denial).knowing([lemma]))
        yield absurd and Contradiction(denied, fact, Obtain(position, names, label, (denied,), Have(lemma, absurd)))


def by_specialising(attempt: Attempt) -> Iterator[Draft | None]:
    """Put values for the symbols of a known 'forall' (universal elimination): the goal's own symbols, or plain numbers.

    >>> proves(by_specialising, "b >= 0", "forall u: a*u^2 + b >= 0")
    True
    """
    context = attempt.context
    own = sorted((t for t in subterms(attempt.goal, *context.region) if t.name in context.symbols), key=lambda t: t.name)
    for position, (label, fact) in enumerate((label, f) for label, f in context.facts if f.op == "not"):
        if label == "domain" or fact in context.spent:
            continue
        body, *bound = fact.args[0].args
        options = [[t for t in (*own, ZERO, ONE, negative(ONE)) if is_whole(t) or not s.discrete] for s in bound]
        for values in (
            islice(product(*options), budgets.MAX_SPECIAL_CASES) if label != "domain" and fact not in context.spent else ()
        ):
            named, new = {s.name: value for s, value in zip(bound, values, strict=True)}, attempt.search.label()
            proof = attempt.prove(attempt.goal, context.assuming(new, negate(bare(substitute(body, named))), spent=fact))
            yield proof and Applied("instance", {"from": position, "values": named, "as": new}, (proof,), (label,))


def by_instance(attempt: Attempt) -> Iterator[Draft | None]:
    """Try values for the symbols of an 'exists', as in virtual substitution. Here (a + b)/2 will do.

    >>> proves(by_instance, "exists x: a < x < b", "a < b")
    True
    """
    options = _options(attempt)
    for values in islice(product(*options.values()), budgets.MAX_INSTANCES):
        yield _at(attempt, dict(zip(options, values, strict=True)))


def _at(attempt: Attempt, values: Mapping[str, Term]) -> Draft | None:
    """The values are defined, and the body holds at them."""
    if any(s.discrete and not is_whole(values[s.name]) for s in attempt.goal.args[1:]):
        return None
    if attempt.context.hopeless(body := bare(substitute(attempt.goal.args[0], values))):
        return None
    lemmas: list[Lemma] = []
    for condition in dict.fromkeys(c for value in values.values() if value.symbols for c in needs(value)):
        if (safe := attempt.prove(condition, attempt.context.knowing(lemmas))) is None:
            return None
        lemmas.append(attempt.labelled(condition, safe))
    proof = attempt.prove(body, attempt.context.knowing(lemmas))
    return proof and after(lemmas, Take(values, proof), always=True)


def _options(attempt: Attempt) -> dict[str, list[Term]]:
    """For each symbol: the author's hint, named quantities, plain numbers, and values at, between and beyond the roots."""
    goal, hints, named = attempt.goal, attempt.search.guidance.take, list(attempt.names)
    body, bound = goal.args[0], [s.name for s in goal.args[1:]]
    given = (f.args for f in attempt.context.region if f.op == "=")
    numbers = {left.name: right for left, right in given if left.name in goal.symbols and not right.symbols}
    if goal.symbols <= numbers.keys() and not atoms(goal) and not all(name in hints for name in bound):
        point = find_point(flat(substitute(body, numbers)), attempt.search.deadline).point or {}
        return {name: [point.get(name, ZERO)] for name in bound}
    options, usable = {}, [t for t in named if t.symbols <= goal.symbols]
    point = {} if goal.symbols else by_sampling(flat(body)) or {}
    for name in bound:
        relations = [f for f in subterms(body) if f.op in RELATIONS and f.symbols & set(bound) == {name}]
        borders = list(dict.fromkeys(root for f in relations for root in roots(gap(f)[0], name, named)))[: budgets.MAX_BORDERS]
        borders += [root for f in relations if atoms(f) and (root := inverted(f.args[0], f.args[1], name))]
        between = [scaled(Fraction(1, 2), [total([a, b])]) for a, b in combinations(borders, 2)]
        beyond = [shifted for t in borders for shifted in (total([t, ONE]), minus(t, ONE))]
        hinted = [hints[name]] if name in hints else []
        hinted += [point[name]] if name in point else []
        options[name] = list(dict.fromkeys([*hinted, *usable, ZERO, ONE, number(Fraction(1, 2)), *borders, *between, *beyond]))
    return options


def roots(t: Term, name: str, familiar: Sequence[Term] = ()) -> Iterator[Term]:
    """The roots, in one symbol, of the linear and quadratic factors of a term's numerator.

    >>> [shown(root) for root in roots(term("a*x - b"), "x")]
    ['b/a']
    """
    writer = Writer([t], familiar)
    ring = writer.ring
    inside = [i for i, v in enumerate(ring.variables) if name in v.symbols]
    for factor, _ in ring.fraction(ring.poly(t))[0].factor()[1]:
        if inside and unknowns(factor) & set(inside) == {inside[0]}:
            coefficients = ring.in_powers(factor, inside[0])
            if len(coefficients) == 2:
                yield writer.quotient(-coefficients[0], coefficients[1])
            elif len(coefficients) == 3:
                c, b, a = coefficients
                radical = node("√", writer.term(b * b - 4 * a * c), literal(2))
                for side in (1, -1):
                    yield scaled(Fraction(1, 2), [total([writer.term(-b), scaled(side, [radical])])], [writer.term(a)])
