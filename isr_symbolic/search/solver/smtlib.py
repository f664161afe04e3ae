"""Formulas in SMT-LIB, as they stand, for any solver."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from isr_symbolic.kernel.terms import RELATIONS, Term
from isr_symbolic.search.polynomials.encoding import is_atom


@dataclass(frozen=True)
class Script:
    """Declarations and assertions, and an expression for each of the user's symbols."""

    declarations: str
    assertions: list[str]
    symbols: dict[str, str]

    @property
    def text(self) -> str:
        return self.declarations + "".join(f"(assert {a})\n" for a in self.assertions)


def number(value: Fraction) -> str:
    text = f"{abs(value.numerator)}.0" if value.denominator == 1 else f"(/ {abs(value.numerator)}.0 {value.denominator}.0)"
    return f"(- {text})" if value < 0 else text


def applied(op: str, parts: Sequence[str], empty: str) -> str:
    return f"({op} {' '.join(parts)})" if parts[1:] else parts[0] if parts else empty


def declared(names: Sequence[str]) -> str:
    return "".join(f"(declare-const {name} Real)\n" for name in names)


def joined(op: str, parts: Sequence[str]) -> str:
    return applied(op, parts, "true" if op == "and" else "false")


def compared(op: str, left: str, right: str) -> str:
    return f"(not (= {left} {right}))" if op == "!=" else f"({op} {left} {right})"


def _quoted(name: str) -> str:
    """A mark keeps a symbol such as 'pi' or 'let' apart from a solver's own words."""
    return f"${name}" if name.isascii() else f"|${name}|"


def literal_script(formulas: Sequence[Term]) -> Script:  # noqa: C901
    """Each quotient and root is a new unknown, constrained only where it is defined: solvers give x/0 a value."""
    names: dict[Term, str] = {}
    pending: list[tuple[Term, str]] = []

    def term(t: Term, bound: dict[str, str]) -> str:
        if t.op in ("#", "$"):
            return number(t.value) if t.op == "#" else bound.get(t.name) or _quoted(t.name)
        if is_atom(t):
            if t not in names:
                name = names[t] = (
                    f"{'root' if t.op in ('√', 'rootof') else 'quotient' if t.op == '/' else 'opaque'}.{len(made) + 1}"
                )
                made.append(name)
                pending.append((t, meaning(t, name, bound)))
            return names[t]
        parts = [term(a, bound) for a in t.args]
        if t.op == "^":
            return f"(let ((u {parts[0]})) {applied('*', ['u'] * int(t.args[1].value), '1.0')})"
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
            return compared(f.op, term(f.args[0], {}), term(f.args[1], {}))
        if f.op == "not":
            return f"(not {formula(f.args[0])})"
        if f.op != "exists":
            return joined(f.op, [formula(a) for a in f.args])
        # Atoms that mention a bound symbol mean something else inside, so they are bound there too.
        bound = {s.name for s in f.args[1:]}
        outer = {t: names.pop(t) for t in list(names) if not t.symbols.isdisjoint(bound)}
        start, body = len(pending), formula(f.args[0])
        local = [(t, text) for t, text in pending[start:] if not t.symbols.isdisjoint(bound)]
        pending[start:] = [entry for entry in pending[start:] if entry not in local]
        variables = [*map(_quoted, sorted(bound)), *(names.pop(t) for t, _ in local)]
        names.update(outer)
        return (
            f"(exists ({' '.join(f'({v} Real)' for v in variables)}) {applied('and', [*(text for _, text in local), body], '')})"
        )

    made: list[str] = []
    assertions = [formula(f) for f in formulas]
    symbols = {name: _quoted(name) for name in sorted(frozenset[str]().union(*(f.symbols for f in formulas)))}
    return Script(declared([*symbols.values(), *names.values()]), [*(text for _, text in pending), *assertions], symbols)
