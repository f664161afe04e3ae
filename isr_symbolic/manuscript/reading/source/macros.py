r"""A manuscript's tokens, with its \input files read and the author's macros expanded.

What cannot be expanded or read becomes a FAULT token, so that only the formula that holds it is lost.
"""

import os
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from isr_symbolic.errors import InputError
from isr_symbolic.model.reading.textfile import announce, read_text

from ..directives import END_OF_DIRECTIVE, as_latex
from ..tokens import DIRECTIVE, FAULT, Stream, Token, text_of, tokenize
from . import packages
from .markdown import tokenize_markdown

MAX_DEPTH = 40  # macros within macros
MAX_EXPANSION, MAX_EXPANDED = 20_000, 200_000  # tokens made by one use of a macro, and by all
MAX_FILES, MAX_CHARACTERS = 200, 2_000_000  # of all the files together
MARKDOWN = (".md", ".markdown", ".rmd", ".qmd")
_END_OF_FILE = "<end of file>"
_BUILT_IN = "built in"  # the note on a command that \let has saved, so that redefining the command does not reach it
_MAKING_NEW = (r"\newcommand", r"\DeclareMathOperator", r"\DeclarePairedDelimiter", r"\NewDocumentCommand")
_OTHER_TESTS = (r"\if", r"\ifx", r"\ifnum", r"\ifdim", r"\ifodd", r"\ifcase", r"\ifdefined", r"\ifcsname", r"\ifpdf")


@dataclass(frozen=True)
class Macro:
    """`default` is the value of an optional first argument. `fault` says why it cannot be used."""

    body: list[Token]
    arity: int = 0
    default: list[Token] | None = None
    fault: str = ""


