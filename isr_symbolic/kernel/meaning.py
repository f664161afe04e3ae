"""What a formula says: names unfolded, derivatives taken, and where it is defined.

Unfolding adds four operators: "√" (radicand, index), "**" (a symbolic power), "|" (the border of a piece, and
its slope), and "@" (a value, then terms that must be defined too, so that no pole is lost by cancelling).
"""

from collections.abc import Mapping
from fractions import Fraction
from functools import cache

from .algebra import constant, exact_sign, expand
from .terms import ONE, RELATIONS, ZERO, Rejected, Term, literal, node, read, subterms

NEGATION = {"<": ">=", ">=": "<", ">": "<=", "<=": ">", "=": "!=", "!=": "="}
ARITY = {"-": 1, "/": 2, "exp": 1, "log": 1, "if": 3, "not": 1, "implies": 2, "iff": 2}


def substitute(term: Term, values: Mapping[str, Term]) -> Term:
    @cache
    def visit(t: Term) -> Term:
        if t.symbols.isdisjoint(values):
            return t
        if t.op != "exists":
            return values[t.name] if t.op == "$" else node(t.op, *map(visit, t.args))
        free = {name: values[name] for name in values if name in t.symbols}
        if any(bound.name in value.symbols for bound in t.args[1:] for value in free.values()):
            raise Rejected("a substituted symbol is also bound by 'exists'; rename one of them")
        return node("exists", substitute(t.args[0], free), *t.args[1:])

    return visit(term)


@cache
def derivative(t: Term, x: str) -> Term:  # noqa: C901
    if x not in t.symbols or t.op == "$":
        return ONE if t.name == x else ZERO
    u, v = t.args[0], t.args[-1]
    if t.op == "if":  # a piecewise term has a derivative away from the borders of its pieces
        borders = [node("+", r.args[0], node("-", r.args[1])) for r in subterms(u) if r.op in RELATIONS and x in r.symbols]
        guards = [node("|", border, derivative(border, x)) for border in borders]
        return node("@", node("if", u, derivative(t.args[1], x), derivative(v, x)), *guards)
    d = [derivative(a, x) for a in t.args]
    match t.op:
        case "+" | "-" | "@":
            return node(t.op, *d)
        case "*":
            parts = [node("*", *t.args[:i], da, *t.args[i + 1 :]) for i, da in enumerate(d) if da is not ZERO]
            return node("+", ZERO, *parts)
        case "/":
            return node("/", node("+", d[0], node("-", node("*", t, d[1]))), v)
        case "^":
            return node("*", v, _raised(u, max(int(v.value) - 1, 0)), d[0])
        case "√":
            return node("/", d[0], node("*", v, _raised(t, v.value - 1)))
        case "|":
            return node("|", u, d[1])
        case "exp":
            return node("*", t, d[0])
        case "log":
            return node("/", d[0], u)
        case "**":
            return node("*", t, node("+", node("*", d[1], node("log", u)), node("/", node("*", v, d[0]), u)))
    raise Rejected(f"cannot differentiate {t.op!r}")


def _raised(base: Term, n: Fraction | int) -> Term:
    return base if n == 1 else node("^", base, literal(n))


def _power(base: Term, exponent: Term) -> Term:
    plain = not exponent.symbols and not needs(exponent) and all(t.op != "if" for t in subterms(exponent))
    if not plain or (n := constant(expand(bare(exponent)))) is None:
        return node("**", base, exponent)
    raised = _raised(node("√", base, literal(n.denominator)) if n.denominator > 1 else base, abs(n.numerator))
    return node("/", ONE, raised) if n < 0 else raised


class Scope:
    """The definitions of one file. A name stands for its text, and arguments replace symbols in that text."""

    def __init__(self, definitions: Mapping[str, str]) -> None:
        self.table = {(h := read(head)).name or h.op: (h.args, read(body)) for head, body in definitions.items()}
        self.unfold = cache(self._unfold)

    def _variable(self, t: Term) -> str:
        if t.op != "$" or t.name in self.table:
            raise Rejected("a plain symbol is needed here, not an expression or a defined name")
        return t.name

    def _apply(self, body: Term, pairs: list[tuple[Term, ...]]) -> Term:
        values = {self._variable(variable): self.unfold(value) for variable, value in pairs}
        result, risky = substitute(self.unfold(body), values), [v for v in values.values() if needs(v)]
        return node("@", result, *risky) if risky else result

    def _unfold(self, t: Term) -> Term:  # noqa: C901
        if t.op == "#" or (t.op == "$" and t.name not in self.table):
            return t
        if t.op == "subs" and all(a.op == "=" for a in t.args[1:]):
            return self._apply(t.args[0], [a.args for a in t.args[1:]])
        match t.op, list(map(self.unfold, t.args)):
            case "exists", [body, *_] if all(map(self._variable, t.args[1:])):
                return node("exists", body, *t.args[1:])
            case "rootof", [f, _, low, high] if f.symbols == {self._variable(t.args[1])} and not low.symbols | high.symbols:
                exact_sign(expand(root := node("rootof", f, t.args[1], low, high)))  # it must name a number
                return root
            case "diff", [body, _]:
                return node("@", derivative(body, self._variable(t.args[1])), body)
            case "sqrt", [u]:
                return node("√", u, literal(2))
            case "^", [u, v]:
                return _power(u, v)
            case "abs", [u]:
                return node("if", node(">=", u, ZERO), u, node("-", u))
            case "min" | "max", [u, v]:
                return node("if", node("<=" if t.op == "min" else ">=", u, v), u, v)
            case op, [*args] if op in ("+", "*", "&", "and", "or", "provided", *RELATIONS) or ARITY.get(op) == len(args):
                return node({"&": "and", "provided": "@"}.get(op, op), *args)
        if (name := t.name or t.op) not in self.table or len(self.table[name][0]) != len(t.args):
            raise Rejected(f"{name!r} is not defined for these arguments")
        return self._apply(self.table[name][1], list(zip(self.table[name][0], t.args, strict=True)))


