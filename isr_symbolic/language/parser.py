"""Text to terms. Nothing is simplified, so a formula keeps its shape and its poles."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from isr_symbolic.errors import InputError, suggestion
from isr_symbolic.kernel.terms import Rejected, Term, read, subterms

from .kinds import check_kinds
from .kinds import is_statement as is_statement
from .lexer import tokenize
from .names import COMPUTED, FUNCTIONS, YIELDING, Vocabulary, is_letter, parts, splits
from .notation.derivatives import Derivatives
from .notation.euler import is_beyond_polynomials, is_only_a_base, with_exponentials
from .notation.evaluations import Evaluations
from .notation.ranges import with_lists_spread
from .notation.series import with_calls, with_forall
from .notation.signs import merged
from .notation.signs import sign_readings as sign_readings
from .printer import show
from .tokens import CONNECTIVES, ENDS, NOTHING, SIGNS, STARTS, Group, Item, Token, flat, item_at, listed, nested, rows, split

_ADVERTISED = [name for name in (*FUNCTIONS, *YIELDING) if name not in ("rootof", "provided", "closed")]
_PRINTED = {"NAME", "NUMBER", "FUNCTION", "OPEN", "CLOSE", "COMMA", "COLON", "TIMES", "DIVIDE", "CARET", "RELATION", "EXISTS"}
_PRINTED |= {*SIGNS, *CONNECTIVES}


def parse(
    source: str,
    vocabulary: Vocabulary | None = None,
    statement: bool | None = None,
    computed: bool = False,
    claimed: bool = False,
) -> Term:
    """Read a formula. `statement` says whether it must be true-or-false or a quantity; None allows both.

    `computed` allows what only a definition may ask for. `claimed` says that it is to be proved, which settles some uses of ±.
    """
    vocabulary = vocabulary or Vocabulary()
    term = parse_shape(source, vocabulary, claimed)
    try:
        check_kinds(term, vocabulary, statement, computed, source)
    except InputError as error:
        raise InputError(error.cause, "", source, error.column) from None
    return term


def parse_shape(source: str, vocabulary: Vocabulary, claimed: bool = False) -> Term:
    """Read a formula without asking which of its parts are statements and which are quantities."""
    try:
        upper, *lower = (_read(text, vocabulary) for text in sign_readings(source))
        return merged(upper, lower[0], source, claimed) if lower else upper
    except InputError as error:
        raise InputError(error.cause, "", source, error.column) from None
    except Rejected as error:
        raise InputError(str(error), "", source) from None
    except RecursionError:
        raise InputError("this formula is nested too deeply", "", source) from None


def parse_name(source: str) -> str:
    tokens = tokenize(source)
    if [token.kind for token in tokens] != ["NAME"]:
        raise InputError("one name is needed here, such as b, beta or z_2", "", source)
    return tokens[0].value


def reading_of(texts: Sequence[str], formulas: Sequence[Term], definitions: Sequence[str] = ()) -> str:
    """How some assumptions and then a claim were read: the claim, and the assumptions that were not typed plainly.

    It is empty if all were typed plainly. `definitions` are readings to show among the assumptions.
    """
    assumed = [show(f) for text, f in zip(texts[:-1], formulas[:-1], strict=True) if not is_plain(text, f)]
    if given := [*definitions, *assumed]:
        return f"{show(formulas[-1])}, given {'; '.join(given)}"
    return "" if is_plain(texts[-1], formulas[-1]) else show(formulas[-1])


def is_plain(source: str, term: Term) -> bool:
    """Whether a formula was typed in the plain spelling, which is the one that the kernel reads."""
    try:
        return read(source) is term
    except (Rejected, RecursionError):
        return False


def bound_names(tokens: Sequence[Token]) -> list[str]:
    """The names that 'exists', 'forall', 'rootof', 'sum' and 'prod' introduce."""
    names, binding = [], False
    for token in tokens:
        binding = token.kind == "EXISTS" or (binding and token.kind != "COLON")
        names += [token.value] if binding and token.kind == "NAME" else []
    if any(token.value == "rootof" for token in tokens):
        triples = zip(tokens, tokens[1:], tokens[2:], strict=False)
        names += [b.value for a, b, c in triples if (a.kind, b.kind, c.kind) == ("COMMA", "NAME", "COMMA")]
    for row in rows(nested(tokens)) if any(token.value in ("sum", "prod") for token in tokens) else ():
        calls = [
            split(b.items) for a, b in zip(row, row[1:], strict=False) if a.value in ("sum", "prod") and isinstance(b, Group)
        ]
        names += [arguments[1][0].value for arguments in calls if len(arguments) == 4 and len(arguments[1]) == 1]
    return names


def _read(source: str, vocabulary: Vocabulary) -> Term:
    """A formula that may hold Euler's number is first read on trial, with e as a name of its own."""
    if vocabulary.find("e") is None and any((t.kind, t.value) == ("NAME", "e") for t in tokenize(source)):
        with suppress(InputError):
            trial = replace(vocabulary.extended(["e"]), sources={})
            term = _read_with(source, trial)
            if is_only_a_base(term) and (vocabulary.constants or not vocabulary.is_open or is_beyond_polynomials(term)):
                vocabulary.constants.add("e")
                return with_exponentials(_read_with(source, vocabulary, ["e"]))
    return _read_with(source, vocabulary)


