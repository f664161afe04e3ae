"""Derivation files: how they may be saved, and what is said when they are wrong."""

import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from isr_symbolic.errors import InputError
from isr_symbolic.model import library
from isr_symbolic.model.reading.loader import build, load
from isr_symbolic.model.source import Table

GOOD = """title = "Coût de β"
parameters = ["v", "c"]

[assume]
prize = "v > 0"
injury = "c > v"

[strategies]
Hawk = { share = "x", payoff = "x*(v − c)/2 + y*v" }
Dove = { share = "y", payoff = "y*v/2" }

[[step]]
id = "mixed"
given = ["x = v/c"]
claim = "P_Hawk = P_Dove"
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_any_unicode_encoding_and_line_end_gives_the_same(tmp_path, encoding, newline):
    (path := tmp_path / "game.toml").write_bytes(GOOD.replace("\n", newline).encode(encoding))
    found, clean = load(path), build(Table.parse(GOOD, "game.toml"))
    assert (found.title, found.steps, found.definition_texts) == (clean.title, clean.steps, clean.definition_texts)


def test_a_windows_code_page_is_named(tmp_path):
    (path := tmp_path / "game.toml").write_bytes('# a comment\ntitle = "Coût"'.encode("cp1252"))
    with pytest.raises(InputError, match=r"game.toml:2: the byte 0xFB .* Windows code page"):
        load(path)


def test_a_huge_file_is_refused(tmp_path):
    (path := tmp_path / "game.toml").write_text("#" * 1_000_001)
    with pytest.raises(InputError, match="larger than the limit"):
        load(path)


DOUBLING = '[define]\n"f0(u)" = "u^2"\n' + "".join(f'"f{i + 1}(u)" = "f{i}(u + 1) + f{i}(2*u)"\n' for i in range(40))
SLIPS = [
    ('"P_Hawk = P_Dove"', '"P_Hawk = P_Dov"', ":15: 'P_Dov' is not declared; did you mean 'P_Dove'?"),
    ("y*v/2", "yv/2", ":10: 'yv' is not declared; write y*v for the product"),
    ('"P_Hawk = P_Dove"', '"Pbar(1) > 0"', ":15: 'Pbar(' is ambiguous"),
    ('injury = "c > v"', 'variables = ["w"]', "move it above the first [table]"),
    ("claim =", "clam =", ":15: unknown key 'clam'; did you mean 'claim'?"),
    ("[assume]", "[assumes]", ":4: unknown key 'assumes'; did you mean 'assume'?"),
    ('share = "y"', 'share = "x"', ":10: 'x' is already declared"),
    ('share = "y"', 'share = "v"', ":10: 'v' is a parameter"),
    ('"c > v"', r'"\beta > v"', r":6: \beta has become a control character"),
    ('"c > v"', r'"c \geq v"', ":6: inside double quotes a backslash starts an escape"),
    ('"c > v"', "c > v", ":6: this is not valid TOML"),
    ('"c > v"', "“c > v”", ":6: TOML does not allow left double quotation mark"),
    ('"c > v"', '"c - v"', ":6: 'c - v' is a quantity"),
    ("injury", "prize", ":6: this key or table is given twice"),
    ('"x = v/c"]', '\n  "x = v/c",\n  "x > w",\n]', ":16: 'w' is not declared"),
    ('["x = v/c"]', "true", ":14: 'given' must be text"),
    ('given = ["x = v/c"]', 'use = ["mixed"]', ":14: 'mixed' is not the id of an earlier step"),
    ('given = ["x = v/c"]', 'expect = "refutd"', "did you mean 'refuted'?"),
    ("[[step]]", "[step]", "double brackets"),
    ('id = "mixed"\n', "", ":12: 'id' is missing"),
    ("[[step]]", '[[step]]\nid = "mixed"\nclaim = "v > 0"\n[[step]]', ":16: the id 'mixed' is used twice"),
    ("[assume]", '[define]\nA = "B + 1"\nB = "2*A"\n[assume]', ":5: a circular definition: A -> B -> A"),
    ("y*v/2", "P_Dove/2", "a circular definition: P_Dove -> P_Dove"),
    ("[assume]", '[define]\nv = "1"\n[assume]', ":5: 'v' is already declared"),
    ('payoff = "y*v/2"', 'payoff = ["0"]', ":10: a row of the payoff matrix needs 2 entries"),
    ("[assume]", DOUBLING + '[assume]\nused = "f40(v) > 0"', "too large"),
    ("title", "format = 2\ntitle", ":1: this release reads derivation files of format 1"),
    (GOOD, '[[step]]\nid = "a"\ngiven = ["b > x"]\nclaim = "diff(bx, x) = 0"', ":4: 'bx' is ambiguous"),
    (GOOD, "", "the file is empty"),
    (GOOD, f"```toml\n{GOOD}```", ":1: this is a Markdown code fence"),
    ('"y*v/2"', '"solve(y)"', ":10: 'solve' takes 2 arguments"),
    ('"y*v/2"', "0x" + "F" * 4000, ":10: a number is limited"),
]


@pytest.mark.parametrize(("old", "new", "message"), SLIPS, ids=[message[:40] for _, _, message in SLIPS])
def test_a_slip_is_reported_with_its_line(old, new, message):
    assert old in GOOD
    with pytest.raises(InputError) as caught:
        build(Table.parse(GOOD.replace(old, new), "game.toml"))
    assert str(caught.value).startswith("game.toml") and message in str(caught.value)


def test_the_caret_is_under_the_slip():
    with pytest.raises(InputError) as caught:
        build(Table.parse(GOOD.replace("c > v", "c > 2*w"), "game.toml"))
    assert str(caught.value).splitlines()[1:] == ["    c > 2*w", "          ^"]


def test_every_table_is_optional(check):
    assert len(check('title = "Nothing yet"')) == 0
    assert check('[[step]]\nid = "a"\nclaim = "q^2 >= 0"')["a"].verdict == "proved"


def test_a_definition_that_cannot_be_computed_leaves_its_steps_unknown(check):
    text = '[[step]]\nid = "root"\ndefine = "r := solve(t^3 - a, t)"\n[[step]]\nid = "use"\nclaim = "r = r"\n'
    results = check(text + '[[step]]\nid = "other"\nclaim = "a = a"')
    assert [r.verdict for r in results] == ["unknown", "unknown", "proved"]
    assert "has degree 3 in t" in results["use"].reason


EXAMPLE = (library.folder() / "examples/optional-public-goods.toml").read_text(encoding="utf-8").splitlines()
VALUES = [
    '""',
    "1",
    "0.5",
    "nan",
    "[]",
    '[["a"]]',
    "{}",
    '{ a = "z" }',
    "true",
    "1979-05-27",
    '"z"',
    '"r > 0"',
    '["z", 1]',
    "[{}]",
]


@pytest.mark.slow
@given(st.sampled_from([i for i, text in enumerate(EXAMPLE) if text and text[0] != "#"]), st.sampled_from([None, *VALUES]))
@settings(max_examples=300)
def test_any_value_in_any_place_is_read_or_refused_cleanly(row, value):
    damaged = "" if value is None else f"{EXAMPLE[row].partition(' = ')[0]} = {value}"
    with contextlib.suppress(InputError):
        assert build(Table.parse("\n".join([*EXAMPLE[:row], damaged, *EXAMPLE[row + 1 :]]), "game.toml")).name == "game.toml"
