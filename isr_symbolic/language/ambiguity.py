"""Readings that become doubtful only once all the names of a file or a claim are known.

Whoever reads formulas calls `review` after the last of them. Each doubt either refuses its formula or is a warning.
"""

from collections.abc import Callable, Iterator

from isr_symbolic.errors import InputError
from isr_symbolic.kernel.meaning import Scope
from isr_symbolic.kernel.terms import Rejected

from .names import Vocabulary
from .notation import derivatives, evaluations, slips
from .notation.applications import Applications
from .notation.grammar import assemble
from .parser import bound_names
from .tokens import Doubt, Item, Token, flat, rows


def review(vocabulary: Vocabulary, scope: Scope, place_in_file: Callable[[str], str] | None = None) -> tuple[str, ...]:
    """The warnings about every text that was read with this vocabulary. For a file, `place_in_file` gives a text's line."""
    warnings: dict[str, None] = {}
    for source, doubt in _doubts(vocabulary, scope, in_file=place_in_file is not None):
        place = place_in_file(source) if place_in_file else ""
        if doubt.refuses == "always" or (doubt.refuses == "outside a file" and not place_in_file):
            raise InputError(doubt.cause, place, source, doubt.column)
        warnings[f"{place}: {doubt.cause}" if place else doubt.cause] = None
    return tuple(warnings)


def _doubts(vocabulary: Vocabulary, scope: Scope, in_file: bool) -> list[tuple[str, Doubt]]:
    """Each with its text, in the order of reading."""
    texts = vocabulary.sources
    bound = frozenset(name for items in texts.values() for name in bound_names(list(flat(items))))
    symbols = (bound | set(vocabulary.spellings.values())) - vocabulary.functions.keys()
    applications, looks = Applications(texts, vocabulary, in_file), slips.Looks()
    places = [
        slips.Place(row, i, source, vocabulary, symbols, bound)
        for source, items in texts.items()
        for row in rows(items)
        for i in range(len(row))
    ]
    found = [(source, doubt) for source in texts for doubt in applications.doubts(source)]
    found += slips.bare_differentials(places)
    for at in places:
        doubts = [doubt for check in slips.CHECKS for doubt in check(at)]
        if isinstance(at.item, Token):
            doubts += [*looks.doubts(at.item, at.source), *_of_notation(at.item, at.near(1), at.source, vocabulary, scope)]
        found += [(at.source, doubt) for doubt in doubts]
    order = {source: i for i, source in enumerate(texts)}
    return sorted(found, key=lambda pair: (order[pair[0]], pair[1].column))


def _of_notation(at: Token, arguments: Item, source: str, vocabulary: Vocabulary, scope: Scope) -> Iterator[Doubt]:
    """About a derivative or a value at a point that was typed as papers write it."""
    if not at.notation:
        return
    typed = source[at.start : at.end]
    yield from derivatives.rival_quotient(at, typed, vocabulary)
    if at.kind != "FUNCTION":
        return
    body, *others = assemble([at, arguments], source).args
    try:
        depends_on = scope.unfold(body).symbols
    except Rejected:  # it holds something that is still to be computed, such as expand
        return
    if at.notation == "bar":
        yield from evaluations.doubts(at, typed, [equation.args[0].name for equation in others], depends_on)
    else:
        yield from derivatives.doubts(at, typed, others[0].name, depends_on, vocabulary)
