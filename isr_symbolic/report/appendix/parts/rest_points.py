"""A game's rest points and their stability, as one table. Only a cell whose steps were all proved is filled."""

from collections.abc import Iterator, Sequence

from isr_symbolic.dynamics import table as found
from isr_symbolic.dynamics.spectra import MEANINGS
from isr_symbolic.kernel.terms import Term, node, symbol
from isr_symbolic.report.appendix.document import Block, Mark, Paragraph, Words
from isr_symbolic.report.proofs.wording import counted
from isr_symbolic.report.text.mathematics import TUPLE
from isr_symbolic.report.text.prose import Emphasis, Strong, listed, prose

from .statements import mark_of
from .tables import table

_NOT_PROVED: Words = [Emphasis("not proved")]


def rest_points(game: found.Table, anchor: int, is_in_proofs: bool, with_means: bool) -> Iterator[Block]:
    """`is_in_proofs` says whether the table's steps are among those of the file."""
    d = game.derivation
    assert d.game
    if not game.rows:
        yield Paragraph([f"The rest points could not be worked out: {game.failure}."], anchor=anchor)
        return
    steps = [r for r in game.results if not r.step.defines]
    origin = "" if is_in_proofs else f" It rests on {counted(len(steps), 'further step')}, which “isr derive” writes out."
    shares = node(TUPLE, *map(symbol, d.game.shares))
    yield Paragraph(
        [f"The table is worked out from the payoffs.{origin} Points are given as ", shares, "."], leads=True, anchor=anchor
    )
    header: list[Words] = [["Rest point"], ["Exists if"], ["Eigenvalues"], ["Type"]]
    yield from table(
        (0.22, 0.2, 0.3, 0.28), header, [[_place(row), _exists(row), _eigenvalues(row), _type(row, game)] for row in game.rows]
    )
    yield Paragraph(_remarks(game, with_means), "note")


def _place(row: found.Row) -> Words:
    where: Words = [" where ", *listed(row.equations)] if row.equations else []
    return [f"{row.name} " if row.kind == "vertex" else "", node(TUPLE, *row.shares.values()), *where]


def _name(row: found.Row) -> str | Term:
    return row.name if row.kind == "vertex" else node(TUPLE, *row.shares.values())


def _exists(row: found.Row) -> Words:
    return [row.exists.value or "always"] if row.exists.proved else _NOT_PROVED


def _eigenvalues(row: found.Row) -> Words:
    spectrum = row.eigenvalues.value
    if spectrum.trace and spectrum.determinant:
        words: Words = ["sum ", spectrum.trace, "; product ", spectrum.determinant]
    else:
        words = [*listed(spectrum.values, ", ")]
    return ["—"] if not words else words if row.eigenvalues.proved else _NOT_PROVED


def _type(row: found.Row, game: found.Table) -> Words:
    cells = (row.exists, row.eigenvalues, row.types)
    words: Words = []
    for kind, condition in row.types.value if row.types.proved else ():
        words += ["; ", kind] if words else [kind]
        words += [" if ", condition] if condition else []
    if not row.types.value:
        return ["not classified"]
    mark = (
        _weakest([step for cell in cells for step in cell.steps], game)
        if all(cell.proved for cell in cells)
        else Mark("question")
    )
    return [*(words or _NOT_PROVED), "\u00a0", mark]


def _weakest(steps: Sequence[str], game: found.Table) -> Mark:
    decided = game.results.of(game.derivation)
    marks = {mark_of(decided[step]) for step in steps}
    return next((mark for mark in (Mark("doubtful tick", "s"), Mark("tick", "c")) if mark in marks), Mark("tick", "i"))


def _remarks(game: found.Table, with_means: bool) -> Words:
    """The names that the table introduces, whether it is complete, what the rarer types mean, and what was left."""
    d = game.derivation
    names = [node("=", name.symbol, name.value) for name in game.names if name.introduced]
    words: Words = ["Here ", *listed(names), ". "] if names else []
    if game.complete.proved:
        words += ["There is no other rest point\u00a0", _weakest(game.complete.steps, game), ". "]
    used = {kind for row in game.rows if row.types.proved for kind, _ in row.types.value}
    for kind in (kind for kind in MEANINGS if kind in used):
        words += [Emphasis(kind.capitalize()), f": {MEANINGS[kind]} "]
    noted = [row for row in game.rows if row.notes and (row.equations or not row.types.value)]
    for notes in dict.fromkeys(row.notes for row in noted):
        words += ["On ", *listed(_name(row) for row in noted if row.notes == notes), ": ", *prose(" ".join(notes), d), " "]
    means: list[Term | str] = [row.mean.value if row.mean.value and row.mean.proved else "not known" for row in game.rows]
    if with_means and any(isinstance(mean, Term) for mean in means):
        words += ["Row by row, the mean payoff is ", *listed(means), ". "]
    for text in game.left:
        words += [Strong("Left out: "), *prose(text, d), " "]
    return words
