"""The mean payoff, the eigenvalues and the stability of one rest point."""

from collections.abc import Sequence
from dataclasses import replace

from isr_symbolic.kernel.meaning import substitute
from isr_symbolic.kernel.terms import FALSE, ONE, TRUE, ZERO, Term, node, symbol
from isr_symbolic.language.build import at, denied, joined, minus, negative, scaled, total
from isr_symbolic.language.printer import show
from isr_symbolic.model.game import Point, Strategy
from isr_symbolic.search.polynomials.encoding import Ring

from .workings import RestPoint, Workings, equivalence


def _noted(point: RestPoint, note: str) -> RestPoint:
    return replace(point, notes=(*point.notes, note))


def _sign(op: str, t: Term) -> Term:
    return FALSE if t is ZERO else node(op, t, ZERO)


def _fixed(point: RestPoint) -> Point:
    return {x: value for x, value in point.shares.items() if value is not symbol(x)}


def examine(
    w: Workings, point: RestPoint, present: Sequence[Strategy], given: Sequence[Term], gradient: Term | None = None
) -> RestPoint:
    """`given` is what it takes for the point to exist, and `gradient` the selection gradient of its edge."""
    place = _fixed(point)
    if point.kind == "vertex" and w.regular:
        defined = w.condition(joined("and", [at(f, place) for f in w.regular]))
        if defined is None or defined is FALSE:
            return _noted(point, "A payoff's formula is not defined here, so the point is not classified.")
        if defined is not TRUE:
            found = _linearised(w, point, present, [defined], gradient)
            stable = joined("and", [defined, found.stable]) if found.stable and found.stable is not FALSE else None
            undecided = joined("or", [denied(defined), found.undecided or TRUE])
            return _noted(
                replace(found, stable=stable, undecided=undecided), f"The payoffs are defined here only if `{show(defined)}`."
            )
    return _linearised(w, point, present, given, gradient)


def _linearised(
    w: Workings, point: RestPoint, present: Sequence[Strategy], given: Sequence[Term], gradient: Term | None
) -> RestPoint:
    place = _fixed(point)
    payoffs = [at(w.payoff(s, point.shares), place) for s in present]
    mean = min((w.tidy(p, given) for p in payoffs), key=lambda t: len(show(t)))
    text = (
        "The strategies present earn the same, which is the mean payoff."
        if present[1:]
        else f"At {point.name}, the mean payoff is"
    )
    step = w.step(f"{point.name}.payoff", text, given, *(node("=", p, mean) for p in payoffs))
    exists = [*point.steps.get("exists", ()), step] if present[1:] else []
    point = replace(point, mean=mean, steps={"exists": exists, "mean": [step]})
    if jump := next((x for x in w.jumps if point.shares[x] is ZERO), None):
        return _noted(point, f"A payoff jumps at `{jump} = 0`, so the Jacobian does not classify this.")
    if point.kind == "continuum" and point.equations:
        return _noted(point, "These rest points are given only by their equations, and are not classified.")
    return _by_trace(w, point, given) if len(present) == 3 else _by_eigenvalues(w, point, present, given, gradient)


def _jacobian(w: Workings, name: str, point: RestPoint) -> Term:
    return at(symbol(name), {x: value for x, value in _fixed(point).items() if x != w.game.shares[-1]})


def _by_eigenvalues(
    w: Workings, point: RestPoint, present: Sequence[Strategy], given: Sequence[Term], gradient: Term | None
) -> RestPoint:
    """On the boundary the Jacobian is triangular: one invasion rate for each absent strategy, and the slope along the edge."""
    written = [at(minus(s.interior, present[0].interior), _fixed(point)) for s in w.game.strategies if s not in present]
    values = [w.tidy(t, given) for t in written]
    if gradient is not None:
        u = symbol(present[1].share)
        slope = node("*", u, minus(ONE, u), node("diff", gradient, u))
        written.append(at(slope, {x: value for x, value in _fixed(point).items() if x == u.name}))
        values.append(ZERO if point.kind == "continuum" else w.tidy(written[-1], given))
    claims = [node("=", a, b) for a, b in zip(written, values, strict=True)]
    if len(w.game.shares) == 3:
        determinant = ZERO if ZERO in values else scaled(1, values)
        claims = [node("=", _jacobian(w, "trJ", point), total(values)), node("=", _jacobian(w, "detJ", point), determinant)]
    listing = " and ".join(f"`{show(v)}`" for v in values)
    step = w.step(f"{point.name}.eigenvalues", f"The eigenvalue{'s are' if values[1:] else ' is'} {listing}.", given, *claims)
    point = replace(point, eigenvalues=tuple(values), steps=point.steps | {"eigenvalues": [step]})
    if point.kind == "continuum":
        return _transversal(w, point, given, values[:-1])
    sink, unstable = (joined(word, [_sign(op, v) for v in values]) for word, op in (("and", "<"), ("or", ">")))
    return _classified(w, point, given, sink, unstable, "an eigenvalue is zero")


