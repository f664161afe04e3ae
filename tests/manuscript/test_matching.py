"""With derivation files: labels, the paper's notation, and the command with its PDF."""

import json
import re

import pytest
from pypdf import PdfReader

import isr_symbolic
from isr_symbolic.errors import InputError
from isr_symbolic.manuscript import auditor
from isr_symbolic.report.audit import pdf

GAME = r"""
parameters = ["s", "h"]
[assume]
stag = "s > h > 0"
[define]
"G(x)" = "subs(P_Stag - P_Hare, y = 1 - x)"
[strategies]
Stag = { share = "x", payoff = "s*x" }
Hare = { share = "y", payoff = "h" }
[[step]]
id = "flow"
claim = "xdot = x*(1 - x)*G(x)"
[[step]]
id = "2"
given = ["y = 0"]
claim = "Pbar = s"
[[step]]
id = "3.def"
define = ["xhat := h/s", "risky := xhat > 1/2"]
[[step]]
id = "root"
claim = "G(xhat) = 0"
[manuscript.notation]
'\Gamma(x)' = "G(x)"
'\pi_S' = "P_Stag"
[manuscript.display]
4 = { step = "root", notation = { 'x^*' = "xhat" } }
"""
PAPER = r"""
\begin{equation} \frac{dx}{dt} = 1x(1 - x) \Gamma(x) = x y (1\pi_S - h) \label{flow} \end{equation}
\[ \bar{P}(x, y) = 1s \tag{2} \]
\[ 2h > s \tag{3} \]
\[ \Gamma(x^*) = 0, \qquad x^* = \frac{1h}{s} \tag{4} \]
\[ K = s - h \] \[ \Gamma(1) = K \]
"""


def test_a_display_is_checked_as_printed_under_its_step(audit):
    steps = audit(PAPER, GAME)
    assert [step.step for step in steps] == ["flow", "flow", "2", "3.def", "root", "root", "", ""]
    assert [step.verdict for step in steps] == [*["proved"] * 6, "defined", "proved"]


@pytest.mark.parametrize("at", [found.start() for found in re.finditer(r"[12](?=[a-z\\])", PAPER)])
def test_every_changed_coefficient_is_caught_on_its_line(audit, at):
    steps = audit(PAPER[:at] + "3" + PAPER[at + 1 :], GAME)
    assert {step.line for step in steps if step.verdict == "refuted"} == {PAPER.count("\n", 0, at) + 1}


def test_a_name_that_the_file_lacks_gets_no_arbitrary_value(audit):
    [step] = audit(r"\[ \bar{P} = w \tag{2} \]", GAME)
    assert step.verdict == "unread" and "w has no meaning in game.toml" in step.reason


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [('step = "root"', 'step = "rot"', "did you mean 'root'"), (r"'\pi_S'", "'a + b'", "not one name"), ('"P_Stag"', '"Q"', "Q")],
)
def test_a_slip_in_the_notation_names_its_line(audit, old, new, cause):
    with pytest.raises(InputError, match=rf"game\.toml:\d+: .*{cause}"):
        audit(PAPER, GAME.replace(old, new))


def test_the_command_writes_json_and_a_pdf_and_leaves_the_manuscript_alone(isr, saved, tmp_path):
    text = "\\[ u = 2(a + b)\n = 2a + b \\tag{#panic()\x1b} \\]\n\\[ v = \\text{*all* the #rest} \\]"
    path = saved(text)
    done = isr("audit", "paper.tex", "--json", "--out", "found", "--timeout", "300")
    steps = json.loads(done.stdout)["steps"]
    assert done.returncode == 1 and path.read_text(encoding="utf-8") == text
    assert [(s["source"], s["line"], s["verdict"]) for s in steps] == [
        ("paper.tex", line, verdict) for line, verdict in enumerate(["defined", "refuted", "unread"], 1)
    ]
    assert steps[1]["difference"] == "b" and steps[1]["mend"]["gives"] == "2*(a + b) = 2*a + 2*b"
    page = "".join(PdfReader(tmp_path / "found/audit.pdf").pages[0].extract_text().split())
    assert "line2(#panic()\\x1b):refuted" in page and "*all*the#rest" in page
    (tmp_path / "found/audit.pdf").write_bytes(b"the user's own")
    done = isr("audit", "paper.tex", "--out", "found", "--timeout", "300")
    assert done.returncode == 2 and (tmp_path / "found/audit.pdf").read_bytes() == b"the user's own"
    assert "\npaper.tex:2: refuted" in done.stdout and "\x1b" not in done.stdout


def test_a_jacobian_is_checked_against_the_file(audit):
    display = r"\[ \begin{pmatrix} \pdv{\pi_S}{x} & \Gamma(0) \end{pmatrix} = \begin{pmatrix} s & %s \end{pmatrix} \tag{root} \]"
    right, wrong = audit(display % "-h" + " and " + display % "h", GAME)
    assert (right.verdict, wrong.verdict, wrong.entry) == ("proved", "refuted", "entry 2")


def test_the_pdf_puts_a_near_miss_before_what_is_merely_open(saved, pool, tmp_path):
    found = auditor.audit(saved(r"\[ u \approx 1 \] \[ 2(a + b) = 2a - 2b \]"), [], pool)
    page = "".join(PdfReader(pdf.write(found, tmp_path / "found").pdf).pages[0].extract_text().split())
    assert page.index("onechange") < page.index(":conditional") < page.index(":unknown")


def test_the_pdf_shows_an_approximation_as_one(saved, pool, tmp_path):
    found = auditor.audit(saved(r"\[ \mathbf{A}^T \approx \begin{pmatrix} 1 & 7 \end{pmatrix} \]"), [], pool)
    page = PdfReader(pdf.write(found, tmp_path / "found").pdf).pages[0].extract_text()
    assert "≈" in page and "7" in page and not re.search("=|matrix|bold", page)


@pytest.mark.parametrize(("text", "status"), [(r"\[ u = a + b \]", 0), (r"\[ u = \int \]", 3), ("No display.", 0)])
def test_the_exit_status_in_python(saved, text, status):
    assert isr_symbolic.audit(saved(text)).exit_status == status
