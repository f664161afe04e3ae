"""The derivation files that ship with the package."""

import os
from collections.abc import Mapping
from pathlib import Path

from isr_symbolic import disk
from isr_symbolic.errors import InputError, suggestion

PAPER = ("isr.toml", "sr.toml")


def folder() -> Path:
    """Inside the package in a wheel, and beside it in a checkout."""
    package = Path(__file__).resolve().parent.parent
    return package / "derivations" if (package / "derivations").is_dir() else package.parent / "derivations"


def paper() -> list[Path]:
    return [folder() / name for name in PAPER]


def collections() -> dict[str, list[Path]]:
    return {"paper": paper()} | {path.stem: [path] for path in sorted(folder().glob("examples/*.toml"))}


def copy(name: str, destination: Path) -> list[Path]:
    """Copy the paper's files or an example. If any of them is already there, nothing is copied."""
    known = collections()
    if (sources := known.get(name.removesuffix(".toml"))) is None:
        raise InputError(f"there is no example '{name}'{suggestion(name, known) or '; choose from ' + ', '.join(known)}")
    texts = {destination / source.name: source.read_text(encoding="utf-8") for source in sources}
    _create_all(texts)
    return list(texts)


def create(path: Path, text: str) -> None:
    """Write a new file, never over an old one."""
    _create_all({path: text})


def _create_all(texts: Mapping[Path, str]) -> None:
    if taken := [str(path) for path in texts if os.path.lexists(path)]:
        cause = "these files already exist" if taken[1:] else "this file already exists"
        raise InputError(f"{cause}, and nothing was written", " and ".join(taken))
    disk.place({path: text.encode() for path, text in texts.items()})