def _at_equal_payoffs(w: Workings, point: RestPoint, trace: Term) -> tuple[Term, Term]:
    """The trace and determinant in terms of the shares, simplified by the equal payoffs."""
    x, y, z = map(symbol, w.game.shares)
    gaps = [
        at(minus(s.interior, w.game.strategies[-1].interior), {z.name: total([ONE, negative(x), negative(y)])})
        for s in w.game.strategies[:2]
    ]
    (a, b), (c, d) = ([node("diff", gap, u) for u in (x, y)] for gap in gaps)

    def in_shares(t: Term, factor: Term = ONE) -> Term:
        forms = (w.tidy(node("*", factor, form)) for form in (t, at(t, {y.name: total([ONE, negative(x), negative(z)])})))
        return min(forms, key=lambda form: len(show(form)))

    equations = [w.core(f.args[0]) for f in point.equations]
    ring = Ring([core := w.core(trace), *equations])
    vanishes = any(ring.fraction(ring.poly(core))[0] % ring.poly(equation) == 0 for equation in equations)
    general = total([node("*", x, minus(ONE, x), a), node("*", y, minus(ONE, y), d), negative(node("*", x, y, node("+", b, c)))])
    return ZERO if vanishes else in_shares(general), in_shares(node("*", x, z, minus(node("*", a, d), node("*", b, c))), y)


def _by_trace(w: Workings, point: RestPoint, given: Sequence[Term]) -> RestPoint:
    names = ("trJ", "detJ")
    written, steps = [_jacobian(w, name, point) for name in names], []
    if point.equations or any(share in w.names for share in point.shares.values()):
        general, payoffs = _at_equal_payoffs(w, point, written[0]), [s.interior for s in w.game.strategies]
        level = [*(node(">", symbol(x), ZERO) for x in w.game.shares), *w.regular, *point.equations]
        level += [node("=", p, payoffs[-1]) for p in payoffs[:-1]]
        claims = [node("=", symbol(name), value) for name, value in zip(names, general, strict=True)]
        steps += [
            w.step(
                f"{point.name}.jacobian",
                "Where the payoffs are equal, the Jacobian has this trace and determinant.",
                level,
                *claims,
            )
        ]
        if point.equations:
            written, given = list(general), level
        else:
            written = [substitute(t, point.shares) for t in general]
    trace, det = (
        t if point.equations else min(w.tidy(t, given), t, key=lambda form: (form.op == "subs", len(show(form)))) for t in written
    )
    claims = [node("=", a, b) for a, b in zip(written, (trace, det), strict=True)]
    text = "At the rest point, that comes to" if steps else "The Jacobian there has this trace and determinant."
    steps += w.steps(f"{point.name}.{'values' if steps else 'jacobian'}", text, given, *claims)
    point = replace(point, trace=trace, determinant=det, steps=point.steps | {"eigenvalues": [*steps, *point.steps["mean"]]})
    sink, unstable = joined("and", [_sign("<", trace), _sign(">", det)]), joined("or", [_sign(">", trace), _sign("<", det)])
    return _classified(w, point, given, sink, unstable, "an eigenvalue has zero real part")


def _short(w: Workings, f: Term, given: Sequence[Term]) -> Term:
    """In the parameters alone if possible, and otherwise with the shares that the point leaves open."""
    region = [*given, w.game.simplex]
    return w.condition(f, region, w.game.shares) or (w.moves(w.core(f)) and w.condition(f, region)) or f


def _transversal(w: Workings, point: RestPoint, given: Sequence[Term], rates: Sequence[Term]) -> RestPoint:
    """No point of a continuum attracts its neighbours in it, but a part may attract from outside."""
    point = _noted(
        replace(point, stable=FALSE, undecided=FALSE), "It is a continuum, so none of its points is asymptotically stable."
    )
    if not rates:
        return point
    where = _short(w, inward := joined("and", [_sign("<", rate) for rate in rates]), given)
    extent = f"where `{show(where)}`" if where.args else "everywhere on it" if where is TRUE else "nowhere on it"
    note = f"The absent strategies decline at a positive rate {extent}."
    steps = w.steps(f"{point.name}.stability", note, given, equivalence(inward, where))
    return _noted(replace(point, steps=point.steps | {"stable": steps}), note)


def _classified(w: Workings, point: RestPoint, given: Sequence[Term], sink: Term, unstable: Term, cause: str) -> RestPoint:
    """Linearisation decides where the point is a sink or has a growing direction, and nowhere else."""
    undecided = denied(joined("or", [sink, unstable]))
    stable, borderline = _short(w, sink, given), _short(w, undecided, given)
    claims, text, note = [equivalence(sink, stable), equivalence(undecided, borderline)], "", ""
    if borderline is TRUE:
        claims, note = [undecided], f"The Jacobian does not classify this: {cause}."
    elif borderline is FALSE and not stable.args:
        claims, text = ([sink], "It is asymptotically stable.") if stable is TRUE else ([unstable], "It is unstable.")
    elif stable is FALSE:
        note = f"It is unstable unless `{show(borderline)}`. There {cause}, and the Jacobian does not classify it."
    else:
        text = f"It is a sink, and so asymptotically stable, if `{show(stable)}`."
        where = cause if borderline is undecided else f"`{show(borderline)}`, since {cause}"
        note = f"The Jacobian does not classify it where {where}." * (borderline is not FALSE)
    steps = w.steps(f"{point.name}.stability", f"{text} {note}".strip(), given, *claims)
    verdict = None if stable is FALSE and borderline is not FALSE else stable  # it may yet be stable on the borderline
    point = replace(point, stable=verdict, undecided=borderline, steps=point.steps | {"stable": steps})
    return _noted(point, note) if note else point
