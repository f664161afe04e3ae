"""The package, installed away from the checkout. That downloads the dependencies, so it needs ISR_TEST_INSTALL=1, as in CI."""

import subprocess
import sys

import pytest

pytestmark = pytest.mark.slow


def run(*command, cwd):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-1500:] + done.stderr[-1500:]
    return done.stdout


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_an_installed_copy_makes_the_papers_appendix(root, tmp_path, origin):
    if origin == "wheel":
        run(sys.executable, "-m", "build", "--outdir", tmp_path / "dist", root, cwd=tmp_path)
    source = next((tmp_path / "dist").glob("*.whl")) if origin == "wheel" else f"git+{root.as_uri()}"
    run(sys.executable, "-m", "venv", "venv", cwd=tmp_path)
    run(tmp_path / "venv/bin/pip", "install", "--quiet", source, cwd=tmp_path)
    isr = tmp_path / "venv/bin/isr"
    assert "refuted as expected" in run(isr, "report", "--engine", "typst", "--timeout", "120", cwd=tmp_path)
    assert run(isr, "verify", "reports/proofs.json", cwd=tmp_path).startswith("Accepted")
    assert "Wrote hawk-dove.toml" in run(isr, "init", "hawk-dove", cwd=tmp_path)
    assert (tmp_path / "reports/appendix.pdf").read_bytes().startswith(b"%PDF")
