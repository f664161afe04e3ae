"""Running pdflatex or Typst on the sources, in a folder that holds them."""

import os
import shutil
import subprocess
from pathlib import Path

from isr_symbolic.errors import InputError, InternalError

from .composition import Sources

ENGINES = ("auto", "tex", "typst")
TEX_SECONDS = 300
TEX_PASSES = 5  # the contents can move the pages that they list; three passes nearly always settle that
_READ_BACK = (".aux", ".toc", ".out", ".lof", ".lot")  # what one pass of LaTeX leaves for the next


def _one_pass(folder: Path, name: str) -> subprocess.CompletedProcess[str]:
    """Without shell escape, and unable to read or write outside its folder."""
    settings = {
        "openin_any": "p",
        "openout_any": "p",
        "SOURCE_DATE_EPOCH": "0",
        "FORCE_SOURCE_DATE": "1",
        "max_print_line": "300",
    }
    command = ["pdflatex", "-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error", name]
    return subprocess.run(
        command,
        cwd=folder,
        env=os.environ | settings,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        errors="replace",
        timeout=TEX_SECONDS,
    )


def run_tex(folder: Path, name: str = "appendix.tex") -> subprocess.CompletedProcess[str]:
    """Runs pdflatex until it fails, or a pass leaves the references and the contents as it found them."""

    def references() -> list[bytes]:
        return [path.read_bytes() for suffix in _READ_BACK if (path := (folder / name).with_suffix(suffix)).exists()]

    for _ in range(TEX_PASSES):
        before, done = references(), _one_pass(folder, name)
        if done.returncode or references() == before:
            break
    return done


def _by_tex(folder: Path) -> str:
    """Nothing if it worked, and otherwise TeX's complaint."""
    try:
        done = run_tex(folder)
    except (OSError, subprocess.TimeoutExpired) as error:
        return str(error)
    return (
        next((line for line in done.stdout.splitlines() if line.startswith("!")), "it gave no reason") if done.returncode else ""
    )


def _by_typst(folder: Path, text: str) -> None:
    import typst

    (source := folder / "appendix.typ").write_text(text, encoding="utf-8")
    try:
        typst.compile(str(source), output=str(folder / "appendix.pdf"), root=str(folder), ignore_system_fonts=True)
    except RuntimeError as error:
        raise InternalError(f"Typst could not set the appendix: {error}") from None


def typeset(folder: Path, sources: Sources, engine: str) -> tuple[str, list[str]]:
    """Makes appendix.pdf in the folder. Gives the name of the engine that made it, and notes for the user."""
    notes = []
    if missing := sources.beyond_latex:
        notes.append(f"pdflatex has no glyph for {' '.join(missing[:8])}; appendix.tex gives their code points instead")
    if engine == "tex" or (engine == "auto" and not missing and shutil.which("pdflatex")):
        if not (complaint := _by_tex(folder)):
            return "pdflatex", notes
        if engine == "tex":
            raise InputError(f"pdflatex failed ({complaint}); try --engine typst")
        notes.append(f"pdflatex failed ({complaint}), so Typst made the PDF")
    _by_typst(folder, sources.typst())
    return "Typst", notes
