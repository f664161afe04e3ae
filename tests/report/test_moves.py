from isr_symbolic.report import terminal

CLAIMS = {
    "one": "1/(b - c) > 0",
    "two": "c/(2*(c - b)^2) > 0",
    "three": "1/(c*gap) > 0",
    "root": "sqrt(b - c) >= 0",
    "more": "b > c",
    "square": "b^2 > c^2",
    "apart": "b != c/3",
    "stays": "c > 0",
    "wrong": "c < 0",
}
GAME = 'parameters = ["b", "c"]\n[assume]\ncost = "c > 0"\nbenefit = "b > c"\n[define]\ngap = "b - c"\n'
GAME += "".join(f'[[step]]\nid = "{name}"\nclaim = "{claim}"\n' for name, claim in CLAIMS.items())


def test_steps_with_one_cause_are_one_finding(check):
    results = check(GAME, drop=["benefit"])
    lines = [line.text for line in terminal.check(results)]
    assert lines[1] == "3 steps, proved -> undefined where the denominator b - c is zero: one, two, three"
    assert lines[2].startswith("root: proved -> undefined at b = ") and "the radicand b - c is negative" in lines[2]
    assert lines[3].startswith("2 steps, proved -> refuted at b = ") and lines[3].endswith(": more, square")
    assert lines[4].startswith("apart: proved -> refuted at b = ")
    assert [line for line in lines if line.startswith("claim: ")] == ["claim: c < 0"]  # it fails, and did not move
    assert sum(line.text.startswith("claim: ") for line in terminal.check(results, full=True)) == 8


def test_one_clash_is_one_finding_whatever_else_a_step_assumes(check):
    text = GAME.replace('claim = "b > c"', 'claim = "b > c"\ngiven = ["c > 1"]')
    lines = terminal.since(check(text), check(text.replace('"b > c"\n[define]', '"c < 0"\n[define]')))
    [told] = [line.text for line in lines if "-> vacuous" in line.text]
    assert told.startswith(
        f"{len(CLAIMS)} steps, proved or refuted -> vacuous, since nothing satisfies c > 0 together with c < 0"
    )
