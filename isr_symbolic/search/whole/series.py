"""The tactics for sums and products: term by term, by splitting one, and by closed forms."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import count, permutations
from typing import TYPE_CHECKING

from isr_symbolic.kernel.algebra import expand, vanishes
from isr_symbolic.kernel.building import plus
from isr_symbolic.kernel.rules.induction import at
from isr_symbolic.kernel.rules.series import TermByTerm, halves, multiplied, summed
from isr_symbolic.kernel.terms import ONE, SERIES, ZERO, Rejected, Term, node, subterms, symbol
from isr_symbolic.language.build import minus, negative, scaled
from isr_symbolic.search.certificates.attempt import Attempt
from isr_symbolic.search.certificates.drafts import Applied, Draft, Lemma, after, hoisted
from isr_symbolic.search.polynomials.encoding import Ring
from isr_symbolic.search.problem import whole_symbols

from .steps import after_rewriting, atoms, by_law, offset, relevant, same, solved_for, then, tidied

if TYPE_CHECKING:
    from .closed import Step

Weighted = Sequence[tuple[Term, Term]]  # sums, each after its weight


def _fresh_index(attempt: Attempt, series: Sequence[Term]) -> Term:
    """The first series' own, unless that name is in use."""
    own, context = series[0].args[1].name, attempt.context
    taken = attempt.goal.symbols.union(attempt.search.guidance.folder.defined, *(f.symbols for _, f in context.facts))
    taken |= {t.args[1].name for s in series for t in subterms(s.args[0]) if t.op in SERIES}
    taken |= {name for s in series for name in s.symbols}
    return symbol(next(name for i in count() if (name := f"{own}_{i}" if i else own) not in taken), whole=True)


def _argued(attempt: Attempt, argument: TermByTerm, rule: str, fields: dict[str, object]) -> Draft | None:
    """The goal must be the argument's conclusion, once the quotients and roots in the two are known to be defined."""
    residue, lemmas = minus(minus(*attempt.goal.args), minus(*argument.conclusion.args)), list[Lemma]()
    label = attempt.search.label()
    inner = attempt.context.assuming(label, argument.span)
    if not vanishes(expand(residue), lambda atom: True) or inner.hopeless(argument.each):
        return None
    if not attempt.context.knowledge.shows_zero(residue):
        lemmas = safe_terms(attempt, residue)
    if not attempt.context.knowing(lemmas).knowledge.shows_zero(residue):
        return None
    bounds = attempt.prove(argument.bounds, attempt.context)
    each = bounds and attempt.prove(argument.each, inner)
    return after(lemmas, Applied(rule, {**fields, "as": label}, (bounds, each)), always=True) if bounds and each else None


def safe_terms(attempt: Attempt, t: Term) -> list[Lemma]:
    """Lemmas for those of a term's quotients and roots that are not yet known to be defined, innermost first."""
    lemmas: list[Lemma] = []
    for part in sorted(atoms([t], ["/", "√"]), key=lambda part: part.depth):
        context = attempt.context.knowing(lemmas)
        condition = node("!=", part.args[1], ZERO) if part.op == "/" else node(">=", part.args[0], ZERO)
        if not context.knowledge.is_defined(part) and (lemma := attempt.lemma(condition, context)):
            lemmas.append(lemma._replace(proof=hoisted(lemma.proof, lemmas)))
    return lemmas


def _termwise(attempt: Attempt, sums: Weighted, steps: Term) -> Draft | None:
    """`steps` is written in the first sum's own index."""
    weights, of = [weight for weight, _ in sums], [s for _, s in sums]
    index = _fresh_index(attempt, of)
    steps = at(steps, of[0].args[1], index)
    fields: dict[str, object] = {"of": of, "weights": weights, "index": index.name} | ({} if steps is ZERO else {"steps": steps})
    return _argued(attempt, summed(attempt.goal.op, of, weights, index, steps), "termwise", fields)


def _factorwise(attempt: Attempt, product: Term, steps: Term | None) -> Draft | None:
    index = _fresh_index(attempt, [product])
    steps = steps and at(steps, product.args[1], index)
    fields: dict[str, object] = {"of": [product], "weights": [], "index": index.name} | ({"steps": steps} if steps else {})
    return _argued(attempt, multiplied(attempt.goal.op, product, index, steps), "factorwise", fields)


def _linear(t: Term) -> tuple[Weighted, Term] | None:
    """t as a combination of sums and products, and a rest."""
    ring, weighted = Ring([t]), []
    p = ring.poly(t)
    for i, series in enumerate(ring.variables):
        if series.op in SERIES and p.degrees()[i] > 0:
            p, weight, *higher = ring.in_powers(p, i)
            if higher:
                return None
            weighted.append((ring.term(weight), series))
    return (weighted, ring.term(p)) if weighted and not atoms([ring.term(p), *(w for w, _ in weighted)], SERIES) else None


def _partial_values(series: Term, value: Term) -> Iterator[Term]:
    """If the upper bound is a symbol plus a number: the value with the index, less 1, as that bound."""
    _, index, _, high = series.args
    for n in whole_symbols(high):
        if (shift := offset(high, n)) is not None and index.name not in value.symbols:
            yield at(value, n, plus(index, -1 - shift))


