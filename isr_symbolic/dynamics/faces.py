"""The rest points inside one face of the simplex: the solutions of 'the strategies present earn the same'.

Each face ends with a step that says that it has no others, or with a note of what is unsolved.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from isr_symbolic.kernel.meaning import substitute
from isr_symbolic.kernel.terms import FALSE, ONE, TRUE, ZERO, Term, node, subterms, symbol
from isr_symbolic.language.build import at, denied, joined, minus, total
from isr_symbolic.language.folding import spelled, with_names
from isr_symbolic.language.printer import show
from isr_symbolic.model.continuity import is_rational
from isr_symbolic.model.game import Point, Strategy, remaining

from .elimination import where_equal
from .equilibria import Solution, vanishing, written_in, zeros
from .findings import Finding, Kind, RestPoint
from .stability import examine
from .system import System, in_doubt
from .workings import Workings, equivalence

LONGEST_SHARE = 30  # characters; a longer one gets a name, so that it fits a cell of the table
_ONE_FOR_MANY = "This stands for every root that puts the shares inside the simplex; there may be several."


@dataclass(frozen=True)
class _Listed:
    """A solution that became a row: where the guards hold, `statement` says that the state is that solution."""

    guards: Term
    statement: Term
    slope: Term | None = None


@dataclass(frozen=True)
class Face:
    """An edge or the interior. `frame` gives every share in terms of the free ones, and `balance` says 'at rest' in those."""

    w: Workings
    system: System
    name: str
    kind: Kind
    frame: Point
    inside: Sequence[Term]
    balance: Term
    basis: tuple[str, ...]

    @property
    def title(self) -> str:
        return f"the {self.name} edge" if self.kind == "edge" else "the interior"

    def next_name(self, continuum: bool = False) -> str:
        """A-B.1, A-B.2 and so on; A-B.continuum, A-B.continuum-2."""
        mine = [p for p in self.w.found.rest_points if p.name.startswith(self.name + ".")]
        n = sum((p.kind == "continuum") == continuum for p in mine) + 1
        return f"{self.name}.continuum" + f"-{n}" * (n > 1) if continuum else f"{self.name}.{n}"

    def add_continuum(self, when: Term, steps: list[str], given: Sequence[Term], equations: tuple[Term, ...] = ()) -> None:
        name = self.next_name(continuum=True)
        point = RestPoint(name, "continuum", self.frame, when, equations=equations, steps={"exists": steps}, basis=self.basis)
        self.w.found.rest_points.append(examine(self.w, self.system, point, [*self.inside, *given]))

    def close(self, listed: Sequence[_Listed], unless: Term) -> None:
        """Write the step that every rest point of the face is one of those listed, unless a condition holds."""
        if unless is TRUE:
            return
        known, slopes = _one_of(listed), dict.fromkeys(item.slope for item in listed)
        squares = [show(self.w.tidy(self.w.fold(slope))) for slope in slopes if slope]
        other = "" if known is FALSE else " other"
        fact = f"gradient has no{other} zero inside" if self.kind == "edge" else f"payoffs are equal at no{other} point of"
        text = ("The" if unless is FALSE else f"Unless `{show(unless)}`, the") + f" {fact} {self.title}."
        claim = denied(self.balance) if known is FALSE else node("implies", self.balance, known)
        step = self.w.step(
            f"{self.name}.complete", text, [*self.inside, denied(unless)], claim, squares=squares, use=self.basis[-1:]
        )
        self.w.found.complete[step] = self.title


def _one_of(listed: Sequence[_Listed]) -> Term:
    """The statement that the state is one of some solutions. Each need be defined only where its guards hold.

    The roots of one quadratic are set out by cases, as a proof would go: Δ > 0 or Δ = 0; if Δ > 0, it is z₁ or z₂; and so on.
    """
    families: dict[object, dict[Term, list[Term]]] = {}
    for item in listed:
        families.setdefault(item.slope or item, {}).setdefault(item.guards, []).append(item.statement)

    def by_cases(cases: dict[Term, list[Term]]) -> Term:
        outcomes = {guards: joined("or", statements) for guards, statements in cases.items()}
        return joined("and", [joined("or", cases), *(f if g is TRUE else node("implies", g, f) for g, f in outcomes.items())])

    return joined("or", map(by_cases, families.values()))


def edge(w: Workings, system: System, name: str, first: Strategy, second: Strategy) -> None:
    """With u the share of the second strategy, the motion is u(1 − u)G(u), where G is the selection gradient."""
    u = symbol(second.share)
    frame = dict.fromkeys(system.game.shares, ZERO) | {first.share: minus(ONE, u), second.share: u}
    along = {x: value for x, value in frame.items() if value is not u}
    written = at(minus(system.payoff(second, frame), system.payoff(first, frame)), along)
    if (regular := _regular_on_edge(w, system, frame, along)) is None:
        w.found.left.append(f"The {name} edge, on which the payoffs were not shown to be defined and rational.")
        return
    if (found := w.compute(zeros, w.core(written), u.name)) is None:
        w.found.left.append(f"The {name} edge, whose equation is unsolved.")
        return
    inside, advantage = [node("&", node("<", ZERO, u), node("<", u, ONE)), *regular], gradient(w, written, u.name)
    w.section(f"The {name} edge")
    text = f"On this edge, `{u.name}` grows where the advantage of {second.name} over {first.name} is positive."
    step = w.step(f"{name}.gradient", text, inside, node("=", written, advantage))
    w.found.gradients.append(Finding((first.name, second.name), advantage, step, system.basis))
    w.found.basis.append(step)
    face = Face(w, system, name, "edge", frame, inside, node("=", advantage, ZERO), (*system.basis, step))
    listed = [item for solution in found.isolated if (item := _isolated(face, solution))]
    has_states = [denied(vanishing(w.core(f.args[0]), u.name)) for f in regular if f.op == "!="]
    flat = w.fold(joined("and", [found.throughout, *has_states]))
    when = w.condition(flat) or flat
    face.close(listed, when)
    if when is not FALSE:
        text = "The gradient vanishes all along the edge" + f" if `{show(when)}`" * (when is not TRUE) + "."
        steps = w.steps(f"{name}.defined", "No denominator vanishes all along the edge.", [when], *map(w.fold, has_states))
        face.add_continuum(when, [*steps, w.step(f"{name}.continuum", text, [when, *inside], face.balance)], [when])


def gradient(w: Workings, difference: Term, share: str) -> Term:
    """A difference of payoffs along an edge, as a function of one share."""
    found = w.compute(written_in, w.core(difference), share, list(w.names.polynomials.values()))
    return w.fold(found) if found else difference


def _regular_on_edge(w: Workings, system: System, frame: Point, along: Point) -> list[Term] | None:
    """What the payoffs that apply on an edge need there. None if one is nowhere defined on it, or is not rational."""
    conditions: list[Term] = []
    for s in system.game.strategies:
        case = system.case(s, frame)
        if case and not is_rational(w.core(at(case, along)), w.variables):
            return None
        conditions += in_doubt(w, w.needs(at(case, along))) if case else system.payoffs[s].regular
    there = [w.fold(w.core(at(f, along))) for f in conditions]
    return None if any(f.op == "!=" and w.tidy(f.args[0]) is ZERO for f in there) else there


def interior(w: Workings, system: System) -> None:
    """The interior of three strategies."""
    shares, payoffs = system.game.shares, list(map(system.formula, system.game.strategies))
    inside = [*(node(">", symbol(x), ZERO) for x in shares), *system.regular]
    balance = node("&", node("=", *payoffs[:2]), node("=", *payoffs[1:]))
    face = Face(w, system, "interior", "interior", {x: symbol(x) for x in shares}, inside, balance, system.basis)
    w.section("The interior")
    found = w.compute(where_equal, list(map(w.core, payoffs)), shares) or []
    listed = [item for solution in found if (item := (_isolated if solution.values else _curve)(face, solution))]
    others = joined("and", [*inside, balance, denied(_one_of(listed))])
    when = FALSE if w.condition(others, [w.region], shares) is FALSE else w.condition(_somewhere(face, others))
    if when is FALSE:
        face.close(listed, FALSE)
    elif when and (singular := _singular_and_linear(face, payoffs)):
        face.close(listed, when)
        _linear_continuum(face, others, when, singular)
    else:
        when = when or _degenerate(w, found)
        face.close(listed, when)
        extent = "" if when is TRUE else f" where `{show(when)}`"
        w.found.left.append(f"Any interior rest points beyond those listed{extent}: their equations are unsolved.")


def _somewhere(face: Face, f: Term) -> Term:
    """The statement that a formula holds at some shares that sum to 1."""
    shares = list(map(symbol, face.frame))
    return node("exists", joined("and", [node("=", total(shares), ONE), f]), *shares)


def _degenerate(w: Workings, found: Sequence[Solution]) -> Term:
    """Where the one solution found breaks down, so that there may be others. TRUE if no such bound is known."""
    guards = [w.fold(f) for solution in found for f in solution.guards]
    return denied(joined("and", guards)) if len(found) == 1 and guards and not any(map(w.moves, guards)) else TRUE


def _singular_and_linear(face: Face, payoffs: Sequence[Term]) -> list[Term]:
    """If the differences of the payoffs are linear in the shares: the claims that they are, with determinant zero."""
    x, y, z = map(symbol, face.frame)
    gaps = [at(minus(payoff, payoffs[-1]), {z.name: remaining([x, y])}) for payoff in payoffs[:-1]]
    (a, b), (c, d) = ([face.w.tidy(node("diff", gap, u)) for u in (x, y)] for gap in gaps)
    if any(face.w.moves(face.w.core(t)) for t in (a, b, c, d)):
        return []
    slopes = [node("diff", gap, u) for gap in gaps for u in (x, y)]
    linear = [node("=", slope, value) for slope, value in zip(slopes, (a, b, c, d), strict=True)]
    return [*linear, node("=", node("*", a, d), node("*", b, c))]


def _linear_continuum(face: Face, others: Term, when: Term, singular: Sequence[Term]) -> None:
    """Linear equations with determinant zero have no solution, or a whole line or plane of them."""
    w, name = face.w, face.next_name(continuum=True)
    text = "Rest points that no formula above covers exist as follows."
    steps = w.steps(name, text, [], equivalence(_somewhere(face, others), when))
    text = "The equations for equal payoffs are then linear and singular, so that no solution is isolated."
    steps.append(w.step(f"{name}.singular", text, [when, *face.inside], *singular))
    face.add_continuum(when, steps, [face.balance], (face.balance,))


def _curve(face: Face, solution: Solution) -> _Listed | None:
    """Record a curve of rest points, if it can meet the face.

    By the implicit function theorem, a zero of one equation at which its gradient does not vanish lies on a curve of zeros.
    """
    w, equations = face.w, tuple(node("=", face.w.fold(t), ZERO) for t in solution.equations)
    on_curve = [*equations, *map(w.fold, solution.guards)]
    meets = _somewhere(face, joined("and", [*face.inside, *on_curve]))
    if (when := w.condition(meets) or meets) is FALSE:
        return None
    text = f"The curve `{show(equations[0])}` passes through the interior" + f" if `{show(when)}`" * (when is not TRUE) + "."
    face.add_continuum(when, w.steps(face.next_name(continuum=True), text, [], equivalence(meets, when)), equations, equations)
    return _Listed(TRUE, joined("and", on_curve))


def _isolated(face: Face, solution: Solution) -> _Listed | None:
    """Record one solution, if it can lie inside its face."""
    w, name = face.w, face.next_name()
    equations = tuple(node("=", w.fold(t), ZERO) for t in solution.equations)
    cores = {x: w.names.with_own_radicands(value) for x, value in solution.values.items() if value is not symbol(x)}
    guards = [f for f in map(w.fold, solution.guards) if w.moves(f) or w.condition(f) is not TRUE]
    given = [] if equations else guards

    def within(values: Point) -> Term:
        bounds = [at(f, values) if f.symbols & w.names.texts.keys() else substitute(f, values) for f in face.inside]
        if not equations:
            return joined("and", bounds)
        unknowns = [symbol(x) for x in solution.values if x not in cores]
        return node("exists", joined("and", [*equations, *guards, *bounds]), *unknowns)

    if w.condition(joined("and", given)) is FALSE:
        return None
    if (short := w.condition(within({x: w.fold(core) for x, core in cores.items()}), given)) is FALSE:
        return None
    values = {x: w.tidy(w.fold(core)) for x, core in cores.items()} if equations else _named(w, name, cores, given)
    guards = [w.fold(w.core(f)) for f in guards]  # again, for the names just made
    given, there = [] if equations else guards, within(values)
    exists, steps = _existence(w, name, _described(values, equations), given, there, short)
    shares = {x: _placed(w, share, values, given) for x, share in face.frame.items()}
    notes = (_ONE_FOR_MANY,) if equations else ()
    point = RestPoint(
        name, face.kind, shares, exists, equations=equations, notes=notes, steps={"exists": steps}, basis=face.basis
    )
    w.found.rest_points.append(examine(w, face.system, point, [there.args[0]] if equations else [*given, exists]))
    statement = joined("and", [*equations, *(node("=", symbol(x), value) for x, value in values.items())])
    return _Listed(joined("and", guards), statement, solution.slope)


def _named(w: Workings, name: str, cores: Point, given: Sequence[Term]) -> dict[str, Term]:
    """Each value by the file's name for it; else by a new name if it has a root or is long; else in lowest terms."""
    own = {x: found for x, core in cores.items() if (found := _own_name(w, core, given))}
    bulky = any(len(show(w.fold(core))) > LONGEST_SHARE for core in cores.values())
    values: dict[str, Term] = {}
    new: list[Term] = []
    for x, core in cores.items():
        roots = [t for t in subterms(core) if t.op in ("√", "rootof")]
        if x not in own:
            radicands = [t.args[0] for t in roots if t.op == "√" and w.fold(t.args[0]).op == "+"]
            new += [w.names.introduce("Delta", radicand) for radicand in radicands]
        value = own.get(x) or w.fold(core)
        if value.args and (roots or (bulky and core.symbols)):
            new.append(value := w.names.introduce(x, core))
        values[x] = w.tidy(value, given) if value.args else value
    w.define(f"{name}.root", "Write", new)
    return values


