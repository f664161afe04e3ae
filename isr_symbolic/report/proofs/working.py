"""The working of an equation: computed lines between its sides, each checked by the kernel's algebra.

For G(z₂) = 0 they are G(z₂) = −Bz₂² + Az₂ − γ = (Δ − (2Bz₂ − A)²)/(4B) = 0, since 2Bz₂ − A = √Δ.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from isr_symbolic.kernel.algebra import expand
from isr_symbolic.kernel.meaning import substitute
from isr_symbolic.kernel.proofs import direction, gap
from isr_symbolic.kernel.terms import ZERO, Rejected, Term, node, subterms, symbol
from isr_symbolic.language.build import minus, negative, total
from isr_symbolic.language.folding import is_piecewise, mentioned, spelled, unfolded
from isr_symbolic.report.text.mathematics import width
from isr_symbolic.search.polynomials.encoding import Ring

from .facts import Known, Setting, solved
from .opening import LONGEST_LINE, CannotOpen, Opener, payoff_names
from .roots import AtRoot, roots_in
from .tidying import in_view, shape, tidy

LONGEST_SUM = 6  # terms; a line with a longer sum is a result of multiplying out, and shows nothing of how
LONGEST_REPEAT = 30  # characters; a longer side is not written out twice
LARGEST_FORMULA = 1500  # distinct parts, or terms when multiplied out; beyond this no working is looked for
Values = Mapping[str, Term]


@dataclass(frozen=True)
class Working:
    """`lines` are equal terms, from the left side to the right. They rest on `facts`, and on the identities in `notes`.

    Multiplied out, the last two lines differ by `excess`, which these reasons make zero.
    """

    lines: Sequence[Term]
    facts: Sequence[Known] = ()
    notes: Sequence[Term] = ()
    excess: Term | None = None


def working(equation: Term, setting: Setting, opening: bool = True) -> Working | None:
    """None if the equation takes more than putting values in, and one multiple of one known equation.

    Without `opening`, its left side is already a line of working, and its names are put in all at once.
    """
    try:
        if _is_large(setting.core(equation)):
            return Working(equation.args) if setting.equal(equation.args[0], equation.args[1], {}) else None
        return _Worker(equation.args[0], equation.args[1], setting, opening).working()
    except (Rejected, CannotOpen):
        return None


def _is_large(core: Term) -> bool:
    """Printing runs under no time limit, so it does not simplify what is large."""
    parts = list(subterms(core))
    powers = (t for t in parts if t.op in ("^", "*") and not is_piecewise(t))
    return len(parts) > LARGEST_FORMULA or any(len(expand(t)) > LARGEST_FORMULA for t in powers)


@dataclass
class _Worker:
    left: Term
    right: Term
    setting: Setting
    opening: bool
    facts: list[Known] = field(default_factory=list)
    values: Values = field(default_factory=dict)

    def working(self) -> Working | None:
        for facts in self._substitutions():
            self.facts, self.values = facts, self._values(facts)
            if self._equal(self.left, self.right):
                return self._plain()
        for facts in self._substitutions():
            self.facts, self.values = facts, self._values(facts)
            if found := self._by_equation():
                return found
        return None

    def _substitutions(self) -> list[list[Known]]:
        """The equations that give a symbol's value, first without the one that ties the shares together."""
        equations = [fact for fact in self.setting.known if fact.formula.op == "="]
        plain = [fact for fact in equations if fact.formula.args[0].op == "$" and fact.origin != "step"]
        wanted = set(self.setting.core(minus(self.left, self.right)).symbols)
        for _ in plain:  # one value may bring in the symbol of another
            wanted.update(*(fact.formula.symbols for fact in plain if fact.formula.args[0].name in wanted))
        simplex = [fact for fact in equations if fact.origin == "simplex"]
        with_shares = wanted.union(*(fact.formula.symbols for fact in simplex))
        return [
            [fact for fact in plain if fact.formula.args[0].name in wanted],
            [fact for fact in plain if fact.formula.args[0].name in with_shares] + simplex,
        ]

    def _values(self, facts: Sequence[Known]) -> Values:
        keep = self.setting.core(self.right).symbols if self.right.symbols else frozenset()
        keep = keep if len(keep) < len(self.setting.core(self.left).symbols) else self.right.symbols
        return {name: self.setting.named(value) for name, value in solved([f.formula for f in facts], {}, keep).items()}

    @property
    def _shown_values(self) -> Values:
        """A share that the right side still shows is not replaced by the others."""
        plain = self._values([fact for fact in self.facts if fact.origin != "simplex"])
        return self.values if self.right.symbols.isdisjoint(self.values.keys() - plain.keys()) else plain

    def _equal(self, a: Term, b: Term) -> bool:
        return self.setting.equal(a, b, self.values)

    def _opener(self, *terms: Term) -> Opener:
        """It keeps the names that these terms show, and every root with the names in its formula."""
        d = self.setting.derivation
        kept = {name for t in terms for name in t.symbols if name in d.scope.table}
        for root in roots_in(minus(self.left, self.right), d):
            kept |= {root.name.name} if root.name not in (self.left, self.right) else set()
            kept |= root.formula.symbols & d.scope.table.keys()
        for name in self._solved_names():
            kept |= {name, *(tidy(d.definitions[name].value).symbols & d.scope.table.keys())}
        calls = [t for t in subterms(*terms) if t.op in d.scope.table and t is not self.left]
        return Opener(self.setting, kept - {self.left.name}, self._shown_values, calls)

    def _solved_names(self) -> list[str]:
        """Those that stand for the solution of a linear equation, and that the left side is evaluated at."""
        d = self.setting.derivation
        names = [name for name in mentioned([self.left], d.scope) if d.definitions[name].written.op == "solve"]
        return [name for name in names if symbol(name) not in (self.left, self.right)]

    def _plain(self) -> Working:
        """The sides are identical once the values are in."""
        d = self.setting.derivation
        roots = roots_in(minus(self.left, self.right), d)
        if len(roots) == 1 and not self.values and roots[0].name not in (self.left, self.right):
            return self._at_root(AtRoot(roots[0], self.setting))
        if through_payoffs := self._through_payoffs():
            return self._checked(through_payoffs, self._pieces())
        opener, notes = self._opener(self.right), []
        middle = [opener.fully(self.left, opener.known)]
        if self.opening and width(first := opener.once(self.left)) < width(middle[0]):
            middle.insert(0, first)
        if not self.values and is_readable(middle[-1]) and not self._same_with_names(middle[-1], self.right):
            used = [name for name in self._solved_names() if name in middle[-1].symbols]
            notes = [node("=", symbol(name), tidy(d.definitions[name].value)) for name in used]
            other = self._opener().fully(self.right, {})
            middle += [other] if self._same_with_names(middle[-1], other) and _quotients(other) <= _quotients(self.right) else []
        return self._checked(middle, opener.used + self._pieces(), notes)

    def _through_payoffs(self) -> list[Term]:
        """A rate of change is written in terms of the payoffs, and simplified while they are still whole."""
        d, payoffs = self.setting.derivation, payoff_names(self.setting)
        rates = {t.name for t in in_view(self.left) if t.name in d.scope.table and t.name not in payoffs}
        if not any(name.startswith("Pbar") for name in mentioned([d.scope.table[name][1] for name in rates], d.scope)):
            return []
        opener = Opener(self.setting, payoffs, self._shown_values)
        line = opener.fully(self.left, opener.known)
        first = opener.once(self.left)
        if self._same_with_names(first, self.right):
            return [first]
        simple = opener.simplified(line)
        if simple.op == "*":
            simple = node("*", *sorted(simple.args, key=lambda factor: not factor.symbols.isdisjoint(payoffs)))
        is_plain = all(len(t.args) == 2 for t in subterms(simple) if t.op == "+")
        return [line if width(line) <= 2 * LONGEST_REPEAT else first, *[simple] * is_plain]

    def _pieces(self) -> list[Known]:
        """The facts that say which piece of a piecewise term applies."""
        opener = Opener(self.setting)
        if is_piecewise(self.setting.core(difference := minus(self.left, self.right))):
            opener.fully(difference, {})
        return opener.used

    @staticmethod
    def _same_with_names(a: Term, b: Term) -> bool:
        """Whether two terms multiply out alike with their names unopened, so that nothing is left to show."""
        try:
            difference = unfolded(minus(a, b))
        except Rejected:  # a function of the file
            return False
        return not is_piecewise(difference) and (ring := Ring([difference])).fraction(ring.poly(difference))[0] == 0

    def _at_root(self, at: AtRoot) -> Working:
        root, sides = at.root, (self.left, self.right)
        radical, is_zero = node("=", at.written(at.radical), root.radical), node("=", root.equation, ZERO)
        notes = [radical] if root.radical in subterms(*sides) else []
        if sides == is_zero.args:
            return self._checked([at.names.fully(self.left, {}), at.completed_square(root.name)], notes=[radical])
        if ZERO in sides and any(side.op == "diff" and side.args[0] is root.equation for side in sides):
            return self._checked([], notes=[is_zero])
        if self.left.op == "diff" and root in roots_in(self.left, self.setting.derivation):
            return self._checked(at.differentiated(self.left, self.right.op == "*"), notes=notes)
        if self.right.op == "diff" and root in roots_in(self.right, self.setting.derivation):
            return self._checked(at.differentiated(self.right, self.left.op == "*")[::-1], notes=notes)
        if any(t.op == "diff" for t in subterms(*sides)):
            return self._checked([], notes=notes)
        middle = [self._opener(self.right).fully(self.left, {})]
        multiple = self._multiple(at.without_radical(minus(*sides)), at.bare(root.equation))
        if multiple is None or multiple is ZERO:
            return self._checked(middle, notes=notes)
        excess = _times(at.written(multiple), root.equation)
        if width(self.right) <= LONGEST_REPEAT:
            return self._checked([*middle, tidy(total([self.right, excess]))], notes=[is_zero, *notes])
        return replace(self._checked(middle, notes=[is_zero, *notes]), excess=excess if self.setting.is_defined(excess) else None)

    def _by_equation(self) -> Working | None:
        """The sides differ by a multiple of an equation that is known."""
        values = {name: self.setting.core(value) for name, value in self.values.items()}
        opener = Opener(self.setting)
        difference = unfolded(opener.fully(minus(self.left, self.right), self.values))
        for fact in self.setting.known:
            if fact.formula.op != "=" or fact in self.facts or fact.origin == "simplex" or is_piecewise(difference):
                continue
            zero = gap(fact.formula)[0]
            if (multiple := self._multiple(difference, substitute(zero, values))) is not None:
                factor = self._opener(self.right).simplified(spelled(multiple))
                line = tidy(total([self.right, _times(factor, self.setting.named(zero))]))
                if self.setting.is_defined(line) and self._equal(self.left, line) and is_readable(line):
                    facts, share = self._with_last_share([*self.facts, *opener.used, fact])
                    return Working([self.left, line, self.right], facts, share)
        return None

    @staticmethod
    def _multiple(difference: Term, zero: Term) -> Term | None:
        """The quotient of two terms, if the second's numerator divides the first's."""
        ring = Ring([difference, zero])
        (top, bottom), (divisor, below) = (ring.fraction(ring.poly(t)) for t in (difference, zero))
        if divisor == 0 or top % divisor != 0:
            return None
        return ZERO if top == 0 else node("/", ring.term(top / divisor * below), ring.term(bottom))

    def _checked(self, middle: Sequence[Term], facts: Sequence[Known] = (), notes: Sequence[Term] = ()) -> Working:
        """Only lines that add something, are defined, and are identical to the left side."""
        lines, seen = [self.left], {shape(tidy(self.left)), shape(tidy(self.right))}
        for line in middle:
            if shape(tidy(line)) not in seen and is_readable(line) and self._holds(node("=", self.left, line)):
                lines.append(line)
                seen.add(shape(tidy(line)))
        facts, share = self._with_last_share([*self.facts, *facts])
        return Working([*lines, self.right], list(dict.fromkeys(facts)), list(filter(self._holds, [*share, *notes])))

    def _with_last_share(self, facts: list[Known]) -> tuple[list[Known], list[Term]]:
        """On an edge the reason is y = 1 − z, and not that all the shares sum to 1."""
        simplex = [fact for fact in facts if fact.origin == "simplex" and fact.formula.op == "="]
        given = {fact.formula.args[0].name for fact in self.facts}
        if not simplex or given.isdisjoint(simplex[0].formula.symbols):
            return facts, []
        last = [node("=", symbol(name), value) for name, value in self.values.items() if name not in given]
        return [fact for fact in facts if fact not in simplex], last

    def _holds(self, equation: Term) -> bool:
        return self.setting.is_defined(minus(*equation.args)) and self._equal(*equation.args)


def is_readable(line: Term) -> bool:
    return width(line) <= LONGEST_LINE and all(len(t.args) <= LONGEST_SUM for t in subterms(line) if t.op == "+")


def _times(factor: Term, t: Term) -> Term:
    """G/z, and not (1/z)·G."""
    if factor.op == "-":
        return negative(_times(factor.args[0], t))
    return tidy(node("/", node("*", factor.args[0], t), factor.args[1]) if factor.op == "/" else node("*", factor, t))


def _quotients(t: Term) -> int:
    return sum(part.op == "/" for part in subterms(t))


def evident(relation: Term, setting: Setting) -> list[Known] | None:
    """The facts that give a comparison by the signs of the terms in view, if any do."""
    core = setting.meaning(relation)
    facts = setting.decides(core)
    if facts is None or not core.symbols:
        return None
    seen = {direction(setting.core(part))[0] for side in relation.args for part in in_view(side)}
    return facts if facts and all(fact.subject in seen for fact in facts) else None
