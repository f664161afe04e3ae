import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from isr_symbolic.engine import checker
from isr_symbolic.engine.pool import Pool
from isr_symbolic.model import library
from isr_symbolic.model.changes import Changes
from isr_symbolic.model.reading import loader
from isr_symbolic.model.source import Table

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck))
settings.load_profile("seeded")

# No folder can be made here, so nothing is kept or recalled, in subprocesses either. Tests of the store name their own folder.
os.environ["ISR_CACHE"] = os.devnull

collect_ignore = [] if os.environ.get("ISR_TEST_INSTALL") else ["project/test_install.py"]

# Far above what any step takes, so that a busy machine changes no verdict.
PATIENCE = 120.0


@pytest.fixture(scope="session")
def root():
    return Path(__file__).parent.parent


@pytest.fixture(scope="session")
def pool():
    with Pool() as workers:
        yield workers


@pytest.fixture(scope="session")
def paper():
    return [loader.load(path) for path in library.paper()]


@pytest.fixture(scope="session")
def check(pool):
    """Check derivations, or the text of one."""

    def run(derivations, only=(), seconds=PATIENCE, **changes):
        if isinstance(derivations, str):
            derivations = [loader.build(Table.parse(derivations, "game.toml"))]
        return checker.check(derivations, pool, Changes(**{kind: tuple(items) for kind, items in changes.items()}), only, seconds)

    return run


@pytest.fixture(scope="session")
def results(check, paper):
    return check(paper)


@pytest.fixture(scope="session")
def prove(check):
    def run(claim, *given, seconds=PATIENCE, integers=""):
        return check([loader.single_claim(claim, given, integers=integers.split())], seconds=seconds).steps[0]

    return run


@pytest.fixture
def isr(tmp_path):
    """Run the command in an empty folder."""

    def run(*arguments, **environment):
        command = [sys.executable, "-m", "isr_symbolic", *map(str, arguments)]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8", env=os.environ | environment)
        assert "Traceback" not in done.stderr
        return done

    return run
