"""Adding to a model's file in memory, and having the loader read the result as it reads any other."""

import re
from collections.abc import Callable, Mapping
from copy import deepcopy
from dataclasses import dataclass, field
from itertools import count
from typing import Any

from isr_symbolic.errors import InputError
from isr_symbolic.language.names import Vocabulary, key, reading_order
from isr_symbolic.language.parser import parse_name
from isr_symbolic.language.printer import show
from isr_symbolic.model.derivation import Derivation
from isr_symbolic.model.reading import loader
from isr_symbolic.model.source import Address, Table
from isr_symbolic.model.system import System

from .arguments import argument, warn
from .layout import toml_of
from .symbols import Symbols, signs_of
from .tables import Data, Tables
from .translation import Names, Outliner, Translator

NAME = "model"  # of a model that has no file
BLANK = Derivation(NAME, Vocabulary(), Table({}, NAME))
_SIGNS = {">": "positive", ">=": "nonnegative", "<": "negative", "<=": "nonpositive", "=": "zero", "!=": "nonzero"}


@dataclass(frozen=True)
class _Arguments(Table):
    """A file that the user never saw, so a place in it is named as the argument that it came from."""

    whole: Data = field(default_factory=dict)

    def place(self, key: str | None = None, snippet: str = "") -> str:
        return self._named((*self.address, *([] if key is None else [key])))

    def place_of(self, snippet: str) -> str:
        return self._named(_address_of(snippet, self.whole) or ())

    def error(self, cause: str, key: str | None = None) -> InputError:
        return InputError(cause, self.place(key))

    def _named(self, address: Address) -> str:
        """As in strategies['Hawk']['payoff'], or in: given of the step 'S3'."""
        owner, table, keys = "", self.whole, list(address)
        while len(keys) > 1 and keys[0] in ("section", "step", "figure", "panel"):
            kind, index, *keys = keys
            table = table[str(kind)][index]
            owner = owner if kind == "panel" else f"the {kind} {table.get('id', table.get('title'))!r}"
        path = "".join([*map(str, keys[:1]), *(f"[{name!r}]" for name in keys[1:])])
        return " of ".join(filter(None, [path, owner])) or self.name


def _address_of(text: str, value: Any) -> Address | None:
    if isinstance(value, dict):
        found = ((name, _address_of(text, item)) for name, item in value.items())
        return next(((name, *inner) for name, inner in found if inner is not None), None)
    if isinstance(value, list):
        inners = ((i, _address_of(text, item)) for i, item in enumerate(value))
        return next(((i, *inner) if inner else () for i, inner in inners if inner is not None), None)
    return () if isinstance(value, str) and text in (value, value.partition(":=")[2].strip()) else None


def read(data: Data, name: str) -> Derivation:
    """Through the text that would be saved, so that the file cannot mean anything else."""
    table = Table.parse(toml_of(data), name)
    try:
        return loader.build(_Arguments(table.data, name, table.text, whole=table.data))
    except InputError as error:
        hint = " (a new symbol in text is listed under `parameters`, in build or extend)" * ("is not declared" in error.cause)
        raise InputError(error.cause + hint, error.place, error.source, error.column) from None


class Draft:
    """A file's tables while something is added. `tables` translates the arguments."""

    def __init__(self, before: Derivation, translator: Translator, in_section: bool) -> None:
        self.before, self.in_section = before, in_section
        self.data: Data = deepcopy(before.table.data) or {"format": loader.FORMAT}
        self.tables = Tables(translator)
        self.claiming: Data | None = None  # the step that was added, if it is a claim or a theorem

    def merge(self, parts: Mapping[str, Any]) -> None:
        for name, value in parts.items():
            if name in ("parameters", "variables"):  # one that the model has is given only for the sake of its SymPy symbol
                with argument(name):
                    value = [text for text in value if not self.before.vocabulary.find(parse_name(text))]
                if name == "parameters" and self.before.vocabulary.is_open and self.before.vocabulary.spellings:
                    name = "variables"  # a first list of parameters would make every other symbol a slip
            if isinstance(value, list):
                self.data[name] = [*(old := Table(self.data, NAME).strings(name)), *(v for v in value if v not in old)]
            elif isinstance(value, dict):
                table = self.data.setdefault(name, {})
                if taken := [entry for entry in value if table.get(entry, value[entry]) != value[entry]]:
                    raise InputError("the model has this already; build it anew to change it", f"{name}[{taken[0]!r}]")
                table |= value
            else:
                self.data[name] = value

    def append(self, kind: str, entry: Data) -> Data:
        """A step or a figure. Without an id it gets the next free number."""
        groups = [*self.data.get("section", ()), self.data]
        taken = [str(other["id"]) for group in groups for other in group.get(kind, ())]
        entry = {"id": next(str(i) for i in count(len(taken) + 1) if str(i) not in taken), **entry}
        (groups[-2] if self.in_section else self.data).setdefault(kind, []).append(entry)
        return entry

    def open_section(self, section: Data) -> None:
        """A file's loose steps come last. They get a section of their own, so that they stay before the new one."""
        loose: Data = {kind: self.data.pop(kind) for kind in ("step", "figure") if kind in self.data}
        earlier: list[Data] = [{"title": "Results", **loose}] if loose else []
        self.data.setdefault("section", []).extend([*earlier, section])


