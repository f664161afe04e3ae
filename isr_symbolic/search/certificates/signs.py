"""Lemmas that give a term its sign, and the lines and linear programs that then conclude from them."""

from collections.abc import Iterator, Sequence

from isr_symbolic.kernel.proofs import direction
from isr_symbolic.kernel.terms import ONE, RELATIONS, ZERO, Term, node, subterms
from isr_symbolic.language.build import negative
from isr_symbolic.search import budgets
from isr_symbolic.search.budgets import Effort, Shape
from isr_symbolic.search.polynomials.encoding import is_atom

from .attempt import Attempt
from .certifier import difference
from .drafts import Draft, Lemma, after, hoisted


def concluded(
    attempt: Attempt, lemmas: Sequence[Lemma], equals: Term | None = None, times: Term = ONE, also: Sequence[str] = ()
) -> Draft | None:
    """The goal in one line, after the lemmas that this line needs."""
    return after(lemmas, attempt.context.knowing(lemmas).line(attempt.goal, equals, times, also))


def by_programs(attempt: Attempt, shapes: Sequence[Shape], lemmas: Sequence[Lemma] = ()) -> Iterator[Draft | None]:
    certifier = attempt.certifier_in(attempt.context.knowing(lemmas)) if lemmas else attempt.certifier
    for shape in shapes:
        yield after(lemmas, certifier.search(shape, attempt.search.spend))


def settle(attempt: Attempt, t: Term, strict: bool, lemmas: list[Lemma], effort: Effort | None = None) -> bool:
    """Add lemmas until the rule of signs gives t a sign, following t's shape as far as it is in view.

    For x·(x − 1)/(y + 1) these are the signs of x, x − 1 and y + 1, unless they are known. Samples say which sign to go for.
    """
    context, in_view = attempt.context.knowing(lemmas), t not in attempt.names
    signs = context.knowledge.signs(t)
    if len(signs - {0}) <= 1 and not (strict and 0 in signs):
        return True
    if in_view and t.op == "^" and t.args[1].value % 2 == 0:
        lemma = attempt.lemma(node("!=", t.args[0], ZERO), context, effort)
        lemmas += [lemma] if lemma else []
        return lemma is not None
    if in_view and t.op in ("*", "/", "-", "^", "√") and all(map(context.keeps_its_sign, t.args)):
        denominator = 1 if t.op == "/" else None
        return all(settle(attempt, part, strict or i == denominator, lemmas, effort) for i, part in enumerate(t.args))
    return (in_view and _term_by_term(attempt, t, strict, lemmas)) or _as_a_whole(attempt, t, strict, lemmas, effort)


def _term_by_term(attempt: Attempt, t: Term, strict: bool, lemmas: list[Lemma]) -> bool:
    """A sum of products, none of them negative. For a strict sign, one positive term is enough."""
    if t.op != "+" or all(part.op not in ("*", "/") for part in t.args):
        return False
    if any(attempt.context.hopeless(node(">=", part, ZERO)) for part in t.args):
        return False
    if not all(settle(attempt, part, False, lemmas, Effort.QUICK) for part in t.args):
        return False

    def is_settled() -> bool:
        return attempt.context.knowing(lemmas).knowledge.signs(t) <= ({1} if strict else {0, 1})

    for part in t.args:
        if is_settled():
            return True
        settle(attempt, part, True, lemmas, Effort.QUICK)
    return is_settled()


def _as_a_whole(attempt: Attempt, t: Term, strict: bool, lemmas: list[Lemma], effort: Effort | None) -> bool:
    if attempt.goal.op in ("<", "<=", ">", ">=") and strict == attempt.strict and direction(t)[0] == direction(attempt.gap)[0]:
        return False  # the goal itself in another form: as a lemma, it would be factored again and again
    context = attempt.context.knowing(lemmas)
    for guess in [f for f in context.guesses(t) if f.op in (("<", ">") if strict else ("<=", ">="))]:
        sharper = node(guess.op[0], t, ZERO)  # a strict lemma serves again, so it is worth a quick try
        quick = None if strict else attempt.search.prove(sharper, context, Effort.QUICK, budgets.MAX_DEPTH)
        if lemma := attempt.labelled(sharper, quick) if quick else attempt.lemma(guess, context, effort):
            lemmas.append(lemma._replace(proof=hoisted(lemma.proof, lemmas)))
            return True
    return False


def groundwork(attempt: Attempt) -> list[Lemma]:
    """What a linear program needs to know of quotients: the signs of their parts, and facts multiplied out.

    From a/b > 1 and b > 0 it gives a − b > 0. A named quotient is left whole, since the reader knows it as one quantity.
    """
    lemmas: list[Lemma] = []
    if not attempt.may_use_lemmas:
        return lemmas
    relations = [f for f in attempt.context.about(attempt.goal) if f.op in RELATIONS and f.op != "!="]
    quotients = [t for t in subterms(attempt.gap, *relations) if t.op == "/" and is_atom(t)]
    named = {t for t in quotients if t in attempt.names}
    for t in sorted(quotients, key=lambda t: t.depth)[: budgets.MAX_QUOTIENTS]:
        above, below = t.args
        signed = settle(attempt, below, True, lemmas, Effort.QUICK)
        if signed and t not in named and not settle(attempt, above, True, lemmas, Effort.QUICK):
            settle(attempt, above, False, lemmas, Effort.QUICK)
    for f in relations:
        if (inside := set(subterms(f)).intersection(quotients)) and not inside & named:
            _multiply_out(attempt, f, lemmas)
    return lemmas


def _multiply_out(attempt: Attempt, fact: Term, lemmas: list[Lemma]) -> None:
    form = attempt.factored(difference(fact))
    quotient = form.args[0] if form.op == "-" else form
    if quotient.op != "/":
        return
    above, below = quotient.args
    if fact.op == "=" or settle(attempt, below, True, lemmas, Effort.QUICK):
        statement = node(fact.op.replace("<", ">"), negative(above) if form.op == "-" else above, ZERO)
        if proof := attempt.context.knowing(lemmas).line(statement, node("*", below, difference(fact))):
            lemmas.append(attempt.labelled(statement, proof))
