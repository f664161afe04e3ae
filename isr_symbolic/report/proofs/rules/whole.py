"""Induction, rewriting, the laws of whole numbers and the rules for sums and products, in sentences."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from isr_symbolic.kernel import records
from isr_symbolic.kernel.algebra import expand
from isr_symbolic.kernel.meaning import bare, needs, negate
from isr_symbolic.kernel.proofs import check, facts_of, gap
from isr_symbolic.kernel.records import Proof
from isr_symbolic.kernel.rules import RULES
from isr_symbolic.kernel.rules.goal import Goal
from isr_symbolic.kernel.rules.induction import rewritten
from isr_symbolic.kernel.terms import DISCRETE, FALSE, RELATIONS, ZERO, Rejected, Term, node, read, substitute, subterms, symbol
from isr_symbolic.report.proofs.facts import Setting
from isr_symbolic.report.proofs.reasons import Reasons, quote
from isr_symbolic.report.proofs.statements import chained
from isr_symbolic.report.proofs.tidying import shape, tidy
from isr_symbolic.report.text.prose import Line, Relation, Text, listed
from isr_symbolic.search.polynomials.forms import Writer

# What a sentence calls a law. Those that are not here, and are no laws of exponents, go without a name.
_NAMES = {
    "Bernoulli's inequality": "Bernoulli's inequality",
    "strict Bernoulli's inequality": "Bernoulli's inequality",
    "symmetry": "the symmetry of binomial coefficients",
    "absorption": "the absorption identity",
    "Pascal's rule": "Pascal's rule",
    "binomial theorem": "the binomial theorem",
    "integrated binomial theorem": "the binomial theorem",
    "mirrored binomial theorem": "the binomial theorem",
    "Vandermonde's identity": "Vandermonde's identity",
}
_OF_EXPONENTS = ("sum of exponents", "product of exponents", "product of bases")
_TIMES = {"1": "once", "2": "twice"}


@dataclass(frozen=True)
class WholeTeller:
    """`tell` tells any proof, and `written` has the form in which a goal is to be printed, if not in its own."""

    tell: Callable[[Proof, Term, Setting], list[Line]]
    written: dict[Term, Term]
    reasons: Reasons

    @property
    def tellers(self) -> dict[str, Callable[[Any, Term, Setting], list[Line]]]:
        return {
            "instance": self._instance,
            "rewrite": self._rewrite,
            "induction": self._induction,
            "law": self._law,
            "split": self._split,
            "termwise": self._termwise,
            "factorwise": self._termwise,
        }

    def _said(self, goal: Term, setting: Setting) -> Relation:
        return setting.say(tidy(self.written.get(goal) or setting.named(goal)))

    def _conditions(self, proof: Proof, goal: Term, setting: Setting) -> list[Line]:
        """A reader needs no argument for a condition such as n − 1 ≥ 0. It is still told, to keep the lemmas that it cites."""
        if proof["rule"] == "and":
            return [
                line
                for inner, part in zip(proof["each"], goal.args, strict=True)
                for line in self._conditions(inner, part, setting)
            ]
        if proof["rule"] == "or" and _is_unconditional(proof):
            return self._conditions(proof["then"], goal.args[proof["pick"]], setting)
        lines = self.tell(proof, goal, setting)
        return [] if len(lines) <= 1 and (_is_linear(goal) or goal.op == "=" or setting.decides(goal) is not None) else lines

    def _law(self, proof: records.Law, goal: Term, setting: Setting) -> list[Line]:
        [conditions] = _left(proof, goal, setting)
        lines, name = self._conditions(proof["each"][0], conditions.claim, setting), proof["name"]
        if name in _NAMES:
            return [*lines, Line([f"By {_NAMES[name]}{_operation(proof)}, ", self._said(goal, setting), "."])]
        if name in _OF_EXPONENTS:
            return [*lines, Line(["By the laws of exponents, ", self._said(goal, setting), *_bases(proof, setting), "."])]
        parts = [f for _, f in facts_of("", conditions.claim) if f.symbols]
        since: Text = [", since ", *listed(map(setting.say, chained(list(map(setting.named, parts)))))] if parts else []
        return [
            *lines,
            Line([self._said(goal, setting), *since, " and both sides are whole numbers" * (name == "rounding"), "."]),
        ]

    def _split(self, proof: records.Split, goal: Term, setting: Setting) -> list[Line]:
        [within] = _left(proof, goal, setting)
        return [*self._conditions(proof["each"][0], within.claim, setting), Line([self._said(goal, setting), "."])]

    def _rewrite(self, proof: records.Rewrite, goal: Term, setting: Setting) -> list[Line]:
        *equations, after = (left.claim for left in _left(proof, goal, setting))
        lines, plain = list[Line](), list[Relation]()
        for inner, equation in zip(proof["each"], equations, strict=False):
            told = [] if equation.args[0].op == "^^" else self._equation(inner, equation, setting)
            if not told or (len(told) == 1 and (_is_linear(equation) or inner["rule"] == "split")):
                plain.append(self._said(equation, setting))
            else:
                lines += told
        inner_setting = _rewritten(setting, {f.args[0]: f.args[1] for f in equations})
        rest = self.tell(proof["each"][-1], after, inner_setting)
        self._credit(inner_setting, setting)
        if after is goal or after is FALSE or proof["each"][-1]["rule"] == "rewrite" or _is_trivial(after, inner_setting):
            return [
                *lines,
                *([Line(["Here ", *listed(plain), "."])] if plain else []),
                *([] if _is_trivial(after, inner_setting) else rest),
            ]
        opening: Text = ["Since ", *listed(plain), ", it"] if plain else ["So it"]
        said = self._said(after, inner_setting)
        if not rest or rest[0].text == [said, "."]:
            return [
                *lines,
                Line([*opening, " comes down to ", said, ", which is an identity" * (after.op == "=" and bool(rest)), "."]),
            ]
        return [*lines, Line([*opening, " remains to show that ", said, "."]), *rest]

    def _equation(self, proof: Proof, equation: Term, setting: Setting) -> list[Line]:
        """One that only divides a known equation by a factor takes no working."""
        if proof["rule"] == "sum" and "times" in proof and "equals" in proof and equation.args[0].op in DISCRETE:
            factor, zero = read(proof["times"]), read(proof["equals"])
            reasons = [setting.decides(node(op, setting.core(t), ZERO)) for op, t in (("!=", factor), ("=", zero))]
            if None not in reasons:
                self.reasons.used.update(fact for facts in reasons for fact in facts or ())
                return [
                    Line(
                        ["As ", setting.say(node("!=", tidy(factor), ZERO)), ", this gives ", self._said(equation, setting), "."]
                    )
                ]
        return self.tell(proof, equation, setting)

    def _credit(self, inner: Setting, outer: Setting) -> None:
        """A fact that is used in its rewritten form is used."""
        self.reasons.used.update(old for old, new in zip(outer.known, inner.known, strict=False) if new in self.reasons.used)

    def _induction(self, proof: records.Induction, goal: Term, setting: Setting) -> list[Line]:
        onwards, base, step = (left.claim for left in _left(proof, goal, setting))
        n, kept = onwards.args[0], tuple(fact for fact in setting.known if proof["on"] not in fact.formula.symbols)
        general = replace(setting, known=kept, granted=tuple(fact.formula for fact in kept if fact.is_derived))
        later = general.adding(proof["as"], node("and", onwards, goal), "supposed")
        first, start = self.tell(proof["each"][1], base, general), node("=", symbol(n.name), tidy(read(proof["start"])))
        said = self._said(base, general)
        if _is_trivial(base, general):
            first = [Line(["For ", start, " both sides are ", said.formula.args[0], "."])]
        elif len(first) <= 1 and (not base.symbols or not first or first[0].text == [said, "."]):
            first = [Line(["For ", start, " it reads ", said, "."])]
        else:
            first = _under(["For ", start, " it reads ", said, "."], first)
        supposing: Text = [
            "Suppose that it holds for some ",
            later.say(later.named(onwards)),
            ". We need ",
            self._said(step, later),
            ".",
        ]
        return [
            *self._conditions(proof["each"][0], onwards, setting),
            Line(["We show ", self._said(goal, setting), " by induction on ", symbol(n.name), "."]),
            *first,
            *_under(supposing, self.tell(proof["each"][2], step, later)),
        ]

    def _termwise(self, proof: records.Termwise, goal: Term, setting: Setting) -> list[Line]:
        bounds, each = _left(proof, goal, setting)
        span = node("and", *(f for label, f in each.facts if label == proof["as"]))
        inner = setting.with_whole([proof["index"]]).adding(proof["as"], span, "supposed")
        growth = each.claim.args[-1] if proof["rule"] == "termwise" else ZERO
        telescopes = proof["index"] in inner.core(read(proof.get("steps", "0"))).symbols
        if growth is not ZERO and proof["index"] not in (share := Writer([growth]).factored(growth)).symbols and not needs(share):
            self.written[each.claim], telescopes = inner.named(node(each.claim.op, each.claim.args[0], share)), False
        [within], said = chained([inner.named(f) for f in span.args]), self._said(each.claim, inner)
        told = self.tell(proof["each"][1], each.claim, inner)
        if goal.op == "=" and not telescopes and len(told) <= 1:
            return [Line(["Term by term, ", self._said(goal, setting), "."])]
        if len(told) <= 1 and (not told or told[0].text[0] == said):
            lines = [Line(["For ", inner.say(within), " we have ", *(told[0].text if told else [said, "."])])]
        else:
            lines = _under(["For ", inner.say(within), " we show that ", said, "."], told)
        verb = "Summing" if proof["rule"] == "termwise" else "Multiplying"
        ending: Text = [f"{verb} over ", symbol(proof["index"]), ", the terms telescope, and " if telescopes else " gives "]
        return [
            *self._conditions(proof["each"][0], bounds.claim, setting),
            *lines,
            Line([*ending, self._said(goal, setting), "."]),
        ]

    def for_all(self, proof: records.Contradiction, goal: Term, setting: Setting) -> list[Line]:
        """That nothing is an exception, told directly, if its proof does without supposing one. Otherwise no lines."""
        naming, (body, *bound) = proof["then"], goal.args[0].args
        if naming["rule"] != "obtain" or naming["names"].keys() != {s.name for s in bound} or naming["then"]["rule"] != "have":
            return []
        fresh = {s.name: symbol(naming["names"][s.name], s.discrete) for s in bound}
        *conditions, denial = (substitute(f, fresh) for f in (body.args if body.op == "and" else [body]))
        inner = setting.with_whole([s.name for s in fresh.values() if s.discrete])
        inner = inner.adding(proof["as"], goal.args[0], "shown").adding(naming["as"], node("and", *conditions), "supposed")
        facts = [(fact.label, fact.formula) for fact in inner.known]
        try:
            check(naming["then"]["first"], negate(denial), facts, inner.derivation.scope)
        except Rejected:
            return []
        parts = chained([inner.named(f) for _, f in facts_of("", node("and", *conditions))])
        opening: Text = ["Take any ", "whole " * all(s.discrete for s in bound), *listed(symbol(s.name) for s in fresh.values())]
        opening += [" with ", *listed(quote(f, inner) for f in parts), "."] if parts else ["."]
        lines = self.tell(naming["then"]["first"], negate(denial), inner)
        return _under(opening, lines or [Line([self._said(negate(denial), inner), "."])])

    def _instance(self, proof: records.Instance, goal: Term, setting: Setting) -> list[Line]:
        source = [fact for fact in setting.known if fact.formula.op == "not"][proof["from"]]
        self.reasons.used.add(source)
        values = {name: read(text) for name, text in proof["values"].items()}
        body = negate(bare(substitute(source.formula.args[0].args[0], {name: setting.core(t) for name, t in values.items()})))
        taken = listed(node("=", symbol(name), tidy(value)) for name, value in values.items())
        line = Line(["Taking ", *taken, " in what holds for all values gives ", setting.say(setting.named(body)), "."])
        return [line, *self.tell(proof["each"][0], goal, setting.adding(proof["as"], body, "shown"))]


def _left(proof: Proof, goal: Term, setting: Setting) -> list[Goal]:
    """What the kernel's rule leaves to prove."""
    known = Goal(goal, tuple((fact.label, fact.formula) for fact in setting.known), setting.derivation.scope)
    return [left for _, left in RULES[proof["rule"]](proof, known)]


