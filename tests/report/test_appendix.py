"""The appendix, in both engines."""

import json
import os
import re
import shutil
import unicodedata

import pytest
import tomli_w
from pypdf import PdfReader

from isr_symbolic.errors import InputError
from isr_symbolic.kernel.ledger import replay
from isr_symbolic.model import library
from isr_symbolic.report.appendix import typesetting, writer
from isr_symbolic.report.appendix.outline import Appendix
from isr_symbolic.report.appendix.render import latex_body, latex_whole
from isr_symbolic.report.figures.scenes import scene_of
from isr_symbolic.report.text.escaping import beyond_latex

HAWKS = library.collections()["hawk-dove"][0].read_text(encoding="utf-8")
NASTY = r"100% $5 #1 a_b & \input{secret} {x} @me [y] <z> ~ ^ *bold* é Ñ ő β // -- #read(x)"
LONG = " + ".join(f"{k}*v^{k}*c^{k + 1}" for k in range(1, 40))
AWKWARD = tomli_w.dumps(
    {
        "title": NASTY,
        "parameters": ["v", "c", "cost", "é_1"],
        "assume": {NASTY: "v > 0", "c": "c > 0"},
        "define": {"f'(u)": "if(u > 0, abs(u), max(u, 1))", "vstar": "v^(1/3)"},
        "step": [
            {"id": NASTY, "text": NASTY + " `v/c` `\\input{x}` " + "x" * 200, "claim": "v > 0"},
            {"id": "long", "claim": f"sqrt({LONG})/({LONG} + 1) >= 0 and ({LONG})^2 >= subs({LONG}, v = 0)"},
            {"id": "zoo", "claim": "f'(cost*é_1) >= 0 and vstar^2 > 0 and diff(diff(v^2, v), v) = 2 and exists t: not t < 1e30"},
            {"id": "root", "claim": "v^5 != v + 1"},
            {"id": "open", "claim": "exp(v) > log(v)"},
        ],
    }
)


def text_of(pdf):
    return unicodedata.normalize("NFKC", "".join("".join(page.extract_text().split()) for page in PdfReader(pdf).pages))


def body(results):
    return latex_body(Appendix(results, {}, {}).document())


@pytest.fixture(scope="module")
def appendix(results, pool, tmp_path_factory):
    writer.write(results, out := tmp_path_factory.mktemp("appendix"), pool, 120, "typst")
    return out


def test_the_appendix_has_its_parts_in_order(appendix):
    text = text_of(appendix / "appendix.pdf")
    marks = [
        "Themodel",
        "Standingassumptions",
        "Whatwasfound",
        "(S1)",
        "(S11)",
        "(S25)",
        "(M9)",
        "(S35)",
        "Corrections",
        "Additions",
    ]
    places = [text.index(mark) for mark in [*marks, "Whatwasnotchecked", "Whateachclaimneeds"]]
    assert places == sorted(places)
    assert sorted(path.name for path in (appendix / "figures").iterdir()) == ["figure-1.pdf", "figure-2.pdf", "figure-3.pdf"]


def test_no_text_runs_into_the_margin(appendix):
    starts = []
    for page in PdfReader(appendix / "appendix.pdf").pages:
        page.extract_text(
            visitor_text=lambda text, page, line, *_: starts.extend([page[4] + line[4] * page[0]] * bool(text.strip()))
        )
    assert 400 < max(starts) < 526  # points; the text ends at 524


def test_the_figures_are_vector_graphics(appendix):
    assert [len(PdfReader(path).pages[0].images) for path in (appendix / "figures").iterdir()] == [0, 0, 0]


def test_the_committed_appendix_is_current(appendix, root):
    """Statements and verdicts. Which proof or witness is found may differ between releases of the solvers."""

    def statements(folder):
        document = json.loads((folder / "proofs.json").read_text(encoding="utf-8"))
        steps = [[step.get(key) for key in ("id", "claim", "statement", "assumptions", "verdict")] for step in document["steps"]]
        tex = (folder / "appendix-body.tex").read_text(encoding="utf-8")
        return document["files"], steps, re.findall(r"\\isrrow\{.*|\\textbf\{(?:Proved|Refuted)\}", tex)

    assert statements(root / "reports") == statements(appendix), "run 'make report' and commit reports/"
    replay(json.loads((root / "reports/proofs.json").read_text(encoding="utf-8")))
    assert "(S25)" in text_of(root / "reports/appendix.pdf")


def test_two_runs_give_the_same_tex(appendix, isr, tmp_path):
    assert isr("report", "--engine", "typst", "--timeout", "120", PYTHONHASHSEED="7").returncode == 0
    assert (tmp_path / "reports/appendix.tex").read_bytes() == (appendix / "appendix.tex").read_bytes()


