import pytest

from isr_symbolic.engine import checker
from isr_symbolic.engine.pool import Pool
from isr_symbolic.engine.store import Store
from isr_symbolic.model.changes import Changes
from isr_symbolic.model.reading import loader
from isr_symbolic.model.source import Table


@pytest.fixture(scope="session")
def workers():
    with Pool(1) as pool:
        yield pool


@pytest.fixture
def counted(workers, tmp_path, monkeypatch):
    """Checks a text with a store of the test's own. Gives the results, and how many searches they took."""
    monkeypatch.setenv("ISR_CACHE", str(tmp_path / "store"))
    asked = []
    monkeypatch.setattr(workers, "submit", lambda job: (asked.append(job), Pool.submit(workers, job)))

    def run(text, kept=True, quick=False, shown="proof", name="game.toml", **changes):
        workers.store = Store(enabled=kept)
        asked.clear()
        derivation = loader.build(Table.parse(text, name))
        return checker.check([derivation], workers, Changes(**changes), (), 120, quick=quick, shown=shown), len(asked)

    return run
