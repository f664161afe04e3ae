"""The parts of a formula that have no value even when its symbols have, such as a function with no formula.

Each becomes a symbol of its own. What is proved so holds whatever they are; what fails so shows nothing.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from isr_symbolic.kernel.terms import Term, node, read, subterms, symbol
from isr_symbolic.language.names import FUNCTIONS
from isr_symbolic.model.operators import variables_of

from ..reading import atoms
from ..reading.operators import NOT_WORKED_OUT, OVER_A_SET, OVER_A_VARIABLE, UNLISTED, is_call, names_in, ranges_over_something
from .families import letters_in_scripts

# These have a formula, in u. The Fermi rule's selection gradient is usually printed with tanh.
HYPERBOLIC = {
    "sinh": read("(exp(u) - exp(-u))/2"),
    "cosh": read("(exp(u) + exp(-u))/2"),
    "tanh": read("(exp(2*u) - 1)/(exp(2*u) + 1)"),
}
STANDARD = {*atoms.FUNCTIONS, "floor", "ceil", "factorial"} - {*FUNCTIONS, *NOT_WORKED_OUT, *HYPERBOLIC}
STAND_IN = "unknown__"
BINDING = ("diff", "subs", "sum", "prod")


def bound_by(t: Term) -> list[str]:
    return [t.args[1].name] if t.op in OVER_A_VARIABLE else variables_of(t)


def is_opaque(t: Term) -> bool:
    """Whether it has a meaning that the engine does not know, as sin x and an integral have."""
    return t.op in STANDARD or (t.op in NOT_WORKED_OUT and t.op not in ("given", "juxtaposed", "order"))


def why_unknown(part: Term) -> str:
    if part is UNLISTED:
        return "its cases may not cover every value"
    if part.op in STANDARD:
        return f"nothing is known here of the function {part.op}"
    if part.op in NOT_WORKED_OUT:
        return f"{NOT_WORKED_OUT[part.op]} is not worked out"
    if part.op.startswith(OVER_A_SET):
        return f"a {part.op.partition('_')[0]} over a set is not worked out"
    what = {"diff": "a derivative", "subs": "a value at a point"}.get(part.op, "a sum or product")
    return f"{part.op} has no formula here" if is_call(part) else f"{what} depends on something that has no formula here"


def _has_no_formula(t: Term) -> bool:
    return is_call(t) or t.op in NOT_WORKED_OUT


@dataclass(frozen=True)
class Unknowns:
    """`may_follow` says whether a symbol may depend on some variables. `stand_ins` serve the whole manuscript."""

    may_follow: Callable[[str, set[str]], bool]
    free: set[str]
    stand_ins: dict[Term, Term]

    def is_unknown(self, t: Term) -> bool:
        if t.op not in BINDING:
            return _has_no_formula(t)
        body, variables = t.args[0], set(variables_of(t))
        # A symbol that stands in for an unknown part would hide that the part depends on the variable.
        inner = (part for part in subterms(body) if not variables.isdisjoint(part.symbols))
        return self._hides_something(t) or any(part.op in BINDING and self._hides_something(part) for part in inner)

    def _hides_something(self, t: Term) -> bool:
        """Whether an operator would hold fixed, or pass over, what may depend on its variable."""
        body, variables = t.args[0], set(variables_of(t))
        if any(_has_no_formula(part) and not variables.isdisjoint(part.symbols) for part in subterms(body)):
            return True
        if any(part.op.startswith(OVER_A_SET) and variables & set(part.op.split("_")) for part in subterms(body)):
            return True
        if variables & letters_in_scripts(*(names_in(body) - variables - self.free)):
            return True
        if t.op in ("sum", "prod"):
            return False
        if any(part.op.endswith("_") or ranges_over_something(part) for part in subterms(body)):
            return True  # x_1 may be among the x_k
        others = body.symbols - variables - self.free
        return any(self.may_follow(name, variables) for name in others) or (bool(others) and variables.isdisjoint(body.symbols))

    def abstracted(self, written: Term) -> Term:
        @cache
        def visit(t: Term) -> Term:
            if self.is_unknown(t):
                return self.stand_ins.setdefault(t, symbol(f"{STAND_IN}{len(self.stand_ins)}"))
            return node(t.op, *map(visit, t.args)) if t.args else t

        return visit(written)
