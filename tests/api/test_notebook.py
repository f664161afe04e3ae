"""The shipped notebook, run by a Jupyter kernel in an empty folder."""

import nbformat
import pytest
from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpecManager
from nbclient import NotebookClient

# The paper's printed formulas, which the notebook has to reach from the payoffs.
LAST_CELL = """
import sys

A, B = b - 2 * c + beta + 2 * gamma, b - c + beta + gamma
root, top = sp.sqrt(17), (A + sp.sqrt(A**2 - 4 * gamma * B)) / (2 * B)
assert sp.expand(model["G"] - (-B * z**2 + A * z - gamma)) == 0
assert sp.expand(model["H"] - (2 * c * z + (b - 2 * c) + 2 * gamma * (1 - z))) == 0
assert sp.simplify(model["z2"] - top) == 0 and roots == ((7 - root) / 16, (7 + root) / 16)
assert sp.simplify(model.set(example)[slope] - top.diff(beta).subs(example)) == 0
assert counterexample < 0 and generous["always"].verdict == "proved"
assert results.exit_status == 0 and [r.id for r in results if r.verdict == "proved"] == ["interior", "S21", "S22", "S23", "S25"]
assert sp.simplify(barrier.shares[z] - (gamma + d) / B) == 0
assert "matplotlib.pyplot" not in sys.modules
"""


@pytest.fixture
def notebook(root):
    return nbformat.read(root / "notebooks/reciprocity.ipynb", as_version=4)


def test_it_stores_no_outputs(notebook):
    nbformat.validate(notebook)
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells)


@pytest.mark.slow
def test_it_goes_from_the_payoffs_to_the_appendix(notebook, isr, tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    notebook.cells.append(nbformat.v4.new_code_cell(LAST_CELL))
    # With no folder to look in, the one kernel is that of this Python.
    kernel = AsyncKernelManager(kernel_name="python3", kernel_spec_manager=KernelSpecManager(kernel_dirs=[]), ip="127.0.0.1")
    NotebookClient(notebook, km=kernel, timeout=600).execute(cwd=str(tmp_path), cleanup_kc=True)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    kinds = [kind for output in outputs for kind in output.get("data", ())]
    assert kinds.count("image/png") == 2 and {"text/markdown", "text/latex"} <= set(kinds)
    assert not [output.text for output in outputs if output.get("name") == "stderr"]
    assert (tmp_path / "output/appendix.pdf").read_bytes().startswith(b"%PDF")
    assert isr("verify", "--strict", "output/proofs.json").returncode == 0
    assert isr("check", "output/reciprocity.toml", "--timeout", 120).returncode == 0
