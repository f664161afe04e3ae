"""The rest points inside one face: where the strategies present earn the same, and each other rate vanishes.

Each face ends with a step that says that it has no others, or with a note of what is unsolved.
"""

from collections.abc import Sequence
from itertools import combinations, permutations

from isr_symbolic.kernel.terms import FALSE, TRUE, ZERO, Term, node, symbol
from isr_symbolic.kernel.theorems.replicator import determinant
from isr_symbolic.language.build import at, conjuncts, denied, joined, minus
from isr_symbolic.language.printer import show
from isr_symbolic.model.game import Point, remaining
from isr_symbolic.search.polynomials.encoding import is_polynomial
from isr_symbolic.search.polynomials.powers import powers_in

from .field import Field, in_doubt, is_nowhere_defined
from .findings import Finding, RestPoint
from .listing import Listed, Listing
from .solving.chart import Chart
from .solving.equilibria import Solution, vanishing, written_in, zeros
from .solving.solver import solved
from .space import Face
from .stability import examine
from .workings import Workings, equality, equivalence

MOST_COORDINATES = 4  # of a face that is solved; the Routh-Hurwitz conditions of spectra.py go no further


def search(w: Workings, field: Field, face: Face) -> None:
    """Add the rest points of one face to the findings."""
    if not face.free:
        _vertex(w, field, face)
        return
    along = face.measure[2] if face.kind == "edge" else face.pinned
    if (regular := _regular(w, field, face, along)) is None:
        w.found.left.append(f"{face.heading}, on which the payoffs were not shown to be defined and rational.")
    elif face.kind == "edge":
        _edge(w, field, face, regular)
    else:
        _broad(w, field, face, regular)


def _vertex(w: Workings, field: Field, face: Face) -> None:
    """No orbit leaves any of its walls, so it is at rest if it is a state at all."""
    name = face.parts[0].present[0].name if face.is_of_simplex else w.next_number()
    there = joined("and", [*face.inside, *(at(f, face.pinned) for f in field.lawful)])
    if (exists := w.condition(there) or there) is FALSE:
        if w.condition(outside := denied(joined("and", face.inside))) is TRUE:  # otherwise it is left out, as undefined
            w.found.complete[w.step(f"{face.name}.complete", f"{face.heading} is outside the region.", [], outside)] = face.title
        elif face.inside:
            w.found.left.append(f"{face.heading}, which was not shown to be a state at which the rates are defined.")
        return
    text = f"{name} is a state at which the rates are defined" + f" if `{show(exists)}`" * (exists is not TRUE) + "."
    steps = w.steps(f"{name}.exists", text, [], equivalence(there, exists))
    has_laws = w.has_laws
    point = RestPoint(name, "vertex", face.frame, exists, steps={"exists": steps}, basis=field.basis, needs_basis=has_laws)
    w.found.rest_points.append(examine(w, field, face, point, [exists]))


def _regular(w: Workings, field: Field, face: Face, along: Point) -> list[Term] | None:
    """What the formulas that apply on a face need there. None if one is nowhere defined on it, or is not rational."""
    conditions = list(field.lawful)
    for p in field.system.populations:
        for s in (s for s in p.strategies if s in field.payoffs):
            case = field.case(s, face.frame)
            if case and not (field.replicates(p) and w.is_rational(at(case, along))):
                return None
            conditions += in_doubt(w, w.needs(at(case, along))) if case else field.payoffs[s].regular
    there = [w.fold(w.core(at(f, along))) for f in conditions] if along else conditions
    return None if is_nowhere_defined(w, there) else list(dict.fromkeys(there))


