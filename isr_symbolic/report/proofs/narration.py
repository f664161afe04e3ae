"""A checked proof, told in sentences.

The narrator walks the proof as the kernel does, so it knows the goal and the facts at each place. A statement enters a
sentence only as a Relation, which carries those facts; tests/report/test_narration.py decides each one anew.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from isr_symbolic.engine.results import Result
from isr_symbolic.kernel import records
from isr_symbolic.kernel.algebra import expand
from isr_symbolic.kernel.meaning import analyse, bare, needs, negate, substitute
from isr_symbolic.kernel.operators.fixed import fixed
from isr_symbolic.kernel.proofs import direction, facts_of, gap
from isr_symbolic.kernel.records import Proof
from isr_symbolic.kernel.terms import FALSE, RELATIONS, ZERO, Term, node, read, subterms, symbol
from isr_symbolic.language.folding import is_piecewise
from isr_symbolic.report.text.prose import Line, Relation, Text, listed, meaning_of
from isr_symbolic.search.polynomials.functions import atoms

from .abbreviations import abbreviated, with_symbols
from .chains import links_through, since, with_domain, worked
from .facts import Known, Setting, knowledge, setting_of
from .reasons import Reasons, quote
from .rules.algebra import is_long_algebra, summary
from .rules.analysis import AnalysisTeller
from .rules.crossing import crossing
from .rules.powers import convention
from .rules.whole import WholeTeller
from .signs import SignTeller
from .statements import chain, chained, links_of, spelled_out
from .tidying import shape, tidy
from .witnesses import computed
from .working import working


def proof_lines(result: Result, tacit: bool = False) -> list[Line]:
    """With `tacit`, standing assumptions such as c > 0 go without saying."""
    if "proof" not in result.record:
        return []
    lines = _argument(result, tacit)
    return [*convention(lines, result.step.claim or FALSE, result.derivation.scope), *lines]


def _argument(result: Result, tacit: bool) -> list[Line]:
    if found := worked(result, tacit):
        sentences: list[Text] = [[found.setting.say(f)] for f in found.chains]
        if not found.since and not found.shows_working:
            return [Line(["With every name written out, the sides multiply out alike."])]
        return [Line([*listed(sentences), *found.since, "."])]
    setting, claim = setting_of(result), result.step.claim
    if result.verdict == "vacuous" or claim is None:
        return _Narrator(FALSE, setting, tacit).whole(result.record["proof"], FALSE, setting)
    setting = with_domain(setting, claim)
    return _Narrator(claim, setting, tacit).whole(result.record["proof"], setting.meaning(claim), setting)


def domain_lines(result: Result) -> list[Line]:
    """Why each denominator and radicand is safe."""
    if result.step.claim is None or "domain" not in result.record:
        return []
    setting, lines = setting_of(result), []
    conditions = analyse(result.derivation.scope.unfold(result.step.claim))[0]
    for proof, condition in zip(result.record["domain"], conditions, strict=True):
        lines += _Narrator(FALSE, setting, tacit=False).whole(proof, condition, setting)
        setting = setting.adding("domain", condition, "domain")
    return lines


class _Narrator:
    def __init__(self, claim: Term, setting: Setting, tacit: bool) -> None:
        self.reasons = Reasons(tacit)
        self.signs = SignTeller(self.reasons)
        self.analysis = AnalysisTeller(self.tell, self._as_written, self.reasons)
        self.by_pieces = is_piecewise(setting.derivation.scope.unfold(claim))
        # The parts of the claim are printed as the author wrote them.
        self.written: dict[Term, Term] = {}
        scope = setting.derivation.scope
        pending = [spelled_out(claim, scope), claim]
        for part in pending:
            self.written.setdefault(setting.meaning(part), spelled_out(part, scope))
            pending += part.args if part.op in ("and", "&", "or", "implies", "iff") else ()

    def whole(self, proof: Proof, goal: Term, setting: Setting) -> list[Line]:
        lines = self.tell(proof, goal, setting) or [Line(["This is immediate from the definitions."])]
        self.reasons.renumber(lines)
        if self.by_pieces and any(line.opens for line in lines):
            lines.insert(0, Line(["We take the pieces of the claim in turn."]))
        return abbreviated(_joined(lines), setting)

    def tell(self, proof: Proof, goal: Term, setting: Setting) -> list[Line]:
        if (direct := self._directly(goal, setting)) is not None:
            return direct
        tellers: dict[str, Callable[[Any, Term, Setting], list[Line]]] = {
            "sum": self._sum,
            "and": self._each,
            "or": self._alternative,
            "have": self._lemma,
            "contradiction": self._contradiction,
            "cases": self._cases,
            "take": self._take,
            "obtain": self._obtain,
            **self.analysis.tellers,
            "crossing": partial(crossing, self.tell),
            **WholeTeller(self.tell, self.written, self.reasons).tellers,
        }
        used_before = set(self.reasons.used)
        lines = tellers[proof["rule"]](proof, goal, setting)
        if goal.op == "=" and goal in self.written and is_long_algebra(proof, lines):
            self.reasons.used = used_before
            return summary(proof, self.written[goal], self.reasons, setting)
        return lines

    def _as_written(self, goal: Term, setting: Setting) -> Term:
        return self.written.get(goal) or setting.named(goal)

    def _directly(self, goal: Term, setting: Setting) -> list[Line] | None:
        """A goal that needs no argument: it was just shown, or is about numbers, or is an equation with a working."""
        if goal is FALSE:
            return None
        if (shown := _already_shown(goal, setting)) is not None:
            self.reasons.used.add(shown)
            return []
        written = self._as_written(goal, setting)
        if not goal.symbols and goal in self.written and (numbers := computed(written, setting.derivation.scope, {})):
            that = "that " * isinstance(numbers[0], str)  # as in "the left side is 1/3"
            return [Line([f"{'Rigorous bounds give' if atoms(goal) else 'Exact arithmetic gives'} {that}", *numbers, "."])]
        if written.op != "=" or (found := working(written, setting)) is None:
            return None
        reason = since([found], self.reasons, setting)
        if not reason and len(found.lines) == 2 and len({shape(tidy(setting.core(side))) for side in written.args}) == 1:
            return [] if goal in self.written and written.args[0] is not written.args[1] else [Line([setting.say(written), "."])]
        return [Line([setting.say(chain(links_through(found))), *reason, "."])]

    def _sum(self, proof: records.Sum, goal: Term, setting: Setting) -> list[Line]:
        return self.signs.tell(proof, self.written.get(goal) or read(proof["shows"]), setting)

    def _each(self, proof: records.And, goal: Term, setting: Setting) -> list[Line]:
        lines: list[Line] = []
        for inner, part in zip(proof["each"], goal.args, strict=True):
            lines += self.tell(inner, part, setting)
        return lines

    def _lemma(self, proof: records.Have, goal: Term, setting: Setting) -> list[Line]:
        label, statement = proof["as"], setting.meaning(read(proof["that"]))
        used_before = set(self.reasons.used)
        first = self.tell(proof["first"], statement, setting)
        only_for_lemma, self.reasons.used = self.reasons.used - used_before, used_before
        if first and not any(line.opens for line in first):
            self.reasons.shown_in[label] = first[-1]
        then = self.tell(proof["then"], goal, setting.adding(label, statement, "shown"))
        if not self.reasons.is_used(label) and not _guards(statement, then, setting):
            return then
        self.reasons.used |= only_for_lemma
        return first + then

    def _alternative(self, proof: records.Or, goal: Term, setting: Setting) -> list[Line]:
        """One alternative is shown, supposing the others false. One that is always true, as 0 = 0 is, is never denied."""
        evident = [i for i, part in enumerate(goal.args) if _is_evident(part)]
        pick = evident[0] if evident and proof["pick"] not in evident else proof["pick"]
        denied = [negate(part) for i, part in enumerate(goal.args) if i != pick and i not in evident]
        others = node("and", *denied)
        inner = setting.adding(proof["as"], others, "supposed")
        if evident in ([], [proof["pick"]]):
            lines = self.tell(proof["then"], goal.args[pick], inner)
        else:
            lines = [Line([inner.say(self._as_written(goal.args[pick], inner)), "."])]
        if all(map(_is_evident, denied)):
            return lines
        is_needed = self.by_pieces or self.reasons.is_used(proof["as"])  # a supposition also says which piece is meant
        if lines and not is_needed and not _may_depend_on_more(lines, setting):
            return _unsupposed(lines, inner, setting)
        return self._supposing(["Suppose that ", *self._listed(others, inner)], lines, goal.args[pick], inner)

    def _listed(self, supposed: Term, setting: Setting) -> Text:
        parts = chained([self._as_written(part, setting) for _, part in facts_of("", supposed)])
        return listed(quote(f, setting) if len(parts) > 1 else [setting.say(f)] for f in parts)

    def _supposing(self, opening: Text, lines: list[Line], goal: Term, setting: Setting) -> list[Line]:
        lines = lines or [Line([setting.say(self._as_written(goal, setting)), "."])]
        if isinstance(lines[0].text[0], Relation):
            lines[0].text.insert(0, "Then ")
        return [Line([*opening, "."], opens=True), *(replace(line, depth=line.depth + 1) for line in lines)]

    def _contradiction(self, proof: records.Contradiction, goal: Term, setting: Setting) -> list[Line]:
        if (squares := self._by_squares(proof, goal, setting)) is not None:
            return squares
        if goal.op == "not" and (general := WholeTeller(self.tell, self.written, self.reasons).for_all(proof, goal, setting)):
            return general
        inner = setting.adding(proof["as"], negate(goal), "supposed")
        lines = self.tell(proof["then"], FALSE, inner)
        if goal.op == "not" and _opens_the_latest(proof["then"], inner) and lines[0].text[0] == "Take ":
            lines[0].text[0] = "Suppose that there were "
            return [*lines, Line(["So there is none."])]
        conclusion = Line(["So ", setting.say(self._as_written(goal, setting)), "."])
        return [*self._supposing(["Suppose that ", *self._listed(negate(goal), inner)], lines, FALSE, inner), conclusion]

    def _by_squares(self, proof: records.Contradiction, goal: Term, setting: Setting) -> list[Line] | None:
        """From a² > b² and a ≥ 0 follows a ± b > 0, which nobody would argue by contradiction."""
        for fact in setting.known if goal.op in ("<", "<=", ">", ">=") and proof["then"]["rule"] == "sum" else ():
            sides = fact.formula.args
            if fact.formula.op not in (">", goal.op.replace("<", ">")) or any(t.op != "^" or t.args[1].value != 2 for t in sides):
                continue
            larger, smaller = (t.args[0] for t in sides)
            fits = expand(gap(goal)[0]) in [expand(node("+", larger, t)) for t in (smaller, node("-", smaller))]
            if fits and (facts := setting.decides(node(">=", larger, ZERO))) is not None:
                self.reasons.used.add(fact)
                sign = setting.say(setting.named(node(">=", larger, ZERO)))
                result = setting.say(self._as_written(goal, setting))
                return [Line(["Here ", sign, *self.reasons.since(facts, setting), "; so comparing squares gives ", result, "."])]
        return None

    def _cases(self, proof: records.Cases, goal: Term, setting: Setting) -> list[Line]:
        alternatives = setting.meaning(read(proof["of"]))
        self.reasons.used.update(fact for fact in setting.known if fact.formula is alternatives)
        lines = []
        for case, inner_proof in zip(alternatives.args, proof["each"], strict=True):
            inner = setting.adding(proof["as"], case, "supposed")
            lines += self._supposing(["Case ", *self._listed(case, inner)], self.tell(inner_proof, goal, inner), goal, inner)
        return lines

    def _take(self, proof: records.Take, goal: Term, setting: Setting) -> list[Line]:
        values = {name: read(text) for name, text in proof["values"].items()}
        cores = {name: setting.core(value) for name, value in values.items()}
        opening: Text = ["Take ", *listed(node("=", symbol(name), tidy(value)) for name, value in values.items()), "."]
        if not goal.symbols and goal in self.written:
            numbers = computed(self.written[goal].args[0], setting.derivation.scope, cores)
            if numbers is not None:
                return [Line([*opening, " Then ", *numbers, "."] if numbers else opening)]
        lines = self.tell(proof["then"], bare(substitute(goal.args[0], cores)), setting)
        free = goal.symbols.union(*(fact.formula.symbols for fact in setting.known if fact.origin not in ("simplex", "domain")))
        return [Line(opening), *with_symbols(lines, {name: tidy(v) for name, v in values.items() if name not in free}, setting)]

    def _obtain(self, proof: records.Obtain, goal: Term, setting: Setting) -> list[Line]:
        source = [fact for fact in setting.known if fact.formula.op == "exists"][proof["from"]]
        self.reasons.used.add(source)
        fresh = {s.name: symbol(proof["names"][s.name], s.discrete) for s in source.formula.args[1:]}
        body, whole = substitute(source.formula.args[0], fresh), [s.name for s in fresh.values() if s.discrete]
        inner = setting.with_whole(whole).adding(proof["as"], body, "supposed")
        opening: Text = [
            "Take ",
            "whole " * (len(whole) == len(fresh)),
            *listed(map(symbol, proof["names"].values())),
            " with ",
            *self._listed(body, inner),
        ]
        return self._supposing(opening, self.tell(proof["then"], goal, inner), goal, inner)


def _is_evident(f: Term) -> bool:
    """Whether it is true whatever its symbols are, since it only compares numbers, or a term with itself."""
    if f.op in ("and", "or"):
        return (all if f.op == "and" else any)(map(_is_evident, f.args))
    if f.op not in RELATIONS or needs(f):
        return False
    value = 0 if f.args[0] is f.args[1] else None if f.symbols else fixed(gap(f)[0])
    return value is not None and (value > 0) - (value < 0) in gap(f)[1]


def _opens_the_latest(proof: Proof, setting: Setting) -> bool:
    return proof["rule"] == "obtain" and proof["from"] == sum(fact.formula.op == "exists" for fact in setting.known) - 1


def _joined(lines: list[Line]) -> list[Line]:
    """A line that ends where the next begins is one chain with it: G(1) = b − c, and b − c > 0."""
    kept: list[Line] = []
    for line in lines:
        match kept[-1].text if kept and kept[-1].depth == line.depth else [], line.text:
            case [Relation() as first, "."], [Relation() as second, *rest] if _continues(first.formula, second.formula):
                links = [*links_of(first.formula), *links_of(second.formula)]
                kept[-1].text[:] = [Relation(chain(links), tuple(dict.fromkeys((*first.facts, *second.facts)))), *rest]
            case [Relation() as first, " by ", source, "."], [Relation() as second, " by ", other, "."] if source == other:
                kept[-1].text[:] = [first, " and ", second, " by ", source, "."]
            case _:
                kept.append(line)
    return kept


def _continues(first: Term, second: Term) -> bool:
    ends, starts = links_of(first)[-1:], links_of(second)[:1]
    return bool(ends and starts) and ends[0].op == "=" and ends[0].args[1] is starts[0].args[0] is not ZERO


def _already_shown(goal: Term, setting: Setting) -> Known | None:
    """A lemma of this proof that says the same as the goal, perhaps with its terms on the other side."""
    for fact in reversed(setting.known):
        if fact.origin != "shown":
            continue
        if fact.formula is goal:
            return fact
        if fact.formula.op in RELATIONS and goal.op in RELATIONS and fact.formula.symbols == goal.symbols:
            (theirs, _), (mine, allowed) = gap(fact.formula), gap(goal)
            same = expand(mine) in (expand(theirs), expand(node("-", theirs)))
            if same and set() != knowledge([fact]).signs(mine) <= allowed:
                return fact
    return None


def _conditions(lines: list[Line], setting: Setting) -> list[Term]:
    """What the formulas in some lines need in order to be defined."""
    formulas = [f for line in lines for piece in line.text if (f := meaning_of(piece))]
    return [condition for f in formulas for condition in needs(setting.derivation.scope.unfold(f))]


def _may_depend_on_more(lines: list[Line], setting: Setting) -> bool:
    """A pole or a choice of piece can rest on a fact that no sentence quotes."""
    formulas = [setting.derivation.scope.unfold(f) for line in lines for piece in line.text if (f := meaning_of(piece))]
    return any(map(is_piecewise, formulas)) or any(setting.decides(c) is None for c in _conditions(lines, setting))


def _guards(statement: Term, lines: list[Line], setting: Setting) -> bool:
    """Whether a lemma keeps a denominator or a radicand of later lines safe."""
    unsafe = [c for c in _conditions(lines, setting) if setting.decides(c) is None and all(t.op != "if" for t in subterms(c))]
    parts = {direction(t)[0] for c in subterms(*unsafe) if c.op in RELATIONS for t in subterms(c.args[0])}
    return statement.op in RELATIONS and direction(gap(statement)[0])[0] in parts


def _unsupposed(lines: list[Line], inner: Setting, outer: Setting) -> list[Line]:
    """Lines that turned out not to need a supposition, as they stand without it."""
    start, end = (len(setting.say(FALSE).facts) for setting in (outer, inner))  # facts are listed as they were added

    def freed(text: Text) -> Text:
        return [replace(p, facts=p.facts[:start] + p.facts[end:]) if isinstance(p, Relation) else p for p in text]

    for line in lines:
        line.text[:] = freed(line.text)
    return lines
