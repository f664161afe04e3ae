"""The sides of the region at which a function tends to infinity, as −log x does at x = 0.

The function is taken apart as it is written, into multiples of logarithms and a rest. If the rest is continuous up to the
boundary, the function tends to infinity at each side whose logarithm has a negative coefficient.
If the rest is linear, as in a relative entropy, the function is then convex too, and its rate has no logarithm in it.
"""

from collections import defaultdict

from ..building import minus, negative, total
from ..terms import ONE, ZERO, Rejected, Term, node
from .citation import Citation, Hypothesis
from .hypotheses import defined, stated
from .region import Side, opened


class Barriers:
    def __init__(self, c: Citation, function: Term) -> None:
        self.c, self.name = c, f"`{c.texts[function]}`"
        self.coefficients: defaultdict[Side, list[Term]] = defaultdict(list)  # of the logarithm of each side's gap
        self.rest: list[Term] = []  # the other terms that may have a pole
        self.logarithms: list[tuple[Term, Side]] = []  # each multiple once, though two sides may be one
        self.others: list[tuple[Term, Term]] = []  # the multiples of anything else that varies
        self._add(function, ONE)

    @property
    def sides(self) -> list[Side]:
        return [side for side in self.c.region.sides if side in self.coefficients]

    @property
    def is_entropy(self) -> bool:
        """Whether it is linear but for the logarithms of some sides. If it is defined at one state off those, it is at all."""
        return bool(self.logarithms) and all(self.c.region.is_linear(t) for _, t in self.others)

    @property
    def rate(self) -> Term:
        """That of an entropy, term by term."""
        rates = [(k, self.c.region.growth(side)) for k, side in self.logarithms]
        return total(_times(k, rate) for k, rate in [*rates, *((k, self.c.model.along(t)) for k, t in self.others)])

    def hypotheses(self) -> list[Hypothesis]:
        if not self.sides:
            return []
        if self.rest and any(side.is_open for side in self.sides):  # no step can speak of the states on an open side
            raise Rejected("the function may have a further pole on an open side of the region; write its bound with <= or >=")
        signs = self.c.region.unsettled(node("<", total(self.coefficients[side]), ZERO) for side in self.sides)
        return [
            *stated(f"The logarithms of the sides have negative coefficients in {self.name}", signs),
            *stated(f"Without the logarithms of the sides, {self.name} is continuous up to the boundary", defined(self.rest)),
        ]

    def _add(self, t: Term, coefficient: Term) -> None:
        """Take account of coefficient · t."""
        t = opened(t, self.c.model)
        varying = [a for a in t.args if not self.c.model.is_constant(a)] if t.op in ("+", "-", "*", "/") else []
        if t.op == "log":
            self._add_logarithm(t.args[0], coefficient)
        elif t.op in ("+", "-"):
            for part in varying:
                self._add(part, negative(coefficient) if t.op == "-" else coefficient)
        elif t.op == "*" and len(varying) == 1:
            self._add(varying[0], _times(coefficient, *(a for a in t.args if a is not varying[0])))
        elif t.op == "/" and varying == [t.args[0]]:
            self._add(t.args[0], node("/", coefficient, t.args[1]))
        elif not self.c.model.is_constant(t):
            self.others.append((coefficient, t))
            self.rest += [t] * self.c.region.has_pole(t)

    def _add_logarithm(self, u: Term, coefficient: Term) -> None:
        """Take account of coefficient · log |u|."""
        model, u = self.c.model, opened(u, self.c.model)
        if model.is_constant(u):
            return
        sides = [side for side in self.c.region.sides if model.is_zero(minus(u, side.gap))]
        if sides and not self.c.region.has_pole(u):
            self.logarithms.append((coefficient, sides[0]))
            for side in sides:
                self.coefficients[side].append(coefficient)
        elif u.op in ("*", "/"):
            for i, factor in enumerate(u.args):
                self._add_logarithm(factor, negative(coefficient) if u.op == "/" and i else coefficient)
        elif u.op == "^" and model.is_constant(u.args[1]):
            self._add_logarithm(u.args[0], _times(coefficient, u.args[1]))
        else:
            self.others.append((coefficient, node("log", u)))
            self.rest.append(node("/", ONE, u))


def _times(*factors: Term) -> Term:
    if signed := next((t for t in factors if t.op == "-"), None):
        i = factors.index(signed)
        return negative(_times(*factors[:i], signed.args[0], *factors[i + 1 :]))
    kept = [t for t in factors if t is not ONE]
    return node("*", *kept) if kept[1:] else kept[0] if kept else ONE
