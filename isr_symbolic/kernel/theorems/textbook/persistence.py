"""A hyperbolic rest point survives a small smooth change of the system, and keeps its type."""

from collections.abc import Mapping, Sequence

from ...building import at
from ...meaning import needs
from ...terms import TRUE, Rejected, Term
from ..citation import Argument, Citation, Hypothesis, Kind, Theorem, listed
from ..eigenvalues import KINDS, hyperbolic
from ..hypotheses import at_rest_within, defined, ingredients, no_exit, off_jumps, sides_at, stated
from ..region import Side, partial


def argue(c: Citation) -> Argument:
    near = dict(sorted(c.about.get("near", {}).items()))
    if both := sorted(near.keys() & c.fixed.keys()):
        raise Rejected(f"{both[0]} is fixed, so it cannot also be near a value")
    if near and c.model.continued:  # that hypothesis holds only for the values that are assumed
        raise Rejected("with 'near', a payoff counts by the formula that the file gives it")
    start = Citation({**c.record, "fixed": {**c.record["fixed"], **near}}, c.model) if near else c
    point, kind = start.point("point"), c.choice("is", list(KINDS))
    through, others = sides_at(start, point)
    avoided = [*others, *(side for side in through if side.is_open)]  # an open side is no part of the region
    hypotheses = [
        *at_rest_within(start, point, avoided, "inside its face" if through else "in the interior"),
        *off_jumps(start, point),
        *hyperbolic(start, point, kind),
    ]
    if near:
        smooth = defined(at(t, point) for t in _slopes(start, list(near)))
        hypotheses += stated(f"The rates are smooth in {listed([f'`{name}`' for name in near])}", smooth, True)
        place, further = _place(c, through, kind)
        hypotheses = [*map(start.completed, hypotheses), *further]
        origin = f" for {listed([f'`{name} = {value}`' for name, value in near.items()])}"
        change = f"if {listed([f'`{name}` is close enough to `{value}`' for name, value in near.items()])}"
        # The assumptions may tie another parameter to these, and so keep them from ever being close enough.
        held = {name for rate in c.model.rates.values() for name in c.model.symbols(rate)}
        change += ", for given values of the other parameters" * bool(held.difference(c.model.state, start.fixed))
    else:
        origin, changed = "", "rates" if c.model.own_rates else "payoffs"
        change = f"after any change of the {changed} that is small enough, with its first derivatives"
        place = _inside(c, through) if not (through and c.model.own_rates) else OF_ANY_CHANGE
    conclusion = f"The rest point {start.name(point)}{origin} persists: {change}, there is exactly one rest point near it"
    return Argument(f"{conclusion}, which is {KINDS[kind]}{place}", hypotheses)


def _slopes(c: Citation, parameters: Sequence[str]) -> list[Term]:
    """The derivatives in the parameters that may fail to exist."""
    scope = c.model.scope
    if whole := [name for name in parameters if name in scope.integers]:
        raise Rejected(f"{whole[0]} is a whole number, so it cannot be near a value")
    terms = [c.smooth(t, "payoffs and rates", parameters) for t in ingredients(c)]
    return [
        partial(t, name)
        for t in terms
        for name in parameters
        if any(name in f.symbols for f in needs(scope.unfold(t))) or "**" in c.model.operators(t, [name])
    ]


def _inside(c: Citation, through: Sequence[Side]) -> str:
    return " and lies on the same face" if through else " and lies in the interior" if c.region.sides else ""


def _place(c: Citation, through: Sequence[Side], kind: str) -> tuple[str, list[Hypothesis]]:
    """Where the point goes as parameters move, and what that needs beyond their starting values."""
    if all(map(c.region.is_invariant, through)):
        return _inside(c, through), []
    if kind != "sink":
        return f" and may lie outside the {c.region.name}", []
    staying = no_exit(c, [side for side in c.region.closed_sides if side in through], TRUE, " by the sides through the point")
    return f" and lies in the {c.region.name} wherever the assumptions hold", staying


OF_ANY_CHANGE = "; it lies on the same face if that stays invariant, and may otherwise lie outside the region"
STATEMENT = """
At a hyperbolic rest point the Jacobian is invertible. So by the implicit function theorem, a vector field that is close enough,
with its first derivatives, has exactly one rest point nearby; and its eigenvalues are close too, so it has the same type. How
close is enough depends on the parameters. On a face that stays invariant, as it does when only payoffs change, the same argument
finds the point within the face. A sink attracts the old point, and so lies in any closed region that no orbit leaves."""
KEYS: Mapping[str, Kind] = {"point": "point", "is": tuple(KINDS), "near": "values"}
THEOREM = Theorem("the persistence of hyperbolic rest points", KEYS, argue, STATEMENT, optional=("near",), takes_implicit=True)
