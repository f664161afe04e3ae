"""Making the appendix's files. They are built aside, and moved into place only when all are whole."""

import json
import os
import shutil
import signal
import subprocess
import tempfile
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from isr_symbolic.engine.adviser import advise
from isr_symbolic.engine.pool import Pool
from isr_symbolic.engine.results import Results
from isr_symbolic.errors import InputError, InternalError
from isr_symbolic.report.figures.scenes import Scene, distinct, scene_of
from isr_symbolic.report.text.escaping import beyond_latex
from isr_symbolic.report.text.prose import Text

from .document import Document
from .outline import Appendix, figures_of, in_table
from .render import latex_body, latex_whole, typst_whole

ENGINES = ("auto", "tex", "typst")
TEX_SECONDS = 300


@dataclass(frozen=True)
class Report:
    pdf: Path
    engine: str
    notes: tuple[str, ...] = ()


def compose(results: Results, pool: Pool, seconds: float) -> tuple[Document, dict[str, bytes]]:
    """The document and its figures. The figures are drawn here while the workers find what each claim needs."""
    with ThreadPoolExecutor(1) as painter:
        library = (
            painter.submit(__import__, "isr_symbolic.report.figures.drawing")
            if any(d.figures for d in results.derivations)
            else None
        )
        scenes: dict[str, tuple[str, list[Scene]]] = {}
        for number, (name, parts) in enumerate(figures_of(results.derivations).items(), 1):
            found = [scene for d, figure in parts for panel in figure.panels if (scene := scene_of(d, panel, pool, seconds))]
            scenes |= {name: (f"figures/figure-{number}.pdf", distinct(found))} if found else {}
        drawings, pictures = {}, dict[str, tuple[str, Text]]()
        if library:
            from isr_symbolic.report.figures.drawing import draw, legend

            drawings = {file: painter.submit(draw, found) for file, found in scenes.values()}
            pictures = {name: (file, legend(found)) for name, (file, found) in scenes.items()}
        claims = [r for r in results if in_table(r)]
        advice = dict(zip(claims, advise(claims, results, pool, seconds, witnesses=False), strict=True))
        return Appendix(results, advice, pictures).document(), {file: drawing.result() for file, drawing in drawings.items()}


def run_tex(folder: Path, name: str = "appendix.tex") -> subprocess.CompletedProcess[str]:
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


def _by_tex(folder: Path) -> str:
    """Nothing if it worked, and otherwise TeX's complaint."""
    try:
        done = run_tex(folder)
    except (OSError, subprocess.TimeoutExpired) as error:
        return str(error)
    return (
        next((line for line in done.stdout.splitlines() if line.startswith("!")), "it gave no reason") if done.returncode else ""
    )


def _by_typst(folder: Path, document: Document) -> None:
    import typst

    (source := folder / "appendix.typ").write_text(typst_whole(document), encoding="utf-8")
    try:
        typst.compile(str(source), output=str(folder / "appendix.pdf"), root=str(folder), ignore_system_fonts=True)
    except RuntimeError as error:
        raise InternalError(f"Typst could not set the appendix: {error}") from None


def _typeset(folder: Path, document: Document, results: Results, engine: str) -> tuple[str, list[str]]:
    notes = []
    missing = (
        sorted(beyond_latex("".join(d.table.text.replace("\n", "") for d in results.derivations)))
        if "U+" in latex_body(document)
        else []
    )
    if missing:
        notes.append(f"pdflatex has no glyph for {' '.join(missing[:8])}; appendix.tex gives their code points instead")
    if engine == "tex" or (engine == "auto" and not missing and shutil.which("pdflatex")):
        if not (complaint := _by_tex(folder)):
            return "pdflatex", notes
        if engine == "tex":
            raise InputError(f"pdflatex failed ({complaint}); try --engine typst")
        notes.append(f"pdflatex failed ({complaint}), so Typst made the PDF")
    _by_typst(folder, document)
    return "Typst", notes


@contextmanager
def _uninterrupted() -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    caught: list[int] = []
    before = {s: signal.signal(s, lambda number, _: caught.append(number)) for s in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
        for pending in caught[:1]:
            signal.raise_signal(pending)


def write(
    results: Results, out: Path, pool: Pool, seconds: float, engine: str = "auto", stage: Callable[[str], None] = lambda _: None
) -> Report:
    stage("figures and the table of needs")
    document, figures = compose(results, pool, seconds)
    stage("typesetting")
    pool.rest()
    proofs = json.dumps(results.proofs(), indent=1, ensure_ascii=False) + "\n"
    texts = {"appendix.tex": latex_whole(document), "appendix-body.tex": latex_body(document), "proofs.json": proofs}
    files = {name: text.encode() for name, text in texts.items()} | figures
    try:
        out.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".isr-", dir=out) as scratch:
            for name, content in files.items():
                (path := Path(scratch, name)).parent.mkdir(exist_ok=True)
                path.write_bytes(content)
            used, notes = _typeset(Path(scratch), document, results, engine)
            for name in (names := [*files, "appendix.pdf"]):  # whatever can fail does so before the first move
                (out / name).parent.mkdir(exist_ok=True)
                if (out / name).is_dir():
                    raise InputError("a folder stands where this file belongs", str(out / name))
                if (out / name).exists():
                    (out / name).open("ab").close()
            with _uninterrupted():
                for name in names:
                    os.replace(Path(scratch, name), out / name)
    except OSError as error:
        raise InputError(f"cannot write the report: {error.strerror}", str(error.filename or out)) from None
    return Report(out / "appendix.pdf", used, tuple(notes))
