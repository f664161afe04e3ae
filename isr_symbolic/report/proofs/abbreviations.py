"""Giving a letter to a long sum that a proof repeats."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace

from isr_symbolic.kernel.terms import Term, node, subterms, symbol
from isr_symbolic.language.build import negative
from isr_symbolic.language.names import parts
from isr_symbolic.report.text.mathematics import is_series, width
from isr_symbolic.report.text.prose import Inline, Line, Relation, Text, formula_in, listed

from .facts import Setting
from .tidying import shape, tidy

SHORTEST, REPEATS = 24, 3  # characters, and times that it is written
SHORTEST_VALUE = 8  # characters; a shorter value of a symbol is as easily read as the symbol
LETTERS = "UVKLMNQ"
_CLOSED = ("subs", "diff", "exists", "∀", "rootof", "sum", "prod")  # a letter inside one of these would hide what it acts on


def _sums(t: Term) -> Iterator[Term]:
    if (t.op == "+" or is_series(t)) and width(t) >= SHORTEST:
        yield t
    for i, part in enumerate(t.args if t.op not in _CLOSED else ()):
        yield from _sums(part.args[1] if t.op == "&" and i else part)


def _replaced(t: Term, old: Term, new: Term) -> Term:
    if t is old:
        return new
    if t.op == old.op == "+" and shape(t) == shape(node("+", *map(negative, old.args))):
        return negative(new)
    return node(t.op, *(_replaced(a, old, new) for a in t.args)) if t.args and t.op not in _CLOSED else t


def abbreviated(lines: list[Line], setting: Setting) -> list[Line]:
    """Only sums in the step's own symbols get one, since the letters are introduced before anything is supposed."""
    d = setting.derivation
    written = [f for line in lines for piece in line.text if (f := formula_in(piece))]
    taken = {parts(name).base for name in (*d.vocabulary.spellings.values(), *(t.name for t in subterms(*written) if t.name))}
    own = {*d.vocabulary.spellings.values()}
    definitions: list[Term] = []
    for letter in (letter for letter in LETTERS if letter not in taken):
        relations = [piece.formula for line in lines for piece in line.text if isinstance(piece, Relation)]
        counts = Counter(t for f in relations for t in _sums(f) if (setting.core(t) if is_series(t) else t).symbols <= own)
        repeated = [t for t, count in counts.items() if count >= REPEATS and setting.is_defined(t)]
        if not repeated:
            break
        definition = node("=", symbol(letter), max(repeated, key=lambda t: counts[t] * width(t) / (1 + len(list(_sums(t))))))
        definitions.append(definition)
        lines = [replace(line, text=[_with_letter(piece, definition, setting) for piece in line.text]) for line in lines]
    introduction: Text = ["Write ", *listed(Relation(f, (setting.core(f),)) for f in definitions), "."]
    return [Line(introduction), *lines] if definitions else lines


def with_symbols(lines: list[Line], values: Mapping[str, Term], setting: Setting) -> list[Line]:
    """After 'Take z = …', the lines say z and not its value."""
    for name, value in values.items():
        definition = node("=", symbol(name), value)
        for line in lines if width(value) >= SHORTEST_VALUE and value.symbols and setting.is_defined(value) else ():
            line.text[:] = [_with_letter(piece, definition, setting) for piece in line.text]
    return lines


def _with_letter(piece: Inline, definition: Term, setting: Setting) -> Inline:
    if not isinstance(piece, Relation):
        return piece
    letter, value = definition.args
    formula = _replaced(piece.formula, value, letter)
    facts = (*piece.facts, setting.core(definition))
    return Relation(tidy(formula) if formula is not piece.formula else formula, facts, piece.meaning)
