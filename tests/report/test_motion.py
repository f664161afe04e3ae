"""Portraits and time courses, against systems whose solutions are known."""

from itertools import combinations

import numpy as np
import pytest
from matplotlib.text import Annotation
from scipy.integrate import solve_ivp

from isr_symbolic.errors import InputError
from isr_symbolic.model import library
from isr_symbolic.model.changes import Changes, apply
from isr_symbolic.model.reading import loader
from isr_symbolic.model.source import Table
from isr_symbolic.report.figures import live, scenes
from isr_symbolic.report.figures.kinds import simplex, solids
from isr_symbolic.report.figures.plates import illustrate

MUTATION = """
parameters = ["u"]
[strategies]
A = { share = "x", payoff = "0" }
B = { share = "y", payoff = "0" }
C = { share = "z", payoff = "0" }
[dynamics]
x = { rate = "u*(1/2 - x)" }
y = { rate = "u*(1/4 - y)" }
"""
MARKET = """
parameters = ["k"]
[populations.Buyer]
Trust = { share = "x", payoff = "2*y - 1" }
Refuse = { payoff = "0" }
[populations.Seller]
Honest = { share = "y", payoff = "k*(4*x - 1)" }
Cheat = { share = "w", payoff = "0" }
"""
STOCK = """
parameters = ["K"]
[dynamics]
n = { rate = "n*(2 - n)", where = "n >= 0" }
m = { rate = "1 - m", where = "0 <= m <= K" }
"""
GROUPS = """
parameters = []
integers = ["N"]
[strategies]
C = { share = "x", payoff = "sum(binomial(N - 1, k)*x^k*y^(N - 1 - k)*k, k, 0, N - 1)" }
D = { share = "y", payoff = "1" }
"""
JUMP = """
[strategies]
A = { share = "x", payoff = "1", when = { "z = 0" = "-1" } }
B = { share = "y", payoff = "0" }
C = { share = "z", payoff = "-9" }
"""
FOUR = "[strategies]\n" + "".join(f'S{i} = {{ share = "x{i}", payoff = "{i}" }}\n' for i in range(1, 5))


def dynamics(**rates):
    return "[dynamics]\n" + "".join(f'{x} = {{ rate = "{rate}" }}\n' for x, rate in rates.items())


def read(text, panel=""):
    figure = f'\n[[figure]]\nid = "f"\npanel = [{{ {panel} }}]' if panel else ""
    return loader.build(Table.parse(text + figure, "model.toml"))


@pytest.fixture
def draw(pool):
    return lambda text, kind=None, values=None, **keys: live.figure([read(text)], pool, 120, kind, values, keys)


@pytest.fixture
def unmarked(monkeypatch):
    """For tests of orbits alone, which need not wait for the exact analysis."""
    monkeypatch.setattr(scenes, "markers_of", lambda *_: ((), False))


def marks(figure):
    points = [
        (line.get_markerfacecolor(), xy) for line in figure.axes[0].lines if line.get_marker() == "o" for xy in line.get_xydata()
    ]
    return {tuple(np.round(xy, 6)): colour for colour, xy in points}


def lines(figure, gid):
    return [line.get_xydata() for line in figure.axes[0].lines if line.get_gid() == gid]


def course(figure, index=0):
    return figure.axes[0].lines[index].get_xydata().T


def test_a_simplex_follows_the_rates_that_were_written(draw):
    figure = draw(MUTATION, values={"u": 1})
    sink = np.array([1 / 2, 1 / 4, 1 / 4]) @ simplex.CORNERS
    assert marks(figure) == {tuple(np.round(sink, 6)): "black"}
    assert len(orbits := lines(figure, "orbit")) > 5 and all(np.allclose(orbit[-1], sink, atol=0.01) for orbit in orbits)
    assert "computed numerically" in figure.caption and "not marked" not in figure.caption


