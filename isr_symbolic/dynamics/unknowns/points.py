"""The rest points of one face, where the rates hold a quantity that is known only by its equation, such as a reputation.

At other values of the state such a quantity is another unknown. So nothing is put in here: each step assumes where the state is,
and the quantity keeps its name. A rest point is given by its equations, and its eigenvalues in the state and the unknowns.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from isr_symbolic.dynamics.field import Field
from isr_symbolic.dynamics.findings import RestPoint
from isr_symbolic.dynamics.linearisation import Linearisation, Lineariser
from isr_symbolic.dynamics.listing import ONE_FOR_MANY
from isr_symbolic.dynamics.solving.characteristic import coefficients
from isr_symbolic.dynamics.solving.equilibria import by_equations
from isr_symbolic.dynamics.space import Face
from isr_symbolic.dynamics.spectra import Spectrum
from isr_symbolic.dynamics.stability import classified
from isr_symbolic.dynamics.workings import Workings, equality, equivalence
from isr_symbolic.kernel.meaning import substitute
from isr_symbolic.kernel.terms import FALSE, TRUE, ZERO, Term, node, symbol
from isr_symbolic.language.build import denied, joined, minus, negative, product
from isr_symbolic.language.folding import is_piecewise
from isr_symbolic.language.printer import show
from isr_symbolic.model.game import Point
from isr_symbolic.search.polynomials.forms import factors_of


def search(w: Workings, field: Field, face: Face) -> None:
    """Add the rest points of one face to the findings."""
    has_pieces = any(is_piecewise(unknowns.statement) for unknowns in w.implicit)
    if field.jumps or field.regular or has_pieces or (face.confines and not face.free):
        w.found.left.append(f"{face.heading}, since the rates have an implicit unknown as well as a pole or a case.")
        return
    if face.free:
        w.section(face.heading)
    _OnFace(w, field, face).run()


@dataclass(frozen=True)
class _OnFace:
    w: Workings
    field: Field
    face: Face

    @property
    def inside(self) -> list[Term]:
        return [*self.face.pins, *self.face.inside]

    @cached_property
    def _solved(self) -> tuple[Point, list[Term]]:
        """The unknowns that have a formula on this face, and the equations of the others."""
        w = self.w
        gaps = [w.core(self._essential(w.fold(self._here(w.core(gap))))) for unknowns in w.implicit for gap in unknowns.gaps]
        return w.compute(by_equations, gaps, w.unknowns) or ({}, gaps)

    def _here(self, core: Term) -> Term:
        """In the face's coordinates."""
        return substitute(core, self.face.pinned | self.face.dependent)

    def _value(self, t: Term) -> Term:
        """With the unknowns that have a formula here put in."""
        w = self.w
        return w.tidy(w.fold(substitute(self._here(w.core(t)), self._solved[0])), self.inside)

    def run(self) -> None:
        w, face = self.w, self.face
        gaps = self.field.gaps(face)
        values = list(map(self._value, gaps))
        text = "These quantities vanish just where the state is at rest."
        steps = w.steps(f"{face.name}.gradient", text, self.inside, *map(equality, gaps, values))
        w.found.basis += steps
        zeros = [node("=", self._essential(value), ZERO) for value in values if value is not ZERO]
        there = self._somewhere(zeros)
        if (exists := w.condition(there) or there) is FALSE:
            text, claim = f"They do so nowhere in {face.title}.", denied(joined("and", [node("=", t, ZERO) for t in values]))
            w.found.complete[w.step(f"{face.name}.complete", text, self.inside, claim)] = face.title
        elif len(zeros) < len(values):
            w.found.left.append(f"{face.heading}, on which there are fewer equations for rest than coordinates.")
        else:
            self._add(values, zeros, there, exists, steps)

    def _essential(self, t: Term) -> Term:
        """Without the factors that are nowhere 0 on the face."""
        w = self.w
        size = t.args[0] if (t := w.tidy(t)).op == "-" else t
        factors = list(dict.fromkeys(factors_of(size.args[0] if size.op == "/" else size)))
        never = w.valid([node("!=", factor, ZERO) for factor in factors], self.inside)
        return t if t is ZERO else product(factor for factor, is_never in zip(factors, never, strict=True) if not is_never)

    def _somewhere(self, zeros: Sequence[Term]) -> Term:
        """That the equations have a solution in the face. New symbols stand for the unknowns, which are their only values."""
        w, face, (solved, gaps) = self.w, self.face, self._solved
        if not face.free:
            return TRUE
        equations = [*gaps, *(w.core(f.args[0]) for f in zeros)]
        names = [name for name in (*w.unknowns, *face.free) if name not in solved]
        values, left = w.compute(by_equations, equations, names) or ({}, equations)  # the fewer symbols, the easier
        ranges = [self._here(w.core(f)) for f in (*face.inside, *(unknowns.where for unknowns in w.implicit))]
        body = joined(
            "and", [*(node("=", gap, ZERO) for gap in left), substitute(substitute(joined("and", ranges), solved), values)]
        )
        copies = dict(zip(w.unknowns, map(symbol, w.names.unused("u")), strict=False))
        bound = [copies.get(name, symbol(name)) for name in names if name not in values]
        return node("exists", w.fold(substitute(body, copies)), *bound) if bound else w.fold(body)

    def _add(self, values: Sequence[Term], zeros: Sequence[Term], there: Term, exists: Term, steps: list[str]) -> None:
        w, face = self.w, self.face
        name = face.name + ".1" * bool(face.free) if face.is_of_simplex else w.next_number()
        text = f"They have a common zero in {face.title}" + f" if `{show(exists)}`" * (exists is not TRUE) + "."
        steps = steps + w.steps(f"{name}.exists", text, [], equivalence(there, exists))
        same = equivalence(joined("and", [node("=", t, ZERO) for t in values]), joined("and", zeros))
        steps += w.steps(f"{name}.rest", "Its equations come to these.", self.inside, same)
        own = [node("=", self._essential(w.fold(gap)), ZERO) for gap in self._solved[1]]
        steps += w.steps(f"{name}.unknowns", "There the unknowns meet these equations.", self.inside, *own)
        notes = (ONE_FOR_MANY.format(f"state in {face.title}"),) if face.free else ()
        shares = face.frame | {x: w.tidy(t) for x, t in face.dependent.items()}
        point = RestPoint(name, face.kind, shares, exists, equations=(*zeros, *own), notes=notes, steps={"exists": steps})
        point = replace(point, basis=self.field.basis)
        given = [*self.inside, *zeros]
        found = self._linearised(name, point, given)
        w.found.rest_points.append(classified(w, self.field, face, point, found))

    def _linearised(self, name: str, point: RestPoint, given: Sequence[Term]) -> Linearisation:
        """The first step shows that the unknowns can be differentiated, without which there is no Jacobian."""
        w, face = self.w, self.face
        slopes = [node("diff", symbol(u), symbol(min(w.state_in(symbol(u))))) for u in w.unknowns]
        smooth = [node("=", slope, slope) for slope in slopes]
        steps = w.steps(f"{name}.smooth", "The implicit function theorem applies there.", given, *smooth)
        plain = _InPlace(w, self.field, face, point, given)
        across, inner = plain.across(), coefficients(plain.matrix_at_rest()) if face.free else []
        actual = (
            coefficients([[plain.slope(self.field.rate(x), y) for y in face.free] for x in face.free]) if inner[1:] else inner
        )
        inner, actual = ([negative(t[0]), *t[1:]] if 0 < len(t) < 3 else t for t in (inner, actual))
        values = list(map(self._value, (*across, *inner)))
        text = "These are its eigenvalues, or the coefficients that give them."
        # An implicit derivative is far easier to work out first, and to put values into afterwards.
        general = w.tidied([*across, *inner])
        steps += w.steps(f"{name}.eigenvalues", text, given, *map(equality, (*across, *actual), general))
        steps += w.steps(f"{name}.values", "On this face they come to these.", given, *map(equality, general, values))
        real, rest = (values, []) if len(inner) < 2 else (values[: len(across)], values[len(across) :])
        spectrum = (
            Spectrum(tuple(real), rest[0], rest[1]) if len(rest) == 2 else Spectrum(tuple(real), characteristic=tuple(rest))
        )
        return Linearisation(spectrum, steps, given, {})


class _InPlace(Lineariser):
    """It puts no value in, and takes a derivative along the face as a difference of partial ones."""

    def slope(self, t: Term, coordinate: str) -> Term:
        last = [part.moving[-1] for part in self.face.parts if part.is_tied and coordinate in part.free]
        first, *others = (node("diff", t, symbol(x)) for x in (coordinate, *last))
        return minus(first, *others) if others else first

    def across(self) -> list[Term]:
        return [rate for part in self.face.parts for rate in self._leaving(part)]