def _edge(w: Workings, field: Field, face: Face, regular: Sequence[Term]) -> None:
    """With u a share, the motion is u(1 − u)G(u), where G is the selection gradient. Any other rate is taken as it is."""
    part, u, along = face.measure
    frame = {x: along.get(x, symbol(x)) for x in face.state}
    rivals = sorted(part.present, key=lambda s: s.share == u) if field.replicates(part.population) else []
    written = at(minus(*(field.payoff(s, frame) for s in rivals[::-1])) if rivals else field.rate(u), along)
    if (found := w.compute(zeros, w.core(written), u)) is None:
        w.found.left.append(f"{face.heading}, whose equation is unsolved.")
        return
    inside, advantage = [*face.extent, *regular], gradient(w, written, u)
    w.section(face.heading)
    if rivals:
        text = f"On this edge, `{u}` grows where the advantage of {rivals[1].name} over {rivals[0].name} is positive."
    else:
        text = ("Here" if face.is_interior else "On this edge") + f", `{u}` changes at the rate"
    step = w.step(f"{face.name}.gradient", text, inside, node("=", written, advantage))
    if rivals and face.is_of_simplex:
        w.found.gradients.append(Finding((rivals[0].name, rivals[1].name), advantage, step, field.basis))
    w.found.basis.append(step)
    listing = Listing(w, field, face, frame, inside, node("=", _numerator(w, advantage), ZERO), (*field.basis, step))
    listed = [item for solution in found.isolated if (item := listing.add_point(solution))]
    denominators = [w.core(f.args[0]) for f in regular if f.op == "!="]
    has_states = [w.fold(denied(w.compute(vanishing, t, u) or TRUE)) for t in denominators]
    is_flat = joined("and", [w.fold(found.throughout), *has_states])
    when = w.condition(is_flat) or is_flat
    listing.close(listed, when)
    if when is not FALSE:
        _whole_edge(listing, when, has_states)


def _numerator(w: Workings, t: Term) -> Term:
    """The step that gives a quotient has shown it to be defined, so it vanishes just where this does."""
    size = t.args[0] if t.op == "-" else t
    return size.args[0] if size.op == "/" and w.moves(w.core(size.args[1])) else t


def _whole_edge(listing: Listing, when: Term, has_states: Sequence[Term]) -> None:
    """An edge that the author bounded may be empty, or a single point, and is then no continuum."""
    w, face = listing.w, listing.face
    steps = w.steps(f"{face.name}.defined", "No denominator vanishes all along the edge.", [when], *has_states)
    if face.confines or not face.measure[0].present:
        strict = [node(f.op[0], *f.args) if f.op in ("<=", ">=") else f for bound in face.extent for f in conjuncts(bound)]
        is_long = node("exists", joined("and", strict), symbol(face.measure[1])) if strict else TRUE
        steps += w.steps(f"{face.name}.extent", "The edge is more than a point.", [when], is_long)
    text = f"The {listing.subject} vanishes all along the edge" + f" if `{show(when)}`" * (when is not TRUE) + "."
    listing.add_continuum(
        when, [*steps, w.step(f"{face.name}.continuum", text, [when, *listing.inside], listing.balance)], [when]
    )


def gradient(w: Workings, difference: Term, share: str) -> Term:
    """A difference of payoffs along an edge, as a function of one share."""
    found = w.compute(written_in, w.core(difference), share, list(w.names.polynomials.values()))
    if found and not is_polynomial(found) and not powers_in([found]):  # its denominator is to be turned the right way
        return w.tidy(w.fold(found))
    return w.fold(found) if found else difference


def _broad(w: Workings, field: Field, face: Face, regular: Sequence[Term]) -> None:
    """A face of two dimensions or more."""
    inside, balance = [*face.inside, *regular], joined("and", field.balance(face))
    listing = Listing(w, field, face, face.frame, inside, balance, field.basis)
    w.section(face.heading)
    if _is_outdone(listing):
        return
    found = w.compute(solved, _charts(w, field, face))
    listed = [item for one in found or () if (item := (listing.add_point if one.values else listing.add_curve)(one))]
    listing.close(listed, when := _remainder(listing, listed, found))
    if when is not FALSE and not (found is not None and _is_continuum(listing, listed, when)):
        place = "interior rest points" if face.name == "interior" else f"rest points in {face.title}"
        extent = "" if when is TRUE else f" where `{show(when)}`"
        has_parameters = found is None and w.core(balance).symbols.difference(w.moving)
        advice = " Numbers for the parameters may help." * bool(has_parameters)
        w.found.left.append(f"Any {place}{' beyond those listed' * bool(listed)}{extent}: their equations are unsolved.{advice}")


