"""Formulas in SMT-LIB: once as they stand, for any solver, and once tuned for Z3."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from ..kernel.proofs import Knowledge, gap
from ..kernel.terms import RELATIONS, Term
from ..language.algebraic import fraction
from .encoding import Elimination, Poly, Ring, gradings, is_atom, unknowns


@dataclass(frozen=True)
class Script:
    """Declarations and assertions, and an expression for each of the user's symbols."""

    declarations: str
    assertions: list[str]
    symbols: dict[str, str]

    @property
    def text(self) -> str:
        return self.declarations + "".join(f"(assert {a})\n" for a in self.assertions)


def _number(value: Fraction) -> str:
    text = f"{abs(value.numerator)}.0" if value.denominator == 1 else f"(/ {abs(value.numerator)}.0 {value.denominator}.0)"
    return f"(- {text})" if value < 0 else text


def _applied(op: str, parts: Sequence[str], empty: str) -> str:
    return f"({op} {' '.join(parts)})" if parts[1:] else parts[0] if parts else empty


def _declared(names: Sequence[str]) -> str:
    return "".join(f"(declare-const {name} Real)\n" for name in names)


def _logic(f: Term, inner: Callable[[Term], str]) -> str:
    return _applied(f.op, [inner(a) for a in f.args], "true" if f.op == "and" else "false")


def _compared(op: str, left: str, right: str) -> str:
    return f"(not (= {left} {right}))" if op == "!=" else f"({op} {left} {right})"


def _quoted(name: str) -> str:
    """A mark keeps a symbol such as 'pi' or 'let' apart from a solver's own words."""
    return f"${name}" if name.isascii() else f"|${name}|"


def literal_script(formulas: Sequence[Term]) -> Script:
    """Each quotient and root is a new unknown, constrained only where it is defined: solvers give x/0 a value."""
    names: dict[Term, str] = {}
    pending: list[tuple[Term, str]] = []

    def term(t: Term, bound: dict[str, str]) -> str:
        if t.op in ("#", "$"):
            return _number(t.value) if t.op == "#" else bound.get(t.name) or _quoted(t.name)
        if is_atom(t):
            if t not in names:
                name = names[t] = f"{'root' if t.op in ('√', 'rootof') else 'quotient' if t.op == '/' else 'opaque'}.{len(made) + 1}"
                made.append(name)
                pending.append((t, meaning(t, name, bound)))
            return names[t]
        parts = [term(a, bound) for a in t.args]
        if t.op == "^":
            return f"(let ((u {parts[0]})) {_applied('*', ['u'] * int(t.args[1].value), '1.0')})"
        return f"({t.op} {' '.join(parts)})"

    def meaning(t: Term, name: str, bound: dict[str, str]) -> str:
        if t.op == "rootof":
            low, high = (term(a, bound) for a in t.args[2:])
            return f"(and (< {low} {name} {high}) (= {term(t.args[0], bound | {t.args[1].name: name})} 0.0))"
        if t.op not in ("/", "√"):
            return f"(> {name} 0.0)" if t.op == "exp" else "true"
        u = term(t.args[0], bound)
        if t.op == "/":
            return f"(or (= {(v := term(t.args[1], bound))} 0.0) (= (* {name} {v}) {u}))"
        return f"(or (< {u} 0.0) (and (>= {name} 0.0) (= (* {' '.join([name] * int(t.args[1].value))}) {u})))"

    def formula(f: Term) -> str:
        if f.op in RELATIONS:
            return _compared(f.op, term(f.args[0], {}), term(f.args[1], {}))
        if f.op == "not":
            return f"(not {formula(f.args[0])})"
        if f.op != "exists":
            return _logic(f, formula)
        # Atoms that mention a bound symbol mean something else inside, so they are bound there too.
        bound = {s.name for s in f.args[1:]}
        outer = {t: names.pop(t) for t in list(names) if not t.symbols.isdisjoint(bound)}
        start, body = len(pending), formula(f.args[0])
        local = [(t, text) for t, text in pending[start:] if not t.symbols.isdisjoint(bound)]
        pending[start:] = [entry for entry in pending[start:] if entry not in local]
        variables = [*map(_quoted, sorted(bound)), *(names.pop(t) for t, _ in local)]
        names.update(outer)
        return f"(exists ({' '.join(f'({v} Real)' for v in variables)}) {_applied('and', [*(text for _, text in local), body], '')})"

    made: list[str] = []
    assertions = [formula(f) for f in formulas]
    symbols = {name: _quoted(name) for name in sorted(frozenset[str]().union(*(f.symbols for f in formulas)))}
    return Script(_declared([*symbols.values(), *names.values()]), [*(text for _, text in pending), *assertions], symbols)


def tuned_script(formulas: Sequence[Term]) -> Script:
    """For formulas without 'exists': roots made implicit, linear equations solved, and each free scale fixed at 1."""
    ring, known = Ring(formulas), Knowledge([("", f) for f in formulas])
    relations = [f for f in formulas if f.op in RELATIONS]
    nonzero, zero = [gap(f)[0] for f in relations if 0 not in RELATIONS[f.op]], [gap(f)[0] for f in relations if f.op == "="]
    equations = Elimination(ring, known.is_defined, nonzero, zero)
    polys: list[Poly] = []

    def relation(op: str, p: Poly) -> Callable[[], str]:
        polys.append(p := equations.reduce(p))
        return lambda: _compared(op, text(p), "0.0")

    def joined(op: str, parts: list[Callable[[], str]]) -> Callable[[], str]:
        return lambda: _applied(op, [part() for part in parts], "true" if op == "and" else "false")

    def formula(f: Term) -> Callable[[], str]:
        if f.op in RELATIONS:
            return relation(f.op, ring.poly(f.args[0]) - ring.poly(f.args[1]))
        return joined(f.op, [formula(a) for a in f.args])

    parts = [*map(formula, formulas), *(relation("=", e.poly) for e in equations.rest)]
    for i, t in enumerate(ring.variables):
        if t.op in ("√", "exp"):
            parts.append(relation(">=" if t.op == "√" else ">", ring.gens[i]))
        if t.op == "rootof":
            parts += [relation(op, ring.gens[i] - ring.poly(end)) for op, end in zip("><", t.args[2:], strict=True)]
        if t.op in ("/", "√") and not known.is_defined(t):
            undefined = relation("=", ring.poly(t.args[1])) if t.op == "/" else relation("<", ring.poly(t.args[0]))
            parts.append(joined("or", [undefined, relation("=", ring.equation(i))]))
    units: dict[int, int] = {}
    stated = [i for i, t in enumerate(ring.variables) if t.op == "$" and known.signs(t) == {1}]
    for i in sorted(stated, key=lambda i: -sum(i in unknowns(p) for p in polys)):
        if any(i in unknowns(p) for p in polys) and any(w[i] for w in gradings([p.subs(units) for p in polys])):
            units[i] = 1

    def text(p: Poly) -> str:
        def monomial(powers: Sequence[int], c: object) -> str:
            return _applied("*", [_number(fraction(c)), *(f"v{i}" for i, k in enumerate(powers) for _ in range(k))], "")

        return _applied("+", [monomial(m, c) for m, c in p.subs(units).terms()], "0.0")

    free = frozenset[str]().union(*(f.symbols for f in formulas))
    symbols = {t.name: text(equations.reduce(ring.gens[i])) for i, t in enumerate(ring.variables) if t.name in free}
    return Script(_declared([f"v{i}" for i in range(len(ring.variables))]), [part() for part in parts], symbols)
