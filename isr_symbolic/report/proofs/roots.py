"""The root of a quadratic, handled as a person would: by its equation, and not by its formula."""

from contextlib import suppress
from dataclasses import dataclass

from isr_symbolic.kernel.algebra import divides, expand
from isr_symbolic.kernel.meaning import bare, substitute
from isr_symbolic.kernel.operators.derivatives import derivative
from isr_symbolic.kernel.terms import ZERO, Rejected, Term, node, subterms, symbol
from isr_symbolic.language.build import minus, negative, power, scaled, total
from isr_symbolic.language.folding import mentioned, spelled, unfolded
from isr_symbolic.model.derivation import Derivation
from isr_symbolic.report.text.mathematics import width
from isr_symbolic.search.polynomials.forms import Writer

from .facts import Setting
from .opening import CannotOpen, Opener
from .tidying import tidy

OPERATIONS = ("rising_root", "falling_root")


@dataclass(frozen=True)
class Root:
    """`name` is a value of `unknown` at which `quadratic` vanishes, and `formula` its closed form."""

    name: Term
    quadratic: Term
    unknown: str
    formula: Term
    rises: bool

    @property
    def radical(self) -> Term:
        return next(t for t in subterms(self.formula) if t.op == "sqrt")

    @property
    def equation(self) -> Term:
        """What is zero at the root, as G(z₂); it is written with subs if the quadratic is no function of the file."""
        unknown = symbol(self.unknown)
        if self.quadratic.args == (unknown,) and self.quadratic.op.isidentifier():
            return node(self.quadratic.op, self.name)
        return node("subs", self.quadratic, node("=", unknown, self.name))


def root_named(name: str, derivation: Derivation) -> Root | None:
    definition = derivation.definitions[name]
    written = definition.written
    if written.op not in OPERATIONS or definition.parameters or definition.failure:
        return None
    return Root(symbol(name), written.args[0], written.args[1].name, tidy(definition.value), written.op == "rising_root")


def roots_in(t: Term, derivation: Derivation) -> list[Root]:
    found = (root_named(name, derivation) for name in mentioned([t], derivation.scope))
    return [root for root in found if root]


def equations_behind(difference: Term, setting: Setting) -> list[Term]:
    """G(z₂) = 0, if a difference is zero for that reason: with z₂ as a plain symbol, it is a multiple of G(z₂)."""
    found = []
    for root in roots_in(difference, setting.derivation):
        with suppress(Rejected, CannotOpen):
            at = AtRoot(root, setting)
            rest, equation = (expand(bare(at.bare(t))) for t in (difference, root.equation))
            if rest and equation and divides(equation, rest):
                found.append(node("=", root.equation, ZERO))
    return found


@dataclass(frozen=True)
class AtRoot:
    """Algebra in which the root is an unknown of its own. The results are candidates, which the caller checks."""

    root: Root
    setting: Setting

    @property
    def names(self) -> Opener:
        """It keeps the root, and the names in its formula."""
        table = self.setting.derivation.scope.table
        return Opener(self.setting, {self.root.name.name, *(self.root.formula.symbols & table.keys())})

    def bare(self, t: Term) -> Term:
        """With no name left but the root's."""
        return unfolded(Opener(self.setting, {self.root.name.name}).fully(t, {}))

    def written(self, core: Term) -> Term:
        return self.names.simplified(spelled(core))

    @property
    def slope(self) -> Term:
        """Of the quadratic, at the root."""
        return derivative(self.bare(self.root.equation), self.root.name.name)

    @property
    def radical(self) -> Term:
        """√Δ in terms of the root: the slope there, up to its sign."""
        return self.slope if self.root.rises else node("-", self.slope)

    def without_radical(self, t: Term) -> Term:
        radicand = self.bare(self.root.radical.args[0])

        def visit(part: Term) -> Term:
            if part.op == "√" and part.args[1].value == 2 and Writer([d := minus(part.args[0], radicand)]).tidied(d) is ZERO:
                return self.radical
            return node(part.op, *map(visit, part.args)) if part.args else part

        return visit(self.bare(t))

    def completed_square(self, at: Term) -> Term:
        """The quadratic as (Δ − (2Bz − A)²)/(4B)."""
        lead = self.written(scaled(-2, [derivative(self.slope, self.root.name.name)]))
        square = power(
            substitute(self.written(self.radical if not self.root.rises else node("-", self.slope)), {self.root.name.name: at}), 2
        )
        difference = self.root.radical.args[0], square
        if lead.op == "-":
            return tidy(node("/", minus(*difference[::-1]), negative(lead)))
        return tidy(node("/", minus(*difference), lead))

    def _motion(self, parameter: str) -> tuple[Term, Term]:
        """The root's derivative as a quotient, by implicit differentiation of its equation."""
        above, below = derivative(self.bare(self.root.equation), parameter), node("-", self.slope)
        return (node("-", above), self.slope) if self.written(below).op == "-" else (above, below)

    def differentiated(self, t: Term, as_product: bool) -> list[Term]:
        """The lines of diff(t, parameter): the implicit derivative of the root itself, or the chain rule through it."""
        body, parameter = t.args[0], t.args[1].name
        above, below = self._motion(parameter)
        if body is self.root.name:
            return [self._by_partials(parameter), tidy(node("/", self.written(above), self.written(below)))]
        core, motion = self.bare(body), node("diff", self.root.name, t.args[1])
        through, direct = (self._derivative(core, name) for name in (self.root.name.name, parameter))
        lines = [tidy(total([node("*", through, motion), direct]))]
        # The direct part is often a plain multiple of the root's derivative, which can then be taken out.
        ratio = self.written(node("/", unfolded(self.names_out(direct)), above))
        if as_product and direct is not ZERO and all(part.op != "/" for part in subterms(ratio)):
            lines.append(tidy(node("*", node("+", through, tidy(node("*", ratio, self.written(below)))), motion)))
        return lines

    def names_out(self, t: Term) -> Term:
        return spelled(self.bare(t))

    def _derivative(self, core: Term, name: str) -> Term:
        found = derivative(core, name)
        return min(self.names.with_names(tidy(spelled(found))), self.written(found), key=width)

    def _by_partials(self, parameter: str) -> Term:
        quadratic, unknown = self.root.quadratic, symbol(self.root.unknown)
        quotient = node("/", node("diff", quadratic, symbol(parameter)), node("diff", quadratic, unknown))
        return negative(node("subs", quotient, node("=", unknown, self.root.name)))
