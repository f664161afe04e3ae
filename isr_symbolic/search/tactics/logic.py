"""The tactics for 'and', 'or', cases and contradiction: natural deduction, read backwards from the goal."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from isr_symbolic.kernel.meaning import negate
from isr_symbolic.kernel.terms import FALSE, RELATIONS, ZERO, Term, node
from isr_symbolic.language.build import weighted
from isr_symbolic.search import budgets
from isr_symbolic.search.certificates.attempt import Attempt
from isr_symbolic.search.certificates.certifier import difference
from isr_symbolic.search.certificates.drafts import And, Cases, Contradiction, Draft, Lemma, Or, Sum, after, cited, hoisted


def each_part(attempt: Attempt) -> Draft | None:
    """A conjunction, part by part. A part that took some work becomes a lemma, if a later part builds on it."""
    each: list[Draft] = []
    lemmas: list[Lemma] = []
    offered: dict[int, Lemma] = {}
    for i, part in enumerate(attempt.goal.args):
        if (proof := attempt.prove(part, attempt.context.knowing(lemmas))) is None:
            return None
        each.append(proof := hoisted(proof, lemmas))
        if i + 1 < len(attempt.goal.args) and _is_worth_keeping(part, proof):
            offered[i] = attempt.labelled(part, proof)
            lemmas.append(offered[i])
    used = {label for proof in (*each, *(lemma.proof for lemma in lemmas)) for label in cited(proof)}
    for i, lemma in offered.items():
        if lemma.label in used:
            each[i] = Sum(lemma.statement, (lemma.label,))
        else:
            lemmas.remove(lemma)
    return after(lemmas, And(tuple(each)), always=True)


def _is_worth_keeping(part: Term, proof: Draft) -> bool:
    evident = isinstance(proof, Cases) or (isinstance(proof, Sum) and proof.equals is None)
    return part.op == "=" or (part.op in RELATIONS and not evident)


def by_alternative(attempt: Attempt) -> Iterator[Draft | None]:
    """One alternative, supposing the others false. The last is tried first: it is an implication's conclusion.

    >>> proves(by_alternative, "x > 1 implies x^2 > 1")
    True
    """
    parts = attempt.goal.args
    for i, part in enumerate(parts):
        if part.op in RELATIONS and (line := attempt.context.line(part)):
            yield Or(i, attempt.search.label(), line)
    lists_roots = len({part.args[:1] for part in parts}) == 1  # as in x = 0 or x = 1
    if lists_roots:
        yield _by_product(attempt)
    nested = [part.op == "or" and any(a.op != "=" for a in part.args) for part in parts]  # better supposed false than proved
    # If a premise is false at every sample, the case is likely impossible, which is quicker shown than the conclusion.
    doubted = [attempt.context.hopeless(part) for part in parts]
    for i in sorted(range(len(parts)), key=lambda i: (nested[i], doubted[i], -i)):
        label, context = attempt.search.label(), attempt.context
        others = tuple(negate(part) for j, part in enumerate(parts) if j != i)
        for other in others:
            context = context.assuming(label, other)
        if proof := attempt.prove(parts[i], context):
            yield Or(i, label, proof)
    if not lists_roots:
        yield _by_product(attempt)


def _by_product(attempt: Attempt) -> Draft | None:
    """One of several equations holds if the product of their gaps is zero."""
    parts = attempt.goal.args
    if len(parts) < 2 or any(part.op != "=" for part in parts):
        return None
    gaps, supposed = [difference(part) for part in parts], tuple(negate(part) for part in parts[:-1])
    if (lemma := attempt.lemma(node("=", node("*", *gaps), ZERO), attempt.context)) is None:
        return None
    context = attempt.context.knowing([lemma]).assuming(label := attempt.search.label(), node("and", *supposed))
    line = context.line(parts[-1], node("*", *gaps), weighted(Fraction(1), gaps[:-1]))
    return line and after([lemma], Or(len(supposed), label, line))


def by_contradiction(attempt: Attempt) -> Iterator[Draft | None]:
    """Suppose the goal false.

    >>> proves(by_contradiction, "x != y", "x > 0", "x + y = 0")
    True
    """
    label, denial = attempt.search.label(), negate(attempt.goal)
    depth = attempt.depth + (attempt.goal.op in RELATIONS)
    proof = attempt.search.prove(FALSE, attempt.context.assuming(label, denial), attempt.effort, depth)
    yield proof and Contradiction(label, denial, proof)


def _disjunction_to_split(attempt: Attempt) -> tuple[Term, bool] | None:
    """The latest that bears on the goal, and whether the proof itself supposed it. Nothing is split within a lemma."""
    context, goal = attempt.context, attempt.goal
    if goal.op == "or" or attempt.depth > 0 or len(context.spent) >= budgets.MAX_SPLITS + attempt.effort:
        return None
    unsplit = [f for f in context.about(goal) if f.op == "or" and f not in context.spent]
    labels = {f: label for label, f in context.facts}
    return (unsplit[-1], labels[unsplit[-1]].startswith("#")) if unsplit else None


def by_supposed_cases(attempt: Attempt) -> Iterator[Draft | None]:
    """The cases of a disjunction that this proof has supposed."""
    if (found := _disjunction_to_split(attempt)) and found[1]:
        yield in_cases(attempt, found[0])


def by_assumed_cases(attempt: Attempt) -> Iterator[Draft | None]:
    """The cases of a disjunction among the assumptions and earlier steps.

    >>> proves(by_assumed_cases, "x^2 > 1", "x > 1 or x < -1")
    True
    """
    if (found := _disjunction_to_split(attempt)) and not found[1]:
        yield in_cases(attempt, found[0])


def by_sign_of(attempt: Attempt, terms: Sequence[Term]) -> Draft | None:
    """The cases t ≥ 0 and t < 0, for the first of the terms that takes both signs."""
    for t in terms:
        if attempt.context.hopeless(node(">=", t, ZERO)) and attempt.context.hopeless(node("<=", t, ZERO)):
            return in_cases(replace(attempt, depth=attempt.depth + 1), node("or", node(">=", t, ZERO), node("<", t, ZERO)))
    return None


def in_cases(attempt: Attempt, cases: Term) -> Draft | None:
    """The goal in each case. A case with no samples may be impossible, and is then shown to be."""
    label, each = attempt.search.label(), []
    if attempt.depth > budgets.MAX_DEPTH or not cases.args:
        return None
    for case in cases.args:
        context = attempt.context.assuming(label, case, spent=cases)
        proof = attempt.prove(attempt.goal, context)
        if proof is None and not context.samples.size:
            proof = next(by_contradiction(replace(attempt, context=context)))
        if proof is None:
            return None
        each.append(proof)
    return Cases(cases, label, attempt.context.source(cases), tuple(each))
