"""Formulas in SMT-LIB, as they stand, for any solver."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import count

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


_KINDS = {"√": "root", "rootof": "root", "/": "quotient"}


class _Translation:
    """Terms and formulas as text. `bound` gives the text that stands for a symbol inside a 'rootof'."""

    def __init__(self) -> None:
        self.names: dict[Term, str] = {}  # of the atoms in force
        self.meanings: list[tuple[Term, str]] = []  # what each of those satisfies
        self._numbers = count(1)

    def term(self, t: Term, bound: dict[str, str]) -> str:
        if t.op in ("#", "$"):
            return number(t.value) if t.op == "#" else bound.get(t.name) or _quoted(t.name)
        if is_atom(t):
            if t not in self.names:
                name = self.names[t] = f"{_KINDS.get(t.op, 'opaque')}.{next(self._numbers)}"
                self.meanings.append((t, self._meaning(t, name, bound)))
            return self.names[t]
        parts = [self.term(a, bound) for a in t.args]
        if t.op == "^":
            return f"(let ((u {parts[0]})) {applied('*', ['u'] * int(t.args[1].value), '1.0')})"
        return f"({t.op} {' '.join(parts)})"

    def _meaning(self, t: Term, name: str, bound: dict[str, str]) -> str:
        if t.op == "rootof":
            low, high = (self.term(a, bound) for a in t.args[2:])
            return f"(and (< {low} {name} {high}) (= {self.term(t.args[0], bound | {t.args[1].name: name})} 0.0))"
        if t.op not in ("/", "√"):
            return f"(> {name} 0.0)" if t.op == "exp" else "true"
        u = self.term(t.args[0], bound)
        if t.op == "/":
            return f"(or (= {(v := self.term(t.args[1], bound))} 0.0) (= (* {name} {v}) {u}))"
        return f"(or (< {u} 0.0) (and (>= {name} 0.0) (= (* {' '.join([name] * int(t.args[1].value))}) {u})))"

    def formula(self, f: Term) -> str:
        if f.op in RELATIONS:
            return compared(f.op, self.term(f.args[0], {}), self.term(f.args[1], {}))
        if f.op == "not":
            return f"(not {self.formula(f.args[0])})"
        return self._exists(f) if f.op == "exists" else joined(f.op, [self.formula(a) for a in f.args])

    def _exists(self, f: Term) -> str:
        """Atoms that mention a bound symbol mean something else inside, so they are bound there too."""
        bound = {s.name for s in f.args[1:]}
        outer = {t: self.names.pop(t) for t in list(self.names) if not t.symbols.isdisjoint(bound)}
        start, body = len(self.meanings), self.formula(f.args[0])
        local = [(t, text) for t, text in self.meanings[start:] if not t.symbols.isdisjoint(bound)]
        self.meanings[start:] = [entry for entry in self.meanings[start:] if entry not in local]
        variables = " ".join(f"({v} Real)" for v in [*map(_quoted, sorted(bound)), *(self.names.pop(t) for t, _ in local)])
        self.names.update(outer)
        return f"(exists ({variables}) {joined('and', [*(text for _, text in local), body])})"


def literal_script(formulas: Sequence[Term]) -> Script:
    """Each quotient and root is a new unknown, constrained only where it is defined: solvers give x/0 a value.

    >>> literal_script([formula("1/x > 2")]).assertions
    ['(or (= $x 0.0) (= (* quotient.1 $x) 1.0))', '(> quotient.1 2.0)']
    """
    translation = _Translation()
    assertions = [translation.formula(f) for f in formulas]
    symbols = {name: _quoted(name) for name in sorted(frozenset[str]().union(*(f.symbols for f in formulas)))}
    meanings = [text for _, text in translation.meanings]
    return Script(declared([*symbols.values(), *translation.names.values()]), [*meanings, *assertions], symbols)
