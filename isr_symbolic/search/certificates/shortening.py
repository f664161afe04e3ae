"""Making a finished proof shorter, as an author would on reading it over. The kernel judges each change."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from isr_symbolic.kernel.algebra import expand
from isr_symbolic.kernel.meaning import negate
from isr_symbolic.kernel.signs import Knowledge
from isr_symbolic.kernel.terms import ONE, RELATIONS, ZERO, Term
from isr_symbolic.language.build import negative, total, weighted
from isr_symbolic.language.folding import Folder
from isr_symbolic.language.printer import show
from isr_symbolic.search import budgets

from .certifier import difference
from .drafts import And, Applied, Cases, Contradiction, Draft, Have, Sum, cited, parts_of

Product = tuple[Fraction, list[Term]]  # a weight, and factors


def length(draft: Draft, folder: Folder) -> int:
    """About as many characters as the proof takes to tell."""
    size = 0
    for part in parts_of(draft):
        if isinstance(part, Sum):
            written = [part.shows, part.times, part.equals or ZERO]
            size += sum(len(show(folder.fold(t))) for t in written) + budgets.LENGTH_OF_CITATION * len(part.by)
        size += 0 if isinstance(part, And | Have) else budgets.LENGTH_OF_LINE
    return size


def shortened(draft: Draft, folder: Folder, is_proof: Callable[[Draft], bool]) -> Draft:
    """Make one edit after another, wherever what is left is still a proof."""
    for edit in (_without_split, _direct, _without_lemma, _in_one_line, lambda part: _collected(part, folder)):
        refused: list[Draft] = []
        while change := next(((old, new) for old in parts_of(draft) if old not in refused and (new := edit(old))), None):
            if is_proof(edited := _with(draft, *change)):
                draft = edited
            else:
                refused.append(change[0])
    return draft


def _with(draft: Draft, old: Draft, new: Draft) -> Draft:
    if draft is old or isinstance(draft, Sum):
        return new if draft is old else draft
    if isinstance(draft, And | Cases | Applied):
        return replace(draft, each=tuple(_with(inner, old, new) for inner in draft.each))
    if isinstance(draft, Have):
        draft = replace(draft, lemma=draft.lemma._replace(proof=_with(draft.lemma.proof, old, new)))
    return replace(draft, then=_with(draft.then, old, new))


def _without_split(proof: Draft) -> Draft | None:
    """A case that makes no use of being that case is the whole proof."""
    return next((inner for inner in proof.each if proof.label not in cited(inner)), None) if isinstance(proof, Cases) else None


def _without_lemma(proof: Draft) -> Draft | None:
    return proof.then if isinstance(proof, Have) and proof.lemma.label not in cited(proof.then) else None


def _in_one_line(proof: Draft) -> Draft | None:
    """A lemma of which the goal is only a weaker form: "t = x + y > 0, so t ≠ 0"."""
    match proof:
        case Have((label, _, Sum() as first), Sum(equals=None) as then) if then.by == (label,) and then.shows.op in RELATIONS:
            side = _side(difference(first.shows), difference(then.shows)) if first.shows.op in RELATIONS else 0
            if side:
                return replace(first, shows=then.shows, equals=first.equals and _signed(side, first.equals))
    return None


def _side(t: Term, other: Term) -> int:
    """1 if two terms are equal, −1 if opposite, and otherwise 0."""
    return 1 if expand(t) == expand(other) else -1 if expand(t) == expand(negative(other)) else 0


def _signed(side: int, t: Term) -> Term:
    return t if side > 0 else negative(t)


def _direct(proof: Draft) -> Draft | None:
    """A contradiction that is linear in what it supposes, turned round: 0 = 2γ + (A + √Δ)(−z) becomes (A + √Δ)·z = 2γ."""
    if not isinstance(proof, Contradiction) or proof.supposed.op not in RELATIONS:
        return None
    line = proof.then
    if isinstance(line, Have) and proof.label not in cited(line.lemma.proof):
        rest = _direct(replace(proof, then=line.then))
        return rest and Have(line.lemma, rest)
    if not isinstance(line, Sum) or line.equals is None:
        return None
    goal, supposed = negate(proof.supposed), difference(proof.supposed)
    products = [_product(t, supposed) for t in _terms(line.equals)]
    side = -_side(supposed, difference(goal))
    times = total(weighted(side * weight, _less(factors, [supposed])) for weight, factors in products if supposed in factors)
    equals = total(weighted(weight, factors) for weight, factors in products if supposed not in factors)
    if times.op == "-":
        times, equals = negative(times), negative(equals)
    by, facts = tuple(label for label in line.by if label != proof.label), tuple(f for f in line.facts if f[0] != proof.label)
    return None if times is ZERO else Sum(goal, by, times, equals, facts)


def _terms(t: Term) -> Sequence[Term]:
    return t.args if t.op == "+" else [t]


def _product(t: Term, whole: Term = ONE) -> Product:
    """What `weighted` made a term of. The factor `whole` is not taken apart."""
    if t.op == "#":
        return t.value, []
    if t is not whole and t.op == "-":
        weight, factors = _product(t.args[0], whole)
        return -weight, factors
    if t is not whole and t.op == "/" and t.args[1].op == "#" and t.args[1].value:
        weight, factors = _product(t.args[0], whole)
        return weight / t.args[1].value, factors
    factors = list(t.args) if t.op == "*" and t is not whole else [t]
    return (factors[0].value, factors[1:]) if factors[0].op == "#" else (Fraction(1), factors)


def _less(factors: Sequence[Term], removed: Sequence[Term]) -> list[Term]:
    return list((Counter(factors) - Counter(removed)).elements())


def _collected(proof: Draft, folder: Folder) -> Draft | None:
    """A line whose sum has its common factors taken out. Multiples of equations stay apart, to be seen to vanish."""
    if not isinstance(proof, Sum) or proof.equals is None or proof.equals.op != "+" or proof.equals in folder.names:
        return None
    known = Knowledge(proof.facts)
    zeros = [t for t in proof.equals.args if known.signs(t) == {0}]
    products = [(Fraction(1), [t]) if t in folder.names else _product(t) for t in proof.equals.args if t not in zeros]
    edited = replace(proof, equals=total([*grouped(products), *zeros]))
    return edited if length(edited, folder) + budgets.WORTH_BRACKETS <= length(proof, folder) else None


def grouped(products: Sequence[Product]) -> Iterator[Term]:
    """The terms of a sum, with the factor that most of them share taken out, again and again (a greedy Horner scheme).

    >>> shown(total(grouped([_product(t) for t in term("a*x*y + c + 2*b*x*y").args])))
    'x*y*(a + 2*b) + c'
    """
    counts = Counter(factor for _, factors in products for factor in dict.fromkeys(factors))
    best = max(counts, key=lambda factor: (counts[factor], len(show(factor))), default=None)
    if best is None or counts[best] < 2:
        yield from (weighted(weight, factors) for weight, factors in products)
        return
    group = [product for product in products if best in product[1]]
    common = [factor for factor in dict.fromkeys(group[0][1]) if all(factor in factors for _, factors in group)]
    yield weighted(Fraction(1), [*common, total(grouped([(weight, _less(factors, common)) for weight, factors in group]))])
    yield from grouped([product for product in products if best not in product[1]])
