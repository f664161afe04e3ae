"""What the author's `isr:` comments have put in force."""

from dataclasses import dataclass, field
from functools import partial

from isr_symbolic.errors import suggestion
from isr_symbolic.kernel.terms import Term

from .links import attempt
from .meaning.glossary import Glossary
from .reading.directives import WORDS, word_of
from .reading.document import Formula
from .reading.formulas.arithmetic import Reader
from .reading.layout import WORDS as PROSE
from .reading.layout import cut
from .reading.usage import Usage


@dataclass
class Guidance:
    glossary: Glossary
    usage: Usage
    assumed: list[Term] = field(default_factory=list)
    integers: list[str] = field(default_factory=list)
    lost_for_good: str = ""
    # These hold for the next display only.
    given: list[Term] = field(default_factory=list)
    claims: bool = False
    skips: bool = False
    lost_for_now: str = ""

    @property
    def in_force(self) -> list[Term]:
        return [*self.assumed, *self.given]

    @property
    def loss(self) -> str:
        """Once an assumption could not be read, a counterexample may be one that it excludes."""
        return self.lost_for_now or self.lost_for_good

    def next_display(self) -> None:
        self.given, self.claims, self.skips, self.lost_for_now = [], False, False, ""

    def follow(self, comment: Formula) -> str:
        """Returns why it could not be followed, if it could not."""
        word, line = word_of(comment.passage.at.note), comment.passage.at.line
        if word in ("claim", "skip"):
            self.claims, self.skips = self.claims or word == "claim", self.skips or word == "skip"
            return ""
        if word in ("assume", "given"):
            fault = self._assume(comment, word)
        elif word in ("integer", "integers"):
            fault = self._declare(comment)
        else:
            fault = f"'{word[:30]}' is not one of {', '.join(WORDS)}{suggestion(word, WORDS)}"
        if fault:
            loss = f"the isr comment on line {line} could not be read"
            self.lost_for_now, self.lost_for_good = loss, self.lost_for_good or loss * (word != "given")
        return fault and f"this isr comment is not followed: {fault}"

    def _assume(self, comment: Formula, word: str) -> str:
        self.claims |= word == "given"
        reading = attempt(self.usage, self.glossary.known, partial(Reader.condition, nodes=comment.nodes))
        if reading.term:
            (self.assumed if word == "assume" else self.given).append(reading.term)
            self.glossary.free |= reading.term.symbols - self.glossary.entries.keys() - self.glossary.unsure.keys()
        return reading.fault

    def _declare(self, comment: Formula) -> str:
        for nodes in cut(comment.nodes, ",", PROSE):
            term = attempt(self.usage, self.glossary.known, partial(Reader.quantity, nodes=nodes)).term
            if term is None or not term.name or term.name in self.glossary.entries:
                return "it takes symbols that have no formula, with commas between them"
            self.integers.append(term.name)
            self.glossary.free.add(term.name)
        return ""