def _rewritten(setting: Setting, equals: dict[Term, Term]) -> Setting:
    known = tuple(replace(fact, formula=rewritten(fact.formula, equals)) for fact in setting.known)
    return replace(setting, known=known, granted=setting.say(FALSE).facts)


def _under(opening: Text, lines: list[Line]) -> list[Line]:
    return [Line(opening, opens=True), *(replace(line, depth=line.depth + 1) for line in lines)]


def _is_linear(f: Term) -> bool:
    if f.op not in RELATIONS or any(t.op in (*DISCRETE, "/", "√", "exp", "log", "**") for t in subterms(f)):
        return False
    return all(sum(k for _, k in monomial) <= 1 for monomial in expand(gap(f)[0]))


def _is_trivial(f: Term, setting: Setting) -> bool:
    """Whether its two sides are written alike."""
    return f.op in ("=", "<=", ">=") and len({shape(setting.named(side)) for side in f.args}) == 1


def _is_unconditional(proof: records.Or) -> bool:
    """Whether the alternative's proof makes no use of the others being false."""
    return f"'{proof['as']}'" not in repr(proof["then"])


def _bases(proof: records.Law, setting: Setting) -> Text:
    """', since (−1)·(−1) = 1', where the product of two bases is written in another way."""
    if proof["name"] != "product of bases":
        return []
    x, y, z = (tidy(read(proof["values"][name])) for name in "xyz")
    return [] if shape(product := node("*", x, y)) == shape(z) else [", since ", setting.say(node("=", product, z))]


def _operation(proof: records.Law) -> str:
    """', differentiated twice', for a law that is another one differentiated or integrated."""
    if (order := proof["values"].get("j", "0")) == "0":
        return ""
    if proof["name"] == "Vandermonde's identity":
        return " and the absorption identity"
    return f", {'differentiated' if proof['name'] == 'binomial theorem' else 'integrated'} {_TIMES.get(order, f'{order} times')}"
