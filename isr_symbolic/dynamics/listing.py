"""The solutions on one face, each made a row with its steps: its names, where it exists, and that there is no other."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from isr_symbolic.kernel.meaning import substitute
from isr_symbolic.kernel.terms import FALSE, ONE, TRUE, ZERO, Term, node, subterms, symbol
from isr_symbolic.language.build import at, conjuncts, denied, joined, scaled
from isr_symbolic.language.folding import spelled, with_names
from isr_symbolic.language.printer import show
from isr_symbolic.model.game import Point
from isr_symbolic.search.polynomials.forms import replaced
from isr_symbolic.search.polynomials.powers import powers_in

from .field import Field
from .findings import RestPoint
from .groups.roots import Root, by_own_function
from .solving.equilibria import Solution
from .space import Face, between
from .stability import examine
from .workings import LONGEST_CONDITION, Workings, equivalence

LONGEST_SHARE = 30  # characters; a longer one gets a name, so that it fits a cell of the table
ONE_FOR_MANY = "This stands for every root that puts the {}; there may be several."


@dataclass(frozen=True)
class Listed:
    """A solution that became a row: where the guards hold, `statement` says that the state is that solution."""

    guards: Term
    statement: Term
    slope: Term | None = None


@dataclass(frozen=True)
class Listing:
    """`frame` gives every state variable in terms of those that move, and `balance` says 'at rest' in those."""

    w: Workings
    field: Field
    face: Face
    frame: Point
    inside: Sequence[Term]
    balance: Term
    basis: tuple[str, ...]

    @property
    def _replicates(self) -> bool:
        return all(self.field.replicates(part.population) for part in self.face.parts if part.moving)

    @property
    def subject(self) -> str:
        """What vanishes at a rest point of an edge."""
        return "gradient" if self._replicates else "rate"

    @property
    def _pins(self) -> list[Term]:
        """On a broad face the region ties the moving shares together, once the others are known to be 0."""
        return self.face.pins if self.face.kind != "edge" else []

    def next_name(self, continuum: bool = False) -> str:
        """A-B.1, A-B.2 and so on; A-B.continuum, A-B.continuum-2. Where strategies do not name the face, E1, E2."""
        if not self.face.is_of_simplex:
            return self.w.next_number()
        mine = [p for p in self.w.found.rest_points if p.name.startswith(self.face.name + ".")]
        n = sum((p.kind == "continuum") == continuum for p in mine) + 1
        return f"{self.face.name}.continuum" + f"-{n}" * (n > 1) if continuum else f"{self.face.name}.{n}"

    def others(self, listed: Sequence[Listed]) -> Term:
        """The statement that the state is at rest inside the face, and is none of those listed."""
        return joined("and", [*self.inside, self.balance, denied(_one_of(listed))])

    def somewhere(self, f: Term) -> Term:
        """The statement that a formula holds at some values of the moving variables."""
        return node("exists", joined("and", [*self.face.ties, f]), *map(symbol, self.face.moving))

    def close(self, listed: Sequence[Listed], unless: Term) -> None:
        """Write the step that every rest point of the face is one of those listed, unless a condition holds."""
        if unless is TRUE:
            return
        w, face, known = self.w, self.face, _one_of(listed)
        squares = [show(w.tidy(w.fold(slope))) for slope in dict.fromkeys(item.slope for item in listed) if slope]
        other = "" if known is FALSE else " other"
        if face.kind == "edge":
            fact = f"{self.subject} has no{other} zero inside"
        else:
            fact = ("payoffs are equal" if self._replicates else "state is at rest") + f" at no{other} point of"
        text = ("The" if unless is FALSE else f"Unless `{show(unless)}`, the") + f" {fact} {face.title}."
        claim = denied(self.balance) if known is FALSE else node("implies", self.balance, known)
        given = [*self._pins, *self.inside, denied(unless)]
        w.found.complete[w.step(f"{face.name}.complete", text, given, claim, squares=squares, use=self.basis[-1:])] = face.title

    def add_continuum(self, when: Term, steps: list[str], given: Sequence[Term], equations: tuple[Term, ...] = ()) -> None:
        name = self.next_name(continuum=True)
        point = RestPoint(name, "continuum", self.frame, when, equations=equations, steps={"exists": steps}, basis=self.basis)
        self.w.found.rest_points.append(examine(self.w, self.field, self.face, point, [*self.inside, *given]))

    def add_curve(self, solution: Solution) -> Listed | None:
        """Record a curve of rest points, if it can meet the face.

        By the implicit function theorem, a zero of one equation at which its gradient does not vanish lies on a curve of zeros.
        """
        w, equations = self.w, tuple(node("=", self.w.fold(t), ZERO) for t in solution.equations)
        on_curve = [*map(w.fold, solution.guards), *equations]
        meets = self.somewhere(joined("and", [*self.inside, *on_curve]))
        if not self.face.is_open or (when := w.condition(meets) or meets) is FALSE:
            return None
        curve = ", ".join(f"`{show(f)}`" for f in equations)
        text = f"The curve {curve} passes through {self.face.title}" + f" if `{show(when)}`" * (when is not TRUE) + "."
        steps = w.steps(self.next_name(continuum=True), text, [], equivalence(meets, when))
        self.add_continuum(when, steps, [*self._pins, *(on_curve if equations[1:] else equations)], equations)
        return Listed(TRUE, joined("and", on_curve))

    def _is_impossible(self, solution: Solution, equations: Sequence[Term]) -> bool:
        """For an equation with a symbolic power, of which no short condition can tell that it has no root in the face."""
        return bool(powers_in(solution.equations)) and any(
            self.w.valid(list(map(denied, equations)), [*self._pins, *self.inside])
        )

    def _is_never(self, there: Term) -> bool:
        """Whether a solution is nowhere in the face. That is less to ask than a condition for it, and may be known in time."""
        return self.w.valid([denied(there.args[0])], in_earnest=True)[0]

    def _add_root(self, solution: Solution) -> Listed | None:
        """Record a root of an equation with a symbolic power, if there is a short condition for it to exist."""
        w, name = self.w, self.next_name()
        u, *others = [value for x, value in solution.values.items() if value is symbol(x)]
        if others or not w.everywhere(between(u), [*self._pins, *self.inside]):
            return None
        root = Root(w, u, by_own_function(w, solution.equations[0], u, [between(u)]))
        values = {x: w.tidy(w.fold(core), [between(u)]) for x, core in solution.values.items() if core is not u}
        guards = [f for f in map(w.fold, solution.guards) if not w.everywhere(f, [between(u)])]
        if (found := root.existence(name, [*guards, *(substitute(f, values) for f in self.inside)])) is None:
            return None
        exists, steps = found
        unique = root.uniqueness(name)
        shares = {x: _placed(w, share, values, []) for x, share in self.frame.items()}
        note = "There is only one such root." if unique else ONE_FOR_MANY.format(f"state in {self.face.title}")
        point = RestPoint(name, self.face.kind, shares, exists, equations=(root.equation,), notes=(note,), basis=self.basis)
        point = replace(point, steps={"exists": [*steps, *unique]})
        w.found.rest_points.append(examine(w, self.field, self.face, point, [between(u), root.equation, exists]))
        return Listed(TRUE, joined("and", [root.equation, *(node("=", symbol(x), value) for x, value in values.items())]))

    def add_point(self, solution: Solution) -> Listed | None:
        """Record one solution, if it can lie inside the face."""
        w, name = self.w, self.next_name()
        if len(solution.equations) == 1 and powers_in(solution.equations) and (listed := self._add_root(solution)):
            return listed
        equations = tuple(node("=", w.fold(t), ZERO) for t in solution.equations)
        cores = {x: w.names.with_own_radicands(value) for x, value in solution.values.items() if value is not symbol(x)}
        guards = [f for f in map(w.fold, solution.guards) if w.moves(f) or w.condition(f) is not TRUE]
        given = [] if equations else guards

        def within(values: Point) -> Term:
            bounds = [at(f, values) if f.symbols & w.names.texts.keys() else substitute(f, values) for f in self.inside]
            if not equations:
                return joined("and", [f for f in bounds if _strict(f) is f or _strict(f) not in bounds])
            unknowns = [symbol(x) for x in solution.values if x not in cores]
            return node("exists", joined("and", [*equations, *guards, *bounds]), *unknowns)

        if w.condition(joined("and", given)) is FALSE or self._is_impossible(solution, equations):
            return None
        there = within({x: w.fold(core) for x, core in cores.items()})
        short = None if solution.is_unsolved else w.condition(there, given)
        if short is FALSE or (short is None and equations and not solution.is_unsolved and self._is_never(there)):
            return None
        values = {x: w.tidy(w.fold(core)) for x, core in cores.items()} if equations else _named(w, name, cores, given, there)
        guards = [w.fold(w.core(f)) for f in guards]  # again, for the names just made
        given, there = [] if equations else guards, within(values)
        where = "inside the simplex" if self.face.is_of_simplex else f"in {self.face.title}"
        exists, steps = _existence(w, name, f"{_described(values, equations)} lies {where} as follows.", given, there, short)
        shares = {x: _placed(w, share, values, given) for x, share in self.frame.items()}
        notes = (ONE_FOR_MANY.format(("shares " if self.face.is_of_simplex else "state ") + where),) if equations else ()
        point = RestPoint(
            name, self.face.kind, shares, exists, equations=equations, notes=notes, steps={"exists": steps}, basis=self.basis
        )
        # That a root lies in the face says again what `exists` does, but in a form that shows the signs of eigenvalues.
        inside = [there] if short is not TRUE and any(value.name in w.names.texts for value in values.values()) else []
        known = [there.args[0]] if equations else [*given, exists, *inside]
        w.found.rest_points.append(examine(w, self.field, self.face, point, known))
        statement = joined("and", [*equations, *(node("=", symbol(x), value) for x, value in values.items())])
        if self.face.kind != "edge" and not equations:
            statement = _characterised(solution, self.face.free) or statement
        return Listed(joined("and", guards), statement, solution.slope)


def _strict(f: Term) -> Term:
    return node(f.op, *map(_strict, f.args)) if f.op == "&" else node("<", *f.args) if f.op == "<=" else f


def _one_of(listed: Sequence[Listed]) -> Term:
    """The statement that the state is one of some solutions. Each need be defined only where its guards hold.

    The roots of one quadratic are set out by cases, as a proof would go: Δ ≥ 0; if Δ > 0, it is z₁ or z₂; and so on.
    """
    families: dict[object, dict[Term, list[Term]]] = {}
    for item in listed:
        families.setdefault(item.slope or item, {}).setdefault(item.guards, []).append(item.statement)

    def by_cases(cases: dict[Term, list[Term]]) -> Term:
        outcomes = {guards: joined("or", statements) for guards, statements in cases.items()}
        return joined("and", [_either(list(cases)), *(f if g is TRUE else node("implies", g, f) for g, f in outcomes.items())])

    return joined("or", map(by_cases, families.values()))


def _either(cases: Sequence[Term]) -> Term:
    """Their disjunction. Two that differ only as Δ > 0 and Δ = 0 do are one."""
    if len(cases) == 2 and TRUE not in cases:
        (*shared, above), (*others, on) = map(conjuncts, cases)
        if shared == others and (above.op, on.op) == (">", "=") and above.args == on.args:
            return joined("and", [*shared, node(">=", *on.args)])
    return joined("or", cases)


def _characterised(solution: Solution, coordinates: Sequence[str]) -> Term | None:
    """The statement that the state is a solution given by a `rootof`, without naming it: the solver then needs no more unknowns.

    The root is the only one of its polynomial between its bounds, and each variable is a quotient of polynomials in it.
    """
    roots = [t for t in subterms(*solution.values.values()) if t.op == "rootof"]
    key = solution.key or next((symbol(x) for x, value in solution.values.items() if value.op == "rootof"), None)
    if len(roots) != 1 or key is None or any(value.symbols for value in solution.values.values()):
        return None
    body, unknown, low, high = roots[0].args
    claims = [node("&", node("<", low, key), node("<", key, high)), node("=", substitute(body, {unknown.name: key}), ZERO)]
    for x in (x for x in coordinates if symbol(x) is not key):
        value = replaced(solution.values[x], roots[0], key, ())
        is_negated, size = value.op == "-", value.args[0] if value.op == "-" else value
        top, bottom = size.args if size.op == "/" else (size, ONE)
        claims.append(node("=", scaled(-1 if is_negated else 1, [bottom, symbol(x)]), top))
    return spelled(joined("and", claims))


def _named(w: Workings, name: str, cores: Point, given: Sequence[Term], there: Term) -> dict[str, Term]:
    """Each value by the file's name for it; else by a new name if it has a root or is long; else in lowest terms."""
    own = {x: found for x, core in cores.items() if (found := _own_name(w, core, given))}
    bulky = any(len(show(w.fold(core))) > LONGEST_SHARE for core in cores.values())
    values: dict[str, Term] = {}
    new: list[Term] = []
    for x, core in sorted(cores.items(), key=lambda item: item[1].op != "rootof"):  # a root before what is made of it
        roots = [t for t in subterms(core) if t.op in ("√", "rootof")]
        if x not in own:
            radicands = [t.args[0] for t in roots if t.op == "√" and w.fold(t.args[0]).op == "+"]
            new += [w.names.introduce("Delta", w.fold(radicand)) for radicand in radicands]
        value = own.get(x) or w.fold(core)
        if value.args and (roots or (bulky and core.symbols)):
            new.append(value := w.names.introduce(x, w.fold(core) if roots else w.tidy(value, [*given, there])))
        values[x] = w.tidy(value, [*given, there]) if value.args else value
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
    w: Workings, name: str, text: str, given: Sequence[Term], there: Term, short: Term | None
) -> tuple[Term, list[str]]:
    """The condition for a solution to be real and inside its face, with its steps. `short` is a short form of `there`."""
    short = with_names(short, w.names.polynomials) if short else there
    short = there if len(show(short)) > max(len(show(there)), LONGEST_CONDITION) else short
    steps = w.steps(f"{name}.exists", text, given, equivalence(there, short))
    whole = joined("and", [*given, short])
    if given and short is not there and (brief := w.condition(whole)) and len(show(brief)) < len(show(whole)):
        return brief, [*steps, w.step(f"{name}.condition", "In short,", [], equivalence(whole, brief))]
    return whole, steps


def _placed(w: Workings, share: Term, values: Point, given: Sequence[Term]) -> Term:
    """A share at a solution: 1 − z₂ beside the name of a root, and otherwise in lowest terms."""
    if not share.args or not w.moves(share):
        return values.get(share.name, share)
    (name,) = share.symbols
    value = substitute(share, values)
    keeps_name = name not in values or (values[name].name in w.names.texts and _needs_name(w.core(values[name])))
    return value if keeps_name else w.tidy(value, given)


def _needs_name(core: Term) -> bool:
    return len(show(spelled(core))) > LONGEST_SHARE or any(t.op in ("√", "rootof") for t in subterms(core))
