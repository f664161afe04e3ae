"""Reading the formulas of a file, with its names and within the limits."""

from isr_symbolic.errors import InputError
from isr_symbolic.kernel.terms import Term
from isr_symbolic.language.limits import unfold_within_limits
from isr_symbolic.language.parser import parse
from isr_symbolic.model.derivation import failure_among
from isr_symbolic.model.source import Table

from .definitions import Definitions


class FormulaReader:
    """`statement` says whether a formula must be true-or-false, or a quantity."""

    def __init__(self, definitions: Definitions) -> None:
        self.definitions = definitions

    def formula(self, text: str, statement: bool) -> Term:
        term = parse(text, self.definitions.vocabulary, statement)
        if not failure_among([term], self.definitions.done):
            try:
                unfold_within_limits(term, self.definitions.scope, statement)
            except InputError as error:
                raise InputError(error.cause, "", text) from None
        return term

    def formulas(self, table: Table, key: str, statement: bool = True) -> list[Term]:
        with table.reading(key):
            return [self.formula(text, statement) for text in table.strings(key)]

    def one(self, table: Table, key: str, statement: bool) -> Term:
        with table.reading(key):
            return self.formula(table.string(key), statement)