def by_terms(attempt: Attempt) -> Iterator[Draft | None]:
    """Each term is compared with an equal share of the rest of the goal, or with the growth of that rest."""
    if (found := _linear(minus(*attempt.goal.args))) is None:
        return
    sums, rest = found
    weight, first = sums[0]
    length = tidied(plus(minus(first.args[3], first.args[2]), 1))
    if first.op == "∏":
        yield from _product_by_factors(attempt, first, weight, tidied(negative(rest))) if len(sums) == 1 else ()
    elif attempt.goal.op != "!=" and all(s.op == "∑" and same(minus(*s.args[2:]), minus(*first.args[2:])) for _, s in sums):
        share = attempt.factored(scaled(-1, [rest], [length])) if rest is not ZERO else ZERO
        evenly = [scaled(1, [share, first.args[1]]) if share is not ZERO else ZERO] * (first.args[1].name not in rest.symbols)
        for steps in dict.fromkeys([*evenly, *_partial_values(first, tidied(negative(rest)))]):
            yield _termwise(attempt, sums, steps)


def _product_by_factors(attempt: Attempt, product: Term, weight: Term, value: Term) -> Iterator[Draft | None]:
    if value is ZERO and weight is ONE and attempt.goal.op in (">", ">=", "!="):
        yield _factorwise(attempt, product, None)
    elif attempt.goal.op != "!=":
        for steps in dict.fromkeys([weight, *_partial_values(product, value)]):
            yield _factorwise(attempt, product, steps)


def signs_of_series(attempt: Attempt) -> Iterator[Lemma]:
    """The sign of each sum and product, where that of its terms gives it."""
    asked = {node(">=", series, ZERO): series for series in atoms(relevant(attempt), SERIES)}
    new = [series for question, series in asked.items() if question not in attempt.context.spent]
    attempt = replace(attempt, context=attempt.context.having_used(*asked))  # the proofs for their terms must not ask again
    for series in new:
        for guess in (f for f in attempt.context.guesses(series) if f.op != "!="):
            if attempt.context.line(guess):
                break
            if proof := next(filter(None, by_terms(replace(attempt, goal=guess))), None):
                yield attempt.labelled(guess, proof)
                break


def _split(attempt: Attempt, statement: Term, series: Term, place: Term) -> Lemma | None:
    proof = attempt.prove(halves(series, place)[0], attempt.context)
    return attempt.labelled(statement, Applied("split", {"of": series, "at": place}, (proof,))) if proof else None


def by_splitting(attempt: Attempt) -> Iterator[Draft | None]:
    """A sum or product that extends another is written as that one and the rest."""
    for longer, shorter in permutations(atoms(relevant(attempt), SERIES), 2):
        (_, _, low, high), (_, _, start, end) = longer.args, shorter.args
        if not same(node(shorter.op, *longer.args[:2], start, end), shorter) or same(low, start) == same(high, end):
            continue
        place = end if same(low, start) else tidied(plus(start, -1))
        if lemma := _split(attempt, node("=", longer, tidied(halves(longer, place)[1])), longer, place):
            yield after_rewriting(attempt, [lemma])
            return


def _towards_closed_form(attempt: Attempt, series: Term) -> "tuple[Lemma, Step] | None":
    """A lemma that says factor · series = value, and the step that has those."""
    from .closed import ByLaw, BySplitting, NoForm, step_for  # it loads SymPy

    with suppress(NoForm, Rejected):
        step = step_for(series)
        statement = node("=", series if step.factor is ONE else node("*", step.factor, series), step.value)
        if isinstance(step, ByLaw):
            lemma = by_law(attempt, step.name, statement, **step.values)
        elif isinstance(step, BySplitting):
            lemma = _split(attempt, statement, step.of, step.place)
        else:
            inner = replace(attempt, goal=statement)
            sums = [(step.factor, series), *((negative(weight), s) for weight, s in step.sums)]
            proof = _termwise(inner, sums, step.steps) if series.op == "∑" else _factorwise(inner, series, step.steps)
            lemma = attempt.labelled(statement, proof) if proof else None
        return lemma and (lemma, step)
    return None


def by_closed_forms(attempt: Attempt) -> Iterator[Draft | None]:
    """Each sum and product is replaced by its closed form. If that may divide by 0, or is none, its equation is a fact."""
    equations, facts, tried = list[Lemma](), list[Lemma](), list[Term]()
    for series in (s for s in atoms(relevant(attempt), SERIES) if s not in attempt.context.spent):
        if found := _towards_closed_form(replace(attempt, context=attempt.context.having_used(series)), series):
            lemma, step = found
            equation = lemma if step.factor is ONE else solved_for(attempt, series, step.factor, step.value, lemma)
            if equation and not step.left_over:
                equations.append(equation)
            else:
                facts.append(lemma)
                tried += [series, *step.left_over]
    if equations:
        yield after_rewriting(attempt, equations)
    elif facts:
        yield then(attempt, facts, spent=tried)
