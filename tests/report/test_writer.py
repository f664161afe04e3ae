"""A report replaces an earlier report, and nothing else."""

import io
import shutil
import subprocess
from pathlib import Path

import pytest
from pypdf import PdfReader, PdfWriter

import isr_symbolic
from isr_symbolic.errors import InputError
from isr_symbolic.report.appendix import typesetting, writer
from isr_symbolic.report.appendix.ownership import foreign

RELEASED = Path(__file__).with_name("made-by-0.1.0")
NAMES = ["appendix.tex", "appendix-body.tex", "proofs.json", "figures/figure-1.pdf", "appendix.pdf"]


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """Written over the release's report."""
    out = shutil.copytree(RELEASED, tmp_path_factory.mktemp("made"), dirs_exist_ok=True)
    isr_symbolic.load(RELEASED / "tiny.toml").report(out, "typst", 120)
    return out


@pytest.fixture(params=["release", "today"])
def earlier(request, made, tmp_path):
    return shutil.copytree(RELEASED if request.param == "release" else made, tmp_path / "earlier")


def theirs(folder):
    return [path.relative_to(folder).as_posix() for path in foreign(folder / name for name in NAMES)]


def test_the_releases_report_is_replaced_by_whole_files(made):
    for name in ("appendix.pdf", "figures/figure-1.pdf"):
        assert (made / name).read_bytes() != (RELEASED / name).read_bytes()
        assert PdfReader(made / name, strict=True).pages[0].extract_text()


def test_a_report_is_known_in_part_and_with_the_line_ends_of_windows(earlier):
    assert theirs(earlier) == []
    for name in NAMES[:3]:
        (earlier / name).write_bytes((earlier / name).read_bytes().replace(b"\n", b"\r\n"))
    shutil.copy(RELEASED / "appendix-by-pdflatex.pdf", earlier / "appendix.pdf")
    for name in NAMES:
        assert theirs(earlier) == []
        (earlier / name).unlink()


@pytest.mark.parametrize("name", NAMES)
def test_a_file_swapped_for_the_users_own_is_known(earlier, name):
    resaved = io.BytesIO()
    PdfWriter(clone_from=earlier / (name if name.endswith(".pdf") else "appendix.pdf")).write(resaved)
    for content in (b"", b"\\documentclass{article}\n", b'{"format": 1, "steps": []}', b"[1]", b"\xff\x00", resaved.getvalue()):
        (earlier / name).write_bytes(content)
        assert theirs(earlier) == [name]
    (earlier / name).unlink()
    (earlier / name).symlink_to(RELEASED / name)
    assert theirs(earlier) == [name]


@pytest.mark.parametrize("name", [name for name in NAMES if name != "proofs.json"])
def test_an_edited_or_annotated_file_is_the_users(earlier, name):
    path = earlier / name
    if name.endswith(".pdf"):
        annotated = PdfWriter(io.BytesIO(path.read_bytes()), incremental=True)
        annotated.add_metadata({"/Subject": "my notes"})
        annotated.write(path)
    else:
        path.write_bytes(path.read_bytes().replace(b"square", b"my square"))
    assert name in theirs(earlier)


@pytest.mark.slow
def test_the_users_files_are_named_and_kept_unless_forced(isr, tmp_path):
    mine = [tmp_path / "appendix.tex", tmp_path / "figures/figure-1.pdf"]
    for path in mine:
        path.parent.mkdir(exist_ok=True)
        path.write_text("mine")
    command = ("report", RELEASED / "tiny.toml", "--out", ".", "--engine", "typst", "--timeout", "120")
    done = isr(*command)
    assert done.returncode == 2 and "appendix.tex, figures/figure-1.pdf" in done.stderr and "--force" in done.stderr
    assert {path: path.read_text() for path in tmp_path.rglob("*") if path.is_file()} == dict.fromkeys(mine, "mine")
    assert isr(*command, "--force").returncode == 0 and theirs(tmp_path) == []


def test_force_replaces_a_link_and_not_what_it_points_to(tmp_path):
    (tmp_path / "mine.tex").write_text("mine")
    (tmp_path / "appendix.tex").symlink_to("mine.tex")
    (tmp_path / "game.toml").write_text('title = "Tiny"')
    model = isr_symbolic.load(tmp_path / "game.toml")
    with pytest.raises(InputError, match="force=True"):
        model.report(tmp_path, "typst")
    model.report(tmp_path, "typst", force=True)
    assert theirs(tmp_path) == [] and (tmp_path / "mine.tex").read_text() == "mine"


def test_a_character_that_no_font_has_is_named(check, pool, tmp_path):
    rare = "\N{TANGUT COMPONENT-001}"
    if shutil.which("fc-list") and subprocess.run(["fc-list", f":charset={ord(rare):x}"], capture_output=True).stdout:
        pytest.skip("this machine has a font for Tangut")
    notes = writer.write(check(f'title = "Ястребы {rare}"'), tmp_path, pool, 120).notes
    assert f"no installed font has {rare};" in notes[-1]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_pdflatex_runs_until_the_contents_settle(tmp_path):
    sections = r"\section{More}" * 60  # the contents take pages of their own, which moves the last section
    (tmp_path / "appendix.tex").write_text(
        rf"\documentclass{{article}}\begin{{document}}Ends on \pageref{{end}}.\tableofcontents{sections}"
        r"\newpage Last\label{end}\end{document}"
    )
    assert typesetting.run_tex(tmp_path).returncode == 0
    pages = PdfReader(tmp_path / "appendix.pdf").pages
    assert f"Ends on {len(pages)}." in pages[0].extract_text()
