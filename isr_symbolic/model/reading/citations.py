"""Reading a step that cites a theorem, and making a step of each of its hypotheses."""

import re
from dataclasses import dataclass, field, replace

from isr_symbolic.errors import InputError, suggestion
from isr_symbolic.kernel import records
from isr_symbolic.kernel.meaning import analyse, needs
from isr_symbolic.kernel.operators.fixed import fixed
from isr_symbolic.kernel.points import truth
from isr_symbolic.kernel.terms import ONE, ZERO, Rejected, Term, node, subterms
from isr_symbolic.kernel.theorems import THEOREMS, argue
from isr_symbolic.kernel.theorems.citation import Argument, Hypothesis, Kind
from isr_symbolic.kernel.theorems.hypotheses import defined
from isr_symbolic.kernel.theorems.model import Model
from isr_symbolic.kernel.theorems.region import Region
from isr_symbolic.kernel.theorems.replicator import Point, last_share
from isr_symbolic.language.build import conjuncts, number
from isr_symbolic.language.parser import parse_name
from isr_symbolic.language.printer import show
from isr_symbolic.model.derivation import Step, Theorem, failure_among
from isr_symbolic.model.source import Table
from isr_symbolic.model.system import System
from isr_symbolic.model.theorems import continued_payoffs, model_record, with_barriers

from .formulas import FormulaReader


def theorem_keys(table: Table) -> tuple[str, ...]:
    """The keys that the cited theorem takes."""
    return (*THEOREMS[table.choice("theorem", THEOREMS)].keys, "fixed")