def test_a_share_with_no_name_has_its_corner(draw, unmarked):
    text = '[populations.P]\nA = { share = "x", payoff = "0" }\nB = { payoff = "1" }\nC = { share = "z", payoff = "0" }'
    (orbit,) = lines(draw(text, starts={"x": 0.5, "z": 0.25}), "orbit")
    assert np.allclose(orbit[[0, -1]], np.array([[0.5, 0.25, 0.25], [0, 1, 0]]) @ simplex.CORNERS, atol=0.01)


@pytest.mark.slow
def test_a_square_marks_a_saddle_and_leaves_a_centre_undecided(draw):
    figure = draw(MARKET, values={"k": 1})
    assert marks(figure) == {(0, 0): "black", (1, 1): "black", (0, 1): "white", (1, 0): "white", (0.25, 0.5): "white"}
    assert sorted(tuple(path[-1].round(1) + 0) for path in lines(figure, "separatrix")) == [(0, 1), (1, 0)]
    figure = draw(MARKET, values={"k": -1}, x="y")
    assert marks(figure)[0.5, 0.25] == "0.65" and "black" not in marks(figure).values()
    assert figure.axes[0].get_xlabel() == "$y$ (Honest)"
    for y, x in (orbit.T for orbit in lines(figure, "orbit")):
        conserved = x * (1 - x) ** 3 * y * (1 - y)
        assert np.ptp(conserved) < 1e-4


def test_a_square_takes_its_ranges_from_the_region_or_the_panel(draw):
    figure = draw(STOCK, values={"K": 4}, x="1 <= n <= 3")
    assert (figure.axes[0].get_xlim(), figure.axes[0].get_ylim(), marks(figure)) == ((1, 3), (0, 4), {(2, 1): "black"})


def test_no_orbit_is_drawn_outside_the_region(draw, unmarked):
    figure = draw(MUTATION, "square", {"u": 1})
    assert np.concatenate(lines(figure, "orbit")).sum(axis=1).max() < 1.001 and "shaded" in figure.caption


@pytest.mark.parametrize(("rate", "fill"), [("-x^3", "0.65"), ("x^2", "0.65"), ("-x", "black"), ("x", "white")])
def test_only_a_hyperbolic_point_is_marked_stable_or_unstable(draw, rate, fill):
    figure = draw(dynamics(x=rate), x="-1 <= x <= 1")
    assert marks(figure) == {(0, 0): fill}
    right = [arrow for arrow in figure.axes[0].texts if arrow.xy[0] > 0]
    assert right and all((arrow.xy[0] < arrow.xyann[0]) == rate.startswith("-") for arrow in right)


def test_a_rest_point_that_is_not_found_exactly_is_not_marked(draw):
    figure = draw(dynamics(x="exp(-x) - x"), x="0 <= x <= 1")
    assert marks(figure) == {} and "not marked" in figure.caption


def test_a_group_size_needs_only_a_value(draw):
    assert marks(draw(GROUPS, "simplex", {"N": 5})) == {(0, 0): "black", (0.25, 0): "white", (1, 0): "black"}


@pytest.mark.slow
def test_solids_mark_their_corners_and_lead_orbits_to_the_sink(draw):
    three = "".join(
        f'[populations.P{x}]\nA = {{ share = "{x}", payoff = "{p}" }}\nB = {{ payoff = "0" }}\n'
        for x, p in zip("xyz", (1, -1, 2), strict=True)
    )
    for text, view, corners, sink in (
        (three, solids.SEE_CUBE, solids.CUBE, 5),
        (FOUR, solids.SEE_TETRAHEDRON, solids.TETRAHEDRON, 3),
    ):
        figure, places = draw(text), view(corners)
        assert marks(figure) == {tuple(p.round(6)): "black" if i == sink else "white" for i, p in enumerate(places)}
        assert len(orbits := lines(figure, "orbit")) >= 8 and all(np.allclose(o[-1], places[sink], atol=0.01) for o in orbits)


