"""What is drawn, and that it is the same for everyone."""

import io
import sys
from functools import cache
from itertools import combinations

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure
from pypdf import PdfReader

from isr_symbolic.engine.pool import Pool
from isr_symbolic.errors import InputError
from isr_symbolic.model.changes import Changes, apply
from isr_symbolic.model.reading import figures, loader
from isr_symbolic.model.source import Table
from isr_symbolic.report.figures import drawing, live, style
from isr_symbolic.report.figures.kinds import KINDS, simplex
from isr_symbolic.report.figures.kinds.map import SHADES
from isr_symbolic.report.figures.motion.orbits import Flow
from isr_symbolic.report.figures.plates import illustrate
from isr_symbolic.report.figures.scenes import scene_of

# Each pure strategy is stable, and the borders of their basins are the medians of the triangle.
COORDINATION = """
parameters = ["k", "u", "v"]
[strategies]
A = { share = "x", payoff = "k*x" }
B = { share = "y", payoff = "k*y" }
C = { share = "z", payoff = "k*z" }
"""
SQUARE = 'kind = "map", x = "-1 < u < 1", y = "-1 < v < 1", plot = "k*(u + 2)"'
RARE = "\U0003134a"  # a Chinese character that hardly any font has
CURVE = 'kind = "curve", x = "0 < u < 1", plot = "k*u"'


def load(*panels):
    listed = ", ".join(f"{{ {panel} }}" for panel in panels)
    return loader.build(Table.parse(f'{COORDINATION}[[figure]]\nid = "1"\nvalues = {{ k = 1 }}\npanel = [{listed}]', "game.toml"))


@pytest.fixture(scope="module")
def drawn(pool):
    @cache
    def scene(panel):
        d = load(panel)
        return scene_of(d, d.figures[0].panels[0], pool, 120)

    def lay_out(*panels):
        scenes, remarks = [scene(panel) for panel in panels], style.Remarks()
        with matplotlib.rc_context(style.SETTINGS), np.errstate(all="ignore"):
            return drawing.lay_out(scenes, remarks, Figure), remarks

    return lay_out


def plate(pool, *panels):
    d = load(*panels)
    return illustrate({"1": [(d, d.figures[0])]}, pool, 120)["1"]


def test_every_kind_that_is_read_is_drawn():
    assert set(figures.KINDS) == set(KINDS)


@pytest.mark.parametrize(("scale", "number_type"), [("1", float), ("1", complex), ("1e-9", complex)])
def test_separatrices_are_drawn_whatever_type_numpy_gives_eigenvalues(drawn, monkeypatch, scale, number_type):
    eig = np.linalg.eig
    monkeypatch.setattr(np.linalg, "eig", lambda matrix: [part.real.astype(number_type) for part in eig(matrix)])
    figure, remarks = drawn(f'kind = "simplex", values = {{ k = "{scale}" }}')
    paths = [line.get_xydata() for line in figure.axes[0].lines if line.get_gid() == "separatrix"]
    assert len(paths) == 3 and any("separatrix" in sentence for sentence in remarks.key)
    for ends in combinations(simplex.CORNERS, 2):
        (path,) = [p for p in paths if np.allclose(p[0], np.mean(ends, axis=0), atol=0.01)]
        assert np.allclose(*(np.linalg.norm(path - end, axis=1) for end in ends), atol=1e-3)
        assert np.allclose(path[-1], simplex.CORNERS.mean(axis=0), atol=0.01)


def test_arrows_point_forward_in_time(drawn):
    arrows = [a for a in drawn('kind = "simplex"')[0].axes[0].texts if a.arrow_patch]
    middle = simplex.CORNERS.mean(axis=0)
    assert len(arrows) > 5 and all(np.linalg.norm(a.xy - middle) > np.linalg.norm(a.xyann - middle) for a in arrows)