def cited_steps(step: Step, table: Table, system: System | None, read: FormulaReader) -> list[Step]:
    """The hypotheses, and then the step itself."""
    if system is None:
        raise table.error("a theorem needs a dynamical system: [strategies], [populations] or [dynamics]", "theorem")
    reader = _CitationReader(table, system, Model(model_record(system), read.definitions.scope), read)
    try:
        citation = reader.citation()
        argument = reader.argument(citation)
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
    system: System
    model: Model
    read: FormulaReader
    formulas: list[Term] = field(default_factory=list)  # those among its keys, other than points

    def citation(self) -> records.Citation:
        theorem = THEOREMS[name := self.table.string("theorem")]
        keys = [key for key in theorem.keys if key in self.table.data or key not in theorem.optional]
        about = {key: self._value(key, theorem.keys[key]) for key in keys}
        citation: records.Citation = {"theorem": name, "about": about, "fixed": self._values("fixed")}
        if "near" not in about and (payoffs := continued_payoffs(self.system, self.model.scope)):
            citation["payoffs"] = payoffs
        return citation

    def argument(self, citation: records.Citation) -> Argument:
        """A name that is not computed has no formula to argue from. If it is computed later, the file is read again."""
        try:
            return argue(citation, self.model)
        except Rejected:
            if not (missing := [t for t in (*self.formulas, *self.model.rates.values()) if self._has_failed(t)]):
                raise
            return Argument("The theorem applies.", [Hypothesis("Its formulas are known.", defined(missing))])

    def _has_failed(self, t: Term) -> bool:
        return bool(failure_among([t], self.read.definitions.done))

    def _value(self, key: str, kind: Kind) -> str | list[str] | records.Coordinates | list[records.Coordinates]:
        table = self.table
        if isinstance(kind, tuple):
            return table.choice(key, kind)
        if kind in ("strategy", "variable"):
            return table.choice(key, [*(s.name for s in self.system.strategies), *(self.system.state * (kind == "variable"))])
        if kind in ("constant", "quantity"):
            with table.reading(key):
                self.formulas.append(value := self.read.formula(table.string(key), False))
                if kind == "constant":
                    return show(self._constant(value))
            is_global = table.data.get("is") == "globally stable" and not self._has_failed(value)
            return show(with_barriers(value, self.model) if is_global else value)
        if kind == "values":
            return self._values(key)
        if kind != "points" and not table.strings(key):
            raise table.error(f"'{key}' is missing")
        if kind != "statements":
            return self._points(key, kind)
        self.formulas.extend(statements := self.read.formulas(table, key))
        return list(map(show, statements))

    def _points(self, key: str, kind: Kind) -> records.Coordinates | list[records.Coordinates]:
        table = self.table
        if kind == "point" and table.strings(key)[1:]:
            raise table.error(f"'{key}' takes one point", key)
        with table.reading(key):
            points = [self._limit(text) if kind == "limits" else self._point(text) for text in table.strings(key)]
        written = [{x: show(value) for x, value in point.items()} for point in points]
        return written[0] if kind == "point" else written

    def _constant(self, value: Term) -> Term:
        if not self.model.is_constant(value):
            moving = "shares" if self.system.state == self.system.shares else "state"
            raise InputError(f"{show(value)} depends on the {moving}, so it does not name a fixed place")
        return value

    def _point(self, text: str) -> Point:
        """Values and strategies' names, joined by 'and'. A name says that its population holds that strategy alone."""
        vertices = {
            s.name: {x: ONE if x == s.share else ZERO for x in p.shares} for p in self.system.populations for s in p.strategies
        }
        pieces = [piece.strip() for piece in re.split(r"\band\b", text)]
        values = [pair for piece in pieces if piece in vertices for pair in vertices[piece].items()]
        if rest := [piece for piece in pieces if piece not in vertices]:
            if "=" not in text:
                raise InputError(self._usage() + suggestion(rest[0], vertices), "", text)
            parts = conjuncts(self.read.formula(text if rest == pieces else " and ".join(rest), True))
            if any(f.op != "=" or f.args[0].name not in self.system.state for f in parts):
                raise InputError(self._usage(), "", text)
            values += [(f.args[0].name, self._constant(f.args[1])) for f in parts]
        given = dict(values)
        if len(given) < len(values):
            raise InputError("this point gives one variable two values", "", text)
        for p in (p for p in self.system.populations if p.is_fully_named):
            if len(missing := [x for x in p.shares if x not in given]) == 1:
                left = last_share([value for x, value in given.items() if x in p.shares], self.model.scope)
                is_plain = all(t.op in ("#", "+", "-", "/") for t in subterms(left)) and not needs(left)
                given[missing[0]] = number(fixed(left) or 0) if is_plain else left
        if len(given) < len(self.system.state):
            raise InputError(self._usage(), "", text)
        return {x: given[x] for x in self.system.state}

    def _usage(self) -> str:
        example = " and ".join(f"{x} = 0" for x in self.system.coordinates)
        if self.system.game:
            return f"a point is a strategy's name, or all shares but one, such as '{example}'"
        return f"a point gives a value to each coordinate, as '{example}' does"

    def _limit(self, text: str) -> Point:
        """A limit that is wrong whatever the parameters is bad input. For any other, a hypothesis decides."""
        point, region = self._point(text), Region(self.model)
        conditions, inside = analyse(self.model.scope.unfold(region.holds(point)))
        if truth(node("and", *conditions), {}) is False:
            raise InputError(f"a {'share' if self.system.game else 'coordinate'} of this limit is not defined", "", text)
        if truth(inside, {}) is False:
            raise InputError(f"this limit lies outside the {region.name}", "", text)
        return point

    def _values(self, heading: str) -> dict[str, records.Formula]:
        """The values that `fixed` or `near` gives to parameters."""
        table = self.table.table(heading)
        if heading != "fixed" and not table.data:
            raise self.table.error(f"'{heading}' needs a parameter and its value, as in {heading} = {{ e = 0 }}", heading)
        rates = [*self.model.rates.values(), *(p.mean for p in self.system.populations)]
        parameters = {name for rate in rates for name in self.model.symbols(rate)} - set(self.system.state)
        values: dict[str, Term] = {}
        for key in table.data:
            with table.reading(key):
                if (name := parse_name(key)) in values:
                    raise InputError(f"'{key}' is fixed twice")
                if name not in parameters and not any(map(self._has_failed, rates)):
                    source = "rates" if self.system.laws else "payoffs"
                    raise InputError(f"'{key}' is not a parameter of the {source}{suggestion(key, parameters)}")
                values[name] = self._constant(self.read.formula(table.string(key), False))
        for given in self.read.formulas(self.table, "given") if values and heading == "fixed" else ():
            # The assumptions keep their own symbols, so this one would not be about the game that the step is about.
            if name := min(self.model.symbols(given) & values.keys(), default=""):
                advice = f"write subs({show(given)}, {name} = {show(values[name])})"
                raise self.table.error(f"{name} is fixed, but {show(given)} still depends on it; {advice}", "given")
        return {name: show(value) for name, value in values.items()}
