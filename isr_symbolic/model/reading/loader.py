"""A derivation file, checked and turned into a Derivation."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import tomli_w

from isr_symbolic.errors import InputError, suggestion
from isr_symbolic.kernel.terms import ZERO, Term, node, subterms, symbol
from isr_symbolic.language.ambiguity import refuse_doubtful
from isr_symbolic.language.build import total
from isr_symbolic.language.names import Vocabulary
from isr_symbolic.language.parser import parse_name, parse_shape
from isr_symbolic.language.printer import show
from isr_symbolic.model.derivation import PARTS, Assumption, Derivation, Figure, Origin, Section, Step
from isr_symbolic.model.game import Game, Strategy
from isr_symbolic.model.source import Table

from .citations import cited_steps, theorem_keys
from .definitions import Definitions
from .figures import FigureReader
from .formulas import FormulaReader
from .textfile import read_text

FORMAT = 1
SIMPLEX = "simplex"
_TOP_KEYS = "format title credit summary parameters variables assume define strategies step section figure unchecked"
_STEP_KEYS = ("id", "text", "source", "given", "use", "expect", "reading")


def load(path: Path) -> Derivation:
    return build(Table.parse(read_text(path), str(path)))


def build(table: Table) -> Derivation:
    return Loader(table).derivation()


def from_data(data: Mapping[str, Any], name: str) -> Derivation:
    """For a file that the program has made: it goes through the same text, and the same checks, as any other."""
    kept = {key: value for key, value in data.items() if value or key == "parameters"}
    return build(Table.parse(tomli_w.dumps(kept), name))


def single_claim(claim: str, given: Sequence[str], typed: bool = True) -> Derivation:
    """What `isr prove` decides: one step, whose symbols need no declaration. Only typed names can have run together."""
    loader = Loader(Table({}, "claim"))
    formulas = []
    for place, text in [*(("--given", text) for text in given), ("the claim", claim)]:
        try:
            formulas.append(loader.read.formula(text, True))
        except InputError as error:
            raise error.at(place) from None
    if typed:
        refuse_doubtful(loader.vocabulary)
    step = Step("claim", formulas[-1], given=_unnamed(formulas[:-1]))
    return Derivation("claim", loader.vocabulary, loader.root, steps=(step,))


def _unnamed(formulas: Iterable[Term]) -> tuple[Assumption, ...]:
    return tuple(Assumption(show(f), f, "local") for f in dict.fromkeys(formulas))


class Loader:
    def __init__(self, root: Table) -> None:
        self.root = root
        self.vocabulary = Vocabulary(is_open="parameters" not in root.data)
        self.definitions = Definitions(self.vocabulary)
        self.read = FormulaReader(self.definitions)
        self.game: Game | None = None
        self.steps: dict[str, Step] = {}
        self.taken: dict[str, Term] = {}

    def derivation(self) -> Derivation:
        root = self.root
        root.allow(_TOP_KEYS.split())
        if not root.data:
            raise InputError("the file is empty, so there is nothing to check", root.name)
        if root.data.get("format", FORMAT) != FORMAT:
            raise root.error(f"this release reads derivation files of format {FORMAT}", "format")
        parameters = self._symbols("parameters")
        self._symbols("variables")
        sections = root.tables("section")
        # Steps outside any section come last, so that steps added at the end of a file can use all the rest.
        groups = [*(section.tables("step") for section in sections), root.tables("step")]
        defined = self._define([step for group in groups for step in group])
        standing = self._assumptions(root.table("assume"), "standing", ())
        if self.game:
            standing += (Assumption(SIMPLEX, self.game.simplex, "simplex"),)
        self.taken = {a.name: a.formula for a in standing}
        figures: list[Figure] = []
        for index, group in enumerate(groups):
            shared: tuple[Assumption, ...] = ()
            if index < len(sections):
                sections[index].allow(("title", "text", "part", "assume", "step", "figure"))
                shared = self._assumptions(sections[index].table("assume"), "local", self.taken)
                figures += [FigureReader(self.read, self.game).figure(table, index) for table in sections[index].tables("figure")]
            for table in group:
                self._step(table, index, shared, defined.get(table.address, ()))
        figures += [FigureReader(self.read, self.game).figure(table, None) for table in root.tables("figure")]
        try:
            refuse_doubtful(self.vocabulary, self.definitions.declared)
        except InputError as error:
            raise error.at(root.place_of(error.source)) from None
        headings = [Section(s.prose("title", None), s.prose("text"), s.choice("part", PARTS, PARTS[0])) for s in sections]
        return Derivation(
            name=root.name,
            vocabulary=self.vocabulary,
            table=root,
            title=root.prose("title"),
            credit=root.prose("credit"),
            summary=root.prose("summary"),
            parameters=parameters,
            assumptions=standing,
            definitions=self.definitions.done,
            game=self.game,
            sections=(*headings, Section()),
            steps=tuple(self.steps.values()),
            figures=tuple(figures),
            unchecked=tuple(root.strings("unchecked")),
        )

    def _symbols(self, key: str) -> tuple[str, ...]:
        with self.root.reading(key):
            return tuple(self.definitions.declare(parse_name(text)) for text in self.root.strings(key))

    def _assumptions(self, table: Table, origin: Origin, taken: Iterable[str]) -> tuple[Assumption, ...]:
        for name in table.data:
            if name in taken or (name == SIMPLEX and self.game):
                raise table.error(f"there is already an assumption named '{name}'", name)
        return tuple(Assumption(name, self.read.one(table, name, True), origin) for name in table.data)

    def _define(self, steps: list[Table]) -> dict[object, tuple[str, ...]]:
        """Declare every name before reading any formula, so that the order in the file is free."""
        players = self.root.table("strategies")
        outline = self._outline(players)
        shown: dict[object, tuple[str, ...]] = {}
        table = self.root.table("define")
        for head in table.data:
            self.definitions.add(head, table.string(head), table, head)
        for step in steps:
            for text in step.strings("define"):
                head, sign, body = text.partition(":=" if ":=" in text else "=")
                with step.reading("define"):
                    name = self.definitions.add(head, body.strip(), step, "define") if sign else self.definitions.recall(head)
                shown[step.address] = (*shown.get(step.address, ()), name)
        if outline:
            keys = dict(zip(outline.strategies, players.data, strict=True))
            self.game = Game(tuple(self._payoffs(s, players.table(key), outline) for s, key in keys.items()))
            owners = {payoff.name: (players, key) for s, key in keys.items() for payoff in (s.actual, s.interior)}
            for name, value in self.game.definitions().items():
                self.definitions.add_derived(name, value, *owners.get(name, (self.root, "strategies")))
        self.definitions.resolve()
        for key in players.data:  # now that statements are known by name, make sure that no payoff is one
            self.read.formulas(players.table(key), "payoff", False)
            for case in (when := players.table(key).table("when")).data:
                self.read.one(when, case, False)
        return shown

    def _outline(self, players: Table) -> Game | None:
        """The game without its payoffs: enough to declare its names."""
        strategies = []
        for key in players.data:
            table = players.table(key)
            table.allow(("share", "payoff", "when"))
            try:
                name = parse_name(f"P_{key}").removeprefix("P_")
            except InputError:
                raise players.error(f"a strategy's name is made of letters and digits, and '{key}' is not", key) from None
            with table.reading("share"):
                share = parse_name(table.string("share"))
                if share not in [parse_name(text) for text in self.root.strings("parameters")]:
                    self.definitions.declare(share)
                else:
                    raise InputError(f"'{share}' is a parameter, so it cannot also be a share")
            strategies.append(Strategy(name, share, ZERO, ((share, ZERO),) if table.table("when").data else ()))
        if not strategies:
            return None
        if not 2 <= len(strategies) <= 12:
            raise self.root.error("a game needs from 2 to 12 strategies", "strategies")
        with self.root.reading("strategies"):
            for name in Game(tuple(strategies)).definitions():
                self.vocabulary.of_state.add(self.definitions.declare(name))
        return Game(tuple(strategies))

    def _payoffs(self, strategy: Strategy, table: Table, game: Game) -> Strategy:
        with table.reading("payoff"):
            if isinstance(table.data.get("payoff"), list):
                row = [parse_shape(text, self.vocabulary) for text in table.strings("payoff")]
                if len(row) != len(game.shares):
                    raise InputError(f"a row of the payoff matrix needs {len(game.shares)} entries, one for each strategy")
                payoff = total(_weighted(entry, x) for entry, x in zip(row, game.shares, strict=True))
            else:
                payoff = parse_shape(table.string("payoff"), self.vocabulary)
        cases, when = [], table.table("when")
        for text in when.data:
            with when.reading(text):
                test = parse_shape(text, self.vocabulary)
                if test.op != "=" or test.args[0].name not in game.shares or test.args[1] is not ZERO:
                    raise InputError("a case is a missing strategy, written as in 'y = 0'; for other pieces use if(test, a, b)")
                cases.append((test.args[0].name, parse_shape(when.string(text), self.vocabulary)))
        return replace(strategy, payoff=payoff, cases=tuple(cases))

    def _add(self, step: Step, table: Table) -> None:
        if step.id in self.steps:
            raise table.error(f"the id '{step.id}' is used twice", "id")
        self.steps[step.id] = step

    def _step(self, table: Table, section: int, shared: tuple[Assumption, ...], defines: tuple[str, ...]) -> None:
        if "theorem" in table.data:
            table.allow((*_STEP_KEYS, "theorem", *theorem_keys(table)))
        else:
            table.allow(("id", "text", "source", "define") if defines else (*_STEP_KEYS, "claim", "squares", "take", "define"))
        if not (step_id := table.prose("id", None)):
            raise table.error("an id cannot be empty", "id")
        step = Step(step_id, section=section, text=table.prose("text"), source=table.prose("source"))
        if defines:
            return self._add(replace(step, defines=defines, expect="defined"), table)
        for name in table.strings("use"):
            if name not in self.steps:
                raise table.error(f"'{name}' is not the id of an earlier step{suggestion(name, self.steps)}", "use")
        named = {**self.taken, **{a.name: a.formula for a in shared}}
        given = [a for a in _unnamed(self.read.formulas(table, "given")) if named.get(a.name) is not a.formula]
        given = [replace(a, name=f"given: {a.name}") if a.name in named else a for a in given]
        step = replace(step, given=(*shared, *given), use=tuple(table.strings("use")), reading=table.prose("reading"))
        expect = table.choice("expect", ("proved", "refuted", "undefined", "vacuous", "unknown"), "proved")
        if "theorem" in table.data:
            for cited in cited_steps(replace(step, expect=expect), table, self.game, self.read):
                self._add(cited, table)
            return None
        if not (claims := self.read.formulas(table, "claim")):
            raise table.error(f"the step '{step_id}' needs a claim, a definition or a theorem")
        claim, take = node("and", *claims) if claims[1:] else claims[0], table.table("take")
        bound = {s.name for t in subterms(claim) if t.op == "exists" for s in t.args[1:]}
        take.allow(sorted(bound))
        values = tuple((name, self.read.one(take, name, False)) for name in take.data)
        squares = tuple(self.read.formulas(table, "squares", False))
        return self._add(replace(step, claim=claim, expect=expect, take=values, squares=squares), table)


def _weighted(entry: Term, share: str) -> Term:
    if entry.op == "-":
        return node("-", _weighted(entry.args[0], share))
    if entry.op == "#" and entry.value in (0, 1):
        return symbol(share) if entry.value else ZERO
    return node("*", *(entry.args if entry.op == "*" else [entry]), symbol(share))