def test_the_orbits_of_a_centre_close_and_it_has_no_separatrix():
    flow = Flow(lambda points: points @ np.array([[0.0, 1.0], [-1.0, 0.0]]), np.array([[0.1, 0], [0, 0.11], [0.3, 0]]))
    radii = [np.linalg.norm(np.concatenate(orbit), axis=1) for orbit in flow.orbits(np.empty((0, 2)))]
    assert len(radii) == 2 and np.allclose(radii[0], 0.1, atol=1e-3) and np.allclose(radii[1], 0.3, atol=1e-3)
    assert flow.stable_directions(np.zeros(2)) == []


def test_a_panel_renames_a_strategy(drawn):
    figure, _ = drawn('kind = "simplex", names = { C = "$5 or $6" }')
    assert [text.get_text() for text in figure.axes[0].texts if text.get_text()] == ["A", "B", "$5 or $6"]
    with pytest.raises(InputError, match="game.toml:10: unknown key 'D'"):
        load('kind = "simplex", names = { D = "E" }')


@pytest.mark.parametrize(
    ("where", "line", "gap", "span"),
    [
        ("v > u", "v = u", lambda u, v: v - u, (-1, 1)),
        ("v < u", "v = u", lambda u, v: v - u, (-1, 1)),
        ("u^2 + v^2 < 1/4", "u^2 + v^2 = 1/4", lambda u, v: u**2 + v**2 - 1 / 4, (-0.5, 0.5)),
        ("u > 0", "v = u/3", lambda u, v: v - u / 3, (0, 1)),
        ("u < 2", "v = 1", lambda u, v: v - 1, (-1, 1)),
        ("u < 2", "sqrt(v - u^2) = 0", lambda u, v: v - u**2, (-1, 1)),
        ("u < 2", "0 = sqrt(v - u^2)", lambda u, v: v - u**2, (-1, 1)),
        ("u < 2", "v = 1/(4*u)", lambda u, v: 4 * u * v - 1, (-1, 1)),
        ("u < 2", "v = if(u > 0, 1/2, -1/2)", lambda u, v: abs(v) - 1 / 2, (-1, 1)),
    ],
)
def test_a_maps_line_is_drawn_in_its_region_and_on_its_border_but_at_no_pole(drawn, where, line, gap, span):
    figure, remarks = drawn(f'{SQUARE}, where = "{where}", lines = ["{line}"]')
    (curve,), _ = figure.axes[0].get_legend_handles_labels()
    u, v = curve.get_xydata()[np.isfinite(curve.get_xdata())].T
    assert np.allclose(gap(u, v), 0, atol=1e-6) and np.allclose((u.min(), u.max()), span, atol=0.02) and not remarks.notes


@pytest.mark.parametrize(
    ("panel", "note"),
    [
        (f'{SQUARE}, where = "v > 0", lines = ["v = -1/2"]', "the line v = -1/2 was not found"),
        (f'{SQUARE}, where = "v > 2"', "blank throughout"),
        (f'{CURVE}, lines = ["2*k"]', "the line at 2*k is undefined or outside"),
        ('kind = "curve", x = "0 < u < 1", plot = "sqrt(u - 2)"', "undefined throughout"),
    ],
)
def test_what_cannot_be_drawn_is_named(drawn, panel, note):
    (said,) = drawn(panel)[1].notes
    assert note in said


def test_panels_of_one_quantity_share_their_scale(drawn):
    small, large, other = drawn(CURVE, CURVE + ", values = { k = 5 }", CURVE.replace("k*u", "u"))[0].axes
    assert small.get_ylim() == large.get_ylim() != other.get_ylim() and small.get_ylim()[1] >= 5
    small, large, *_ = (ax.collections[0] for ax in drawn(SQUARE, SQUARE + ", values = { k = 5 }")[0].axes)
    assert list(small.levels) == list(large.levels) and small.levels[0] <= 1 and small.levels[-1] >= 15


