"""Making a report: its files are built aside, and put in place only when all are whole."""

import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from isr_symbolic import disk
from isr_symbolic.engine.pool import Pool
from isr_symbolic.engine.results import Results
from isr_symbolic.errors import InputError

from .composition import compose
from .ownership import foreign, marked
from .typesetting import typeset


@dataclass(frozen=True)
class Report:
    pdf: Path
    engine: str
    notes: tuple[str, ...] = ()


def _spare_the_users(paths: Iterable[Path]) -> None:
    if theirs := foreign(paths):
        raise InputError(
            "nothing was written, since the report would replace what isr did not make, or what was edited since: "
            f"{', '.join(map(str, theirs))}. Choose another folder, or use --force (in Python, force=True)"
        )


def put(files: Mapping[str, bytes], out: Path, force: bool) -> None:
    placed = {out / name: marked(name, content) for name, content in files.items()}
    if not force:
        _spare_the_users(placed)
    disk.place(placed, replaceable=placed)


def write(
    results: Results,
    out: Path,
    pool: Pool,
    seconds: float,
    engine: str = "auto",
    stage: Callable[[str], None] = lambda _: None,
    *,
    brief: bool = False,
    force: bool = False,
) -> Report:
    stage("figures and the table of needs")
    sources = compose(results, pool, seconds, brief=brief)
    stage("typesetting")
    proofs = json.dumps(results.proofs(), indent=1, ensure_ascii=False) + "\n"
    texts = {"appendix.tex": sources.whole, "appendix-body.tex": sources.body, "proofs.json": proofs}
    files = {name: text.encode() for name, text in texts.items()}
    files |= {plate.file: plate.pdf for plate in sources.plates}
    files["appendix.pdf"], used, notes = typeset(files, sources, engine, pool.store)
    put(files, out, force)
    return Report(out / "appendix.pdf", used, (*notes, *(note for plate in sources.plates for note in plate.notes)))