def _own_name(w: Workings, core: Term, given: Sequence[Term]) -> Term | None:
    """A name of the file's that equals a value, and is defined wherever the point exists. A fraction needs none."""
    if not core.symbols and all(t.op not in ("√", "rootof") for t in subterms(core)):
        return None
    for name in w.names.equal_to(core):
        if w.condition(joined("and", map(w.fold, w.needs(name))), given) is TRUE:
            w.names.adopt(name)
            return name
    return None


def _described(values: Point, equations: Sequence[Term]) -> str:
    place = ", ".join(f"`{x} = {show(value)}`" for x, value in values.items())
    roots = " and ".join(f"`{show(f)}`" for f in equations)
    return f"The point {place}" if not roots else f"A solution of {roots}" + f", with {place}," * bool(place)


def _existence(
    w: Workings, name: str, subject: str, given: Sequence[Term], there: Term, short: Term | None
) -> tuple[Term, list[str]]:
    """The condition for a solution to be real and inside its face, with its steps. `short` is a short form of `there`."""
    short = with_names(short, w.names.polynomials) if short else there
    steps = w.steps(f"{name}.exists", f"{subject} lies inside the simplex as follows.", given, equivalence(there, short))
    whole = joined("and", [*given, short])
    if given and short is not there and (brief := w.condition(whole)) and len(show(brief)) < len(show(whole)):
        return brief, [*steps, w.step(f"{name}.condition", "In short,", [], equivalence(whole, brief))]
    return whole, steps


def _placed(w: Workings, share: Term, values: Point, given: Sequence[Term]) -> Term:
    """A share at a solution: 1 − z₂ beside the name of a root, and otherwise in lowest terms."""
    if not share.args:
        return values.get(share.name, share)
    (name,) = share.symbols
    value = substitute(share, values)
    keeps_name = name not in values or (values[name].name in w.names.texts and _needs_name(w.core(values[name])))
    return value if keeps_name else w.tidy(value, given)


def _needs_name(core: Term) -> bool:
    return len(show(spelled(core))) > LONGEST_SHARE or any(t.op in ("√", "rootof") for t in subterms(core))
