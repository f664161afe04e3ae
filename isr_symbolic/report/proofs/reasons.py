"""The reasons that a sentence gives: each fact that it uses, quoted, and where that comes from."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from isr_symbolic.kernel.terms import ZERO, Term
from isr_symbolic.model.derivation import Derivation
from isr_symbolic.report.text.mathematics import width
from isr_symbolic.report.text.prose import Line, Ref, Text, listed

from .facts import Known, Setting
from .statements import chained

LONGEST_QUOTE = 30  # characters; a longer fact is cited by its number alone
_ROMAN = (("x", 10), ("ix", 9), ("v", 5), ("iv", 4), ("i", 1))


def _roman(n: int) -> str:
    letters, value = next(pair for pair in _ROMAN if pair[1] <= n)
    return letters + (_roman(n - value) if n > value else "")


def _is_sign_of_symbol(f: Term) -> bool:
    return f.op in (">", ">=") and f.args[0].op == "$" and f.args[1] is ZERO


def is_sign_of_name(d: Derivation, step_id: str) -> bool:
    """Whether a step says no more than B > 0, and with no assumption of its own."""
    return any(step.id == step_id and step.claim and _is_sign_of_symbol(step.claim) and not step.given for step in d.steps)


@dataclass
class Reasons:
    """One proof's citations. With `tacit`, a standing assumption such as c > 0 goes without saying."""

    tacit: bool
    used: set[Known] = field(default_factory=set)
    shown_in: dict[str, Line] = field(default_factory=dict)  # for each lemma's label, the line that concludes it
    numbers: dict[str, str] = field(default_factory=dict)

    def is_used(self, label: str) -> bool:
        return any(fact.label == label for fact in self.used)

    def since(self, facts: Sequence[Known], setting: Setting, unquoted: Sequence[Known] = ()) -> Text:
        """', by S21, since 0 < z < 1 by S13, and b > c', or nothing. The facts in `unquoted` are cited by name alone."""
        self.used.update((*facts, *unquoted))
        wanted = [fact for fact in facts if not self._goes_without_saying(fact) and fact not in unquoted]
        brief = [fact for fact in wanted if width(setting.named(fact.formula)) <= LONGEST_QUOTE or not self._has_name(fact)]
        named = [fact for fact in (*unquoted, *wanted) if fact not in brief and self._has_name(fact)]
        beside_a_quote = {fact.label for fact in brief if fact.origin == "step"}
        cited = {fact.label: self._name(fact) for fact in named if fact.label not in beside_a_quote}
        text: Text = [", by ", *listed(cited.values())] if cited else []
        if quoted := self._quoted(brief, setting):
            text += [" and since " if cited else ", since ", *listed(quoted)]
        return text

    def source(self, fact: Known) -> Text:
        """What follows a fact that is merely stated again."""
        if fact.origin == "step":
            return [" by ", Ref(fact.label)]
        return [{"shown": ", as shown", "supposed": ", as supposed", "domain": ", as shown"}.get(fact.origin, " is assumed")]

    def renumber(self, lines: Sequence[Line]) -> None:
        """Lemmas got their numbers as they were cited; a reader expects them in the order of the lines."""
        given = [number for line in lines for number in self.numbers.values() if number + " " in line.text]
        new = {old + gap: f"({_roman(i)}){gap}" for i, old in enumerate(given, 1) for gap in ("", " ")}
        for line in lines:
            line.text[:] = [new.get(piece, piece) if isinstance(piece, str) else piece for piece in line.text]

    def _goes_without_saying(self, fact: Known) -> bool:
        return self.tacit and fact.origin in ("standing", "simplex") and _is_sign_of_symbol(fact.formula)

    def _has_name(self, fact: Known) -> bool:
        return fact.origin == "step" or fact.label in self.shown_in

    def _name(self, fact: Known) -> Text:
        """A lemma gets a number only once something has to cite it by one."""
        if fact.origin == "step":
            return [Ref(fact.label)]
        if fact.label not in self.numbers:
            self.numbers[fact.label] = f"({_roman(len(self.numbers) + 1)})"
            self.shown_in[fact.label].text.insert(0, self.numbers[fact.label] + " ")
        return [self.numbers[fact.label]]

    def _quoted(self, facts: Sequence[Known], setting: Setting) -> list[Text]:
        """The facts of each earlier step, with its name; and then what is assumed or was just shown."""
        groups: dict[str, list[Term]] = {}
        for fact in sorted(facts, key=lambda fact: fact.origin != "step"):
            groups.setdefault(fact.label if fact.origin == "step" else "", []).append(setting.named(fact.formula))
        quoted: list[Text] = []
        for source, formulas in groups.items():
            parts = chained(list(dict.fromkeys(formulas)))
            claim = next((step.claim for step in setting.derivation.steps if step.id == source), None)
            if len(parts) > 1 and claim and claim.op == "&" and width(claim) <= LONGEST_QUOTE:
                parts = [claim]
            is_familiar = self.tacit and is_sign_of_name(setting.derivation, source)
            by: Text = [" by ", Ref(source)] if source and not is_familiar else []
            quoted += [quote(f, setting) + by for f in parts]
        return quoted


def quote(f: Term, setting: Setting) -> Text:
    """In brackets if its own 'or' could be taken for a part of the list that it stands in."""
    return ["(", setting.say(f), ")"] if f.op in ("or", "exists", "∀", "not") else [setting.say(f)]
