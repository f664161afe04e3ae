"""The laws of exponents, monotonicity, tangent bounds and the argument from a derivative, in sentences."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain as one_after_another
from itertools import count
from typing import Any

from isr_symbolic.kernel import records
from isr_symbolic.kernel.meaning import needs
from isr_symbolic.kernel.proofs import facts_of, gap
from isr_symbolic.kernel.records import Proof
from isr_symbolic.kernel.rules.slopes import Curve
from isr_symbolic.kernel.rules.tangents import tangent
from isr_symbolic.kernel.terms import ZERO, Term, node, read, subterms, symbol
from isr_symbolic.language.build import at
from isr_symbolic.language.names import parts
from isr_symbolic.report.proofs.facts import Known, Setting
from isr_symbolic.report.proofs.reasons import Reasons
from isr_symbolic.report.proofs.statements import chain, chained, links_of
from isr_symbolic.report.proofs.tidying import tidy
from isr_symbolic.report.text.prose import Line, Relation, Text, listed
from isr_symbolic.search.polynomials.functions import atoms, factors_in

LETTERS = "fgh"  # for the functions of one proof
_TANGENTS = {
    "exp": "The exponential lies above its tangent at 0",
    "log": "The logarithm lies below its tangent at 1",
    "log of the reciprocal": "The logarithm lies below its tangent at 1, which we apply to the reciprocal",
    "convex power": "A convex power lies above its tangent at 1",
    "concave power": "A concave power lies below its tangent at 1",
}


@dataclass(frozen=True)
class AnalysisTeller:
    """`tell` tells any proof, and `as_written` gives a goal in the author's own form if it is a part of the claim."""

    tell: Callable[[Proof, Term, Setting], list[Line]]
    as_written: Callable[[Term, Setting], Term]
    reasons: Reasons
    letters: dict[Term, str] = field(default_factory=dict)  # those given to functions so far

    @property
    def tellers(self) -> dict[str, Callable[[Any, Term, Setting], list[Line]]]:
        return {"exponents": self._laws, "monotone": self._monotone, "tangent": self._tangent, "slope": self._slope}

    def _said(self, goal: Term, setting: Setting) -> Relation:
        return setting.say(tidy(self.as_written(goal, setting)))

    def _unless_plain(self, proof: Proof, goal: Term, setting: Setting) -> list[Line]:
        """A reader needs no argument for a polynomial condition that takes one line. It is still told, to keep its lemmas."""
        if proof["rule"] == "and":
            inner = zip(proof["each"], goal.args, strict=True)
            return [line for its_proof, part in inner for line in self._unless_plain(its_proof, part, setting)]
        lines = self.tell(proof, goal, setting)
        return [] if len(lines) <= 1 and (not atoms(goal) or setting.decides(goal) is not None) else lines

    def _rely_on_signs(self, terms: Sequence[Term], setting: Setting) -> None:
        """Keep the lemmas by which logarithms may be taken, where they are about more than polynomials."""
        for factor in (factor for t in terms for factor in factors_in(t) if atoms(factor)):
            self.reasons.used.update(setting.decides(node(">", factor, ZERO)) or ())

    def _laws(self, proof: records.Exponents, goal: Term, setting: Setting) -> list[Line]:
        """Several rewritings in a row are told as one."""
        equations: list[Term] = []
        inner: Proof = proof
        given, known = goal, list[Known]()
        while inner["rule"] == "exponents" and not known:
            equations += [setting.meaning(read(text)) for text in inner["equations"]]
            given, [inner] = setting.meaning(read(inner["given"])), inner["each"]
            known = [fact for fact in setting.known if fact.formula is given]
        result, said = self._said(goal, setting), setting.say(setting.named(given))
        if goal.op == "=" and {*equations[0].args} == {*goal.args}:
            return [Line([f"By the laws of {'logarithms' if equations[0].args[0].op == 'log' else 'exponents'}, ", result, "."])]
        opening: Text = ["Since ", *listed(setting.say(setting.named(f)) for f in equations), ", "]
        if known:
            self.reasons.used.update(known)
            return [Line([*opening, said, " means that ", result, "."])]
        lines = self.tell(inner, given, setting)
        if not lines or (len(lines) == 1 and lines[0].text == [said, "."]):
            return [Line([*opening, "we have ", result, "."])]
        return [Line([*opening, "it is enough to show that ", said, "."]), *lines, Line(["So ", result, "."])]

    def _monotone(self, proof: records.Monotone, goal: Term, setting: Setting) -> list[Line]:
        given = setting.meaning(read(proof["given"]))
        self._rely_on_signs([setting.core(read(text)) for text in proof["sides"]], setting)
        lines, function = self.tell(proof["each"][0], given, setting), "log" if proof["of_logarithms"] else "exp"
        said = setting.say(setting.named(given))
        if setting.decides(given) is not None and len(lines) <= 1:
            lines = []
        start: Text = ["As ", said, " and"] if not lines or said not in lines[-1].text else ["As"]
        return [*lines, Line([*start, f" {function} is increasing, ", self._said(goal, setting), "."])]

    def _tangent(self, proof: records.Tangent, goal: Term, setting: Setting) -> list[Line]:
        values = {name: setting.core(read(text)) for name, text in proof["values"].items()}
        _, conditions = tangent(proof["name"], values, strict=goal.op in ("<", ">"))
        lines = self._unless_plain(proof["each"][0], conditions, setting)
        shown = [setting.say(setting.named(f)) for _, f in facts_of("", conditions) if f.symbols and f not in needs(goal)]
        since: Text = [", and ", *listed(shown)] if shown else []
        return [*lines, Line([_TANGENTS[proof["name"]], *since, ", so ", self._said(goal, setting), "."])]

    def _letter(self, setting: Setting, function: Term) -> str:
        names = [*setting.derivation.vocabulary.spellings.values(), *(t.name for t in subterms(function) if t.name)]
        taken = {parts(name).base for name in names}
        options = one_after_another(LETTERS, "FGH", (f"f_{k}" for k in count(1)))
        unused = (name for name in options if name not in taken and name not in self.letters.values())
        return self.letters.setdefault(function, next(unused))

    def _slope(self, proof: records.Slope, goal: Term, setting: Setting) -> list[Line]:
        order, start, slope = (setting.meaning(read(text)) for text in (proof["order"], proof["start"], proof["slope"]))
        function, variable = read(proof["function"]), symbol(proof["variable"])
        curve = Curve(setting.derivation.scope.unfold(function), variable, *order.args)
        f = _Function(self._letter(setting, function), function, variable, setting)
        first, last = (curve.low, curve.high) if proof["rising"] else (curve.high, curve.low)
        of_order, of_start, *of_conditions, of_slope = proof["each"]

        lines = self._unless_plain(of_order, order, setting)
        closed = setting.adding(proof["as"], curve.between("<="), "supposed")
        inside = setting.adding(proof["as"], curve.between("<"), "supposed")
        lines.append(definition := Line(["Let ", f.compared(node("=", ZERO, tidy(function)), variable, closed), "."]))
        inside, safety = self._conditions(of_conditions, curve, closed, inside)
        lines += [*safety, *self._unless_plain(of_start, start, setting)]

        value = setting.named(start.args[0] if start.args[1] is ZERO else gap(start)[0])
        links = [node("=", ZERO, value), *([] if value is ZERO else [node(start.op.replace("<", ">"), value, ZERO)])]
        lines += [] if lines[-1] is definition else [Line([])]
        lines[-1].text += [" Then " if lines[-1] is definition else "Then ", f.compared(chain(links), first, setting), "."]
        lines += self._derivative(f, slope, self.tell(of_slope, slope, inside), curve, inside)
        end = f.compared(node(goal.op.replace("<", ">"), ZERO, ZERO), last, setting)
        return [*lines, Line(["So ", end, ", that is, ", self._said(goal, setting), "."])]

    def _conditions(self, proofs: Sequence[Proof], curve: Curve, closed: Setting, inside: Setting) -> tuple[Setting, list[Line]]:
        """What is known between the ends; and why the function is defined there, where that takes more than polynomials."""
        lines: list[Line] = []
        for proof, condition in zip(proofs, [*curve.continuity, *curve.smoothness], strict=True):
            op, setting = ("<=", closed) if condition in curve.continuity else ("<", inside)
            if (told := self._unless_plain(proof, condition, setting)) and atoms(condition):
                lines += _under(["For ", _interval(curve, op, setting), ":"], told)
            closed, inside = (s.adding("domain", condition, "domain") for s in (closed, inside))
        return inside, lines

    @staticmethod
    def _derivative(f: "_Function", slope: Term, told: list[Line], curve: Curve, inside: Setting) -> list[Line]:
        value = inside.named(slope.args[0] if slope.args[1] is ZERO else node("+", slope.args[0], node("-", slope.args[1])))
        links = [node("=", ZERO, value), node(slope.op, value, ZERO)]
        opening: Text = ["For ", _interval(curve, "<", inside), ", ", f.compared(chain(links), f.variable, inside, slope=True)]
        if len(told) <= 1 and (not told or inside.decides(slope) is not None):
            return [Line([*opening, "."])]
        if len(told) == 1 and isinstance(first := told[0].text[0], Relation) and _starts_with(first.formula, value):
            opening[-1] = f.compared(chain([links[0], *links_of(first.formula)]), f.variable, inside, slope=True)
            return [Line([*opening, *told[0].text[1:]])]
        return _under([*opening, ", as follows."], told)


def _starts_with(f: Term, side: Term) -> bool:
    return any(link.args[0] is side for link in links_of(f)[:1])


def _interval(curve: Curve, op: str, setting: Setting) -> Relation:
    [interval] = chained([setting.named(f) for f in curve.between(op).args])
    return setting.say(interval)


def _under(opening: Text, lines: Sequence[Line]) -> list[Line]:
    return [Line(opening, opens=True), *(replace(line, depth=line.depth + 1) for line in lines)]


@dataclass(frozen=True)
class _Function:
    """One that a proof gives a letter."""

    letter: str
    body: Term
    variable: Term
    setting: Setting

    def compared(self, comparisons: Term, place: Term, setting: Setting, slope: bool = False) -> Relation:
        """A chain of comparisons, with the function's value at a place, or its derivative, for its first side."""
        head, *links = comparisons.args if comparisons.op == "&" else [comparisons]
        place = self.setting.named(place)
        value = node("diff", self.body, self.variable) if slope else self.body
        value = value if place is self.variable else at(value, {self.variable.name: place})
        printed, meant = (
            chain([node(head.op, side, head.args[1]), *links]) for side in (node(self.letter + "'" * slope, place), value)
        )
        return replace(setting.say(printed), meaning=meant)
