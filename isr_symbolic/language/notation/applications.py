"""A name before a bracket: c(x + z) is a product, and G(1) is the value of a function that has no formula."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from isr_symbolic.language.names import Vocabulary, parts
from isr_symbolic.language.tokens import ENDS, Doubt, Group, Item, flat, is_sum, item_at, rows

_MOSTLY_FUNCTIONS = ("f", "g", "F", "G")
_DERIVATIVE = "∂"  # in place of a name
_BRACKET_SIZE = re.compile(r"\s*(?:\\(?:left|right|[bB]igg?[lr]?|[,;!])\s*)*\Z")


@dataclass(frozen=True)
class Application:
    """A name or a derivative, perhaps with an exponent, and the bracket that follows it."""

    name: str
    source: str
    start: int
    bracket: Group

    @property
    def factor(self) -> str:
        return _BRACKET_SIZE.sub("", self.source[self.start : self.bracket.start])

    @property
    def argument(self) -> str:
        return _BRACKET_SIZE.sub("", self.source[self.bracket.opening.end : self.bracket.closing.start]).strip()

    @property
    def holds_a_symbol(self) -> bool:
        return any(token.kind == "NAME" for token in flat(self.bracket.items))

    @property
    def needs_bracket(self) -> bool:
        """Whether a product would be written with this bracket. Around less than a sum, it is there for a function."""
        return is_sum(self.bracket.items) and self.holds_a_symbol

    @property
    def holds_itself(self) -> bool:
        """As in x(x^2), which is a product, since nothing is a function of itself."""
        row = self.bracket.items
        return any(_name_of(row, i) == self.name and not _bracket_after(row, i, self.source) for i in range(len(row)))

    def ambiguity(self, as_function: str) -> Doubt:
        """Both readings. G(1) is hardly ever a product, but a file may well hold B(z)^2."""
        cause = f"'{self.factor}({self.argument})' is ambiguous; write {self.factor}*({self.argument}) for the product"
        return Doubt(f"{cause}, or {as_function}", self.start, "outside a file" if self.holds_a_symbol else "always")

    def warning(self) -> Doubt:
        product = f"{self.factor}*({self.argument})"
        cause = f"'{self.factor}({self.argument})' is read as the product {product}, not as the value of a function"
        return Doubt(cause, self.start, "never")


def _bracket_after(row: Sequence[Item], i: int, source: str) -> Group | None:
    """The visible bracket that follows an item and its exponent. TeX's own braces only group."""
    i += 1
    if item_at(row, i).kind == "CARET":
        i += 3 if item_at(row, i + 1).kind == "MINUS" else 2
        if item_at(row, i - 1).kind not in ENDS:  # in x^log(y) the bracket is the exponent's own
            return None
    elif item_at(row, i).kind == "SUPERSCRIPT":
        i += 1
    found = item_at(row, i)
    return found if isinstance(found, Group) and found.is_visible(source) else None


def _name_of(row: Sequence[Item], i: int) -> str:
    r"""The name here, if it could be a function's: also in TeX's braces, as in {\bar P}(z). A derivative counts as one."""
    if not isinstance(item := row[i], Group):
        return item.value if item.kind == "NAME" else ""
    first = next(flat(item.items), item.opening)
    if first.value == "diff" and first.notation and first.start == item.start:
        return _DERIVATIVE
    is_argument = item_at(row, i - 1).kind in ("GROUP", "FRAC", "ROOT", "CARET", "FUNCTION")
    return first.value if item.value == "{" and len(item.items) == 1 and first.kind == "NAME" and not is_argument else ""


class Applications:
    """Every name before a bracket in some formulas. In a file, a name that another formula uses by itself is a symbol."""

    def __init__(self, texts: Mapping[str, Sequence[Item]], vocabulary: Vocabulary, in_file: bool) -> None:
        self.vocabulary, self.in_file = vocabulary, in_file
        self.found: dict[str, list[Application]] = {source: [] for source in texts}
        self.alone: dict[str, set[str]] = {}  # for each name, the formulas in which no bracket follows it
        self.arguments: dict[str, set[str]] = {}
        for source, items in texts.items():
            for row in rows(items):
                self._collect(row, source)

    def _collect(self, row: Sequence[Item], source: str) -> None:
        for i, item in enumerate(row):
            if not (name := _name_of(row, i)):
                continue
            if bracket := _bracket_after(row, i, source):
                self.found[source].append(application := Application(name, source, item.start, bracket))
                self.arguments.setdefault(name, set()).add("".join(application.argument.split()))
            else:
                self.alone.setdefault(name, set()).add(source)

    def doubts(self, source: str) -> Iterator[Doubt]:
        found = (self._before_sum(a) if a.needs_bracket else self._before_less(a) for a in self.found[source])
        return filter(None, found)

    def _looks_like_a_function(self, name: str) -> bool:
        return name[0].isupper() or bool(parts(name).subscripts) or len(self.arguments[name]) > 1

    def _before_sum(self, application: Application) -> Doubt | None:
        """A product, unless nothing shows the name to be a number and it is written like a function."""
        name = application.name
        if name in self.alone or name == _DERIVATIVE or self.vocabulary.role(name) or not self.vocabulary.is_open:
            return None
        if name in _MOSTLY_FUNCTIONS:
            cause = f"there is no function '{name}'; write {name}*(...) for a product, or define it"
            return Doubt(cause, application.start)
        return application.warning() if self._looks_like_a_function(name) else None

    def _before_less(self, application: Application) -> Doubt | None:
        name, role = application.name, self.vocabulary.role(application.name)
        if name == _DERIVATIVE:
            return application.ambiguity(r"\left. ... \right|_{x=a} for the derivative at a point")
        if role == "parameter":
            return None if application.holds_a_symbol else application.warning()
        if application.holds_itself:
            return None
        if role == "defined":
            return application.ambiguity(f"subs({name}, x = ...) for its value at a point, since {name} takes no argument")
        used_elsewhere = self.in_file and self.alone.get(name, set()) - {application.source}
        if role or used_elsewhere or not self.vocabulary.is_open:
            return application.warning()
        doubt = application.ambiguity(f"define the function, as in {name}(x) := ..., since there is no function '{name}'")
        return replace(doubt, refuses="always") if name in _MOSTLY_FUNCTIONS or self._looks_like_a_function(name) else doubt
