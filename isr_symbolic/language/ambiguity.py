"""Readings that become doubtful only once all the names of a file or a claim are known.

Whoever reads formulas calls `review` after the last of them. Each doubt either refuses its formula or is a warning.
"""

from collections.abc import Callable

from isr_symbolic.errors import InputError
from isr_symbolic.kernel.meaning import Scope

from .names import Vocabulary
from .notation import dependence, slips
from .notation.applications import Applications
from .parser import bound_names
from .tokens import Doubt, Token, flat, rows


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
            doubts += looks.doubts(at.item, at.source)
            doubts += dependence.doubts(at.item, at.near(1), at.source, vocabulary, scope) if at.item.notation else ()
        found += [(at.source, doubt) for doubt in doubts]
    order = {source: i for i, source in enumerate(texts)}
    return sorted(found, key=lambda pair: (order[pair[0]], pair[1].column))
