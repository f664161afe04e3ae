"""What one step's own evidence is worth. Only here is a kind of evidence awarded."""

from collections.abc import Mapping, Sequence

from .algebra import constant, expand
from .enclosures import sign
from .meaning import Scope, analyse, assumed, bare, confirm_bases
from .points import Point, holds, truth
from .proofs import check
from .records import Evidence, Formula, Label, Record
from .signs import Fact, facts_of
from .terms import DISCRETE, FALSE, Rejected, Term, node, read, subterms
from .undefined import is_undefined


def hypotheses(texts: Mapping[Label, Formula], scope: Scope) -> list[Fact]:
    formulas = {name: scope.unfold(read(text)) for name, text in texts.items()}
    confirm_bases(node("and", *formulas.values()))
    return [fact for name, f in formulas.items() for fact in facts_of(name, assumed(f))]


def lemma(step_id: str, claim: Term) -> list[Fact]:
    domain, true = analyse(claim)
    return [fact for f in (*domain, true) for fact in facts_of(step_id, f)]


def weigh(record: Record, scope: Scope, lemmas: Sequence[Fact]) -> Evidence:
    """Check a decided step's own evidence, and return its kind. The ledger compares a theorem with the steps that it uses."""
    verdict, facts = record["verdict"], hypotheses(record["assumptions"], scope)
    if "claim" in record:
        analyse(scope.unfold(read(record["claim"])))  # whatever it rests on, it must be a statement
    if "point" in record:
        point = _point(record["point"], scope)
        if (broken := next((name for name, f in facts if not holds(f, point)), None)) is not None:
            raise Rejected(f"its point breaks the assumption {broken!r}")
    _must_fit(record)
    if verdict == "vacuous" and "proof" in record:
        check(record["proof"], FALSE, facts, scope)
        return "certificate"
    if "solver" in record:
        return "solver"
    if "theorem" in record:
        return "theorem"
    return _proved(record, scope, [*facts, *lemmas]) if verdict == "proved" else _witnessed(record, scope)


def _must_fit(record: Record) -> None:
    """A record has the keys that its verdict calls for, and no sentence that nothing checks."""
    verdict, keys = record["verdict"], record.keys()
    if verdict == "vacuous":
        fits = not keys.isdisjoint({"proof", "solver"}) and keys.isdisjoint({"point", "theorem", "citation"})
    elif "theorem" in record:
        fits = verdict in ("proved", "refuted") and {"point", "statement"} <= keys and keys.isdisjoint({"claim", "solver"})
        fits = fits and bool(record["uses"])
    else:
        has_point = "point" in record or {"near", "solver"} <= keys
        fits = verdict in ("proved", "refuted", "undefined") and has_point and "claim" in record
        fits = fits and keys.isdisjoint({"statement", "citation"})
    if not fits:
        raise Rejected(f"the evidence does not fit the verdict {verdict!r}")


def _point(texts: Mapping[str, Formula], scope: Scope) -> Point:
    point = {name: bare(scope.unfold(read(text))) for name, text in texts.items()}
    for value in point.values():
        sign(value)  # it must be a number
    return point


def _witnessed(record: Record, scope: Scope) -> Evidence:
    written, point = read(record["claim"]), _point(record["point"], scope)
    domain, true = analyse(scope.unfold(written))
    defined = all(holds(condition, point) for condition in domain)
    if record["verdict"] == "refuted":
        shown = defined and not holds(true, point)
    else:
        shown = not defined and is_undefined(written, point, scope)
    if not shown:
        raise Rejected(f"the claim is not {record['verdict']} at its witness")
    return "witness"


def _proved(record: Record, scope: Scope, facts: Sequence[Fact]) -> Evidence:
    claim = scope.unfold(read(record["claim"]))
    domain, true = analyse(claim)
    if len(record["domain"]) != len(domain):
        raise Rejected("the evidence does not fit the verdict 'proved'")
    for proof, condition in zip(record["domain"], domain, strict=True):
        check(proof, condition, facts, scope)
        facts = [*facts, *facts_of("domain", condition)]
    check(record["proof"], true, facts, scope)
    if record["proof"]["rule"] == "crossing":  # it names no value
        return "certificate"
    return "witness" if claim.op == "exists" else "identity" if _equations(claim) and _is_algebraic(true) else "certificate"


def _is_algebraic(f: Term) -> bool:
    """An equation between sums, or powers with a symbol for an exponent, takes more than multiplying out."""
    return not f.discrete or all(t.op not in DISCRETE for t in subterms(f))


def _equations(f: Term) -> bool:
    return f.op == "=" or (f.op == "and" and all(map(_equations, f.args)))


def spot_check(record: Record, scope: Scope) -> None:
    """For a step that was not replayed: raise Rejected if the kernel finds its verdict wrong at the step's own point."""
    verdict = record["verdict"]
    assumptions = node("and", *(f for _, f in hypotheses(record["assumptions"], scope)))
    point = _usable_point(record, assumptions, scope)
    if verdict == "vacuous":
        if truth(assumptions, point):
            raise Rejected("its assumptions can be met")
    elif "claim" in record:
        claim = scope.unfold(read(record["claim"]))
        if "point" in record and (missing := claim.symbols - point.keys()):
            raise Rejected(f"its point gives no value to {min(missing)}")
        conditions, true = analyse(claim)
        domain = node("and", *conditions)
        expected = {"proved": (True, True), "refuted": (True, False), "undefined": (False, None)}[verdict]
        for f, wanted in zip((domain, true), expected, strict=True):
            if wanted is not None and truth(f, point) is (not wanted):
                raise Rejected(f"the claim is not {'true' if verdict == 'proved' else verdict} at its own point")


def _usable_point(record: Record, assumptions: Term, scope: Scope) -> Point:
    """`near` is a point that was too hard to evaluate. It serves if it is rational, and does meet the assumptions."""
    if "point" in record:
        return _point(record["point"], scope)
    near = {name: bare(scope.unfold(read(text))) for name, text in record.get("near", {}).items()}
    return near if all(constant(expand(value)) is not None for value in near.values()) and truth(assumptions, near) else {}
