"""One use of the rule of signs, as a sentence. Every sign in it is the one that the kernel's rule gives."""

from collections.abc import Sequence
from dataclasses import dataclass

from isr_symbolic.kernel.algebra import expand
from isr_symbolic.kernel.proofs import Knowledge, direction, gap
from isr_symbolic.kernel.records import Sum
from isr_symbolic.kernel.terms import DISCRETE, FALSE, ONE, RELATIONS, ZERO, Term, node, read, subterms
from isr_symbolic.language.build import minus, mirrored, negative, total
from isr_symbolic.report.text.mathematics import width
from isr_symbolic.report.text.prose import Line, Text, listed
from isr_symbolic.search.polynomials.forms import Writer

from .facts import Known, Setting, fewest, knowledge, relation_to_zero
from .reasons import Reasons
from .roots import equations_behind
from .statements import chain
from .tidying import ARITHMETIC, in_view, rational, tidy

LONGEST_MULTIPLES = 80  # characters; longer multiples of equations are left to the reader, as a substitution is


def _difference(goal: Term) -> Term:
    larger, smaller = goal.args[::-1] if goal.op[0] == "<" else goal.args
    return minus(larger, smaller) if larger.op != "+" or smaller is ZERO else node("+", larger, negative(smaller))


@dataclass
class _Use:
    """times · difference = equals, each as it is written. For a contradiction the difference is 0."""

    goal: Term
    times: Term
    equals: Term | None
    cited: Sequence[str]
    setting: Setting

    @property
    def difference(self) -> Term:
        return ZERO if self.goal is FALSE else _difference(self.goal)

    @property
    def sum(self) -> Term:
        return self.difference if self.equals is None else self.equals

    def signs(self, written: Term, known: Knowledge) -> set[int]:
        return set(known.signs(self.setting.core(written)))

    def apparent_signs(self, known: Knowledge) -> set[int]:
        """In a contradiction the sum is known to be 0, but its terms say otherwise, and that is the point."""
        if self.goal is not FALSE or self.sum.op != "+" or self.signs(self.sum, known):
            return self.signs(self.sum, known)
        terms = [self.signs(t, known) for t in self.sum.args]
        return next(({sign} for sign in (1, -1) if {sign} in terms and all(signs <= {0, sign} for signs in terms)), set())

    def follows(self, known: Knowledge, alone: bool = True) -> bool:
        """The kernel's own test. `alone` leaves aside what was known of the difference beforehand."""
        allowed = set() if self.goal is FALSE else RELATIONS[self.goal.op.replace("<", ">")]
        possible = {-1, 0, 1} if alone and self.goal is not FALSE else self.signs(self.difference, known)
        products = {sign * factor for sign in possible - allowed for factor in self.signs(self.times, known)}
        return not products & self.signs(self.sum, known)

    def needed(self) -> list[Known]:
        """As few facts as will do, and if possible facts about the terms that the reader sees."""
        written = (self.difference, self.times, self.sum)
        seen = {direction(self.setting.core(part))[0] for t in written[1:] for part in in_view(t)}
        own = direction(self.setting.core(self.difference))[0]
        facts = self.setting.about(*map(self.setting.core, written))
        cited = [fact for fact in facts if fact.label in self.cited]
        # The same facts as the kernel's are safest where the facts contradict each other.
        options = cited if self.goal is FALSE else [fact for fact in facts if fact in cited or fact.subject != own]
        if any(not self.signs(t, knowledge(options)) for t in written):
            options = cited
        alone = self.follows(knowledge(options))
        options.sort(key=lambda fact: (fact.subject in seen, fact.remoteness))
        kept = fewest(options, lambda known: self.follows(known, alone))
        return [fact for fact in facts if fact in kept]


