"""A derivation's tables as TOML, laid out as a person writes the file: an entry on a line, and a header for each step."""

from collections.abc import Iterator, Mapping
from typing import Any

import tomli_w

WIDTH = 120  # a longer list gets a line for each item
_ORDER = "format title credit summary parameters variables integers unchecked assume define unknowns strategies populations"
_RANKS = {name: rank for rank, name in enumerate(f"{_ORDER} dynamics manuscript section step figure".split())}
_REPEATED = ("section", "step", "figure")
_NEEDLESS_IF_EMPTY = ("assume", "define", "given", "use", "variables", "integers")


def toml_of(data: Mapping[str, Any]) -> str:
    ordered = dict(sorted(data.items(), key=lambda entry: _RANKS.get(entry[0], len(_RANKS))))
    return "\n".join(_lines(ordered, ())).strip() + "\n"


def _lines(table: Mapping[str, Any], path: tuple[str, ...]) -> Iterator[str]:
    """Values come before the tables that have headers."""
    kept = {name: value for name, value in table.items() if value not in ([], {}) or name not in _NEEDLESS_IF_EMPTY}
    headed = {name: value for name, value in kept.items() if _has_header(path, name, value)}
    yield from (_line(name, value) for name, value in kept.items() if name not in headed)
    for name, value in headed.items():
        header = ".".join(map(_key, (*path, name)))
        for entry in value if isinstance(value, list) else [value]:
            if (*path, name) != ("populations",):
                yield from ("", f"[[{header}]]" if isinstance(value, list) else f"[{header}]")
            yield from _lines(entry, (*path, name))


def _has_header(path: tuple[str, ...], name: str, value: Any) -> bool:
    if isinstance(value, list):
        return name in _REPEATED and path in ((), ("section",))
    return isinstance(value, dict) and path in ((), ("populations",))


def _line(name: str, value: Any) -> str:
    if len(line := f"{_key(name)} = {_inline(value)}") <= WIDTH or not isinstance(value, list):
        return line
    return "\n".join([f"{_key(name)} = [", *(f"    {_inline(item)}," for item in value), "]"])


def _inline(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{_key(name)} = {_inline(item)}" for name, item in value.items()) + " }"
    if isinstance(value, list):
        return f"[{', '.join(map(_inline, value))}]"
    return tomli_w.dumps({"v": value}).removeprefix("v = ").removesuffix("\n")


def _key(name: str) -> str:
    return tomli_w.dumps({name: 0}).removesuffix(" = 0\n")
