"""The model on the first page: strategies, payoffs, the names that these use, and the standing assumptions."""

from collections.abc import Iterator, Sequence

from isr_symbolic.kernel.terms import TRUE, ZERO, Term, node, subterms, symbol
from isr_symbolic.kernel.theorems.model import weights
from isr_symbolic.language.folding import mentioned
from isr_symbolic.model.derivation import Derivation, Fixed, Step
from isr_symbolic.model.game import Game, Population, dotted
from isr_symbolic.model.system import System
from isr_symbolic.report.appendix.displays import chain_rows, packed
from isr_symbolic.report.appendix.document import Block, Display, Paragraph, Words
from isr_symbolic.report.proofs.statements import parts_of, spelled_out
from isr_symbolic.report.text.mathematics import DEFINED_AS, as_seen
from isr_symbolic.report.text.prose import Emphasis, Strong, Text, listed

from .definitions import told
from .statements import all_of


def model(d: Derivation, is_one_of_several: bool) -> Iterator[Block]:
    named: Words = [Strong(f"{d.title or d.short_name}. ")] if is_one_of_several else []
    shown = {name for step in d.steps for name in step.defines}
    own = d.system.definitions() if d.system else {}
    shown |= own.keys()
    shown |= {name for fixed in d.unknowns for name in fixed.unknowns.names}
    if d.game:
        used = mentioned([t for s in d.game.strategies for t in (s.payoff, *(payoff for _, payoff in s.cases))], d.scope)
        inputs = [name for name in d.definitions if name in used and name not in shown]
        yield from _game(d.game, named, [told(d.definitions[name], d, with_working=False).formula for name in inputs])
        shown |= set(inputs)
    elif d.system:
        yield from _system(d.system, named)
    if rest := [told(definition, d) for name, definition in d.definitions.items() if name not in shown]:
        yield Paragraph([*(() if d.system else named), "These names are used throughout:"], leads=True)
        yield Display(packed([part.rows() for part in rest], "."))
        for part in (part for part in rest if part.meaning):
            yield Paragraph(["Here ", part.head, " is ", *part.meaning, "."], "continues")
    for fixed in d.unknowns:
        yield from _unknowns(fixed, d)


def _unknowns(fixed: Fixed, d: Derivation) -> Iterator[Block]:
    """Their equations, and the solution if there is a formula for it."""
    unknowns = fixed.unknowns
    names, is_solved = listed(map(symbol, unknowns.names)), fixed.determinant is not None
    opening: Words = (
        ["The quantities ", *names, " are fixed by"] if unknowns.names[1:] else ["The quantity ", *names, " is fixed by"]
    )
    yield Paragraph(opening, leads=True)
    ranges: Words = [] if unknowns.where is TRUE else ["with ", *all_of(parts_of(spelled_out(unknowns.where, d.scope))), ". "]
    yield Display(packed(list(map(chain_rows, unknowns.equations)), "," if ranges else "."))
    if is_solved:
        yield Paragraph([*ranges, "Solving gives"], "continues", leads=True)
        yield Display(packed([chain_rows(node("=", symbol(n), as_seen(d.definitions[n].value))) for n in unknowns.names], "."))
    else:
        yield Paragraph([*ranges, "The solution is left implicit, and is differentiated implicitly."], "continues")


def _game(game: Game, named: Words, inputs: Sequence[Term]) -> Iterator[Block]:
    players = listed(s.name for s in game.strategies)
    yield Paragraph(
        [*named, "The strategies ", *players, " have the shares ", *listed(map(symbol, game.shares)), " and the payoffs"],
        leads=True,
    )
    cases: list[Text] = [
        [node("=", s.actual, payoff), " where ", node("=", symbol(share), ZERO)]
        for s in game.strategies
        for share, payoff in s.cases
    ]
    rows = [chain_rows(node(DEFINED_AS, s.interior, s.payoff)) for s in game.strategies]
    yield Display(packed(rows, "," if inputs else "."))
    words: Words = ["where ", *listed(inputs), ". "] if inputs else []
    if cases:
        circled = [node("=", s.actual, s.interior) for s in game.strategies if s.cases]
        words += ["A small circle marks a formula for the interior: ", *listed(circled), ", except that ", *listed(cases), "."]
    yield from [Paragraph(words, "continues")] if words else []