class SignTeller:
    def __init__(self, reasons: Reasons) -> None:
        self.reasons = reasons

    def tell(self, proof: Sum, goal: Term, setting: Setting) -> list[Line]:
        """`goal` is the relation as it is to be printed."""
        equals = read(proof["equals"]) if "equals" in proof else None
        goal = mirrored(goal) if goal.op in RELATIONS and goal.args[0] is ZERO else goal
        use = _Use(goal, read(proof["times"]) if "times" in proof else ONE, equals, proof["by"], setting)
        if fact := self._stated(use):
            return [Line(self._restated(use, fact))]
        facts = use.needed()
        if not use.apparent_signs(knowledge(facts)) or (goal is FALSE and equals is None):
            return [Line(["This is impossible", *self.reasons.since(facts, setting), "."])]
        if equals is None and use.times is ONE:
            return self._evident(use, facts)
        lines, facts = self._names_first([use.times, use.sum], facts, setting)
        return [*lines, Line(self._identity(use, facts))]

    def _evident(self, use: _Use, facts: list[Known]) -> list[Line]:
        """The sign is plain from the shape of the goal, or of what its names stand for."""
        setting, (_, *parts) = use.setting, in_view(use.difference)
        seen = {direction(setting.core(part))[0] for part in parts}
        hides = any(part.op not in (*ARITHMETIC, "#") and setting.core(part).args for part in (use.difference, *parts))
        if hides and not (facts and all(fact.subject in seen for fact in facts)):
            use.equals = _opened(use.difference, facts, setting)
            return [Line(self._identity(use, facts))]
        return [Line([setting.say(tidy(use.goal)), *self.reasons.since(facts, setting), "."])]

    @staticmethod
    def _stated(use: _Use) -> Known | None:
        """A fact that is the goal, perhaps with its terms moved across. P > Q is more than c > 0, even if P − Q = c."""
        if use.goal is FALSE:
            return None
        setting, core = use.setting, use.setting.core(use.difference)
        allowed = RELATIONS[use.goal.op.replace("<", ">")]
        for fact in sorted(setting.known, key=lambda fact: -fact.remoteness):
            if fact.subject == direction(core)[0] and set() != knowledge([fact]).signs(core) <= allowed:
                same = setting.named(fact.formula).symbols == use.goal.symbols or setting.meaning(use.goal) is fact.formula
                if same and core.symbols and fact.origin != "domain":
                    return fact
        return None

    def _restated(self, use: _Use, fact: Known) -> Text:
        goal, written = tidy(use.goal), use.setting.named(fact.formula)
        self.reasons.used.add(fact)
        if written not in (goal, mirrored(goal)) and fact.origin != "step":
            return [use.setting.say(goal), ", since ", use.setting.say(written), "."]
        return [use.setting.say(goal), *self.reasons.source(fact), "."]

    def _names_first(self, written: Sequence[Term], facts: list[Known], setting: Setting) -> tuple[list[Line], list[Known]]:
        """Where the sign of a name comes from what it stands for, that is said first, and is then a fact."""
        parts = list(dict.fromkeys(part for t in written for part in in_view(t)))
        seen = {direction(setting.core(part))[0] for part in parts}
        visible = [fact for fact in facts if fact.subject in seen]
        lines = []
        for part in parts:
            core = setting.core(part)
            signs = knowledge(facts).signs(core)
            op = relation_to_zero(signs)
            if part.op in (*ARITHMETIC, "#") or not core.symbols or not op or knowledge(visible).signs(core) == signs:
                continue
            inner = _giving_sign(core, facts)
            use = _Use(node(op, part, ZERO), ONE, None, (), setting)
            use.equals = _opened(use.difference, inner, setting)
            lines.append(Line(self._identity(use, inner)))
            visible.append(Known("", node(op, core, ZERO), "shown"))
        return lines, visible if lines else facts

    def _identity(self, use: _Use, facts: list[Known]) -> Text:
        setting, known = use.setting, knowledge(facts)
        op = relation_to_zero(use.apparent_signs(known))
        start = use.difference if use.times is ONE else node("*", use.times, use.difference)
        value, left_out = self._without_multiples(use, known)
        if use.goal is not FALSE and use.times is ONE and use.goal.op[0] == "<" and use.goal.args[1] is ZERO and op:
            start, value, op = use.goal.args[0], negative(value), mirrored(node(op, ZERO, ZERO)).op
        start, value = tidy(start), tidy(value)
        if start is value and op == "=" and use.goal is not FALSE:  # a product that is known to be zero
            return [setting.say(tidy(use.goal)), *self.reasons.since(facts, setting), "."]
        links = [] if start is value else [node("=", start, value)]
        if op and value is not ZERO and (links or value.symbols):
            links.append(node(op, value, ZERO))
        text: Text = [setting.say(chain(links or [use.goal]))]
        if equations := equations_behind(minus(start, value), setting):
            text += [", using ", *listed(map(setting.say, equations))]
        if value is ZERO and left_out and setting.core(start) not in map(setting.core, left_out):
            self.reasons.used.update(facts)
            many = len(left_out) > 1
            text += [f", being a {'sum of multiples' if many else 'multiple'} of ", *listed(left_out)]
            facts = [fact for fact in facts if fact.formula.op != "="]
        # An equation that the line itself shows is not quoted a second time.
        shown = [fact for fact in setting.known if fact.label in use.cited and _rewrites(fact, use, start, value)]
        text += self.reasons.since(facts, setting, shown)
        if use.goal is FALSE:
            return [*text, ": a contradiction."]
        if use.times is ONE and use.follows(known):
            return [*text, "."]
        return [*text, *self._division(use, known), setting.say(tidy(use.goal)), "."]

    @staticmethod
    def _division(use: _Use, known: Knowledge) -> Text:
        op = relation_to_zero(use.signs(use.times, known))
        words = {">": "positive", ">=": "not negative", "<": "negative", "<=": "not positive", "!=": "not zero"}
        if op not in words or rational(times := tidy(use.times)) is not None:
            return ["; so "]
        if tidy(node("*", use.times, use.difference)).args[:1] == (times,):
            return [f". The first factor is {words[op]}, so "]
        return [". As ", use.setting.say(node(op, times, ZERO)), ", it follows that "]

    @staticmethod
    def _without_multiples(use: _Use, known: Knowledge) -> tuple[Term, list[Term]]:
        """A term that a cited equation makes zero is left out, unless it shows how the equations are combined.

        With the sum come the factors that make those terms zero.
        """
        terms = use.sum.args if use.sum.op == "+" else (use.sum,)
        zeros = [t for t in terms if use.signs(t, known) == {0}]
        rest = total(t for t in terms if t not in zeros)
        combines = rest is ZERO or use.goal is FALSE
        if combines and (width(total(zeros)) <= LONGEST_MULTIPLES or use.goal is FALSE):
            return use.sum, []
        return rest, list(dict.fromkeys(_zero_factor(t, use, known) for t in zeros if t is not ZERO))