def _read_with(source: str, vocabulary: Vocabulary, own: Sequence[str] = ()) -> Term:
    items = with_calls(nested(with_forall(tokenize(source), vocabulary)), vocabulary)
    local = vocabulary.extended([*own, *bound_names(list(flat(items)))])
    items = Evaluations(local).rewritten(Derivatives(local).rewritten(items))
    items = with_lists_spread(_Resolver(source, vocabulary, local).row(items))
    if (term := as_printed(list(flat(items)))) is None:
        from .notation.grammar import assemble

        term = assemble(items, source)
    vocabulary.sources[source] = items
    return term


def as_printed(tokens: Sequence[Token]) -> Term | None:
    """The term that is printed as just these tokens, if there is one. Most formulas are typed so.

    The grammar would give the same term, but making its tables takes as long as deciding a simple claim.
    """
    for token, following in zip(tokens, [*tokens[1:], NOTHING], strict=False):
        if token.kind not in _PRINTED or (token.kind, following.kind) == ("NAME", "OPEN"):  # the latter is a product
            return None
    words = [")" if (token.kind, token.value) == ("CLOSE", "(") else token.value for token in tokens]
    with suppress(Rejected, RecursionError):
        term = read(" ".join(words))
        is_special = any(t.op == "∀" or (t.op == "diff" and len(t.args) != 2) for t in subterms(term))
        if show(term).replace(" ", "") == "".join(words) and not is_special:
            return term
    return None