def edited(before: Derivation, own: Symbols, edit: Callable[[Draft], object], in_section: bool) -> tuple[Derivation, Symbols]:
    """The edit is made twice: first for the names that it declares, and then with its formulas, which may use them."""
    outline = Draft(before, first := Outliner(Names.of(before), own), in_section)
    edit(outline)
    names, system = _names_in(outline.data, before)
    translator = Translator(names, own)
    translator.time = first.time
    edit(draft := Draft(before, translator, in_section))
    stated = _Declarations(draft, names.vocabulary, system).write()
    after = read(draft.data, before.name)
    warn(dict.fromkeys(translator.rounded))
    return after, Symbols({**translator.met, **own.named}, own.stated | stated)


def _names_in(data: Data, before: Derivation) -> tuple[Names, System]:
    """All the names that the tables give, and the symbols that the model had. Of the system, only an outline."""
    reader = loader.Loader(_Arguments(data, before.name, whole=data))
    system = reader.declare()[0].outline
    for name in system.jacobian_names() if system.state else ():
        reader.vocabulary.declare(name)
    return Names(reader.vocabulary.extended(before.vocabulary.spellings.values()), system.state, before), system


class _Declarations:
    """Writes into a draft what its new SymPy symbols are, and the signs that they were declared with."""

    def __init__(self, draft: Draft, vocabulary: Vocabulary, system: System) -> None:
        self.draft, self.data, self.vocabulary, self.system = draft, draft.data, vocabulary, system
        self.say, self.before = draft.tables.say, draft.before
        self.standing: Data = {}

    def write(self) -> frozenset[Any]:
        """Returns the symbols whose signs the model has come to state."""
        new = [name for name in self.say.used if not self.before.vocabulary.find(name)]
        self._list([name for name in new if not self.vocabulary.find(name)])
        self._whole(new)
        stated = {self.say.used[name] for name in sorted(new, key=reading_order) if self._state(name)}
        if self.standing:  # they come before what the same call assumes in so many words
            self.data["assume"] = self.before.table.data.get("assume", {}) | self.standing | self.data.get("assume", {})
        self.say.own = Symbols(self.say.own.named, self.say.own.stated | stated)
        if (step := self.draft.claiming) is not None:
            signs = self.say.signs(without=self.system.state if "theorem" in step else ())  # a theorem is about every state
            step["given"] = list(dict.fromkeys([*signs, *step.get("given", ())]))
        return frozenset(stated)

    def _listed(self, *kinds: str) -> set[str]:
        found = set()
        for kind in kinds:
            with argument(kind):
                found |= {key(parse_name(text)) for text in Table(self.data, NAME).strings(kind)}
        return found

    def _list(self, symbols: list[str]) -> None:
        """A file without `parameters` takes any name for a symbol. That stays so if it has done so already."""
        if self.say.used and not self.before.vocabulary.spellings:
            self.data.setdefault("parameters", [])
        kind = "parameters" if "parameters" in self.data and self.draft.claiming is None else "variables"
        if unlisted := [name for name in symbols if key(name) not in self._listed("parameters", "variables")]:
            self.draft.merge({kind: sorted(unlisted, key=reading_order)})

    def _whole(self, new: list[str]) -> None:
        for name in self.say.integers():
            if key(name) in self._listed("integers"):
                continue
            if name not in new or self.vocabulary.find(name):
                raise InputError(f"the symbol {name} is declared integer, but the model has it real")
            self.draft.merge({"integers": [name]})

    def _state(self, name: str) -> bool:
        """Put a new symbol's signs where a file would have them, if it can."""
        signs = [show(sign) for sign in signs_of(self.say.used[name], name)]
        if name in self.system.shares:
            if signs not in ([], [f"{name} >= 0"]):
                cause = f"the share {name} is declared with {signs[0]}, but a game includes the edges of its simplex."
                warn([f"{cause} So this is assumed only in claims that hold the symbol; declare it nonnegative instead"])
            return signs in ([], [f"{name} >= 0"])
        ranged = {key(parse_name(x)): entry for kind in ("dynamics", "unknowns") for x, entry in self.data.get(kind, {}).items()}
        if (entry := ranged.get(key(name))) is None:
            self._assume(signs)
        elif missing := [sign for sign in signs if not _has_bound(entry, sign)]:
            entry["where"] = [*missing, *Table(entry, NAME).strings("where")]
        return True

    def _assume(self, signs: list[str]) -> None:
        """Under a name such as c-positive, unless the user has taken that."""
        taken = {name for group in (self.data, *self.data.get("section", ())) for name in group.get("assume", ())}
        for sign in (sign for sign in signs if sign not in self.data.get("assume", {}).values()):
            symbol, op, _ = sign.split()
            name = f"{symbol}-{_SIGNS[op]}"
            while name in taken:
                name += "-declared"
            self.standing[name] = sign


def _has_bound(entry: Data, sign: str) -> bool:
    """Whether `where` has a range such as 0 <= n <= 1 that says what the sign n >= 0 does."""
    name, op, _ = sign.split()
    lower = {">": "<", ">=": "<=?"}.get(op)
    return bool(lower) and any(re.fullmatch(rf"0 {lower} {name}( <=? [\w./]+)?", t) for t in Table(entry, NAME).strings("where"))
