"""Formulas without 'exists', rewritten so that Z3 decides them quickly.

Quotients are multiplied out, roots are made implicit, linear equations are solved, and each free scale is fixed at 1.
Every rewriting keeps the set of solutions, up to that scale. For b > 0, a/b > 1 becomes (a − b)·b > 0, and then a − 1 > 0.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from isr_symbolic.kernel.proofs import Knowledge, gap
from isr_symbolic.kernel.terms import RELATIONS, Term
from isr_symbolic.language.algebraic import fraction
from isr_symbolic.search import budgets
from isr_symbolic.search.polynomials.encoding import Elimination, Poly, Ring, degrees, gradings, unknowns

from .smtlib import Script, applied, compared, declared, joined, number


@dataclass(frozen=True)
class _Node:
    """A polynomial compared with zero, or a connective."""

    op: str
    poly: Poly = None
    parts: tuple["_Node", ...] = ()

    def polys(self) -> Iterator[Poly]:
        yield from [self.poly] if self.op in RELATIONS else (p for part in self.parts for p in part.polys())


def _removable(ring: Ring, known: Knowledge) -> list[int]:
    """Defined quotients to multiply out, outermost first. A quadratic's root stays, as does whatever a kept atom contains."""
    kept: set[int] = set()
    for i, t in reversed(list(enumerate(ring.variables))):
        if t.op == "/" and known.is_defined(t) and i not in kept:
            equation = ring.equation(i)
            if not any(ring.variables[j].op == "√" and equation.derivative(j).is_constant() for j in unknowns(equation)):
                continue
        kept |= {i}.union(*(unknowns(ring.poly(a)) for a in t.args))
    return [i for i in reversed(range(len(ring.variables))) if i not in kept]