@pytest.mark.slow
@pytest.mark.parametrize("panels", [['kind = "simplex"'] * 3, [CURVE, SQUARE, SQUARE], [SQUARE]])
def test_nothing_is_cut_off_by_the_edge_of_the_figure(drawn, panels):
    figure, _ = drawn(*panels)
    figure.draw_without_rendering()
    assert all(figure.bbox_inches.contains(*corner) for corner in figure.get_tightbbox().corners())


def test_nothing_is_told_by_colour_alone():
    lightness = SHADES(np.linspace(0, 1, 10))[:, :3] @ [0.2126, 0.7152, 0.0722]
    assert (np.diff(lightness) < -0.03).all() and lightness[0] < 0.96
    assert len({style.stroke(i)["linestyle"] for i in range(6)}) == 6


def test_a_character_is_set_in_some_font_or_named(pool):
    made = plate(pool, f'{CURVE}, title = "Ястреб ა {RARE}"')
    assert "Ястреб" in PdfReader(io.BytesIO(made.pdf)).pages[0].extract_text()
    assert made.notes == (f"in Figure 1, no installed font has {RARE}; empty boxes stand instead",)


def test_the_users_matplotlib_is_neither_read_nor_touched(pool, tmp_path, monkeypatch):
    panels = (CURVE, SQUARE)
    plain = plate(pool, *panels)
    (tmp_path / "matplotlibrc").write_text("text.usetex: True\nfigure.facecolor: black\nsavefig.bbox: tight\n")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MATPLOTLIBRC", str(tmp_path))
    monkeypatch.setenv("MPLBACKEND", "module://matplotlib_inline.backend_inline")
    monkeypatch.delitem(sys.modules, "matplotlib.pyplot", raising=False)
    with matplotlib.rc_context({"text.usetex": True, "axes.facecolor": "black"}), Pool(1) as fresh:
        before = dict(dict.items(matplotlib.rcParams))
        assert plate(fresh, *panels) == plain
        assert dict(dict.items(matplotlib.rcParams)) == before and "matplotlib.pyplot" not in sys.modules


def slopes(figure):
    return [ax.lines[0].get_ydata()[-1] for ax in figure.axes]


def test_python_gets_a_figure_of_the_file_or_of_any_kind(pool, monkeypatch):
    monkeypatch.delitem(sys.modules, "matplotlib.pyplot", raising=False)
    plain, keys = [load(CURVE)], {"x": "0 < u < 1", "plot": "k*u"}
    changed = apply(plain, Changes(set=("k=7",)))
    with matplotlib.rc_context({"text.usetex": True, "axes.facecolor": "black"}):
        before = dict(dict.items(matplotlib.rcParams))
        figure = live.figure(plain, pool, 120)
        assert isinstance(figure, Figure) and figure._repr_png_().startswith(b"\x89PNG") and slopes(figure) == [1]
        assert dict(dict.items(matplotlib.rcParams)) == before and "matplotlib.pyplot" not in sys.modules
    assert slopes(live.figure(changed, pool, 120, 1, {"k": 2.5})) == [2.5]
    assert slopes(live.figure(changed, pool, 120, "curve", keys=keys | {"panel": [{}, {"values": {"k": 3}}]})) == [7, 3]


@pytest.mark.parametrize(
    ("which", "keys", "message"),
    [
        ("curv", {}, "neither a figure nor a kind.*curve"),
        ("1", {"plot": "u"}, "takes only values"),
        ("curve", {"x": "0 < u < 1", "plot": "k*u"}, "figure: this panel needs a value for k"),
        ("curve", {"x": "0 < u < 1", "plots": "u"}, "figure: unknown key 'plots'"),
        ("curve", {"panel": "u"}, "list of dictionaries"),
    ],
)
def test_python_is_told_what_is_wrong_with_a_request(pool, which, keys, message):
    with pytest.raises(InputError, match=message):
        live.figure([load(CURVE)], pool, 120, which, keys=keys)
