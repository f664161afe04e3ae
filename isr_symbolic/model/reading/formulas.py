"""Reading the formulas of a file, with its names and within the limits."""

from collections.abc import Sequence
from dataclasses import replace

from isr_symbolic.errors import InputError
from isr_symbolic.kernel.terms import Term
from isr_symbolic.language.ambiguity import review
from isr_symbolic.language.limits import unfold_within_limits, written_out
from isr_symbolic.language.parser import parse
from isr_symbolic.model.derivation import Derivation, failure_among
from isr_symbolic.model.exponents import exponent_values, with_exponents
from isr_symbolic.model.operators import varied
from isr_symbolic.model.source import Table

from .arguments import Arguments
from .definitions import Definitions


class FormulaReader:
    """`statement` says whether a formula must be true-or-false, or a quantity."""

    def __init__(self, definitions: Definitions) -> None:
        self.definitions = definitions
        self.seen: dict[Term, None] = {}  # every formula read so far

    def formula(self, text: str, statement: bool, claimed: bool = False) -> Term:
        known = self.definitions
        term = with_exponents(parse(text, known.vocabulary, statement, claimed=claimed), known.exponents, known.scope)
        try:
            known.arguments.check(term)
            if not failure_among([term], known.done):
                unfold_within_limits(term, known.scope, statement)
        except InputError as error:
            raise InputError(error.cause, "", text) from None
        self.seen[term] = None
        return term

    def formulas(self, table: Table, key: str, statement: bool = True) -> list[Term]:
        with table.reading(key):
            return [self.formula(text, statement, claimed=key == "claim") for text in table.strings(key)]

    def one(self, table: Table, key: str, statement: bool) -> Term:
        with table.reading(key):
            return self.formula(table.string(key), statement)


def parsed_in(d: Derivation, text: str, statement: bool | None) -> Term:
    """A first look at a formula from outside the file, to see which names it uses."""
    return parse(text, d.vocabulary.closed(), statement, claimed=True)


def read_in(d: Derivation, texts: Sequence[str], statement: bool | None, claimed: bool = False) -> tuple[Derivation, list[Term]]:
    """Formulas from outside the file, and the derivation with any warnings about them. Only the last can be `claimed`."""
    vocabulary = d.vocabulary.closed()
    terms = [parse(text, vocabulary, statement, claimed=claimed and count == len(texts)) for count, text in enumerate(texts, 1)]
    return replace(d, warnings=(*d.warnings, *review(vocabulary, d.scope))), terms


def admitted(d: Derivation, term: Term, to_decide: bool = True) -> Term:
    """A formula from outside the file, after the checks that the file's own have passed. Only a statement is decided."""
    Arguments(d.definitions, d.coordinates, d.scope.implicit).check(term)
    if failure := d.failure([term]):
        raise InputError(failure)
    if fixed := sorted(varied([term]) & d.exponents.keys()):
        raise InputError(f"{fixed[0]} stands in an exponent and was set, so it cannot also be varied")
    term = with_exponents(term, {**exponent_values(d, [term]), **d.exponents}, d.scope)
    if to_decide:
        unfold_within_limits(term, d.scope, statement=True)
    else:
        written_out(term, d.scope)
    return term
