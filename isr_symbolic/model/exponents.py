"""Putting values that were set into exponents.

A value is usually just one more assumption. But x^n is outside polynomial algebra whatever is assumed of n, so there the
value is put in. That is sound as long as the assumption stays, and nothing varies n, as diff(e, n) does. The bounds of a sum
or product, and the arguments of a binomial coefficient, are treated as exponents are.
"""

from collections.abc import Container, Iterable, Mapping
from contextlib import suppress
from functools import cache

from isr_symbolic.kernel.meaning import Scope, is_cautious, substitute
from isr_symbolic.kernel.terms import Rejected, Term, node, subterms
from isr_symbolic.language.folding import spelled

from .derivation import Derivation
from .operators import Dependence, varied

_PLACES = {"^": (1,), "sum": (2, 3), "prod": (2, 3), "binomial": (0, 1)}


def _places(t: Term, defined: Container[str]) -> tuple[int, ...]:
    return () if t.op in defined else _PLACES.get(t.op, ())


def exponent_values(d: Derivation, formulas: Iterable[Term]) -> dict[str, Term]:
    """Of the numbers that were set, those that belong in an exponent of these formulas or of a definition."""
    if not d.settings:
        return {}
    terms = [*formulas, *(definition.written for definition in d.definitions.values())]
    depends = Dependence(d.definitions, d.scope.implicit)
    raised = {name for t in subterms(*terms) for i in _places(t, d.definitions) for name in depends.symbols(t.args[i])}
    return {name: value for name, value in constants(d, terms).items() if name in raised}


def constants(d: Derivation, terms: Iterable[Term]) -> dict[str, Term]:
    """The numbers that were set, for those symbols that neither these terms, nor a function, a theorem or a figure varies."""
    panels = [panel for figure in d.figures for panel in figure.panels]
    hypotheses = {step_id for step in d.steps if step.theorem for step_id in step.theorem.hypotheses}
    moving = varied([*terms, *(step.claim for step in d.steps if step.claim and step.id in hypotheses)])
    moving |= {name for definition in d.definitions.values() for name in definition.parameters}
    moving |= {name for panel in panels for name in (*panel.fixed, *(axis.variable for axis in panel.axes))}
    values = d.resolved(d.settings)
    return {name: spelled(values[name]) for name in sorted(values.keys() - moving) if not values[name].symbols}


def with_exponents(term: Term, values: Mapping[str, Term], scope: Scope) -> Term:
    """With n = 5, x^(n - 1) is x^(5 - 1); and so is x^m, where m stands for n - 1."""

    def exponent(t: Term) -> Term:
        t = substitute(t, values)
        with suppress(Rejected):  # it uses a name that could not be computed, and stays as it is
            if (core := scope.unfold(t)).symbols & values.keys() and not is_cautious(core):
                return spelled(substitute(core, values))
        return t

    @cache
    def visit(t: Term) -> Term:
        args = [exponent(visit(a)) if i in _places(t, scope.table) else visit(a) for i, a in enumerate(t.args)]
        return node(t.op, *args) if args else t

    return visit(term) if values else term