def _system(system: System, named: Words) -> Iterator[Block]:
    """One that is more than a single game: its populations, and the rate of each state variable."""
    for i, population in enumerate(system.populations):
        yield from _population(population, [] if i else named)
    values = system.definitions()
    rates = [chain_rows(node(DEFINED_AS, symbol(dotted(x)), values[dotted(x)])) for x in system.state]
    yield Paragraph([*([] if system.populations else named), "The state changes at the rates"], leads=True)
    yield Display(packed(rates, "."))
    if system.names_jacobian and system.jacobian_names():
        coordinates = listed(map(symbol, system.coordinates))
        yield Paragraph(["The Jacobian ", symbol("J"), " is taken in ", *coordinates, "."], "continues")


def _population(p: Population, named: Words) -> Iterator[Block]:
    opening = f"In the population {p.name}, the strategies " if p.name else "The strategies "
    names = listed(s.name.removeprefix(f"{p.name}_") for s in p.strategies)
    shares = listed(weights([s.share for s in p.strategies]))
    yield Paragraph(
        [*named, opening, *names, " have the shares ", *shares, ", non-negative with sum 1, and the payoffs"], leads=True
    )
    yield Display(packed([chain_rows(node(DEFINED_AS, s.interior, s.payoff)) for s in p.strategies], "."))
    words: Words = ["Their mean payoff is ", symbol(p.mean_name), ". "]
    cases: list[Text] = [
        [node("=", s.actual, payoff), " where ", node("=", symbol(x), ZERO)] for s in p.strategies for x, payoff in s.cases
    ]
    if cases:
        words += ["A small circle marks a formula for the interior, which holds except that ", *listed(cases), "."]
    yield Paragraph(words, "continues")


def conventions(derivations: Sequence[Derivation]) -> Iterator[Block]:
    """What every step assumes, and the notation of the replicator equation."""
    words: Words = []
    if game := next((d.game for d in derivations if d.game), None):
        first, share = game.strategies[0], game.strategies[0].share
        rate = game.quantities()[game.velocity(share).name.removesuffix("_interior")]
        words += ["Shares are non-negative and sum to 1. With ", symbol("Pbar"), " the mean payoff, they follow the replicator "]
        words += [
            "equations ",
            node("=", symbol(game.velocity(first.share).name.removesuffix("_interior")), rate),
            " and so on. ",
        ]
    if any(s.cases for d in derivations if d.game for s in d.game.strategies):
        words += ["With a circle, the mean payoff and the rates are formed from the interior formulas. "]
    if whole := sorted({name for d in derivations for name in d.integers}):
        words += [*listed(map(symbol, whole)), " are whole numbers" if whole[1:] else " is a whole number"]
        words += [", and so is the index of a sum or product; every other symbol is a real number. "]
    groups = {tuple(a.formula for a in d.assumptions if a.origin != "simplex"): d for d in derivations}
    for formulas, d in groups.items():
        scope = f"In “{d.title or d.short_name}”, every" if len(groups) > 1 else "Every"
        parts = [part for f in formulas for part in parts_of(spelled_out(f, d.scope))]
        words += [Strong(f"{scope} step assumes "), *all_of(parts), ". "] if parts else []
    words += ["Whatever else a step assumes is stated with it."]
    if any(_replaces_a_parameter(step, d) for d in derivations for step in d.steps):
        words += [
            " A step may ",
            Emphasis("put"),
            " for a parameter a value that is excluded here.",
        ]
    yield Paragraph(words)


def _replaces_a_parameter(step: Step, d: Derivation) -> bool:
    values = [pair for t in subterms(*filter(None, [step.claim])) if t.op == "subs" for pair in t.args[1:]]
    return any(pair.args[0].name in d.parameters for pair in values)