def test_a_time_course_is_the_solution_and_has_a_legend(draw):
    figure = draw(MUTATION, "time", starts={"y": 0, "z": 1}, until=3, each={"u": [1, 2]})
    for u, ax in enumerate(figure.axes, 1):
        t, z = ax.lines[2].get_xydata().T
        assert t[-1] == 3 and np.allclose(z, (1 + 3 * np.exp(-u * t)) / 4, atol=1e-6)
    assert [text.get_text() for text in figure.legends[0].get_texts()] == ["$x$ (A)", "$y$ (B)", "$z$ (C)"]


def test_a_time_course_plots_formulas_and_keeps_an_absent_strategy_absent(draw):
    t, mean = course(draw(FOUR, "time", starts={"x1": 0.5, "x2": 0.5, "x3": 0}, until=200, plot="Pbar"))
    assert np.allclose(mean, 1 + 1 / (1 + np.exp(-t)), atol=1e-6)


@pytest.mark.parametrize(
    "system",
    [
        '[strategies]\nA = { share = "x", payoff = "200 - 2*s" }\nB = { share = "y", payoff = "0" }\n[dynamics]\n',
        '[dynamics]\nx = { rate = "x*(1 - x)*(200 - 2*s)", where = "0 <= x <= 1" }\n',
        '[dynamics]\nx = { rate = "x*(2*s - 200)" }\n',
    ],
)
def test_a_share_comes_back_from_nearer_to_a_wall_than_a_float_can_tell(draw, system):
    t, x = course(draw(system + 's = { rate = "1" }', "time", starts={"x": 0.5, "s": 0}, until=200, plot="x"))
    assert abs(x[np.searchsorted(t, 100)] - 0.5) == 0.5 and x[-1] == pytest.approx(0.5, abs=1e-3)


def test_a_payoffs_case_holds_on_its_edge_and_not_however_close_to_it(draw):
    figure = draw(JUMP, "time", starts=[{"x": 0.5, "z": 0}, {"x": 0.5, "z": 0.1}], until=30, plot=["x", "P_A"])
    assert [course(figure, i)[1, -1] for i in range(4)] == pytest.approx([0, -1, 1, 1], abs=1e-6)


def test_values_from_python_are_checked_like_those_of_the_file(pool):
    with pytest.raises(InputError, match="figure: N is a whole number"):
        live.figure([read(GROUPS, 'kind = "line", values = { N = 3 }')], pool, 120, "f", {"N": 2.5})


def test_rare_mutation_is_not_taken_for_none(draw):
    text = '[dynamics]\nx = { rate = "x*(1 - x) + (1 - 2*x)/10^12", where = "0 <= x <= 1" }'
    t, x = course(draw(text, "time", starts={"x": 0}, until=40))
    assert np.interp(0.5, x, t) == pytest.approx(np.log(1e12), abs=0.05)


def test_a_stiff_system_is_followed_to_the_end(draw):
    figure = draw(dynamics(x="10^7*(y - x)", y="-y"), "time", starts={"x": 0, "y": 1}, until=5)
    assert course(figure)[:, -1] == pytest.approx([5, np.exp(-5)], rel=1e-4) and not figure.notes


@pytest.mark.parametrize(
    ("system", "end", "cause"),
    [
        (dynamics(x="x^2"), 1, "without bound"),
        (dynamics(x="-1/x"), 0.5, "pole"),
        (dynamics(x="if(x > 0, -1, 1)"), 1, "jump|steps"),
        (dynamics(x="1/(x - 1)"), 0, "undefined"),
        (dynamics(x="-1 - 0*sqrt(x)"), 1, "undefined|pole"),
        ('[dynamics]\nx = { rate = "-1", where = "x >= 0" }', 1, "outside the region"),
    ],
)
def test_an_orbit_that_cannot_go_on_ends_with_a_note(draw, system, end, cause):
    figure = draw(system, "time", starts={"x": 1}, until=3)
    (note,) = figure.notes
    assert any(word in note for word in cause.split("|")) and "cross" in figure.caption
    assert course(figure)[0, -1] == pytest.approx(end, abs=0.01)