@cache
def needs(t: Term) -> tuple[Term, ...]:
    """Where a term is defined, innermost condition first."""
    found = [condition for a in t.args for condition in needs(a)]
    if t.op == "/" and not (t.args[1].op == "#" and t.args[1].value):
        found.append(node("!=", bare(t.args[1]), ZERO))
    if op := {"√": ">=", "log": ">", "**": ">", "|": "!="}.get(t.op):
        found.append(node(op, bare(t.args[0]), ZERO))
    return tuple(dict.fromkeys(found))


@cache
def bare(t: Term) -> Term:
    return bare(t.args[0]) if t.op == "@" else node(t.op, *map(bare, t.args)) if t.args else t


@cache
def _branch(t: Term, test: Term, side: int) -> Term:
    if t.op == "if":
        return _branch(t.args[side], test, side) if t.args[0] is test else t
    return node(t.op, *(_branch(a, test, side) for a in t.args)) if t.args else t


@cache
def negate(f: Term) -> Term:
    """The negation of an analysed formula."""
    if f.op in ("and", "or"):
        return node("or" if f.op == "and" else "and", *map(negate, f.args))
    return node(NEGATION[f.op], *f.args) if f.op in RELATIONS else f.args[0] if f.op == "not" else node("not", f)


@cache
def analyse(f: Term) -> tuple[tuple[Term, ...], Term]:
    """An unfolded formula's conditions for being defined, and the formula in 'and', 'or' and 'exists' alone."""
    if f.op in RELATIONS:
        if (test := next((t.args[0] for t in subterms(f) if t.op == "if"), None)) is None:
            return needs(f), bare(f)
        if any(t.op == "exists" for t in subterms(test)):
            raise Rejected("the test of an 'if' cannot contain 'exists'")
        guards = {1: test, 2: node("not", test)}
        return analyse(node("and", *(node("implies", guard, _branch(f, test, side)) for side, guard in guards.items())))
    if f.op == "@":
        return analyse(node("and", *(node("=", t, t) for t in f.args[1:]), f.args[0]))[0], analyse(f.args[0])[1]
    if f.op == "exists":
        # A value counts only where the body is defined, but a pole that no choice of value can avoid is the claim's.
        bound = {s.name for s in f.args[1:]}
        outer = tuple(c for c in analyse(f.args[0])[0] if c.symbols.isdisjoint(bound))
        return outer, node("exists", assumed(f.args[0]), *f.args[1:])
    domains, parts = [analyse(a)[0] for a in f.args], [analyse(a)[1] for a in f.args]
    match f.op, parts:
        case "not", [p]:
            true = negate(p)
        case "implies", [p, q]:  # the conclusion has to be defined only where the premise holds
            true, domains[1] = node("or", negate(p), q), tuple(node("or", negate(p), c) for c in domains[1])
        case "iff", [p, q]:
            true = node("and", node("or", negate(p), q), node("or", negate(q), p))
        case "and" | "or", [*_]:
            true = node(f.op, *parts)
        case _:
            raise Rejected("a number stands where a statement is needed")
    return tuple(dict.fromkeys(condition for domain in domains for condition in domain)), true


def is_cautious(f: Term) -> bool:
    """Whether a formula's conditions are enough for it to be defined, but perhaps more than it needs."""
    return any(t.op in ("**", "|") for t in subterms(f))


def assumed(f: Term) -> Term:
    """An assumption holds only where it is defined."""
    if is_cautious(f):
        raise Rejected(
            "a symbolic exponent, or the derivative of a piecewise term, cannot stand in an assumption or under 'exists'"
        )
    domain, true = analyse(f)
    return node("and", *domain, true) if domain else true
