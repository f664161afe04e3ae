"""A system's rest points and their stability, as one table. Only a cell whose steps were all proved is filled."""

from collections.abc import Iterator, Sequence

from isr_symbolic.dynamics import table as found
from isr_symbolic.kernel.terms import Term, node, symbol
from isr_symbolic.report import cells
from isr_symbolic.report.appendix.document import Block, Mark, Paragraph, Words
from isr_symbolic.report.proofs.wording import counted
from isr_symbolic.report.text.mathematics import TUPLE
from isr_symbolic.report.text.prose import Emphasis, Strong, Text, listed, prose

from .statements import mark_of
from .tables import table

_WIDTHS, _WIDTHS_FOR_LONG_TYPES = (0.22, 0.2, 0.3, 0.28), (0.18, 0.19, 0.27, 0.36)  # of the columns, as parts of the line


def rest_points(game: found.Table, anchor: int, is_in_proofs: bool, with_means: bool) -> Iterator[Block]:
    """`is_in_proofs` says whether the table's steps are among those of the file."""
    d = game.derivation
    assert d.system
    if game.failure:
        yield Paragraph([f"The rest points could not be worked out: {game.failure}."], anchor=anchor)
        return
    steps = [r for r in game.results if not r.step.defines]
    origin = "" if is_in_proofs else f" It rests on {counted(len(steps), 'further step')}, checked alike but not in proofs.json."
    source = "rates" if d.system.own_rates else "payoffs"
    if not game.rows:
        yield Paragraph(["No rest point was found. ", *_remarks(game, with_means), origin * game.complete.proved], anchor=anchor)
        return
    opening = f"The table is worked out from the {source}.{origin} Points are given as "
    yield Paragraph([opening, node(TUPLE, *map(symbol, d.state)), "."], leads=True, anchor=anchor)
    header: list[Words] = [[heading.capitalize()] for heading in cells.HEADINGS]
    rows: list[list[Words]] = [
        [_place(row, game), [*cells.exists(row)], _eigenvalues(row, game), _type(row, game)] for row in game.rows
    ]
    yield from table(_WIDTHS if len(d.system.coordinates) <= 2 else _WIDTHS_FOR_LONG_TYPES, header, rows)
    yield Paragraph(_remarks(game, with_means), "note")


def _is_called_by_name(row: found.Row, game: found.Table) -> bool:
    """A game's mixtures are known by their shares."""
    return row.kind == "vertex" or not game.derivation.game


def _place(row: found.Row, game: found.Table) -> Words:
    name = f"{row.name} " * _is_called_by_name(row, game)
    where: Words = [" where ", *listed(row.equations)] if row.equations else []
    rounded = [[t, "\u00a0", *cells.value(row, t)] for t in row.shares.values() if t in row.decimals]
    return [name, node(TUPLE, *row.shares.values()), *where, *([" with ", *listed(rounded, ", ")] if rounded else [])]


def _name(row: found.Row, game: found.Table) -> str | Term:
    return row.name if _is_called_by_name(row, game) else node(TUPLE, *row.shares.values())


def _joined(lines: Sequence[Text]) -> Words:
    words: Words = []
    for line in lines:
        goes_on = isinstance(line[0], str) and line[0].startswith("and ")
        words += [" " if goes_on else "; ", *line] if words else line
    return words


def _eigenvalues(row: found.Row, game: found.Table) -> Words:
    return _joined(cells.eigenvalues(row, game.derivation, ("sum", "product"))) or ["—"]


def _type(row: found.Row, game: found.Table) -> Words:
    if not row.types.value:
        return _joined(cells.types(row))
    parts = (row.exists, row.eigenvalues, row.types)
    is_proved = all(cell.proved for cell in parts)
    mark = _weakest([step for cell in parts for step in cell.steps], game) if is_proved else Mark("question")
    return [*_joined(cells.types(row)), "\u00a0", mark]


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
        words += [cells.verdict(game) + "\u00a0", _weakest(game.complete.steps, game), ". "]
    for text in game.remarks:
        words += [*prose(text, d), " "]
    for kind, meaning in cells.meanings(game):
        words += [Emphasis(kind.capitalize()), f": {meaning} "]
    noted = cells.noted(game)
    for notes in dict.fromkeys(row.notes for row in noted):
        words += ["On ", *listed(_name(row, game) for row in noted if row.notes == notes), ": ", *prose(" ".join(notes), d), " "]
    means = [cells.value(row, row.mean.value) if row.mean.value and row.mean.proved else None for row in game.rows]
    if with_means and any(means):
        words += ["Row by row, the mean payoff is ", *listed(mean or "not known" for mean in means), ". "]
    for text in game.left:
        words += [Strong("Left out: "), *prose(text, d), " "]
    return words
