"""Running pdflatex or Typst on the sources, in a temporary folder."""

import hashlib
import os
import shutil
import signal
import subprocess
from collections.abc import Mapping
from pathlib import Path

from isr_symbolic import disk
from isr_symbolic.engine.store import Store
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


def _by_tex_from_kept(folder: Path, store: Store) -> str:
    """With the references of an earlier run on these very sources, one pass does. It confirms them, or more passes follow."""
    question = ["references", *(hashlib.sha256(p.read_bytes()).hexdigest() for p in sorted(folder.rglob("*.*")))]
    paths = {suffix: folder / f"appendix{suffix}" for suffix in _READ_BACK}
    if isinstance(kept := store.get(question), dict):
        for suffix in kept.keys() & paths.keys():
            paths[suffix].write_bytes(str(kept[suffix]).encode("latin-1", "replace"))
        if not _by_tex(folder):
            return ""
        for path in paths.values():
            path.unlink(missing_ok=True)
    if not (complaint := _by_tex(folder)):
        store.put(question, {suffix: path.read_bytes().decode("latin-1") for suffix, path in paths.items() if path.exists()})
    return complaint


def _by_tex(folder: Path) -> str:
    """Nothing if it worked, and otherwise TeX's complaint."""
    try:
        done = run_tex(folder)
    except (OSError, subprocess.TimeoutExpired) as error:
        return str(error)
    if done.returncode < 0:
        return signal.strsignal(-done.returncode) or "it was killed"
    complaints = [line for line in done.stdout.splitlines() if line.startswith("!")] + done.stderr.strip().splitlines()[-1:]
    return next(iter(complaints), "it gave no reason") if done.returncode else ""


def _beyond_typst(text: str, system_fonts: bool) -> list[str]:
    """The characters that no font has. Typst sets them as empty boxes in silence, except in PDF/A, which forbids that."""
    import typst

    fonts = typst.Fonts(include_system_fonts=system_fonts)

    def can_set(character: str) -> bool:
        trial = f"#set document(date: datetime(year: 2000, month: 1, day: 1))\n\\u{{{ord(character):x}}}"
        try:
            typst.compile(trial.encode(), font_paths=fonts, pdf_standards="a-2b")
        except RuntimeError:
            return False
        return True

    return [c for c in sorted(set(text)) if not c.isascii() and c.isprintable() and not can_set(c)]


def _by_typst(folder: Path, sources: Sources) -> tuple[bytes, list[str]]:
    """With Typst's own fonts, so that the PDF is the same everywhere. The system's come in only for what those lack."""
    import typst

    text = sources.typst()
    lacking = "".join(_beyond_typst(text, system_fonts=False))
    (source := folder / "appendix.typ").write_text(text, encoding="utf-8")
    try:
        pdf = typst.compile(str(source), root=str(folder), ignore_system_fonts=not lacking)
    except RuntimeError as error:
        raise InternalError(f"Typst could not set the appendix: {error}") from None
    boxes = _beyond_typst(lacking, system_fonts=True) if lacking else []
    return pdf, [f"no installed font has {' '.join(boxes[:8])}; the PDF shows empty boxes instead"] if boxes else []


def _typeset_in(folder: Path, sources: Sources, engine: str, store: Store) -> tuple[bytes, str, list[str]]:
    notes = []
    if missing := sources.beyond_latex:
        notes.append(f"pdflatex has no glyph for {' '.join(missing[:8])}; appendix.tex gives their code points instead")
    if engine == "tex" or (engine == "auto" and not missing and shutil.which("pdflatex")):
        if not (complaint := _by_tex_from_kept(folder, store)):
            return (folder / "appendix.pdf").read_bytes(), "pdflatex", notes
        if engine == "tex":
            raise InputError(f"pdflatex failed ({complaint}); try --engine typst")
        notes.append(f"pdflatex failed ({complaint}), so Typst made the PDF")
    pdf, more = _by_typst(folder, sources)
    return pdf, "Typst", notes + more


def typeset(files: Mapping[str, bytes], sources: Sources, engine: str, store: Store) -> tuple[bytes, str, list[str]]:
    """The PDF, the name of the engine that made it, and notes for the user. `files` has the .tex and the figures."""
    with disk.writing("the temporary folder", "cannot write the report"), disk.scratch_folder() as folder:
        for name, content in files.items():
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_bytes(content)
        return _typeset_in(folder, sources, engine, store)
