"""The one convention that a printed proof may need: the derivative n·xⁿ⁻¹ of xⁿ is 0 at n = x = 0."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from isr_symbolic.kernel.algebra import add, constant, expand, negated
from isr_symbolic.kernel.meaning import Scope, bare
from isr_symbolic.kernel.proofs import Knowledge, gap
from isr_symbolic.kernel.signs import is_plainly_positive
from isr_symbolic.kernel.terms import Term, is_whole, node, subterms
from isr_symbolic.language.folding import is_piecewise
from isr_symbolic.report.text.prose import Line, Relation, listed


def convention(lines: Sequence[Line], claim: Term, scope: Scope) -> list[Line]:
    """Where a line may show 0 to a negative power, say what the kernel takes that for. The claim's own powers are defined."""
    own = {tuple(map(bare, t.args)) for t in subterms(scope.unfold(claim)) if t.op == "^^?"}
    found: dict[Term, None] = {}
    for relation in (piece for line in lines for piece in line.text if isinstance(piece, Relation)):
        whole = [t.name for t in subterms(*relation.facts) if t.op == "$" and t.discrete]
        found |= dict.fromkeys(_doubtful(relation.formula, relation.facts, scope.reading(whole), own))
    if not found:
        return []
    verb = "are" if len(found) > 1 else "is"
    return [Line(["Below, ", *listed(found), f" {verb} read as 0 where the base is 0 and the exponent negative."])]


def _doubtful(written: Term, facts: Sequence[Term], scope: Scope, own: set[tuple[Term, ...]]) -> Iterator[Term]:
    if written.op in ("subs", "diff", "exists", "∀"):
        return
    if written.op in ("sum", "prod") and written.op not in scope.table:
        scope = scope.inside(written)
        index, low, high = (bare(scope.unfold(t)) for t in written.args[1:])
        facts = [*facts, node("<=", low, index), node("<=", index, high)]
    if written.op == "^" and written.args[1].symbols:
        base, exponent = (bare(scope.unfold(t)) for t in written.args)
        if is_whole(exponent) and (base, exponent) not in own and not _is_defined(base, exponent, facts):
            yield written
    for part in written.args:
        yield from _doubtful(part, facts, scope, own)


def _is_defined(base: Term, exponent: Term, facts: Sequence[Term]) -> bool:
    """At a glance: the base is not 0, or one or two of the facts add up to a bound on the exponent."""
    if any(map(is_piecewise, (base, exponent, *facts))):
        return not base.symbols and not is_piecewise(base) and bool(expand(base))
    labelled = [("", f) for f in facts]
    signs = Knowledge(labelled).signs
    if 0 not in signs(base) or -1 not in signs(exponent) or is_plainly_positive(base, labelled):
        return True
    bounds = [f for f in facts if f.op in ("<", "<=", "=", ">=", ">") and f.discrete]
    for some in (some for size in (1, 2) for some in combinations(bounds, size)):
        rest = constant(add(expand(exponent), *(negated(expand(gap(f)[0])) for f in some)))
        if rest is not None and (rest > -1 or (rest == -1 and any(f.op in ("<", ">") for f in some))):
            return True
    return False