def _is_outdone(listing: Listing) -> bool:
    """Whether one strategy earns more than another all over a face. If so, that is the step that closes it."""
    w, field, face, given = listing.w, listing.field, listing.face, [*listing.face.pins, *listing.inside]
    pairs = [pair for part in face.parts if field.replicates(part.population) for pair in permutations(part.present, 2)]
    claims = [node(">", *(at(field.payoff(s, face.frame), face.pinned) for s in pair)) for pair in pairs]
    for (better, worse), claim, holds in zip(pairs, claims, w.valid(claims, given), strict=True):
        if holds:
            text = f"{better.name} earns more than {worse.name} all over {face.title}, which thus has no rest point."
            w.found.complete[w.step(f"{face.name}.complete", text, given, claim)] = face.title
            return True
    return False


def _charts(w: Workings, field: Field, face: Face) -> list[Chart]:
    """A triangle of three strategies may drop any share, and use any two differences of payoffs."""
    gaps, ways = field.gaps(face), [face.dependent]
    part = next(part for part in face.parts if part.moving)
    if len(face.free) == 2 == len(part.free) and part.is_tied and field.replicates(part.population):
        gaps = [minus(a, b) for a, b in combinations(field.levels(part, face.frame), 2)]
        ways = [{x: remaining(symbol(y) for y in part.moving if y != x)} for x in reversed(part.moving)]

    def chart(dependent: Point) -> Chart:
        values, free = {**face.pinned, **dependent}, tuple(x for x in face.moving if x not in dependent)
        cores, sides = (tuple(w.core(at(t, values)) for t in terms) for terms in (gaps, face.sides))
        return Chart(cores, free, sides, dependent)

    return list(map(chart, ways))


def _remainder(listing: Listing, listed: Sequence[Listed], found: Sequence[Solution] | None) -> Term:
    """A condition on the parameters, outside which the face seems to have no other rest point."""
    w, face = listing.w, listing.face
    others = listing.others(listed)
    # Equations in numbers were solved completely, and the solver would take as long here as in the step that says so.
    is_exact = found and all(one.values and not any(t.symbols for t in (*one.values.values(), *one.guards)) for one in found)
    if found is not None and (powers_in([w.core(listing.balance)]) or any(one.is_unsolved for one in found)):
        return FALSE  # no condition could be found, so the step must tell
    if (is_exact and not w.core(listing.balance).symbols.difference(w.variables)) or w.everywhere(denied(others), face.pins):
        return FALSE
    if found is None:
        return TRUE
    guards = in_doubt(w, [f for solution in found for f in solution.guards])
    breaks = joined("or", map(denied, guards)) if len(found) == 1 and guards and not any(map(w.moves, guards)) else TRUE
    return w.condition(listing.somewhere(others)) or breaks


def _is_continuum(listing: Listing, listed: Sequence[Listed], when: Term) -> bool:
    """Linear equations with determinant zero have no solution, or a whole line or plane of them. If so, record it."""
    w, face = listing.w, listing.face
    somewhere, singular = listing.somewhere(listing.others(listed)), _singular_and_linear(w, listing.field, face)
    if not singular or not face.is_open or w.condition(somewhere) is not when:
        return False
    name = listing.next_name(continuum=True)
    steps = w.steps(name, "Rest points that no formula above covers exist as follows.", [], equivalence(somewhere, when))
    text = "The equations for rest are then linear and singular, so that no solution is isolated."
    steps.append(w.step(f"{name}.singular", text, [when, *face.pins, *listing.inside], *singular))
    gaps = [at(gap, face.pinned) for gap in listing.field.gaps(face)]
    values = w.tidied(gaps)
    text = "The state is at rest just where these are 0."
    steps += w.steps(f"{name}.equations", text, listing.inside, *map(equality, gaps, values))
    equations = tuple(node("=", t, ZERO) for t in values if t is not ZERO)
    listing.add_continuum(when, steps, [*face.pins, listing.balance], equations)
    return True


def _singular_and_linear(w: Workings, field: Field, face: Face) -> list[Term]:
    """If the equations are linear in the coordinates: the claims that they are, with determinant zero."""
    slopes = [[node("diff", at(gap, face.pinned | face.dependent), symbol(x)) for x in face.free] for gap in field.gaps(face)]
    values = [w.tidied(row) for row in slopes]
    if any(w.moves(w.core(t)) for row in values for t in row):
        return []
    linear = [node("=", *pair) for rows in zip(slopes, values, strict=True) for pair in zip(*rows, strict=True)]
    return [*linear, node("=", determinant(values), ZERO)]
