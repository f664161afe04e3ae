"""Every example in the documentation, run page by page in an empty folder."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
PATIENT = {"check": ["--timeout", "120"], "report": ["--timeout", "120"], "explain": ["--timeout", "120", "--budget", "120"]}
PATIENT["audit"] = ["--timeout", "300"]


def blocks(page):
    return re.findall(r"^```(\w*)\n(.*?)^```$", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


def run_console(text, isr):
    for command, expected in re.findall(r"^\$ isr (.*)\n((?:(?!\$ ).*\n)*)", text, re.MULTILINE):
        arguments = shlex.split(command)
        done = isr(*arguments, *PATIENT.get(arguments[0], ()))
        assert doctest.OutputChecker().check_output(expected, done.stdout + done.stderr, FLAGS), done.stdout + done.stderr


def apply_diff(text):
    header, *lines = text.splitlines()
    path, old, new = Path(header.removeprefix("--- ")), *("\n".join(x[1:] for x in lines if x[0] == sign) for sign in "-+")
    assert old in (content := path.read_text(encoding="utf-8"))
    path.write_text(content.replace(old, new), encoding="utf-8")


@pytest.mark.slow
@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
def test_the_examples_run_as_shown(page, isr, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for kind, text in blocks(page):
        if kind == "console":
            assert text.count("$ isr ") == len(re.findall(r"^\$ ", text, re.MULTILINE)) > 0
            run_console(text, isr)
        elif kind == "toml":
            with Path(re.match(r"# (?:added to )?(\S+)", text)[1]).open("a", encoding="utf-8") as file:
                file.write(text)
        elif kind == "tex":
            Path(re.match(r"% (\S+)", text)[1]).write_text(text, encoding="utf-8")
        elif kind == "diff":
            apply_diff(text)
        elif kind == "pycon":
            example = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
            assert doctest.DocTestRunner(optionflags=FLAGS).run(example).failed == 0
        else:
            targets = re.findall(r"^(\w+):", (ROOT / "Makefile").read_text(), re.MULTILINE)
            assert kind == "sh" and all(line.split()[:2] in [["make", t] for t in targets] for line in text.splitlines())


def test_links_lead_somewhere():
    for page in PAGES:
        for target in re.findall(r'(?:\]\(|src="|href=")([\w./-]+)[)"]', page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), (page.name, target)


def test_the_findings_name_real_steps_with_those_verdicts(results):
    failing, holding = (ROOT / "docs/findings.md").read_text(encoding="utf-8").split("## True, and not in the paper")
    assert set(re.findall(r"^\| `([\w-]+)`", failing, re.MULTILINE)) == {r.id for r in results if r.verdict == "refuted"}
    assert {results[name].verdict for name in re.findall(r"`([\w-]+)`", holding)} == {"proved"}