def _zero_factor(t: Term, use: _Use, known: Knowledge) -> Term:
    factors = t.args if t.op in ("*", "-") else t.args[:1] if t.op in ("/", "^") else ()
    return next((_zero_factor(factor, use, known) for factor in factors if use.signs(factor, known) == {0}), t)


def _giving_sign(core: Term, facts: Sequence[Known]) -> list[Known]:
    signs = knowledge(facts).signs(core)
    return fewest(facts, lambda known: known.signs(core) == signs)


def _gap_of(fact: Known, core: Term) -> Term:
    difference = gap(fact.formula)[0]
    return difference if direction(difference) == direction(core) else node("-", difference)


def _rewrites(fact: Known, use: _Use, start: Term, value: Term) -> bool:
    """Whether a fact is the identity that gives the difference its form, as ∂z₂/∂β = … does for ∂z₂/∂β > 0."""
    if fact.formula.op != "=" or fact.origin not in ("step", "shown"):
        return False
    left, right = fact.formula.args
    if expand(mine := minus(left, right)) and direction(mine)[0] == direction(use.setting.core(minus(start, value)))[0]:
        return True
    cores = {use.setting.core(part) for part in in_view(use.difference)}
    return left is not right and (left in cores or expand(left) == expand(use.setting.core(use.difference)))


def _opened(written: Term, facts: Sequence[Known], setting: Setting) -> Term:
    """What a term stands for, in the shortest form that still has its sign by these facts."""
    core, known = setting.core(written), knowledge(facts)
    subjects = {fact.subject for fact in facts}

    def shown(t: Term, top: bool = False) -> Term:
        """Names stay wherever their insides are not needed."""
        inside = {direction(part)[0] for part in subterms(*t.args)}
        if not t.args or t.op in DISCRETE or (not top and (direction(t)[0] in subjects or not inside & subjects)):
            return setting.folder.fold(t)
        return _in_the_language(t.op, [setting.folder.fold(a) if t.op == "√" else shown(a) for a in t.args])

    forms = [shown(core, top=True)]
    for form in (Writer([core]).factored(core), *(_gap_of(fact, core) for fact in facts if fact.subject == direction(core)[0])):
        if known.signs(form) == known.signs(core) and setting.knowledge.shows_zero(minus(core, form)):
            forms.append(shown(form, top=True))
    return min(forms, key=lambda form: width(tidy(form)))


def _in_the_language(op: str, args: list[Term]) -> Term:
    if op == "√":
        return node("sqrt", args[0]) if args[1].value == 2 else node("^", args[0], node("/", ONE, args[1]))
    return node("^" if op == "**" else op, *args)
