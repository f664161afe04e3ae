"""The appendix, in both engines."""

import json
import os
import re
import shutil
import subprocess
import unicodedata
from dataclasses import replace

import pytest
import tomli_w
from pypdf import PdfReader

from isr_symbolic.errors import InputError
from isr_symbolic.kernel.ledger import replay
from isr_symbolic.kernel.terms import read
from isr_symbolic.model import library
from isr_symbolic.model.reading import loader
from isr_symbolic.report.appendix import typesetting, writer
from isr_symbolic.report.appendix.outline import Appendix
from isr_symbolic.report.appendix.render import latex_body, latex_whole
from isr_symbolic.report.figures.scenes import scene_of
from isr_symbolic.report.text.escaping import beyond_latex
from isr_symbolic.report.text.mathematics import latex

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
            {"id": "open", "claim": "(v - 1)^v > 0"},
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


def pages_of(pdf):
    return [unicodedata.normalize("NFKC", "".join(page.extract_text().split())) for page in PdfReader(pdf).pages]


def titles_in(outline):
    return [title for item in outline for title in (titles_in(item) if isinstance(item, list) else [item.title])]


def needs_tex():
    if not shutil.which("pdflatex") and not os.environ.get("ISR_REQUIRE_TEX"):
        pytest.skip("pdflatex is not installed, so the .tex was not compiled; the PDF is tested through Typst")


def compile_cleanly(folder, name):
    done = typesetting.run_tex(folder, name)
    assert done.returncode == 0, done.stdout[-2000:]
    log = (folder / name).with_suffix(".log").read_text("latin-1")
    assert not re.findall(r"Overfull.*|.*undefined.*|Missing character.*|.*Float too large.*", log)


def reads_as_a_supplement(pdf):
    pages = pages_of(pdf)
    first, text = "".join(pages[:2]), "".join(pages[2:])
    front = ["Themodel", "Everystepassumes", "Howtoreadthemarks", "Statementsthatfail", "S7.2and", "Newresults", "Contents"]
    rest = [
        "(S1)",
        "(S11)",
        "(S25)",
        "(M9)",
        "Restpoints",
        "(S35)",
        "Corrections",
        "Statement11",
        "Additions",
        "Whatwasnotchecked",
    ]
    for part, marks in ((first, front), (text, [*rest, "Whateachresultneeds", "Indexofsteps"])):
        places = [part.index(mark) for mark in marks]
        assert places == sorted(places)
    assert pages[2].startswith("Derivation") and len(pages) <= 20
    reader = PdfReader(pdf)
    assert reader.metadata.title == "Integrated strong reciprocity"
    assert {"Statements that fail", "3 Welfare", "Corrections"} <= {" ".join(t.split()) for t in titles_in(reader.outline)}


def test_the_first_two_pages_tell_everything_and_the_whole_takes_twenty(appendix):
    reads_as_a_supplement(appendix / "appendix.pdf")
    assert sorted(path.name for path in (appendix / "figures").iterdir()) == ["figure-1.pdf", "figure-2.pdf", "figure-3.pdf"]


def test_every_step_is_in_it(results):
    appendix = Appendix(results, {}, {})
    anchors = {getattr(block, "anchor", None) for block in appendix.document().blocks}
    assert all(appendix.plan.link(r.derivation, r.id).anchor in anchors for r in results)
    marked = [block.label.mark for block in appendix.document().blocks if getattr(block, "label", None) and block.label.mark]
    assert len(marked) == sum(not r.step.defines for r in results) - sum(len(e.hypotheses) for e in appendix.plan.entries)


def test_the_needs_are_printed_as_they_were_found(appendix):
    """The two halves of the condition for coexistence are separate assumptions, and the roots need both."""
    tex = (appendix / "appendix-body.tex").read_text(encoding="utf-8")
    listing = tex[tex.rindex("What each result needs") :]
    needs = re.search(r"\{\(S22\)\}(.*?)\. \\textbf", listing)[1]
    assert "$A>0$" in needs and r"$\Delta >0$" in needs and "holds without" not in listing


def test_a_long_proof_goes_to_the_end_and_an_endless_one_is_left_out(check, monkeypatch):
    results = check(HAWKS)
    monkeypatch.setattr("isr_symbolic.report.appendix.parts.steps.LONGEST_PROOF", 5)
    before, _, after = body(results).partition("section*{Longer proofs}")
    assert "Proof" not in before and after.count("Proof of") == 2
    monkeypatch.setattr("isr_symbolic.report.appendix.parts.steps.MOST_DIGITS", 0)
    assert body(results).count("digits, and is left to proofs.json") == 2
    monkeypatch.setattr("isr_symbolic.report.appendix.parts.steps.LONGEST_PRINTED", 5)
    assert "Longer proofs" not in body(results) and body(results).count("is left to proofs.json") == 2


