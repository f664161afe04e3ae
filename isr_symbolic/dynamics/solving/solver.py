"""As many equations as variables, two or more.

Linear ones fall to Cramer's rule, two to resultants, and those with no parameter to Gröbner bases. Otherwise an equation that
factors is split into cases, and one that is linear in a variable is solved for it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations

from isr_symbolic.kernel.meaning import substitute
from isr_symbolic.kernel.terms import ZERO, Term, node, subterms, symbol
from isr_symbolic.language.build import minus
from isr_symbolic.language.folding import spelled
from isr_symbolic.language.printer import show
from isr_symbolic.search.polynomials.encoding import degrees
from isr_symbolic.search.polynomials.powers import powers_in

from .chart import Chart, factored
from .elimination import in_plane, without_curves
from .equilibria import Solution, compared, solutions
from .isolation import isolated
from .powers import at_root, has_moving_power

LONGEST_WITH_ROOT = 600  # characters; nothing can be decided in time about a longer point with a square root of the parameters
LONGEST_IN_SPACE = 400  # characters; in three coordinates or more, a longer point says less than short equations do
LONGEST_UNSOLVED = 16  # terms in an equation that is listed as it stands; a payoff in three populations has about so many


def solved(charts: Sequence[Chart]) -> Iterator[list[Solution] | None]:
    """A worker's job. The charts are other coordinates for the same equations. None if no method applies."""
    found = _solutions(charts)
    if found is None or any(map(_is_unwieldy, found)):
        yield _by_equations(charts[0])
    else:
        is_long = len(charts[0].free) > 2 and any(_length(one) > LONGEST_IN_SPACE for one in found)
        yield (is_long and _by_equations(charts[0])) or found


def _by_equations(chart: Chart) -> list[Solution] | None:
    """Short equations are their own answer: the type of a rest point often follows from them, as where the trace is 0."""
    equations = chart.equations[: len(chart.free)]
    if any(not 0 < len(p) <= LONGEST_UNSOLVED for p in equations) or powers_in(chart.gaps) or chart.is_numerical:
        return None
    whole = Solution({x: symbol(x) for x in chart.free}, (), tuple(map(chart.writer.term, equations)), is_unsolved=True)
    return [chart.completed(whole)]


def _is_unwieldy(solution: Solution) -> bool:
    values = solution.values.values()
    has_root = any(t.op == "√" and t.symbols for t in subterms(*values))
    return has_root and _length(solution) > LONGEST_WITH_ROOT


def _length(solution: Solution) -> int:
    return sum(len(show(spelled(t))) for t in solution.values.values())


def _solutions(charts: Sequence[Chart]) -> list[Solution] | None:
    chart = charts[0]
    if any(p != 0 and not chart.moves(p) for p in chart.equations):
        return []
    if any(has_moving_power(t, chart.free) for t in chart.gaps):
        return _with_powers(charts)
    if len(chart.free) == 2:
        points, curves = in_plane(charts)
        if points and chart.is_numerical and not all(map(_is_plain, points)):
            points = isolated(chart, without_curves(chart))
        return None if points is None else [*points, *curves]
    if all(map(chart.is_linear, chart.equations)):
        return list(map(chart.completed, chart.by_cramer(chart.equations)))
    if chart.is_numerical and (points := isolated(chart, chart.equations)) is not None:
        return points
    return _by_cases(chart) if any(len(p.factor()[1]) > 1 for p in chart.equations) else _by_substitution(chart)


def _with_powers(charts: Sequence[Chart]) -> list[Solution] | None:
    """Variables that stand in no power are solved for, until one equation in one variable is left."""
    first = charts[0]
    if len(first.free) == 1:
        return list(solutions(first.writer.term(first.equations[0]), first.free[0]))
    ways = [replace(chart, gaps=gaps) for chart in charts for gaps in combinations(chart.gaps, len(chart.free))]
    options = [found for chart in ways if (found := _by_substitution(chart)) is not None]
    return min(options, key=lambda found: len(str(found)), default=None)


def _is_plain(solution: Solution) -> bool:
    """Whether numbers are given outright, and by a single root. The kernel cannot always compare two."""
    return not solution.equations and sum(t.op in ("√", "rootof") for t in subterms(*solution.values.values())) <= 1


def _by_cases(chart: Chart) -> list[Solution]:
    k, factors = next((k, found) for k, p in enumerate(chart.equations) if len(found := p.factor()[1]) > 1)
    cases = [replace(chart, gaps=(*chart.gaps[:k], chart.writer.term(f), *chart.gaps[k + 1 :])) for f, _ in factors]
    found = [solution for case in cases for solution in _solutions([case]) or ()]
    return [solution for i, solution in enumerate(found) if solution not in found[:i]]


def _by_substitution(chart: Chart) -> list[Solution] | None:
    """A coefficient that is free of the variables comes first, since no solution is then lost where it vanishes."""
    pivots = [(k, i) for k, p in enumerate(chart.equations) for i in chart.positions if degrees(p)[i] == 1]
    pivots = [(k, i) for k, i in pivots if not any(has_moving_power(t, [chart.ring.variables[i].name]) for t in chart.gaps)]
    if not pivots:
        return None

    def cost(pivot: tuple[int, int]) -> tuple[int, ...]:
        p = chart.equations[pivot[0]]
        return chart.moves(p.derivative(pivot[1])), len(p.derivative(pivot[1])), p.total_degree(), len(p)

    k, i = min(pivots, key=cost)
    x, (constant, lead) = chart.ring.variables[i].name, chart.ring.in_powers(chart.equations[k], i)
    value, guards = chart.writer.quotient(-constant, lead), compared(chart.writer, "!=", lead)
    gaps = tuple(substitute(chart.writer.term(p), {x: value}) for j, p in enumerate(chart.equations) if j != k)
    sides = (*(substitute(t, {x: value}) for t in chart.sides), chart.writer.term(lead))
    rest = Chart(gaps, tuple(y for y in chart.free if y != x), sides, {})
    if (found := _solutions([rest]) if rest.free[1:] else _with_powers([rest])) is None:
        return None
    return [chart.completed(whole) for solution in found if (whole := _lifted(solution, x, value, guards))]


def _lifted(solution: Solution, x: str, value: Term, guards: Sequence[Term]) -> Solution | None:
    """A solution for the other variables, with the value of x."""
    if not solution.values:
        return replace(solution, guards=(*solution.guards, *guards), equations=(*solution.equations, minus(symbol(x), value)))

    def there(t: Term) -> Term:
        """At a root of an equation with a power, a formula is often shorter without that power."""
        forms = [t := factored(substitute(t, solution.values))]
        forms += [form for equation in solution.equations if powers_in([t]) for form in at_root(t, equation)]
        return min(forms, key=lambda form: len(show(spelled(form))))

    pivots = [there(f.args[0]) for f in guards]
    if ZERO in pivots:
        return None
    kept = [node("!=", pivot, ZERO) for pivot in pivots if pivot.symbols]
    return replace(solution, guards=(*solution.guards, *kept)).with_values({x: there(value)})