def test_an_orbit_ends_at_a_pole_and_does_not_slide_along_it(draw, unmarked):
    figure = draw(dynamics(x="-1/x", y="1"), x="-1 <= x <= 1", y="0 <= y <= 2", starts={"x": 1, "y": 0})
    assert np.allclose(lines(figure, "orbit")[0][-1], (0, 0.5), atol=0.01) and "very large" in figure.caption


@pytest.mark.parametrize(
    ("equations", "where", "value"),
    [
        (
            {"h": "h^3 + h = 2*x"},
            "0 <= h <= 1",
            lambda x: np.cbrt(x + (x**2 + 1 / 27) ** 0.5) + np.cbrt(x - (x**2 + 1 / 27) ** 0.5),
        ),
        ({"h": "h^2 = x + 1"}, "h < 0", lambda x: -np.sqrt(x + 1)),
        ({"h": "h^2 = h*(x + 1)/4"}, "0 < h < 1", lambda x: (x + 1) / 4),
        ({"h": "1/(1 + exp(100*(x/4 - h))) = 1/2"}, "-1 <= h <= 5", lambda x: x / 4),
        ({"h": "h*g = x + 1", "g": "g = h^2"}, "0 < h < 9 and 0 < g < 9", lambda x: np.cbrt(x + 1)),
    ],
)
def test_an_implicit_unknown_is_solved_for_within_its_range(draw, equations, where, value):
    unknowns = "".join(f'{name} = {{ equation = "{equation}", where = "{where}" }}\n' for name, equation in equations.items())
    text = f"{dynamics(x='-x*h^2')}[unknowns]\n{unknowns}"
    x, h = course(draw(text, "curve", x="0 <= x <= 1", plot="h"))
    assert np.allclose(h, value(x), atol=1e-7)
    figure = draw(text, "time", starts={"x": 0.5}, until=1)
    expected = solve_ivp(lambda _, x: -x * value(x) ** 2, (0, 1), [0.5], rtol=1e-9).y[0, -1]
    assert course(figure)[1, -1] == pytest.approx(expected, abs=1e-5) and "found numerically" in figure.caption


def test_an_unknown_with_no_solution_or_two_is_not_passed_over(draw):
    text = '[unknowns]\nh = { equation = "h^2 = x", where = "-1 <= h <= 1" }'
    assert "several solutions" in draw(text, "curve", x="1/4 <= x <= 1", plot="h").notes[0]
    assert "undefined throughout" in draw(text, "curve", x="2 <= x <= 3", plot="h").notes[0]


TIME = 'kind = "time", values = { u = 1 }, until = 1'


