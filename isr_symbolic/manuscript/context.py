"""What a manuscript has said so far: its definitions, the author's comments, and the cases and bounds that its text names."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial

from isr_symbolic.kernel.terms import ONE, ZERO, Term, subterms
from isr_symbolic.language.build import conjuncts
from isr_symbolic.language.names import parts

from .defining import Definer, is_head
from .findings import AuditStep
from .guidance import Guidance
from .links import Link, attempt, links_of
from .meaning.glossary import Glossary
from .meaning.writing import Entry
from .reading import cues
from .reading.document import Formula
from .reading.formulas.arithmetic import Reader
from .reading.layout import tokens_in
from .reading.operators import name_of
from .reading.statements import Statement
from .reading.tokens import text_of
from .reading.usage import Usage

MAX_STATED = 200  # the latest conditions that are remembered


def _is_put_in(condition: Term, link: Term) -> bool:
    """Whether a link may be the case s = 0 or s = 1. It is not if its right side still has s."""
    return condition.args[1] in (ZERO, ONE) and condition.args[0].name not in link.args[-1].symbols


class Context:
    """`holds` says whether an equation is proved with the manuscript's own definitions."""

    def __init__(self, usage: Usage, holds: Callable[[Term, Glossary], bool]) -> None:
        self.usage, self.holds = usage, holds
        self.glossary = Glossary(usage.applied.keys())
        self.definer = Definer(self.glossary, usage, holds)
        self.guidance = Guidance(self.glossary, usage)
        self.stated: list[Term] = []
        self.inherited: set[Entry] = set()  # the definitions of earlier sections
        self.superseded: set[str] = set()  # names to which this section has given a new formula

    def links(self, statement: Statement) -> list[Link]:
        return links_of(statement, self.usage, self.glossary.known)

    def state(self, terms: Sequence[Term]) -> None:
        self.stated = [*(f for f in self.stated if f not in terms), *terms][-MAX_STATED:]

    def state_all(self, statements: Iterable[Statement]) -> None:
        self.state([link.reading.term for statement in statements for link in self.links(statement) if link.reading.term])

    def end_section(self) -> None:
        """A value such as x = 0 ends with its section; a constraint or a bound does not."""
        self.glossary.forget_reused()
        self.inherited, self.superseded = set(self.glossary.entries.values()), set()
        self.stated = [f for f in self.stated if f.op != "=" or len(f.symbols) > 1]

    def bearing_on(self, term: Term) -> list[Term]:
        """The stated conditions that share a name with a formula, latest first."""
        names = set(self.glossary.used_by(term))
        return [f for f in reversed(self.stated) if f is not term and not names.isdisjoint(self.glossary.used_by(f))]

    def is_constrained(self, term: Term) -> bool:
        """Whether a formula varies x and holds y fixed, where the text has something like x + y = 1."""
        moved = self.glossary.moved_in(term)
        ties = (f for f in self.stated if len(f.symbols) > 1 and all(t.op in ("=", "+", "-", "$", "#") for t in subterms(f)))
        return any(moved & tie.symbols for tie in ties if not self._names_a_point(tie))

    def _names_a_point(self, f: Term) -> bool:
        """As y = y^* does, where y^* has a formula."""
        return f.op == "=" and f.args[1].name in self.glossary.entries and parts(f.args[1].name).base == f.args[0].name

    def note_inline(self, formula: Formula) -> None:
        """An inline formula is not checked. It may define a name, describe one, or state a case."""
        passage = formula.passage
        for statement in formula.statements:
            self._note_array(statement, formula)
            defined = self.definer.definitions(statement, passage)
            if not statement.signs:
                if len(formula.statements) == 1 and cues.describes(passage.before, passage.after):
                    self._describe(statement)
                continue
            for i, term in enumerate(link.reading.term for link in self.links(statement)):
                if term:
                    self.glossary.note(term)
                    self.state([] if i in defined else [term])
                if term and i == 0 and not defined and self._restates(term, formula) and not self.holds(term, self.glossary):
                    self._dispute(term, statement.at.line)

    def _note_array(self, statement: Statement, formula: Formula) -> None:
        r"""A letter may be called a matrix or a vector, be said to lie in \mathbb{R}^n, or be given as (a_{ij})."""
        sides, signs = statement.sides, [sign.text for sign in statement.signs]
        is_in_space = signs == ["in"] and re.match(r"\\mathbb\{?R\}?(?:_.)?\^(?!\{?[+1])", text_of(tokens_in(sides[1])))
        has_entries = signs == ["="] and re.fullmatch(r"[(\[]\\?[a-z]+_\{i,?j\}[)\]](?:_.*)?", text_of(tokens_in(sides[1])))
        if is_in_space or has_entries or (not signs and cues.names_array(formula.passage.before, formula.passage.after)):
            term = attempt(self.usage, self.glossary.known, partial(Reader.quantity, nodes=sides[0])).term
            if term and term.name and term.name not in (*self.glossary.entries, *self.glossary.free):
                self.glossary.arrays.add(term.name)

    def _describe(self, statement: Statement) -> None:
        term = attempt(self.usage, self.glossary.known, partial(Reader.quantity, nodes=statement.nodes)).term
        if term and (name := name_of(term)) and name not in self.glossary.entries and name not in self.glossary.free:
            self.glossary.doubt([name], f"{{}} is described in words, on line {statement.at.line}")

    def note_link(self, link: Link, step: AuditStep, formula: Formula, may_restate: bool) -> None:
        if (term := link.reading.term) is None:
            return
        self.glossary.note(term)
        if link.is_approximate:
            self.state([term])
            return
        is_open = step.verdict in ("conditional", "unknown")
        is_case = step.condition and any(f in self.stated or _is_put_in(f, term) for f in conjuncts(step.condition))
        if may_restate and not is_case and self._restates(term, formula):
            # If a file has judged it, it is not yet known whether the manuscript's own two formulas agree.
            is_new = is_open or (bool(step.step) and not self.holds(term, self.glossary))
            if is_new:
                name = name_of(term.args[0])
                if self.glossary.entries[name] in self.inherited or cues.starts_anew(formula.passage.before):
                    self.superseded.add(name)
                self._dispute(term, link.at.line, link)
        if is_open:
            self.state([term])
            self.definer.posed += [term] * (term.op == "=")

    def by_first_formula(self, term: Term, step: AuditStep, proof: AuditStep) -> AuditStep:
        """A second formula may be a passing case. If it starts a new model, a proof by the first is none."""
        names = [name for name in self.glossary.used_by(term) if name in self.glossary.rivals]
        name = next((name for name in names if name in self.superseded), names[0])
        first, latest = (entries[name].at.line for entries in (self.glossary.rivals, self.glossary.entries))
        reason = f"it holds with the formula for {name} on line {first}, and was not proved with that on line {latest}"
        return replace(step if name in self.superseded else proof, reason=reason)

    def _restates(self, term: Term, formula: Formula) -> bool:
        """Whether an equation gives a second formula for a name, and is no condition such as g(x) = 0 or f(x) = g(x)."""
        if term.op != "=" or not is_head(head := term.args[0]) or not (entry := self.glossary.entries.get(name_of(head))):
            return False
        body = term.args[1]
        used = self.glossary.used_by(body)
        if name_of(head) in used:
            return False
        if head.args not in ((), entry.head.args):
            return not entry.parameters and any(argument.name in used for argument in head.args)  # a number becomes a function
        if self.glossary.is_array(body) or not (body.symbols or entry.body.symbols):
            return True  # the values of another example
        is_posed = cues.poses(formula.passage.before) and not cues.starts_anew(formula.passage.before)
        return bool(body.symbols) and not name_of(body) and not is_posed

    def _dispute(self, term: Term, line: int, displayed: Link | None = None) -> None:
        """It may be a new model, a case or a slip. So no later failure can rest on either formula."""
        entry = self.glossary.entries[name := name_of(term.args[0])]
        if displayed:
            first = self.glossary.rivals.get(name, entry)
            self.glossary.define(entry.head if entry.parameters else term.args[0], term.args[1], displayed.at)
            self.glossary.rivals[name] = first
        self.glossary.doubt([name], f"{{}} has one formula on line {entry.at.line} and another on line {line}")
