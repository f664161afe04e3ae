"""A definition that asks SymPy for something, as a task that can be handed to another process; and doing without SymPy."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from isr_symbolic.errors import InputError
from isr_symbolic.kernel.algebra import Polynomial, expand
from isr_symbolic.kernel.meaning import Scope, bare, needs
from isr_symbolic.kernel.terms import Rejected, Term, node, symbol
from isr_symbolic.language.folding import is_piecewise
from isr_symbolic.language.limits import written_out
from isr_symbolic.language.names import COMPUTED
from isr_symbolic.model import roots

from .effort import is_light


@dataclass(frozen=True)
class Computation:
    """`definitions` are heads with their values, as text. The result is written with the `earlier` computed names."""

    written: Term
    definitions: tuple[tuple[str, str], ...]
    earlier: tuple[str, ...]
    integers: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Outcome:
    """A value, or why there is none."""

    value: Term | None = None
    failure: str = ""


# Carries out the computation of a name, within a time limit. None leaves it waiting.
Compute = Callable[[str, Computation], Outcome | None]


class _NeedsSymPy(Exception):
    pass


def without_sympy(written: Term, scope: Scope, earlier: Sequence[str]) -> Outcome | None:
    """The outcome, if every operation is on a light polynomial and nothing is amiss. Otherwise computed.py has the word."""
    if scope.implicit.solutions:  # such an unknown looks like a symbol, but is no constant
        return None
    try:
        cores = {name: scope.unfold(name) for name in map(symbol, earlier)}
        names = {name: _polynomial(core) for name, core in cores.items() if can_be_named(core) and is_light(core)}
        return Outcome(_evaluated(written, scope, roots.OfPolynomials(names)))
    except (_NeedsSymPy, Rejected, InputError):
        return None


def can_be_named(core: Term) -> bool:
    """Whether a later result is written with the name of this one."""
    return bare(core).op in ("+", "-", "*") and not needs(core) and not is_piecewise(core)


def _polynomial(core: Term) -> Polynomial:
    if needs(core) or is_piecewise(core) or not is_light(core) or not roots.is_in_symbols(p := expand(bare(core))):
        raise _NeedsSymPy
    return p


def _evaluated(t: Term, scope: Scope, formulas: roots.OfPolynomials) -> Term:
    if t.op in ("factor", "closed"):
        raise _NeedsSymPy
    args = [_evaluated(a, scope, formulas) for a in t.args]
    if t.op not in COMPUTED:
        return node(t.op, *args) if args else t
    if t.op == "expand":
        return roots.written(_polynomial(written_out(args[0], scope)))
    if args[1].op != "$" or args[1].name in scope.table:
        raise _NeedsSymPy
    found = _coefficients(t.op, args[0], args[1], scope)
    if t.op == "collect":
        return formulas.collected(found, args[1])
    if t.op == "coeff" and t.args[2].op == "#" and t.args[2].value in range(len(found)):
        return roots.written(found[int(t.args[2].value)])
    if t.op == "coeff" or len(found) != (2 if t.op == "solve" else 3):
        raise _NeedsSymPy
    return formulas.linear_root(*found) if t.op == "solve" else formulas.of_quadratic(t.op, *found)


def _coefficients(operation: str, operand: Term, unknown: Term, scope: Scope) -> list[Polynomial]:
    """solve(G(z)/z, z) asks for the other root of G, if 0 is one."""
    divides = operation == "solve" and operand.op == "/" and operand.args[1] is unknown
    if not is_light(written_out(operand, scope)):
        raise _NeedsSymPy
    found = roots.coefficients(_polynomial(written_out(operand.args[0] if divides else operand, scope)), unknown.name)
    if divides and (found[0] or len(found) != 3 or not found[1] or not _is_whole(found)):
        raise _NeedsSymPy
    return found[1:] if divides else found


def _is_whole(found: Sequence[Polynomial]) -> bool:
    return all(c.denominator == 1 for p in found for c in p.values())
