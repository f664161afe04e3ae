"""The eigenvalues of the Jacobian at one rest point.

No orbit leaves a wall, so the Jacobian is triangular by blocks. Each wall that the point lies on gives one real eigenvalue, the
rate at which the distance from it grows. The others belong to the flow within the point's face.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf

from isr_symbolic.kernel.meaning import substitute
from isr_symbolic.kernel.terms import ONE, ZERO, Term, node, symbol
from isr_symbolic.kernel.theorems.model import weights
from isr_symbolic.kernel.theorems.replicator import determinant
from isr_symbolic.language.build import at, minus, negative, product, total
from isr_symbolic.language.printer import show
from isr_symbolic.model.game import UNNAMED, Point, remaining
from isr_symbolic.search.polynomials.powers import powers_in

from .field import Field
from .findings import RestPoint
from .naming import by_parameters, has_rootof, shortest
from .solving.characteristic import coefficients, multiplied_out, split
from .solving.equilibria import as_quotient, by_equations, is_multiple
from .solving.powers import at_root
from .space import Face, Part
from .spectra import Spectrum
from .workings import Workings, equality

LONGEST_VALUE = 60  # characters; a longer number gets a name
LONGEST_FORMULA = 90  # likewise an eigenvalue off a face, a trace, a determinant or a coefficient


@dataclass(frozen=True)
class Linearisation:
    """The spectrum holds where `given` does. `in_shares` has some of its quantities as functions on the face."""

    spectrum: Spectrum
    steps: list[str]
    given: Sequence[Term]
    in_shares: dict[Term, Term]


class Lineariser:
    def __init__(self, w: Workings, field: Field, face: Face, point: RestPoint, given: Sequence[Term]) -> None:
        self.w, self.field, self.face, self.point, self.given = w, field, face, point, given
        self.place: Point = {x: value for x, value in point.shares.items() if value is not symbol(x)}
        self.steps: list[str] = []

    def run(self) -> Linearisation:
        return self._narrow() if len(self.face.free) < 2 else self._broad()

    def _write(self, name: str, text: str, given: Sequence[Term], *claims: Term) -> None:
        self.steps += self.w.steps(f"{self.point.name}.{name}", text, given, *claims)

    def across(self) -> list[Term]:
        return [at(rate, self.place) for part in self.face.parts for rate in self._leaving(part)]

    def _leaving(self, part: Part) -> list[Term]:
        """For each wall of a part, its eigenvalue. Under a replicator equation, that is the advantage of the absent strategy."""
        field, population = self.field, part.population
        if population is None:
            return [node("diff", field.rate(x), symbol(x)) for x in part.pinned]
        resident = part.present[0]
        if field.replicates(population):
            return [minus(field.formula(s), field.formula(resident)) for s in part.absent]

        def slope(rate: Term, share: str) -> Term:
            return ZERO if share == UNNAMED else node("diff", rate, symbol(share))

        rates = {s: field.growth(s, population) for s in part.absent}
        return [minus(slope(rate, s.share), slope(rate, resident.share)) for s, rate in rates.items()]

    def _along(self) -> Term:
        """At a zero of the selection gradient G, the derivative of u(1 − u)G(u) is u(1 − u)G′(u)."""
        part, name, along = self.face.measure
        u, there = symbol(name), {x: value for x, value in self.place.items() if x == name}
        if not self.field.replicates(part.population):
            return at(node("diff", at(self.field.rate(name), along), u), there)
        gradient = minus(*(self.field.formula(s) for s in sorted(part.present, key=lambda s: s.share != name)))
        return at(node("*", u, minus(ONE, u), self._at_zero(at(gradient, along), u)), there)

    def _at_zero(self, gradient: Term, u: Term) -> Term:
        """G′ where G = 0. For a quotient G = N/D that is N′/D, which is far shorter."""
        w, slope = self.w, node("diff", gradient, u)
        sides = w.compute(as_quotient, w.core(gradient), u.name) if self.point.kind == "edge" else None
        if not sides or self.field.jumps or self.field.regular:
            return slope
        top, bottom = (node("diff", w.fold(t), u) for t in sides)
        short, rest = (node("/", t, w.fold(sides[1])) for t in (top, node("*", gradient, bottom)))
        text = "This is the derivative of the gradient. Its last term vanishes at a rest point."
        self._write("slope", text, self.face.extent, node("=", slope, minus(short, rest)))
        return short

    def _narrow(self) -> Linearisation:
        """At a vertex or on an edge, every eigenvalue is real."""
        w, field, face = self.w, self.field, self.face
        written = [*self.across(), *([self._along()] if face.free else [])]
        values = [self._at_root(value, self.given) for value in w.tidied(written, self.given)]
        if self.point.kind == "continuum":
            values[-1] = ZERO
        values = self._named("lambda", values)
        # The edge may have been solved by the value of a case, while the Jacobian is that of the formulas.
        mixed = [part for part in face.parts if part.moving and field.replicates(part.population) and field.jumps]
        claims = [node("=", *(at(field.formula(s), self.place) for s in part.present)) for part in mixed]
        claims += [node("=", a, b) for a, b in zip(written, values, strict=True)]
        self._write("eigenvalues", f"The eigenvalue{'s are' if values[1:] else ' is'} {_listed(values)}.", self.given, *claims)
        return Linearisation(Spectrum(tuple(values)), self.steps, self.given, {})

    def _broad(self) -> Linearisation:
        """A point whose place is long, or is given by equations, is first linearised in terms of the state variables."""
        w, face, point = self.w, self.face, self.point
        if point.equations or any(value.name in w.names.texts for x, value in point.shares.items() if x in face.moving):
            general = self._in_shares()
            inner = general if point.equations else self._placed(general)
            in_shares = {} if point.equations else dict(zip(inner.deciding(), general.deciding(), strict=True))
        else:
            there, in_shares = {x: self.place[x] for x in face.free}, {}
            matrix = [[at(entry, there) for entry in row] for row in self.field.jacobian(face)]
            inner = self._pair(there, self.given) if len(face.free) == 2 else self._by_entries(matrix, self.given, there)
        written = self.across()
        rates = [rate for part in face.parts for rate in self._leaving(part)]
        across = self._named("lambda", w.at_point(rates, self.place, self.given), also_symbolic=True)
        if across:
            text = f"Away from the face, the eigenvalue{'s are' if across[1:] else ' is'} {_listed(across)}."
            self._write("eigenvalues", text, self.given, *map(equality, written, across))
        spectrum = Spectrum((*across, *inner.values), inner.trace, inner.determinant, inner.characteristic)
        return Linearisation(spectrum, self.steps, self.given, in_shares)

    def _in_shares(self) -> Spectrum:
        """Equal payoffs make the formulas shorter. Numbers have no need of that, and it would make the steps harder."""
        face, field, point = self.face, self.field, self.point
        level = [*face.pins, *face.inside, *field.regular]
        is_mixed = any(part.moving and (field.replicates(part.population) or part.scale is not ONE) for part in face.parts)
        is_plain = not point.equations and (not is_mixed or any(has_rootof(self.w.core(t)) for t in self.place.values()))
        if self._is_root:  # the prover takes values far better than it takes equal payoffs
            level += [*self.given, *(node("=", symbol(x), self.place[x]) for x in face.free if x in self.place)]
        elif not is_plain:
            level += [*point.equations, *field.balance(face)]
        self.given = level if point.equations else self.given
        if len(face.free) == 2:
            return self._pair({}, level) if is_plain else self._pair_at_rest(level)
        return self._by_entries(field.jacobian(face) if is_plain else self.matrix_at_rest(), level, {})

    @property
    def _is_root(self) -> bool:
        """Whether the point is given by an equation with a symbolic power."""
        return len(self.point.equations) == 1 and bool(powers_in([self.w.core(self.point.equations[0])]))

    def _at_root(self, t: Term, given: Sequence[Term]) -> Term:
        """Without the power, if that is shorter and brings no pole."""
        w = self.w
        found = w.compute(at_root, w.core(t), w.core(self.point.equations[0].args[0])) if self._is_root else None
        if found is None or (short := shortest([t, w.tidy(w.fold(found), given)])) is t:
            return t
        return short if all(w.valid(list(map(w.fold, w.needs(short))), w.without_powers(given))) else t

    @property
    def _jacobian(self) -> str:
        return "the Jacobian" if self.face.is_interior else "the Jacobian within the face"

    @property
    def _borderline(self) -> list[Point]:
        """Where a point exists only if some parameters add up to 0: each of them in terms of the others. And no change."""
        sums = [self.w.core(f.args[0]) for f in self.given if f.op == "=" and f.args[1] is ZERO]
        found = [self.w.compute(by_equations, [t], [p]) for t in sums if not self.w.moves(t) for p in sorted(t.symbols)]
        return [{}, *({p: self.w.fold(t) for p, t in pair[0].items()} for pair in found if pair and pair[0])]

    def _pair(self, there: Point, given: Sequence[Term]) -> Spectrum:
        written = [at(t, there) for t in self.field.trace_and_determinant(self.face)]
        trace, det = (shortest(self.w.tidied([at(t, values) for values in self._borderline], given)) for t in written)
        text = f"{'There' if there else 'At a rest point,'} {self._jacobian} has this trace and determinant."
        self._write("jacobian", text, given, *map(equality, written, (trace, det)))
        return Spectrum((), trace, det)

    def _slopes(self, part: Part) -> list[list[Term]]:
        """For each coordinate of a part, the derivatives of what vanishes at rest: its strategy's advantage, or its rate."""
        field, face = self.field, self.face
        gaps = field.per_head(part)
        if part.moving and field.replicates(part.population):
            last = next(s for s in part.present if s.share not in part.free)
            gaps = [minus(field.formula(s), field.formula(last)) for s in part.present if s is not last]
        return [[self.slope(gap, x) for x in face.free] for gap in gaps]

    def slope(self, t: Term, coordinate: str) -> Term:
        """Within the face."""
        return node("diff", at(t, self.face.pinned | self.face.dependent), symbol(coordinate))

    def matrix_at_rest(self) -> list[list[Term]]:
        """Let Gᵢ be a strategy's advantage over the last. Where all are 0, its row of the Jacobian is xᵢ(∇Gᵢ − Σ xⱼ∇Gⱼ)."""
        matrix: list[list[Term]] = []
        for part in self.face.parts:
            rows, shares = self._slopes(part), list(map(symbol, part.free))
            if self.field.replicates(part.population):
                mean = [
                    total(node("*", *pair) for pair in zip(shares, column, strict=True)) for column in zip(*rows, strict=True)
                ]
                rows = [
                    [node("*", x, minus(*pair)) for pair in zip(row, mean, strict=True)]
                    for x, row in zip(shares, rows, strict=True)
                ]
            matrix += [[product([part.scale, entry]) for entry in row] for row in rows]
        return matrix

    def _pair_at_rest(self, level: Sequence[Term]) -> Spectrum:
        """The determinant is then that of the gradients ∇Gᵢ, times every share that is present."""
        w, face, matrix = self.w, self.face, self.matrix_at_rest()
        mixed = [part for part in face.parts if part.moving and self.field.replicates(part.population)]
        shares = product(t for part in mixed for t in weights([s.share for s in part.present]))
        shares = product([shares, *(part.scale for part in face.parts)])
        charts: list[Point] = [{}]  # the last coordinate may give way to the last share
        charts += [{p.free[-1]: remaining(symbol(x) for x in p.moving if x != p.free[-1])} for p in face.parts if p.is_tied]

        def in_shares(t: Term, factor: Term = ONE) -> Term:
            return shortest([self._at_root(form, level) for form in w.tidied([node("*", factor, at(t, c)) for c in charts])])

        written = self.field.trace_and_determinant(face)
        trace = in_shares(node("+", matrix[0][0], matrix[1][1]))
        trace = ZERO if self._vanishes(trace if self._is_root else written[0]) else trace
        det = in_shares(gradients := determinant([row for part in face.parts for row in self._slopes(part)]), shares)
        if self._is_root:  # with a power, two short steps are far less work than one
            text = "At a rest point, the determinant is that of the gradients of the advantages, times the shares."
            self._write("determinant", text, level, equality(written[1], middle := node("*", shares, gradients)))
            written = written[0], middle
        if self.point.equations and not self._is_root:
            [trace], [det] = self._named("tau", [trace], also_symbolic=True), self._named("delta", [det], also_symbolic=True)
        text = f"At a rest point, {self._jacobian} has this trace and determinant."
        self._write("jacobian", text, level, *map(equality, written, (trace, det)))
        return Spectrum((), trace, det)

    def _vanishes(self, t: Term) -> bool:
        """Whether a quantity is a multiple of an equation that gives the point."""
        equations = [self.w.core(f.args[0]) for f in self.point.equations]
        there = at(t, {x: value for x, value in self.place.items() if x in self.face.moving})
        return bool(equations and self.w.compute(is_multiple, self.w.core(there), equations))

    def _by_entries(self, matrix: Sequence[Sequence[Term]], given: Sequence[Term], there: Point) -> Spectrum:
        """Three or four dimensions: the entries, and then the characteristic polynomial, as far as it factors."""
        w, entries = self.w, [self.w.tidied(row, given) for row in matrix]
        rows = zip(self.field.jacobian(self.face), entries, strict=True)
        claims = [equality(at(written, there), entry) for pair in rows for written, entry in zip(*pair, strict=True)]
        self._write("jacobian", f"{'There' if there else 'At a rest point,'} {self._jacobian} has these entries.", given, *claims)
        written = coefficients(entries)
        found = w.compute(split, list(map(w.core, written)))
        roots, rest = (w.tidied(list(map(w.fold, cores)), given) for cores in found) if found else ([], written)
        if not there:
            grouped = [w.compute(by_parameters, w.core(t), w.variables) for t in rest]
            rest = [shortest([t, w.fold(other)]) if other else t for t, other in zip(rest, grouped, strict=True)]
        rest = rest if roots else [shortest(pair) for pair in zip(rest, written, strict=True)]
        if len(rest) > 2 and (there or self.point.equations):
            rest = self._named("a", rest, also_symbolic=True)
        text = "So its characteristic polynomial has these coefficients"
        text += f", and the root{'s' * (len(roots) > 1)} {_listed(roots)}" if roots else ""
        self._write("characteristic", text + ".", given, *map(equality, written, multiplied_out(roots, rest)))
        if len(rest) == 2:
            return Spectrum(tuple(roots), negative(rest[0]), rest[1])
        return Spectrum(tuple(roots), characteristic=tuple(rest))

    def _placed(self, general: Spectrum) -> Spectrum:
        """Formulas in the state variables, at the point."""
        w, claims = self.w, list[Term]()

        def placed(stem: str, terms: Sequence[Term], also_symbolic: bool = False) -> tuple[Term, ...]:
            written = [substitute(t, self.point.shares) for t in terms]
            values = w.at_point(terms, self.place, self.given)
            claims.extend(map(equality, written, values))
            return tuple(self._named(stem, values, also_symbolic))

        pair = [placed(stem, [t], True)[0] if t else None for stem, t in (("tau", general.trace), ("delta", general.determinant))]
        found = Spectrum(placed("lambda", general.values), pair[0], pair[1], placed("a", general.characteristic, True))
        self._write("values", "At this point, those formulas come to", self.given, *claims)
        return found

    def _named(self, stem: str, values: Sequence[Term], also_symbolic: bool = False) -> list[Term]:
        w = self.w

        def is_unwieldy(t: Term) -> bool:
            is_final = not w.moves(core := w.core(t)) or bool(self.point.equations)  # no value will be put into it
            return is_final and len(show(t)) > (LONGEST_VALUE if has_rootof(core) else LONGEST_FORMULA if also_symbolic else inf)

        names = {t: w.names.introduce(stem, t) for t in dict.fromkeys(values) if is_unwieldy(t)}
        w.define(f"{self.point.name}.names", "Write", list(names.values()))
        return [names.get(t, t) for t in values]


def _listed(values: Sequence[Term]) -> str:
    *others, last = (f"`{show(v)}`" for v in values)
    return f"{', '.join(others)} and {last}" if others else last