def test_tex_compiles_cleanly(appendix, check, pool, tmp_path):
    if not shutil.which("pdflatex") and not os.environ.get("ISR_REQUIRE_TEX"):
        pytest.skip("pdflatex is not installed, so the .tex was not compiled; the PDF is tested through Typst")

    def compile_cleanly(folder, name):
        done = typesetting.run_tex(folder, name)
        assert done.returncode == 0, done.stdout[-2000:]
        assert not re.findall(
            r"Overfull.*|.*undefined.*|Missing character.*", (folder / name).with_suffix(".log").read_text("latin-1")
        )

    shutil.copytree(appendix, paper := tmp_path / "paper")
    compile_cleanly(paper, "appendix.tex")
    journal = r"\documentclass[11pt]{report}\usepackage[T1]{fontenc}\usepackage{lmodern,amsmath,amssymb,graphicx}"
    (paper / "journal.tex").write_text(
        journal + r"\setlength{\textwidth}{14cm}\begin{document}\input{appendix-body}\end{document}"
    )
    compile_cleanly(paper, "journal.tex")

    assert writer.write(check(AWKWARD), awkward := tmp_path / "awkward", pool, 120, "tex").engine == "pdflatex"
    assert text_of(awkward / "appendix.pdf").count("".join(NASTY.split())) >= 3
    compile_cleanly(awkward, "appendix.tex")

    printable = "".join(map(chr, range(33, 0x2300)))
    alphabet = " ".join(c for c in printable if c.isprintable() and c not in beyond_latex(c))
    (awkward / "alphabet.tex").write_text(
        latex_whole(Appendix(check(tomli_w.dumps({"summary": alphabet})), {}, {}).document()), "utf-8"
    )
    compile_cleanly(awkward, "alphabet.tex")


def test_a_users_text_stays_text_in_typst(check, pool, tmp_path):
    writer.write(check(AWKWARD), tmp_path, pool, 120, "typst")
    assert text_of(tmp_path / "appendix.pdf").count("".join(NASTY.split())) >= 3


def test_letters_that_pdflatex_lacks_send_the_pdf_to_typst(check, pool, tmp_path):
    made = writer.write(check(HAWKS.replace("Hawks and doves", "Ястребы")), tmp_path, pool, 120)
    assert made.engine == "Typst" and "no glyph" in made.notes[0] and "Ястребы" in text_of(made.pdf)


def test_nothing_unproved_is_shown_as_proved(check):
    tex = body(check(HAWKS.replace('"0 < v/c < 1"', '"0 < v/c < 1/2"').replace('"Pbar < v/2"', '"exp(Pbar) > 0"')))
    assert re.findall(r"\\textbf\{(Proved|Refuted|Unknown)\}", tex) == ["Proved", "Refuted", "Unknown", "Refuted"]
    assert "Not as expected" in tex and "proper fraction" not in tex and "earn the same" in tex


def test_under_changes_the_first_page_says_so_and_stale_prose_is_left_out(check, paper, results):
    stale = ["main results", "So welfare rises", "are said to give a mixed", "says how efficient"]
    assert all(phrase in body(results) for phrase in stale)
    tex = body(check(paper, assume=["b < 2*c", "A > 0"]))
    assert tex.index("made under changed assumptions") < tex.index("The model")
    assert [phrase for phrase in stale if phrase in tex] == []
    assert "Out of scope" in tex and "The parabola opens downward" in tex


def test_figures_follow_set_and_mark_proved_stability(check, paper, pool):
    def portraits(*values):
        d = check(paper, ["S3"], set=values).derivations[0]
        return [scene_of(d, panel, pool, 120) for figure in d.figures if figure.id == "1" for panel in figure.panels]

    def stabilities(scene):
        return [marker.stable for marker in scene.markers if not marker.free]

    iir, isr = portraits()
    assert (stabilities(iir), stabilities(isr)) == ([False, None, False, True], [False, True, False, False, True])
    iir, isr = portraits("gamma=4")
    assert (stabilities(iir), stabilities(isr)) == ([False, None, False, True], [False, True, False])


@pytest.mark.parametrize("trouble", [KeyboardInterrupt, OSError(28, "No space left on device")])
def test_a_failed_or_interrupted_report_leaves_the_previous_one_whole(check, pool, tmp_path, monkeypatch, trouble):
    def fail(*_):
        raise trouble

    writer.write(check(HAWKS), tmp_path, pool, 120, "typst")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    monkeypatch.setattr(typesetting, "_by_typst", fail)
    with pytest.raises((KeyboardInterrupt, InputError)):
        writer.write(check(HAWKS, assume=["c > 2*v"]), tmp_path, pool, 120, "typst")
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_file_of_payoffs_alone_gets_an_appendix_of_its_analysis(isr, tmp_path):
    done = isr("report", library.collections()["rock-paper-scissors"][0], "--out", "rps", "--timeout", "120", PATH="")
    assert done.returncode == 0 and "with Typst" in done.stdout
    assert "Theinterior" in text_of(tmp_path / "rps/appendix.pdf") and (tmp_path / "rps/figures/figure-1.pdf").exists()
    assert isr("verify", "rps/proofs.json").returncode == 0
