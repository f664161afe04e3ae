"""The derivation files that ship with the package."""

from pathlib import Path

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
    targets = [destination / source.name for source in sources]
    for target in targets:
        if target.exists() or target.is_symlink():
            raise InputError("this file already exists, and nothing was copied", str(target))
    for source, target in zip(sources, targets, strict=True):
        create(target, source.read_text(encoding="utf-8"))
    return targets


def create(path: Path, text: str) -> None:
    """Write a new file, never over an old one."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("x", encoding="utf-8") as file:
            file.write(text)
    except OSError as error:
        cause = (
            "this file already exists, and was left as it is" if path.is_file() else f"cannot write the file: {error.strerror}"
        )
        raise InputError(cause, str(path)) from None
