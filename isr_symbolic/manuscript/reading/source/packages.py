"""Commands of plain TeX and of the packages physics, derivative and mathtools, in usual LaTeX. The author's own macros win."""

from collections.abc import Callable, Sequence

from ..tokens import FAULT, Stream, Token, text_of

Command = Callable[[Token, Stream], list[Token]]


def _made(at: Token, *pieces: str | Sequence[Token]) -> list[Token]:
    return [token for piece in pieces for token in ([at.saying(piece)] if isinstance(piece, str) else piece)]


def paired(opening: Sequence[Token], closing: Sequence[Token]) -> Command:
    r"""\abs{x}, \abs*{x} or \abs[\big]{x}."""

    def command(at: Token, stream: Stream) -> list[Token]:
        stream.skip("*")
        stream.option()
        left, right = ([at.saying(t.text) for t in side if t.text != " "] for side in (opening, closing))
        return _made(at, r"\left", left, stream.argument(), r"\right", right)

    return command


def _derivative(*sign: str) -> Command:
    r"""\pdv{f}{x}, \pdv[2]{f}{x}, \pdv{f}{x}{y}, or \pdv{x} before what it acts on."""

    def command(at: Token, stream: Stream) -> list[Token]:
        stream.skip("*")
        order, groups = stream.option(), []
        while stream.peek() == "{":
            groups.append(stream.argument())
        top, *variables = groups if groups[1:] else [[], *groups]
        if not variables or (order and variables[1:]) or any("," in text_of(variable) for variable in variables):
            return [at.saying(FAULT, rf"{at.text} is read in the forms {at.text}{{f}}{{x}} and {at.text}[2]{{f}}{{x}}")]
        own = _made(at, "^", "{", order, "}") if order else []
        whole = _made(at, "^", str(len(variables))) if variables[1:] else own
        below = [token for variable in variables for token in _made(at, *sign, variable, own)]
        return _made(at, r"\frac", "{", *sign, whole, top, "}", "{", below, "}")

    return command


def _as_environment(name: str) -> Command:
    return lambda at, stream: _made(at, rf"\begin{{{name}}}", stream.argument(), rf"\end{{{name}}}")


def _quantity(at: Token, stream: Stream) -> list[Token]:
    r"""\qty only sizes the bracket after it."""
    return [] if stream.peek() in ("(", "[", "|") else [at.saying(FAULT, r"\qty is read only before a bracket")]


COMMANDS: dict[str, Command] = {
    r"\abs": paired([Token("|")], [Token("|")]),
    r"\norm": paired([Token(r"\|")], [Token(r"\|")]),
    r"\qty": _quantity,
    r"\eqalign": _as_environment("aligned"),
    r"\pmatrix": _as_environment("pmatrix"),
    r"\pdv": _derivative(r"\partial"),
    **dict.fromkeys((r"\dv", r"\odv"), _derivative(r"\mathrm", "{", "d", "}")),
    r"\dd": lambda at, _: _made(at, r"\mathrm", "{", "d", "}"),
}