@dataclass(frozen=True)
class _Resolver:
    """Tells functions from factors, settles each name's spelling, and refuses what has two readings whatever the names are.

    `local` is the vocabulary with the formula's own bound names.
    """

    source: str
    vocabulary: Vocabulary
    local: Vocabulary

    def row(self, items: Sequence[Item]) -> list[Item]:
        items = self._with_arguments_bracketed(items)
        resolved: list[Item] = []
        for i, item in enumerate(items):
            before, after = item_at(resolved, i - 1), item_at(items, i + 1)
            if isinstance(item, Group):
                item = item.holding(self.row(item.items))
            elif item.kind == "NAME":
                item = self._name(item, before, after)
            elif item.kind == "NUMBER":
                _check_number(item, before, items[i + 1 : i + 4])
            elif item.kind == "ROOT":
                item = self._root(item, items[i + 1 : i + 4])
            resolved.append(item)
        return resolved

    def _with_arguments_bracketed(self, items: Sequence[Item]) -> list[Item]:
        r"""\ln x and \exp\frac{a}{b} need no brackets, as long as nothing follows that could be part of the argument."""
        row = list(items)
        for i in reversed(range(len(row) - 1)):
            function, argument = row[i], row[i + 1]
            if function.kind != "NAME" or function.value not in FUNCTIONS or self.source[function.start] != "\\":
                continue
            stop = i + (4 if argument.kind == "FRAC" else 2)
            is_bare = (
                not argument.is_visible(self.source)
                if isinstance(argument, Group)
                else argument.kind in ("NAME", "NUMBER", "FRAC")
            )
            if (
                is_bare
                and stop <= len(row)
                and item_at(row, stop).kind not in (*STARTS, "CARET", "SUPERSCRIPT", "TIMES", "DIVIDE")
            ):
                row[i + 1 : stop] = [listed([row[i + 1 : stop]], argument.start, row[stop - 1].end)]
        return row

    def _root(self, root: Token, following: Sequence[Item]) -> Token:
        radicand, then = item_at(following, 0), item_at(following, 1)
        if self.source[root.start] == "\\" and (radicand.kind, radicand.value) == ("GROUP", "["):
            return replace(root, kind="INDEXED")
        if radicand.kind in ("NAME", "NUMBER") and then.kind in (*STARTS, "CARET", "SUPERSCRIPT"):
            end = following[-1].end if then.kind == "CARET" else then.end
            under, rest = self.source[radicand.start : radicand.end], self.source[radicand.end : end]
            cause = f"the reach of this root is ambiguous; write sqrt({under}){rest} or sqrt({under}{rest})"
            raise InputError(cause, column=root.start)
        return root

    def _name(self, token: Token, before: Item, after: Item) -> Token:
        word, called = token.value, (after.kind, after.value) == ("GROUP", "(")
        name = self.local.find(word)
        if name in self.local.functions or (name is None and (word in FUNCTIONS or (word in (*COMPUTED, *YIELDING) and called))):
            if not called and not (isinstance(after, Group) and after.is_visible(self.source)):
                raise InputError(f"'{word}' is a function; write {word}(...)", column=token.start)
            return replace(token, kind="FUNCTION", value=name or word)
        has_commas = isinstance(after, Group) and len(split(after.items)) > 1
        if word == "in" and name is None and has_commas and before.kind in ENDS:
            return replace(token, kind="IN")
        if name in self.local.of_state and called:
            cause = f"'{word}(' is ambiguous; write subs({word}, x = ...) for its value at a point, or {word}*(...) for a product"
            raise InputError(cause, column=token.start)
        if has_commas:
            hint = self._similar_function(word) or f"; define it, as in {word}(x, y) := ..., or write out its formula"
            raise InputError(f"there is no function '{word}'{hint}", column=token.start)
        return token if name == word else replace(token, value=name or self._new_symbol(token, called))

    def _similar_function(self, word: str) -> str:
        similar = [name for name in FUNCTIONS if (len(word) > 1 and name.startswith(word)) or word.lower() == name]
        return f"; did you mean '{similar[0]}'?" if similar else ""

    def _new_symbol(self, token: Token, called: bool) -> str:
        word, known = token.value, self.local.spellings.values()
        if (stem := word.rstrip("0123456789")) in FUNCTIONS:
            raise InputError(f"'{stem}' is a function; write {stem}({word.removeprefix(stem)})", column=token.start)
        if token.notation and not self.local.is_open:
            cause = f"this is the rate {word}, which is not declared; write diff(y, x) for a partial derivative"
            raise InputError(cause, column=token.start)
        if not self.local.is_open:
            factors = splits(word, known)
            hint = f"; write {'*'.join(factors)} for the product, or declare '{word}' as a parameter" if factors else ""
            raise InputError(f"'{word}' is not declared{hint or suggestion(word, [*known, *FUNCTIONS])}", column=token.start)
        if called and (not is_letter(parts(word).base) or "prime" in parts(word).marks):
            hint = self._similar_function(word) or f"; the functions are {', '.join(_ADVERTISED)}, and a product needs *"
            raise InputError(f"there is no function '{word}'{hint}", column=token.start)
        self.local.declare(word)
        return self.vocabulary.declare(word)


def _check_number(number: Token, before: Item, following: Sequence[Item]) -> None:
    fraction = [item.items for item in following[1:] if isinstance(item, Group)] if item_at(following, 0).kind == "FRAC" else []
    if fraction and all([item.kind for item in part] == ["NUMBER"] for part in fraction):
        cause = "a number before a fraction is ambiguous; write + for a mixed number, or * for a product"
        raise InputError(cause, column=number.start)
    if before.kind in ENDS:
        raise InputError("an operator is missing before this number", column=number.start)