@pytest.mark.parametrize(
    ("text", "panel", "cause"),
    [
        ("", 'kind = "square"', r"needs \[strategies\], \[populations\] or \[dynamics\]"),
        (MARKET, 'kind = "simplex"', 'coordinates x, y; use kind = "square"'),
        (MUTATION + 'n = { rate = "1" }', 'kind = "simplex"', 'use kind = "cube"'),
        (MUTATION, 'kind = "tetrahedron"', 'use kind = "simplex"'),
        (MARKET, 'kind = "cube"', "a cube shows 3 coordinates"),
        (MARKET, 'kind = "square"', "needs a value for k"),
        (MARKET, 'kind = "square", x = "w"', "w is not a coordinate"),
        (MARKET, 'kind = "square", x = "y", y = "y"', "y already has an axis"),
        (MARKET, 'kind = "square", each = { x = [1] }', "x varies within this panel"),
        (MARKET, 'kind = "square", each = { k = [] }', "'each' needs one parameter"),
        (MARKET, 'kind = "square", until = 1', "'until' needs 'starts'"),
        (STOCK, 'kind = "square"', 'does not bound n on both sides; give a range, as in x = "0 <= n <= 5"'),
        (STOCK, 'kind = "square", x = "0 < n < 1", values = { K = 0 }', "range of m, from 0 to K, is empty"),
        (STOCK, 'kind = "square", x = "0 < n < 1", values = { K = 1 }, starts = { n = 2, m = 0 }', "outside the panel"),
        (STOCK, 'kind = "time", until = 1, values = { K = 1 }, starts = { n = 2, m = 2 }', "outside the region, where m <= K"),
        (JUMP, 'kind = "simplex", starts = { x = 0.5, y = 0.5 }', "case for z = 0.*needs 'until'"),
        (GROUPS, 'kind = "line", values = { N = 2.5 }', "N is a whole number"),
        (MUTATION, TIME, "needs 'starts'"),
        (MUTATION, 'kind = "time", starts = { x = 0, y = 0 }', "needs 'until'"),
        (MUTATION, TIME.replace("until = 1", "until = 0") + ", starts = { x = 0, y = 0 }", "must be positive"),
        (MUTATION, TIME + ", start = { x = 0, y = 0 }", "unknown key 'start'.*starts"),
        (MUTATION, TIME + ", starts = [0.1, 0.2]", "must be a list of states"),
        (MUTATION, TIME + ", starts = { x = 0.5 }", "needs a value for y"),
        (MUTATION, TIME + ", starts = { x = 0, y = 0, u = 1 }", "u is not a state variable"),
        (MUTATION, TIME + ', starts = { x = 0, y = "x" }', "without the state"),
        (MUTATION, TIME + ", starts = { x = 0.6, y = 0.6 }", "outside the region, where z >= 0"),
        (MUTATION, TIME + ", starts = { x = 0.3, y = 0.3, z = 0.3 }", r"outside the region, where x \+ y \+ z = 1"),
    ],
)
def test_a_bad_panel_is_refused_with_its_line(text, panel, cause):
    with pytest.raises(InputError, match=rf"model.toml:{text.count(chr(10)) + 4}: .*{cause}"):
        read(text, panel)


def test_a_start_that_a_change_puts_outside_the_region_is_named_and_not_drawn(pool):
    d = read(STOCK, 'kind = "time", until = 1, values = { K = 3 }, starts = { n = 2, m = 2 }')
    figure = live.figure(apply([d], Changes(set=("K=1",))), pool, 120)
    assert "n = 2, m = 2 is not drawn" in figure.notes[0] and not course(figure).size


def test_the_caption_gives_the_starts(pool):
    d = read(MUTATION, TIME + ', starts = [{ x = 0, y = "1/3" }, { y = 0, z = 0 }]')
    legend = illustrate({"f": [(d, d.figures[0])]}, pool, 120)["f"].legend
    assert "Starts: " in legend and "; " in legend


def assert_legible(figure):
    figure.draw_without_rendering()
    assert not figure.notes and all(figure.bbox_inches.contains(*corner) for corner in figure.get_tightbbox().corners())
    texts = [text for text in figure.findobj(Annotation) if text.get_text() and not text.get_rotation()]
    boxes = [item.get_window_extent() for item in (*texts, *figure.legends)]
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


def test_the_ends_of_a_cubes_axes_keep_apart(draw, unmarked):
    assert_legible(draw(dynamics(x="-x", y="-y", z="-z"), x="-200 < x < 200", y="-300 < y < 300", z="-500 < z < 500"))


@pytest.mark.slow
@pytest.mark.parametrize("name", ["regulator", "mutation", "punishment", "reputations", "feedback"])
def test_the_labels_of_an_example_neither_collide_nor_are_cut_off(pool, name):
    d = loader.load(library.collections()[name][0])
    assert d.figures
    for declared in d.figures:
        assert_legible(live.figure([d], pool, 120, declared.id))
