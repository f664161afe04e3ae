"""Reading e^x as the exponential, where e is not otherwise a symbol."""

from isr_symbolic.kernel.terms import Term, node, subterms, symbol

E = symbol("e")


def is_only_a_base(term: Term) -> bool:
    """Whether e stands in a formula, and nowhere but under an exponent."""
    places = [(t.op, i) for t in subterms(term) for i, part in enumerate(t.args) if part is E]
    return bool(places) and all(place == ("^", 0) for place in places)


def is_beyond_polynomials(term: Term) -> bool:
    """Otherwise e^2 may well be the square of an error rate."""
    return any(t.op in ("exp", "log") or (t.op == "^" and t.args[0] is E and t.args[1].symbols) for t in subterms(term))


def with_exponentials(t: Term) -> Term:
    if t.op == "^" and t.args[0] is E:
        return node("exp", with_exponentials(t.args[1]))
    return node(t.op, *map(with_exponentials, t.args)) if t.args else t