def test_no_notation_that_a_journal_would_refuse(results):
    tex = body(results)
    assert not re.search(r"mathrm\{(disc|root|rising|falling)|too long to print|Next,|definedness|sides agree", tex)
    assert len(re.findall(r"\]_\{", tex)) < 10
    assert r"\dfrac{\mathrm{d}G(z_{2})}{\mathrm{d}\beta }" in tex and r"\partial G(z)/\partial \beta" in tex
    index = tex.index("Index of steps")
    assert "all-trajectories" not in tex[:index] and "all-trajectories" in tex[index:]


def test_the_brief_appendix_has_the_statements_without_their_proofs(results, pool, tmp_path):
    writer.write(results, tmp_path, pool, 120, "typst", brief=True)
    text = text_of(tmp_path / "appendix.pdf")
    assert len(PdfReader(tmp_path / "appendix.pdf").pages) <= 6
    assert all(mark in text for mark in ("Statementsthatfail", "(S25)", "Statement11", "saddle")) and "Proof." not in text


def test_files_of_the_release_get_the_same_form(check, root):
    tex = body(check([loader.load(root / "tests/release/0.1.0/derivations/sr.toml")]))
    assert "Statements that fail" in tex and r"\textbf{Proposition 1.}" in tex
    assert "The root stays inside the edge up to a limit." in tex and "So its root lies inside." in tex


@pytest.mark.parametrize(
    ("claim", "is_framed"),
    [("subs(x*y, x = 1) = y", True), ("x*subs(y, x = 1) = x*y", False), ("subs(x, x = 1) < subs(x, x = 2)", False)],
)
def test_values_are_put_in_front_only_if_that_means_the_same(check, claim, is_framed):
    tex = body(check(f'[[step]]\nid = "a"\nclaim = "{claim}"'))
    assert ("]_{" not in tex) == is_framed == ("utting" in tex)


def test_the_scope_of_a_substitution_is_plain():
    assert (latex(read("x*subs(y, x = 1)")), latex(read("subs(x*y, x = 1)"))) == ("x[y]_{x=1}", "[xy]_{x=1}")


@pytest.mark.slow
def test_no_text_runs_into_the_margin(appendix):
    starts = []
    for page in PdfReader(appendix / "appendix.pdf").pages:
        page.extract_text(
            visitor_text=lambda text, page, line, *_: starts.extend([page[4] + line[4] * page[0]] * bool(text.strip()))
        )
    assert 400 < max(starts) < 556  # points; the text ends at 530, and the marks stand in the margin after it


def test_the_figures_are_vector_graphics(appendix):
    assert [len(PdfReader(path).pages[0].images) for path in (appendix / "figures").iterdir()] == [0, 0, 0]


def test_the_committed_appendix_is_current(appendix, root):
    """Statements and verdicts. Which proof or witness is found may differ between releases of the solvers."""

    def statements(folder):
        document = json.loads((folder / "proofs.json").read_text(encoding="utf-8"))
        steps = [[step.get(key) for key in ("id", "claim", "statement", "assumptions", "verdict")] for step in document["steps"]]
        tex = (folder / "appendix-body.tex").read_text(encoding="utf-8")
        return document["files"], steps, re.findall(r"\\textbf\{(?:Proposition|Statement) [0-9]+.*", tex)

    assert statements(root / "reports") == statements(appendix), "run 'make report' and commit reports/"
    replay(json.loads((root / "reports/proofs.json").read_text(encoding="utf-8")))
    assert "(S25)" in text_of(root / "reports/appendix.pdf")


@pytest.mark.slow
def test_two_runs_give_the_same_tex(appendix, isr, tmp_path):
    assert isr("report", "--engine", "typst", "--timeout", "120", PYTHONHASHSEED="7").returncode == 0
    assert (tmp_path / "reports/appendix.tex").read_bytes() == (appendix / "appendix.tex").read_bytes()


def test_pdflatex_makes_the_same_supplement(appendix, tmp_path):
    needs_tex()
    shutil.copytree(appendix, paper := tmp_path / "paper")
    compile_cleanly(paper, "appendix.tex")
    reads_as_a_supplement(paper / "appendix.pdf")


JOURNALS = {
    "narrow": r"\documentclass[11pt]{report}\setlength{\textwidth}{14cm}",
    "two-columns": r"\documentclass[twocolumn]{article}",
    "revtex": r"\documentclass[aps,pre,twocolumn]{revtex4-2}\usepackage{hyperref}",
    "elsarticle": r"\documentclass[preprint,12pt]{elsarticle}\usepackage{hyperref}",
    "elsarticle-two-columns": r"\documentclass[5p,twocolumn]{elsarticle}",
}