class Expander:
    def __init__(self, path: Path) -> None:
        self.path = path
        self.stream = Stream([])
        self.macros: dict[str, Macro] = {}
        self.borrowed = dict(packages.COMMANDS)
        self.shadowed: list[dict[str, Macro]] = []  # for each open group, the macros that were redefined in it
        self.switches = {r"\iftrue": True, r"\iffalse": False, r"\ifmmode": True}
        self.tests: list[bool] = []  # for each open \if, whether its value is known
        self.open_files: list[Path] = []
        self.files = self.characters = self.made = self.made_by_this_use = 0
        self.commands: dict[str, Callable[[Token], None]] = {
            **dict.fromkeys((r"\newcommand", r"\renewcommand", r"\providecommand", r"\DeclareRobustCommand"), self._newcommand),
            **dict.fromkeys((r"\newenvironment", r"\renewenvironment"), self._newenvironment),
            **dict.fromkeys((r"\def", r"\gdef", r"\edef", r"\xdef"), self._def),
            **dict.fromkeys((r"\input", r"\include", r"\subfile"), self._input),
            r"\let": self._let,
            r"\usepackage": self._usepackage,
            r"\NewDocumentCommand": self._document_command,
            r"\DeclarePairedDelimiter": self._paired,
            r"\DeclareMathOperator": self._operator,
            r"\newif": self._newif,
            _END_OF_FILE: lambda _: self.open_files.__delitem__(slice(-1, None)),
        }

    def tokens(self) -> Iterator[Token]:
        r"""\begin{name} and \end{name} come as one token each."""
        self._open(self.path)
        while self.stream:
            token = self.stream.take()
            if token.text in (r"\begin", r"\end"):
                token = token.saying(f"{token.text}{{{text_of(self.stream.argument()).strip()}}}")
            if token.text in self.macros and token.note != _BUILT_IN:
                self._expand(token, self.macros[token.text])
            elif token.text in self.commands:
                self.commands[token.text](token)
            elif token.text in self.borrowed:
                self._borrow(token)
            elif token.text == r"\end{document}" and not self.open_files[1:]:
                return
            elif token.text == DIRECTIVE:
                self.stream.put_back([*tokenize(as_latex(token.note), token.source, token.line), token.saying(END_OF_DIRECTIVE)])
                yield token
            elif not self._is_settled_test(token):
                self._track_group(token.text)
                yield token

    def _track_group(self, text: str) -> None:
        if text == "{" or text.startswith(r"\begin{"):
            self.shadowed.append({})
        elif self.shadowed and (text == "}" or text.startswith(r"\end{")):
            self.macros |= self.shadowed.pop()

    def _text(self, path: Path) -> str:
        text = read_text(path, is_legacy_allowed=True)
        self.files, self.characters = self.files + 1, self.characters + len(text)
        if self.files > MAX_FILES or self.characters > MAX_CHARACTERS:
            raise InputError(f"a manuscript is limited to {MAX_FILES} files and {MAX_CHARACTERS:,} characters", str(path))
        return text

    def _open(self, path: Path) -> None:
        text = self._text(path)
        self.open_files.append(path.resolve())
        split = tokenize_markdown if path.suffix.lower() in MARKDOWN else tokenize
        self.stream.put_back([*split(text, str(path)), Token(_END_OF_FILE)])

    def _input(self, at: Token) -> None:
        written = self.stream.argument() if self.stream.peek() == "{" else self.stream.until(" ", "}")
        name = text_of(part for t in written for part in (self.macros[t.text].body if t.text in self.macros else [t]))
        try:
            self._open(self._located(name.strip().strip('"')))
        except InputError as error:
            self.stream.put_back([at.saying(FAULT, f"{at.text}{{{name[:80]}}} is not read: {error.cause}")])

    def _usepackage(self, _: Token) -> None:
        """Of a package in the folder, only new commands are taken: a journal's style changes much that is no mathematics."""
        self.stream.option()
        for name in text_of(self.stream.argument()).split(","):
            with suppress(InputError):
                path, outer = self._located(f"{name.strip()}.sty"), self.stream
                self.stream = Stream(tokenize(self._text(path), str(path)))
                while self.stream:
                    if (token := self.stream.take()).text in _MAKING_NEW and "@" not in text_of(self.stream.pending[-3:]):
                        self.commands[token.text](token)
                self.stream = outer

    def _located(self, name: str) -> Path:
        """Links are followed before it is asked whether the file is in the folder."""
        folder = self.path.parent
        try:
            paths = {path: Path(os.path.realpath(path)) for path in (folder / f"{name}.tex", folder / name)}
            inside = [path for path, real in paths.items() if real.is_relative_to(folder.resolve())]
            for path in inside:
                announce(path)
            found = next((path for path in inside if path.is_file()), None)
        except (OSError, ValueError):
            raise InputError("this is no name of a file") from None
        if found is None:
            raise InputError("there is no such file" if inside[1:] else "it is outside the manuscript's folder")
        if paths[found] in self.open_files:
            raise InputError("it is being read already, so it would never end")
        return found

    def _define(self, name: str, macro: Macro, everywhere: bool = False) -> None:
        if name in self.macros and self.shadowed and not everywhere:
            self.shadowed[-1].setdefault(name, self.macros[name])
        if name.startswith("\\") and name not in self.commands:
            self.macros[name] = macro

    def _signature(self) -> tuple[str, int, list[Token] | None]:
        self.stream.skip("*")
        name, count = text_of(self.stream.argument()).strip(), text_of(self.stream.option() or []).strip()
        return name, int(count) if count in list("123456789") else 0, self.stream.option()

    def _newcommand(self, at: Token) -> None:
        name, arity, default = self._signature()
        macro = Macro(self.stream.argument(), arity, default)
        if at.text != r"\providecommand" or name not in self.macros:
            self._define(name, macro)

    def _newenvironment(self, _: Token) -> None:
        name, arity, default = self._signature()
        self._define(rf"\begin{{{name}}}", Macro(self.stream.argument(), arity, default))
        self._define(rf"\end{{{name}}}", Macro(self.stream.argument()))

    def _def(self, at: Token) -> None:
        name, pattern = self.stream.take().text, text_of(self.stream.until("{"))
        arity = pattern.count("#")
        is_plain = pattern == "".join(f"#{i + 1}" for i in range(arity))
        fault = "" if is_plain else f"{name} has delimited arguments, and such a macro is not expanded"
        body = self.stream.until("}")
        if at.text in (r"\edef", r"\xdef"):
            parts = (part for t in body for part in (self.macros[t.text].body if t.text in self.macros else [t]))
            body = list(islice(parts, max(min(MAX_EXPANSION + 1, MAX_EXPANDED + 1 - self.made), 0)))
            self.made += len(body)
        self._define(name, Macro(body, arity * is_plain, fault=fault), everywhere=at.text in (r"\gdef", r"\xdef"))

    def _let(self, _: Token) -> None:
        name = text_of(self.stream.argument())
        self.stream.skip("=")
        meaning = self.stream.argument()
        self._define(name, self.macros.get(text_of(meaning)) or Macro([t._replace(note=_BUILT_IN) for t in meaning]))

    def _operator(self, at: Token) -> None:
        name = self._signature()[0]
        self._define(name, Macro([at.saying(r"\operatorname"), at.saying("{"), *self.stream.argument(), at.saying("}")]))

    def _document_command(self, _: Token) -> None:
        """With mandatory arguments, and before them at most one that has a default."""
        name, kinds = text_of(self.stream.argument()).strip(), Stream(self.stream.argument())
        default = kinds.argument() if kinds.skip("O") else None
        letters = text_of(kinds.pending).replace(" ", "")
        fault = f"{name} has arguments of a kind other than m and O, and such a macro is not expanded" * bool(letters.strip("m"))
        self._define(name, Macro(self.stream.argument(), 0 if fault else len(letters) + (default is not None), default, fault))

    def _paired(self, _: Token) -> None:
        name = text_of(self.stream.argument()).strip()
        self.borrowed[name] = packages.paired(self.stream.argument()[:1], self.stream.argument()[:1])

    def _borrow(self, use: Token) -> None:
        made = self.borrowed[use.text](use, self.stream)
        self.made, self.made_by_this_use = self.made + len(made), self.made_by_this_use * (use.depth > 0)
        fault = self._excess(use)
        self.stream.put_back([use.saying(FAULT, fault)] if fault else [t._replace(depth=use.depth + 1) for t in made])

    def _newif(self, _: Token) -> None:
        name = self.stream.take().text
        self.switches[name] = False
        for word, value in (("true", True), ("false", False)):
            self.commands["\\" + name.removeprefix(r"\if") + word] = self._setter(name, value)

    def _setter(self, name: str, value: bool) -> Callable[[Token], None]:
        return lambda _: self.switches.update({name: value})

    def _is_settled_test(self, token: Token) -> bool:
        r"""Of a test whose value is known, such as \iffalse, only the branch that applies is kept."""
        if token.text in self.switches:
            if self.switches[token.text] or self._skip_branch() == r"\else":
                self.tests.append(True)
            return True
        if token.text in _OTHER_TESTS:
            self.tests.append(False)
        elif token.text == r"\else" and self.tests[-1:] == [True]:
            self._skip_branch()
            return self.tests.pop()
        elif token.text == r"\fi" and self.tests:
            return self.tests.pop()
        return False

    def _skip_branch(self) -> str:
        depth = 0
        while (text := self.stream.take().text) and not (depth == 0 and text in (r"\else", r"\fi")):
            depth += (text in self.switches or text in _OTHER_TESTS) - (text == r"\fi")
        return text

    def _expand(self, use: Token, macro: Macro) -> None:
        self.made_by_this_use *= use.depth > 0
        arguments = []
        if macro.default is not None:
            arguments.append(macro.default if (given := self.stream.option()) is None else given)
        arguments += [self.stream.argument() for _ in range(macro.arity - len(arguments))]
        made: list[Token] = []
        for part in _filled(macro.body if self.made <= MAX_EXPANDED else [], arguments, use):
            made.append(part._replace(depth=use.depth + 1))
            if len(made) > MAX_EXPANSION:
                break
        self.made, self.made_by_this_use = self.made + len(made) + 1, self.made_by_this_use + len(made)
        if fault := macro.fault or self._excess(use):
            while not macro.fault and self.stream and self.stream.pending[-1].depth:
                self.stream.take()
            made = [use.saying(FAULT, fault)._replace(depth=0)]
        self.stream.put_back(made)

    def _excess(self, use: Token) -> str:
        if use.depth >= MAX_DEPTH:
            return f"macros are nested more than {MAX_DEPTH} deep at {use.text}"
        if self.made_by_this_use > MAX_EXPANSION:
            return f"a macro grows past {MAX_EXPANSION:,} tokens at {use.text}"
        return f"the macros have made more than {MAX_EXPANDED:,} tokens in all" if self.made > MAX_EXPANDED else ""


def _filled(body: list[Token], arguments: list[list[Token]], use: Token) -> Iterator[Token]:
    """The macro's own tokens take the place of its use, and the arguments keep theirs."""
    parts = iter(body)
    for part in parts:
        if part.text != "#":
            yield use.saying(part.text, part.note)
        elif (number := next(parts, part).text) in list("123456789")[: len(arguments)]:
            yield from arguments[int(number) - 1]
        else:
            yield use.saying("#")
