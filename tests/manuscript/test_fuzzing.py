"""Whatever is typed, the audit ends without an exception, and a sound display after it is still read."""

import os
import random

import pytest

from isr_symbolic.manuscript import auditor, judge
from isr_symbolic.report.audit import terminal

VOCABULARY = r"""
    x y f g d e t k N 0 1 2 0.5 + - = = = < \le := =: \equiv \approx \in \pm \to \Rightarrow \iff ( ) ( ) [ ] { } { } |
    _ ^ ' * / , . ; ! & \\ ~ \quad \frac \frac{x}{y} \sqrt \sum \sum_{k=0}^N \prod_{k=1}^{N} \Sigma_k \binom \over
    \partial \mathrm{d} \dot \bar \left( \right) \left. \right| \right. |_{x=0} \left\{ \{ \} \text{if} \text{and}
    \text{or} \text{a~b} \text \mathbf \mathcal \rm \begin{cases} \end{cases} \begin{array} \end{array} \begin{pmatrix}
    \end{pmatrix} \exp \log \max \infty \beta \Delta \varphi f(x) g(x):=x^2 \frac{df}{dx} \frac{\partial}{\partial~x}
    \int_0^1 dx \lim_{x\to0} \max_k \sum_{k=0}^\infty \det \langle \rangle \| ^T ^{-1} (x,y) \mathbf{v} O(x) 1_ \pdv \abs
    \begin{pmatrix}x&1\\y&t\end{pmatrix} \begin{vmatrix}x\end{vmatrix} \bordermatrix \vdots \mid x_1 y_{12} I
    \therefore \partial_x \times \qty \eqalign \dots q_{i|j} _{\bullet} \lim_{x\to0^+} i=1,
    x_k x^* \tag{1} \label \m \n \forall \lfloor \rfloor \overset \underbrace \color \hspace \operatorname β ² ż ≤ #
"""
PIECES = [*VOCABULARY.split(), "\\"]
ROUNDS = int(os.environ.get("ISR_FUZZ_ROUNDS", 12))


def _manuscript(seed):
    chance = random.Random(seed)
    frames = [
        r"\[ %s \]",
        r"\[ y = %s \]",
        r"\[ %s = x \]",
        r"where $%s$",
        "%% isr: assume %s\n",
        "%% isr: claim\n" + r"\[ 1 = %s \]",
    ]
    formulas = [chance.choice(frames) % " ".join(chance.choices(PIECES, k=chance.randint(1, 9))) for _ in range(40)]
    return r"\def\m#1{(#1)} \def\n{\n}" + "\n\n".join(formulas)


@pytest.mark.parametrize("seed", range(ROUNDS))
def test_random_tokens(seed, saved, monkeypatch):
    monkeypatch.setattr(judge, "verdict", lambda trial: trial.blank)  # it is the reader that is tried here, not the engine
    monkeypatch.setattr(judge, "proof", lambda trial: None)
    text = _manuscript(seed).replace(r"\m ", r"\m{x} ") + "\n\n" + r"So \[ W = u + v \]"
    found = auditor.audit(saved(text, "paper.md" if seed % 4 == 3 else "paper.tex"), [], None)
    assert found.steps[-1].read_as == "W := u + v"
    assert all(step.read_as or step.reason for step in found) and list(terminal.lines(found))
