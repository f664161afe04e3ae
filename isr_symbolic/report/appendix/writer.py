"""Making the appendix's files. They are built aside, and moved into place only when all are whole."""

import json
import os
import signal
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from isr_symbolic.engine.pool import Pool
from isr_symbolic.engine.results import Results
from isr_symbolic.errors import InputError

from .composition import compose
from .typesetting import typeset


@dataclass(frozen=True)
class Report:
    pdf: Path
    engine: str
    notes: tuple[str, ...] = ()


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
    results: Results,
    out: Path,
    pool: Pool,
    seconds: float,
    engine: str = "auto",
    stage: Callable[[str], None] = lambda _: None,
    *,
    brief: bool = False,
) -> Report:
    stage("figures and the table of needs")
    sources = compose(results, pool, seconds, brief=brief)
    stage("typesetting")
    pool.rest()
    proofs = json.dumps(results.proofs(), indent=1, ensure_ascii=False) + "\n"
    texts = {"appendix.tex": sources.whole, "appendix-body.tex": sources.body, "proofs.json": proofs}
    files = {name: text.encode() for name, text in texts.items()} | {
        plate.file: plate.drawing.result() for plate in sources.plates
    }
    try:
        out.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".isr-", dir=out) as scratch:
            for name, content in files.items():
                (path := Path(scratch, name)).parent.mkdir(exist_ok=True)
                path.write_bytes(content)
            used, notes = typeset(Path(scratch), sources, engine)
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
