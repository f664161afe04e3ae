"""An argument never silently misses an operator."""

import pytest

from isr_symbolic.errors import InputError


def file(definitions, claim, head=""):
    lines = "".join('"{}" = "{}"\n'.format(*line.split(" := ")) for line in definitions.split("; "))
    return f'{head}\n[define]\n{lines}[[step]]\nid = "a"\nclaim = "{claim}"\n'


MISSED = [
    ("slope(f) := diff(f, x)", "slope(x^2) = 0"),
    ("slope(f) := diff(x*f, x)", "slope(x^2) = x^2"),
    ("slope(f) := diff(f, x); A := x^2", "slope(A) = 0"),
    ("slope(f) := diff(f, x); A := slope(x^2)", "A = 0"),
    ("slope(f) := diff(f, x); outer(g) := 2*slope(g + 1)", "outer(x^2) = 0"),
    ("S := diff(f, x); slope(f) := S", "slope(x^2) = 0"),
    ("twice(f) := 2*f; slope(f) := diff(twice(f), x)", "slope(x^2) = 0"),
    ("lift(f) := x*f; slope(f) := diff(lift(f), x)", "slope(x^2) = x^2"),
    ("D(f, x) := diff(f, x)", "D(x^2, x) = 0"),
    ("D(f, v) := diff(f, v)", "D(x^2, x) = 0"),
    ("D(f, x) := diff(f, x)", "D(x^2, 1) = 0"),
    ("D(f, v) := diff(f, v); slope(g) := D(g, x)", "slope(x^2) = 0"),
    ("along(v) := diff(x^2*y, v)", "along(x) = 0"),
    ("along(v) := diff(x^2*y, v); again(w) := along(w)", "again(x) = 0"),
    ("start(f) := subs(f, x = 0)", "start(x + 1) = x + 1"),
    ("at(f, t) := subs(f, x = t)", "at(x^2, 3) = x^2"),
    ("without(y) := subs(x*y, y = 0)", "without(x) = 0"),
    ("lead(f) := coeff(f, x, 1)", "lead(3*x) = 0"),
    ("root(f) := solve(x - f, x)", "root(2*x + 1) = 2*x + 1"),
    ("root(f) := solve(f, x)", "root(2*x + 1) = 0"),
    ("delta(f) := discriminant(x^2 + f, x)", "delta(x) = -4*x"),
    ("up(f) := rising_root(x^2 - f, x)", "up(x^2) >= 0"),
    ("down(f) := falling_root(x^2 - f, x)", "down(x^2) <= 0"),
]


@pytest.mark.parametrize(("definitions", "claim"), MISSED)
def test_a_call_that_would_miss_an_operator_is_refused(check, definitions, claim):
    with pytest.raises(InputError, match=r"game.toml:\d+: in .* would be put in only after"):
        check(file(definitions, claim))


@pytest.mark.parametrize("body", ["diff(f, x)", "diff(x*f, x)", "subs(f, x = 1)"])
def test_declaring_the_argument_does_not_hide_it(check, body):
    with pytest.raises(InputError, match="only after"):
        check(file(f"slope(f) := {body}", "slope(x^2) = 0", 'parameters = ["x", "f"]'))


def test_an_argument_is_not_captured_by_exists(check):
    with pytest.raises(InputError, match="also bound"):
        check(file("below(f) := exists x: x < f", "below(x)"))


def test_a_change_is_checked_too(check):
    with pytest.raises(InputError, match="--assume: in slope"):
        check(file("slope(f) := diff(f, x)", "x = x"), assume=["slope(x^2) = 0"])


KEPT = [
    ("G(z) := z^3 - b*z; Gprime(z) := diff(G(z), z)", "Gprime(2*z) = 12*z^2 - b and Gprime(b) = 3*b^2 - b"),
    ("G(z) := b*z - 1; r := solve(G(z), z); sigma(z) := diff(G(z), b)", "sigma(b^2) = b^2"),
    ("F(x, y) := x^2*y; F_x(x, y) := diff(F(x, y), x)", "F_x(x, 1 - x) = 2*x*(1 - x) and F_x(y, x) = 2*x*y"),
    ("slope(f) := diff(x*f, x)", "slope(b) = b and subs(slope(f), f = x^2) = x^2"),
    ("P := x*y; edge(t) := subs(P, x = t, y = 1 - t)", "edge(y) = y*(1 - y)"),
    ("tidy(f) := collect(f*x + x, x)", "tidy(x) = x^2 + x"),
]


@pytest.mark.parametrize(("definitions", "claim"), KEPT)
def test_a_derivative_or_a_substitution_can_be_taken_at_a_point(check, definitions, claim):
    assert check(file(definitions, claim))["a"].verdict == "proved"
