import json

import pytest

from isr_symbolic.errors import InputError
from isr_symbolic.kernel.ledger import gaps, replay
from isr_symbolic.model.reading import loader
from isr_symbolic.model.source import Table


def toml(value):
    return "{ " + ", ".join(f"{k} = {toml(v)}" for k, v in value.items()) + " }" if isinstance(value, dict) else json.dumps(value)


def text_of(system, theorem, keys):
    """A system is the text of its tables, or for [dynamics] alone the lines "x: rate; where"."""
    if isinstance(system, list):
        laws = [(x, *law.split(";")) for x, law in (line.split(": ") for line in system)]
        system = "[dynamics]\n" + "\n".join(f"{x} = {toml({'rate': rate, 'where': where})}" for x, rate, *where in laws)
    lines = (f"{'is' if key == 'kind' else key} = {toml(value)}" for key, value in keys.items())
    return f'{system}\n[[step]]\nid = "t"\ntheorem = "{theorem}"\n' + "\n".join(lines)


@pytest.fixture(scope="session")
def cite(check):
    """The result of citing a theorem, among those of its hypotheses. `kind` stands for the key `is`."""
    return lambda system, theorem, changes=None, **keys: check(text_of(system, theorem, keys), **changes or {})


@pytest.fixture(scope="session")
def concludes(cite):
    """The sentence that a theorem decides, after the kernel has replayed it."""

    def run(system, theorem, **keys):
        results = cite(system, theorem, **keys)
        assert results["t"].verdict in ("proved", "refuted"), [(r.step.text, r.verdict, r.reason) for r in results]
        document = json.loads(json.dumps(results.proofs()))
        assert replay(document)["theorem"] == 1 and not gaps(document)
        return results["t"].record["statement"]

    return run


@pytest.fixture(scope="session")
def fails(cite):
    """The text of the one hypothesis that stops a theorem."""

    def run(system, theorem, **keys):
        results = cite(system, theorem, **keys)
        broken = [r for r in results if r.id.startswith("t.") and r.verdict != "proved"]
        assert results["t"].verdict == "unknown"
        assert [r.verdict for r in broken] in (["refuted"], ["undefined"]), [(r.step.text, r.verdict) for r in broken]
        return broken[0].step.text

    return run


@pytest.fixture(scope="session")
def refusal():
    def run(system, theorem, **keys):
        with pytest.raises(InputError) as error:
            loader.build(Table.parse(text_of(system, theorem, keys), "model.toml"))
        assert error.value.place.startswith("model.toml:")
        return error.value.cause

    return run