class Tuned:
    def __init__(self, formulas: Sequence[Term]) -> None:
        self.ring = ring = Ring(formulas)
        self.known = known = Knowledge([("", f) for f in formulas])
        self.free = frozenset[str]().union(*(f.symbols for f in formulas))
        self.removed = _removable(ring, known)
        plain = [f for f in formulas if f.op in RELATIONS and unknowns(ring.poly(gap(f)[0])).isdisjoint(self.removed)]
        nonzero, zero = [gap(f)[0] for f in plain if 0 not in RELATIONS[f.op]], [gap(f)[0] for f in plain if f.op == "="]
        kept = {t for i, t in enumerate(ring.variables) if i not in self.removed}
        self.equations = Elimination(ring, lambda t: t in kept and known.is_defined(t), nonzero, zero)
        self.parts = [*map(self._formula, formulas), *(self._relation("=", e.poly) for e in self.equations.rest)]
        self.parts += [part for i in range(len(ring.variables)) for part in self._about_atom(i)]

    def _about_atom(self, i: int) -> Iterator[_Node]:
        """Its sign or its interval; and its equation wherever it is defined, if that is not everywhere."""
        ring, t = self.ring, self.ring.variables[i]
        if t.op in ("√", "exp") or (t.op == "**" and self.known.signs(t) == {1}):
            yield self._relation(">=" if t.op == "√" else ">", ring.gens[i])
        if t.op == "rootof":
            yield from (self._relation(op, ring.gens[i] - ring.poly(end)) for op, end in zip("><", t.args[2:], strict=True))
        if t.op in ("/", "√") and not self.known.is_defined(t):
            undefined = self._relation("=", ring.poly(t.args[1])) if t.op == "/" else self._relation("<", ring.poly(t.args[0]))
            yield _Node("or", parts=(undefined, self._relation("=", ring.equation(i))))

    def _without(self, p: Poly, equation: Poly, i: int) -> Poly:
        """A polynomial with the sign of p, where the equation is linear in variable i and its coefficient is not zero."""
        lead, k = equation.derivative(i), degrees(p)[i]
        rest, coefficients = lead * self.ring.gens[i] - equation, self.ring.in_powers(p, i)
        p = sum(c * rest**j * lead ** (k + k % 2 - j) for j, c in enumerate(coefficients))
        for factor, _ in lead.factor()[1] if k and p != 0 else ():
            while (parts := divmod(p, factor * factor))[1] == 0:
                p = parts[0]
        return p

    def _relation(self, op: str, p: Poly) -> _Node:
        for i in self.removed:
            p = self._without(p, self.ring.equation(i), i)
        return _Node(op, self.equations.reduce(p))

    def _formula(self, f: Term) -> _Node:
        if f.op in RELATIONS:
            return self._relation(f.op, self.ring.poly(f.args[0]) - self.ring.poly(f.args[1]))
        return _Node(f.op, parts=tuple(map(self._formula, f.args)))

    def whole(self) -> list[Script]:
        return [self._script(self.parts)]

    def splits(self) -> Iterator[list[Script]]:
        """Two cases each: an equation is solved for a variable, or that variable's coefficient is zero."""
        options = [(e.poly, i) for e in self.equations.rest for i, k in enumerate(degrees(e.poly)) if k == 1]
        options.sort(key=lambda option: option[0].derivative(option[1]).total_degree())
        for equation, i in options[: budgets.SOLVED_EQUATIONS]:
            lead = equation.derivative(i)

            def solved(part: _Node, equation: Poly = equation, i: int = i) -> _Node:
                if part.op in RELATIONS:
                    return _Node(part.op, self._without(part.poly, equation, i))
                return _Node(part.op, parts=tuple(map(solved, part.parts)))

            flat = [*self.parts, _Node("=", lead), _Node("=", equation - lead * self.ring.gens[i])]
            yield [self._script([*map(solved, self.parts), _Node("!=", lead)], (i, equation)), self._script(flat)]

    def _units(self, polys: Sequence[Poly], spared: int | None) -> dict[int, int]:
        """Positive symbols that a scaling can bring to 1 together, the most used first (nondimensionalisation)."""
        units: dict[int, int] = {}
        if sum(map(len, polys)) > budgets.MAX_SCALED_TERMS:
            return units
        positive = [i for i, t in enumerate(self.ring.variables) if t.op == "$" and self.known.signs(t) == {1}]
        used = {i: sum(p.degrees()[i] > 0 for p in polys) for i in positive if i != spared}
        for i in sorted(used, key=lambda i: -used[i]):
            if used[i] and any(weights[i] for weights in gradings([p.subs(units) for p in polys])):
                units[i] = 1
        return units

    def _script(self, parts: Sequence[_Node], solved: tuple[int, Poly] | None = None) -> Script:
        """`solved` is a variable that is gone from the parts, and the equation that gives its value."""
        ring, polys = self.ring, [p for part in parts for p in part.polys()] + ([solved[1]] if solved else [])
        units = self._units(polys, solved[0] if solved else None)
        names = [f"v{i}" for i in range(len(ring.gens))]
        declarations = declared(names)

        def expanded(p: Poly) -> str:
            terms = [
                [number(fraction(c)), *(names[i] for i, k in enumerate(m) for _ in range(k))] for m, c in p.subs(units).terms()
            ]
            return applied("+", [applied("*", factors, "") for factors in terms], "0.0")

        def text(part: _Node) -> str:
            if part.op not in RELATIONS:
                return joined(part.op, [text(inner) for inner in part.parts])
            content, factors = part.poly.subs(units).factor()
            copies = [expanded(f) for f, k in factors for _ in range(2 - k % 2)]  # only a power's parity matters
            return compared(part.op, applied("*", [number(fraction(content)), *copies], ""), "0.0")

        assertions = [text(part) for part in parts]
        if solved:
            lead = solved[1].derivative(solved[0])
            names[solved[0]] = f"(/ {expanded(lead * ring.gens[solved[0]] - solved[1])} {expanded(lead)})"
        symbols = {
            t.name: expanded(self.equations.reduce(ring.gens[i])) for i, t in enumerate(ring.variables) if t.name in self.free
        }
        return Script(declarations, assertions, symbols)
