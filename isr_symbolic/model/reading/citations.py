"""Reading a step that cites a theorem, and making a step of each of its hypotheses."""

from dataclasses import dataclass, replace

from isr_symbolic.errors import InputError, suggestion
from isr_symbolic.kernel import records
from isr_symbolic.kernel.meaning import analyse
from isr_symbolic.kernel.points import truth
from isr_symbolic.kernel.terms import Rejected, Term, node
from isr_symbolic.kernel.theorems import THEOREMS, argue
from isr_symbolic.kernel.theorems.citation import Kind
from isr_symbolic.kernel.theorems.model import Model
from isr_symbolic.kernel.theorems.replicator import Point, in_simplex, last_share
from isr_symbolic.language.build import conjuncts
from isr_symbolic.language.parser import parse_name
from isr_symbolic.language.printer import show
from isr_symbolic.model.derivation import Step, Theorem, failure_among
from isr_symbolic.model.game import Game
from isr_symbolic.model.source import Table
from isr_symbolic.model.system import System
from isr_symbolic.model.theorems import model_record

from .formulas import FormulaReader


def theorem_keys(table: Table) -> tuple[str, ...]:
    """The keys that the cited theorem takes."""
    return (*THEOREMS[table.choice("theorem", THEOREMS)].keys, "fixed")


def cited_steps(step: Step, table: Table, system: System | None, read: FormulaReader) -> list[Step]:
    """The hypotheses, and then the step itself."""
    if system and not system.game:
        raise table.error("this theorem is about the replicator equation of [strategies], without [dynamics]", "theorem")
    if system is None or (game := system.game) is None or len(game.shares) != 3:
        raise table.error("a theorem needs a game with three strategies", "theorem")
    model = Model(model_record(system), read.definitions.scope)
    try:
        citation = _CitationReader(table, game, model, read).citation()
        argument = argue(citation, model)
    except Rejected as error:
        raise table.error(str(error), "theorem") from None
    ids = tuple(f"{step.id}.{i}" for i in range(1, len(argument.hypotheses) + 1))
    hypotheses = [
        Step(ids[i], h.claim, given=step.given, use=(*step.use, *ids[:i]), text=h.text, section=step.section)
        for i, h in enumerate(argument.hypotheses)
    ]
    cited = THEOREMS[citation["theorem"]]
    theorem = Theorem(cited.name, argument.conclusion, ids, cited.verdict == "refuted", citation)
    return [*hypotheses, replace(step, use=ids, theorem=theorem)]


@dataclass(frozen=True)
class _CitationReader:
    """Reads the keys that the theorem's row asks for, into the plain spelling that the kernel takes."""

    table: Table
    game: Game
    model: Model
    read: FormulaReader

    def citation(self) -> records.Citation:
        name = self.table.string("theorem")
        about = {key: self._value(key, kind) for key, kind in THEOREMS[name].keys.items()}
        return {"theorem": name, "about": about, "fixed": self._fixed()}

    def _value(self, key: str, kind: Kind) -> str | records.Coordinates | list[records.Coordinates]:
        table = self.table
        if isinstance(kind, tuple):
            return table.choice(key, kind)
        if kind == "strategy":
            return table.choice(key, [s.name for s in self.game.strategies])
        if kind == "constant":
            with table.reading(key):
                return show(self._constant(self.read.formula(table.string(key), False)))
        if kind != "points" and not table.strings(key):
            raise table.error(f"'{key}' is missing")
        if kind == "point" and table.strings(key)[1:]:
            raise table.error(f"'{key}' takes one point", key)
        with table.reading(key):
            points = [self._limit(text) if kind == "limits" else self._point(text) for text in table.strings(key)]
        written = [{share: show(value) for share, value in point.items()} for point in points]
        return written[0] if kind == "point" else written

    def _constant(self, value: Term) -> Term:
        if not self.model.is_constant(value):
            raise InputError(f"{show(value)} depends on the shares, so it does not name a fixed place")
        return value

    def _point(self, text: str) -> Point:
        shares, vertices = self.game.shares, {s.name: s.share for s in self.game.strategies}
        if text in vertices:
            return self.game.vertex(vertices[text])
        usage = "a point is a strategy's name, or all shares but one, such as 'x = 0 and z = 1/2'"
        if "=" not in text:
            raise InputError(usage + suggestion(text, vertices), "", text)
        parts = conjuncts(self.read.formula(text, True))
        given = {p.args[0].name: self._constant(p.args[1]) for p in parts if p.op == "=" and p.args[0].name in shares}
        if not len(given) == len(parts) == len(shares) - 1:
            raise InputError(usage, "", text)
        rest = last_share(given.values(), self.model.scope)
        return {share: given.get(share, rest) for share in shares}

    def _limit(self, text: str) -> Point:
        """A limit that is wrong whatever the parameters is bad input. For any other, a hypothesis decides."""
        point = self._point(text)
        conditions, inside = analyse(self.model.scope.unfold(in_simplex([point])))
        if truth(node("and", *conditions), {}) is False:
            raise InputError("a share of this limit is not defined", "", text)
        if truth(inside, {}) is False:
            raise InputError("this limit lies outside the simplex", "", text)
        return point

    def _fixed(self) -> dict[str, records.Formula]:
        fixed, scope = self.table.table("fixed"), self.model.scope
        parameters = scope.unfold(self.game.mean).symbols - set(self.game.shares)
        computed = not failure_among([self.game.mean], self.read.definitions.done)
        values: dict[str, Term] = {}
        for key in fixed.data:
            with fixed.reading(key):
                if (name := parse_name(key)) in values:
                    raise InputError(f"'{key}' is fixed twice")
                if computed and name not in parameters:
                    raise InputError(f"'{key}' is not a parameter of the payoffs{suggestion(key, parameters)}")
                values[name] = self._constant(self.read.formula(fixed.string(key), False))
        for given in self.read.formulas(self.table, "given") if values else ():
            # The assumptions keep their own symbols, so this one would not be about the game that the step is about.
            if name := min(scope.unfold(given).symbols & values.keys(), default=""):
                advice = f"write subs({show(given)}, {name} = {show(values[name])})"
                raise self.table.error(f"{name} is fixed, but {show(given)} still depends on it; {advice}", "given")
        return {name: show(value) for name, value in values.items()}
