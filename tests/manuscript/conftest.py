import pytest

from isr_symbolic.language.printer import show
from isr_symbolic.manuscript import auditor
from isr_symbolic.manuscript.links import links_of
from isr_symbolic.manuscript.reading.document import read_manuscript
from isr_symbolic.manuscript.reading.names import Known
from isr_symbolic.model.reading import loader
from isr_symbolic.model.source import Table

PATIENCE = 300.0


@pytest.fixture
def saved(tmp_path):
    def save(text, name="paper.tex"):
        (path := tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
        return path

    return save


@pytest.fixture
def audit(saved, pool):
    """The steps of a manuscript's text, with the texts of any derivation files."""

    def run(text, *files, name="paper.tex"):
        derivations = [loader.build(Table.parse(file, "game.toml")) for file in files]
        return auditor.audit(saved(text, name), derivations, pool, PATIENCE).steps

    return run


@pytest.fixture
def read(saved):
    """Each link of each display in the plain spelling, or the cause for which it is not read. Nothing is decided."""

    def run(text, name="paper.tex"):
        formulas, usage = read_manuscript(saved(text, name))
        statements = [s for formula in formulas if formula.passage.kind == "display" for s in formula.statements]
        readings = [link.reading for statement in statements for link in links_of(statement, usage, Known())]
        return [show(reading.term) if reading.term else f"unread: {reading.fault}" for reading in readings]

    return run