def in_journal(folder, journal):
    needs_tex()
    packages = r"\usepackage[T1]{fontenc}\usepackage{lmodern,amsmath,amssymb,graphicx}"
    (folder / "journal.tex").write_text(JOURNALS[journal] + packages + r"\begin{document}\input{appendix-body}\end{document}")
    compile_cleanly(folder, "journal.tex")


@pytest.mark.slow
@pytest.mark.parametrize("journal", JOURNALS)
def test_the_body_fits_a_journal(appendix, tmp_path, journal):
    in_journal(shutil.copytree(appendix, tmp_path / "paper"), journal)


@pytest.mark.parametrize("engine", ["tex", "typst"])
def test_a_display_taller_than_a_page_loses_no_term(check, pool, tmp_path, engine):
    if engine == "tex":
        needs_tex()
    results = check('[[step]]\nid = "big"\ndefine = "H := expand((b*x - c + w_local + 1)^10)"')
    terms = results.derivations[0].definitions["H"].value.args
    writer.write(results, tmp_path, pool, 120, engine)
    text = subprocess.run(["pdftotext", tmp_path / "appendix.pdf", "-"], capture_output=True, text=True).stdout
    assert text.count("local") == 1 + sum("w_local" in term.symbols for term in terms) and len(terms) == 286
    if engine == "tex":
        compile_cleanly(tmp_path, "appendix.tex")
        in_journal(tmp_path, "revtex")


@pytest.mark.slow
def test_tex_compiles_whatever_a_user_wrote(check, pool, tmp_path):
    needs_tex()
    assert writer.write(check(AWKWARD), awkward := tmp_path / "awkward", pool, 120, "tex").engine == "pdflatex"
    assert text_of(awkward / "appendix.pdf").count("".join(NASTY.split())) >= 3
    compile_cleanly(awkward, "appendix.tex")

    printable = "".join(map(chr, range(33, 0x2300)))
    alphabet = " ".join(c for c in printable if c.isprintable() and c not in beyond_latex(c))
    (awkward / "alphabet.tex").write_text(
        latex_whole(Appendix(check(tomli_w.dumps({"summary": alphabet})), {}, {}).document()), "utf-8"
    )
    compile_cleanly(awkward, "alphabet.tex")


@pytest.mark.slow
def test_a_users_text_stays_text_in_typst(check, pool, tmp_path):
    writer.write(check(AWKWARD), tmp_path, pool, 120, "typst")
    assert text_of(tmp_path / "appendix.pdf").count("".join(NASTY.split())) >= 3


def test_letters_that_pdflatex_lacks_send_the_pdf_to_typst(check, pool, tmp_path):
    made = writer.write(check(HAWKS.replace("Hawks and doves", "Ястребы")), tmp_path, pool, 120)
    assert made.engine == "Typst" and "no glyph" in made.notes[0] and "Ястребы" in text_of(made.pdf)


def test_nothing_unproved_is_shown_as_proved(check):
    results = check(HAWKS.replace('"0 < v/c < 1"', '"0 < v/c < 1/2"'))
    mixed, inside, wasteful, wins = results
    undecided = replace(wasteful, record={"verdict": "unknown", "reason": "not found in time"}, evidence=None)
    tex = body(replace(results, steps=(mixed, inside, undecided, wins)))
    steps = tex[tex.index("Results}") :]
    assert re.findall(r"\\isrmargin\{\\isr(\w+)", steps) == ["tick", "cross", "question", "cross"]
    assert "Proposition" not in tex and "Proof" not in tex and "This is not decided." in tex
    assert "Not as expected" in tex and "proper fraction" not in tex and "earn the same" in tex


@pytest.mark.slow
def test_under_changes_the_first_page_says_so_and_stale_prose_is_left_out(check, paper, results):
    stale = ["main results", "So welfare rises", "are said to give a mixed", "an efficiency of punishment that is sufficient"]
    assert all(phrase in body(results) for phrase in stale)
    tex = body(check(paper, assume=["b < 2*c", "A > 0"]))
    assert tex.index("made under changed assumptions") < tex.index("The model")
    assert [phrase for phrase in stale if phrase in tex] == []
    assert "Out of scope" in tex and "The parabola opens downward" in tex


@pytest.mark.slow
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


@pytest.mark.slow
def test_a_file_of_payoffs_alone_gets_an_appendix_of_its_analysis(isr, tmp_path):
    done = isr("report", library.collections()["rock-paper-scissors"][0], "--out", "rps", "--timeout", "120", PATH="")
    assert done.returncode == 0 and "with Typst" in done.stdout
    assert "sinkifa>b" in text_of(tmp_path / "rps/appendix.pdf") and (tmp_path / "rps/figures/figure-1.pdf").exists()
    assert isr("verify", "rps/proofs.json").returncode == 0
