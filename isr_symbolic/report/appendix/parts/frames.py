"""Saying once where a step is, 'At x = 0 and y = 1 − z', in place of an evaluation beside every name."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from isr_symbolic.kernel.meaning import bare
from isr_symbolic.kernel.terms import Rejected, Term, node, symbol
from isr_symbolic.language.build import at
from isr_symbolic.model.derivation import Derivation
from isr_symbolic.report.appendix.document import Piece, Words
from isr_symbolic.report.text.prose import Relation, listed


@dataclass(frozen=True)
class Frame:
    """Values that are put into everything that follows. With none, it changes nothing."""

    values: Mapping[str, Term] = field(default_factory=dict)
    is_place: bool = False  # only shares are given

    @property
    def equations(self) -> Words:
        return [*listed(node("=", symbol(name), value) for name, value in self.values.items())]

    @property
    def opening(self) -> Words:
        """A sentence. A parameter is 'put', since its value may be one that the standing assumptions exclude."""
        return ["Put ", *self.equations, ". "] if self.values else []

    def term(self, t: Term) -> Term:
        if t.op == "subs" and all(self.values.get(pair.args[0].name) is pair.args[1] for pair in t.args[1:]):
            return self.term(t.args[0])
        return node(t.op, *map(self.term, t.args)) if t.args and self.values else t

    def keeps(self, formulas: Sequence[Term], d: Derivation) -> bool:
        """Whether each formula, with the values in front and no longer inside it, unfolds to the very same term."""
        unfold = d.scope.unfold
        try:
            circular = any(not unfold(value).symbols.isdisjoint(self.values) for value in self.values.values())
            return not circular and all(bare(unfold(at(self.term(f), self.values))) is bare(unfold(f)) for f in formulas)
        except Rejected:
            return False

    def words(self, words: Sequence[Piece]) -> Words:
        return [self._piece(piece) for piece in words]

    def _piece(self, piece: Piece) -> Piece:
        if isinstance(piece, Relation):
            return replace(piece, formula=self.term(piece.formula))
        return self.term(piece) if isinstance(piece, Term) else piece


def formulas_in(words: Sequence[Piece]) -> list[Term]:
    return [p.formula if isinstance(p, Relation) else p for p in words if isinstance(p, Relation | Term)]


def _values(t: Term) -> Iterator[Term]:
    if t.op == "subs":
        yield from t.args[1:]
    else:
        for part in t.args:
            yield from _values(part)


def framing(values: Mapping[str, Term], d: Derivation) -> Frame:
    return Frame(values, d.game is not None and values.keys() <= set(d.game.shares))


def frame_for(stated: Sequence[Term], told: Sequence[Term], d: Derivation) -> Frame:
    """The values that the `stated` formulas put in, if every formula of the step means just the same with them in front."""
    pairs = [pair.args for f in stated for pair in _values(f)]
    values = {name.name: value for name, value in pairs}
    if not values or any(values[name.name] is not value for name, value in pairs):
        return Frame()
    frame = framing(values, d)
    return frame if frame.keeps([*stated, *told], d) else Frame()
