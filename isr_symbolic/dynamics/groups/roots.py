"""A rest point that is a root of one equation with a symbolic power. The signs of polynomials cannot say where it exists.

So the condition is guessed, as that the equation has opposite signs at the two ends of the range, and steps prove the guess.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from isr_symbolic.dynamics.solving.equilibria import is_multiple
from isr_symbolic.dynamics.solving.powers import derivatives
from isr_symbolic.dynamics.space import between
from isr_symbolic.dynamics.workings import Workings, equivalence
from isr_symbolic.kernel.meaning import substitute
from isr_symbolic.kernel.terms import FALSE, ONE, TRUE, ZERO, Term, node, symbol
from isr_symbolic.language.build import at, denied, joined, negative
from isr_symbolic.language.printer import show
from isr_symbolic.search.polynomials.powers import powers_in

HIGHEST_ORDER = 3  # of a zero at an end of the range; a factor 1 − z that was multiplied up twice makes one of order 2


@dataclass(frozen=True)
class Root:
    """A share `u` between 0 and 1 at which `gap` is 0."""

    w: Workings
    u: Term
    gap: Term

    @property
    def equation(self) -> Term:
        return node("=", self.gap, ZERO)

    def existence(self, name: str, bounds: Sequence[Term]) -> tuple[Term, list[str]] | None:
        """The condition for a root that meets some bounds, with its steps. None if no short one is shown."""
        w, inside, there = self.w, between(self.u), joined("and", bounds)
        crosses = self._crossing()
        meets = None if powers_in([w.core(there)]) else w.condition(there, [inside], w.variables)
        if crosses is None or crosses is FALSE or meets is None:
            return None
        some, none = node("exists", joined("and", [inside, self.equation]), self.u), denied(self.equation)
        questions = [(some, [crosses]), *([] if crosses is TRUE else [(none, [denied(crosses), inside])])]
        _, *answers = w.side_by_side([self._lone, *questions])  # the first is slow, and `uniqueness` then finds it answered
        if not all(answers):
            return None
        text = f"`{show(self.equation)}` has a root between 0 and 1" + f" if `{show(crosses)}`" * (crosses is not TRUE) + "."
        steps = [w.step(f"{name}.exists", text, [crosses], some)]
        if crosses is not TRUE:
            steps.append(w.step(f"{name}.absent", "Otherwise it has none.", [denied(crosses), inside], none))
        steps += w.steps(f"{name}.inside", "Its place is inside the face as follows.", [inside], equivalence(there, meets))
        return joined("and", [crosses, meets]), steps

    def _crossing(self) -> Term | None:
        w = self.w
        slopes = w.compute(derivatives, w.core(self.gap), self.u.name, HIGHEST_ORDER) or []
        low, high = (self._sign_beside(slopes, end) for end in (ZERO, ONE))
        return w.condition(node("<", node("*", low, high), ZERO)) if low and high else None

    def _sign_beside(self, slopes: Sequence[Term], end: Term) -> Term | None:
        """What has the equation's sign just inside an end: the first derivative that is not 0 there, by Taylor's theorem."""
        w = self.w
        for order, slope in enumerate(slopes):
            if (value := w.tidy(at(w.fold(slope), {self.u.name: end}))) is not ZERO:
                return None if powers_in([w.core(value)]) else negative(value) if end is ONE and order % 2 else value
        return None

    @property
    def _lone(self) -> tuple[Term, list[Term]]:
        """That there is no root below one, as a claim and what it supposes."""
        other = symbol(next(self.w.names.unused("u")))
        below = node("&", node("<", ZERO, other), node("<", other, self.u))
        claim = denied(node("exists", joined("and", [below, substitute(self.equation, {self.u.name: other})]), other))
        return claim, [between(self.u), self.equation]

    def uniqueness(self, name: str) -> list[str]:
        """The step that there is no second root, if that is so."""
        w, (claim, given) = self.w, self._lone
        if not w.everywhere(claim, given):
            return []
        return [w.step(f"{name}.unique", "Below a root there is no other, so there is only one.", given, claim)]


def by_own_function(w: Workings, core: Term, u: Term, inside: Sequence[Term]) -> Term:
    """F(z) in place of its numerator, if the file has such a function, and it is defined all over the face."""
    for call in (node(name, u) for name in w.names.functions):
        theirs = w.core(call)
        is_same = w.compute(is_multiple, theirs, [core]) and w.compute(is_multiple, core, [theirs])
        if is_same and all(w.valid(list(map(w.fold, w.needs(call))), inside)):
            return call
    return w.fold(core)
