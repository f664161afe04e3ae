"""Short manuscripts, each in another author's manner. A comment gives the verdicts of the statements that start on its line."""

import re
from pathlib import Path

import pytest

from isr_symbolic.manuscript import auditor
from isr_symbolic.manuscript.findings import VERDICTS

PAPERS = sorted(path for path in (Path(__file__).parent / "papers").iterdir() if path.suffix != ".sty")
EXPECTED = re.compile(rf"(?:%|<!--) ((?:(?:{'|'.join(VERDICTS)})[ |]?)+)(?:-->)?$")


@pytest.mark.slow
@pytest.mark.parametrize("path", PAPERS, ids=lambda path: path.name)
def test_each_line_has_its_verdicts(path, pool):
    steps = auditor.audit(path, [], pool, 60).steps
    for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1):
        expected = found[1].split() if (found := EXPECTED.search(line)) else []
        verdicts = [step.verdict for step in steps if step.line == number]
        assert len(verdicts) == len(expected), line
        assert all(verdict in allowed.split("|") for verdict, allowed in zip(verdicts, expected, strict=True)), line
