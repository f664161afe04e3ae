"""Tokens to terms. Nothing is simplified, so a formula keeps its shape and its poles."""

import re
from dataclasses import replace
from fractions import Fraction
from functools import cache, reduce
from typing import Any

import lark

from isr_symbolic.errors import InputError, suggestion
from isr_symbolic.kernel.terms import FALSE, ONE, RELATIONS, TRUE, Rejected, Term, literal, node, subterms, symbol

from .lexer import ENDS, STARTS, Token, tokenize
from .names import COMPUTED, FUNCTIONS, Vocabulary, is_letter, parts, splits
from .printer import show

GRAMMAR = """
?start: implication | implication (IFF implication)+ -> pair
?implication: disjunction | disjunction (IMPLIES disjunction)+ -> pair
?disjunction: conjunction | conjunction (OR conjunction)+ -> joined
?conjunction: negation | negation (AND negation)+ -> joined
?negation: relation | NOT negation -> unary | EXISTS NAME (COMMA NAME)* COLON start -> exists
?relation: sum | sum (RELATION sum)+ -> chain
?sum: signed | signed ((PLUS | MINUS) signed)+ -> total
?signed: product | MINUS signed -> unary | PLUS signed -> second
?product: power | power (TIMES factor | DIVIDE factor | power)+ -> multiplied
?factor: power | MINUS factor -> unary
?power: atom | atom CARET factor -> binary | atom SUPERSCRIPT -> raised
?atom: NUMBER -> number | NAME -> name | TRUE -> truth | FALSE -> truth | group
     | FUNCTION OPEN start (COMMA start)* CLOSE -> call
     | FRAC OPEN PARTIAL power CLOSE OPEN PARTIAL NAME CLOSE -> partial | PARTIAL atom DIVIDE PARTIAL NAME -> partial
     | FRAC group group -> fraction | ROOT atom -> root | INDEXED group group -> indexed
group: OPEN start CLOSE -> second
%declare IFF IMPLIES OR AND NOT EXISTS NAME COMMA COLON RELATION PLUS MINUS TIMES DIVIDE CARET SUPERSCRIPT
%declare NUMBER TRUE FALSE FUNCTION OPEN CLOSE FRAC ROOT INDEXED PARTIAL
"""
_CONNECTIVES = ("and", "or", "not", "implies", "iff", "exists")


class _Build(lark.Transformer[lark.Token, Term]):
    def binary(self, items: list[Any]) -> Term:
        return node(items[1].value, items[0], items[2])

    def pair(self, items: list[Any]) -> Term:
        if items[3:]:
            op = items[1].value
            cause = f"a chain of '{op}' is ambiguous; write (P {op} Q) and (Q {op} R), or P {op} (Q {op} R)"
            raise InputError(cause, column=items[3].start_pos)
        return self.binary(items)

    def unary(self, items: list[Any]) -> Term:
        return node(items[0].value, items[1])

    def second(self, items: list[Term]) -> Term:
        return items[1]

    def joined(self, items: list[Any]) -> Term:
        return node(items[1].value, *items[::2])

    def exists(self, items: list[Any]) -> Term:
        return node("exists", items[-1], *(symbol(name.value) for name in items[1:-1:2]))

    def chain(self, items: list[Any]) -> Term:
        links = [node(items[i].value, items[i - 1], items[i + 1]) for i in range(1, len(items), 2)]
        return node("&", *links) if links[1:] else links[0]

    def total(self, items: list[Any]) -> Term:
        return node("+", items[0], *(node("-", t) if op == "-" else t for op, t in zip(items[1::2], items[2::2], strict=True)))

    def multiplied(self, items: list[Any]) -> Term:
        factors = [items[0]]
        for i, item in enumerate(items[1:], 1):
            if not isinstance(item, Term):
                continue
            if items[i - 1] != "/":
                factors.append(item)
                continue
            top = node("*", *factors) if factors[1:] else factors[0]
            if i + 1 < len(items) and isinstance(items[i + 1], Term):
                below = show(node("/", top, node("*", item, items[i + 1])))
                beside = f"({show(node('/', top, item))}){show(node('*', ONE, items[i + 1]))[1:]}"
                raise InputError(f"this division is ambiguous; write {below} or {beside}", column=items[i - 1].start_pos)
            factors = [node("/", top, item)]
        return node("*", *factors) if factors[1:] else factors[0]

    def raised(self, items: list[Any]) -> Term:
        n = int(items[1].value)
        return node("^", items[0], literal(n) if n >= 0 else node("-", literal(-n)))

    def number(self, items: list[Any]) -> Term:
        return literal(Fraction(items[0].value))

    def name(self, items: list[Any]) -> Term:
        return symbol(items[0].value)

    def truth(self, items: list[Any]) -> Term:
        return TRUE if items[0] == "true" else FALSE

    def call(self, items: list[Any]) -> Term:
        name: str = items[0].value
        args: list[Term] = items[2::2]
        if name == "diff" and len(args) == 3 and args[2].op == "#" and args[2].value in range(1, 10):
            return reduce(lambda t, _: node("diff", t, args[1]), range(int(args[2].value)), args[0])
        return node(name, *args)

    def partial(self, items: list[Any]) -> Term:
        [body], [name] = (t for t in items if isinstance(t, Term)), (t for t in items if getattr(t, "type", "") == "NAME")
        return node("diff", body, symbol(name.value))

    def fraction(self, items: list[Term]) -> Term:
        return node("/", *items[1:])

    def root(self, items: list[Term]) -> Term:
        return node("sqrt", items[1])

    def indexed(self, items: list[Term]) -> Term:
        return node("^", items[2], node("/", ONE, items[1]))


@cache
def _parser() -> lark.Lark:
    return lark.Lark(GRAMMAR, parser="lalr", lexer="basic", transformer=_Build())


def parse(source: str, vocabulary: Vocabulary | None = None, statement: bool | None = None, computed: bool = False) -> Term:
    """Read a formula. `statement` says whether it must be true-or-false or a quantity; None allows both."""
    vocabulary = vocabulary or Vocabulary()
    term = parse_shape(source, vocabulary)
    try:
        _check_kinds(term, vocabulary, statement, computed, source)
    except InputError as error:
        raise InputError(error.cause, "", source, error.column) from None
    return term


def parse_shape(source: str, vocabulary: Vocabulary) -> Term:
    """Read a formula without asking which of its parts are statements and which are quantities."""
    try:
        return _assemble(_resolve(tokenize(source), source, vocabulary), source)
    except InputError as error:
        raise InputError(error.cause, "", source, error.column) from None
    except Rejected as error:
        raise InputError(str(error), "", source) from None


def parse_name(source: str) -> str:
    tokens = tokenize(source)
    if [token.kind for token in tokens] != ["NAME"]:
        raise InputError("one name is needed here, such as b, beta or z_2", "", source)
    return tokens[0].value


def _assemble(tokens: list[Token], source: str) -> Term:
    if not tokens:
        raise InputError("the formula is empty")
    parser = _parser().parse_interactive()
    for token in tokens:
        try:
            parser.feed_token(lark.Token(token.kind, token.value, token.start))
        except lark.UnexpectedToken:
            cause = _decimal_comma(source) if token.kind == "COMMA" else ""
            cause = cause or f"'{source[token.start : token.end]}' was not expected here{_advice(token, tokens)}"
            raise InputError(cause, column=token.start) from None
    try:
        term: Term = parser.feed_token(lark.Token("$END", ""))
    except lark.UnexpectedToken:
        raise InputError("the formula stops too early", column=len(source)) from None
    return term


def _advice(token: Token, tokens: list[Token]) -> str:
    kinds = {t.kind for t in tokens if t.start <= token.start}
    if token.kind == "COMMA":
        return "; join statements with 'and', or give them one at a time"
    if "PARTIAL" in kinds:
        return "; write a derivative as diff(e, x)"
    return r"; write both parts of a fraction in braces, as in \frac{1}{2}" if "FRAC" in kinds else ""


def _decimal_comma(source: str) -> str:
    found = re.search(r"([0-9]+),([0-9]+)", source)
    if found is None:
        return ""
    other = f"{found[1]}{found[2]} for a whole number" if len(found[2]) == 3 else f"{found[1]}, {found[2]} for two arguments"
    return f"'{found[0]}' is ambiguous; write {found[1]}.{found[2]} for a decimal, or {other}"


def bound_names(tokens: list[Token]) -> list[str]:
    """The names that 'exists' and 'rootof' introduce."""
    names, binding = [], False
    for token in tokens:
        binding = token.kind == "EXISTS" or (binding and token.kind != "COLON")
        names += [token.value] if binding and token.kind == "NAME" else []
    if any(token.value == "rootof" for token in tokens):
        triples = zip(tokens, tokens[1:], tokens[2:], strict=False)
        names += [b.value for a, b, c in triples if (a.kind, b.kind, c.kind) == ("COMMA", "NAME", "COMMA")]
    return names


def _resolve(tokens: list[Token], source: str, vocabulary: Vocabulary) -> list[Token]:
    """Tell functions from factors, settle each name's spelling, and refuse what has two readings."""
    local, resolved = vocabulary.extended(bound_names(tokens)), []
    vocabulary.sources[source] = None
    padded = [*tokens, *[Token("", "", len(source), len(source))] * 3]
    for i, token in enumerate(tokens):
        after, then = padded[i + 1 : i + 3]
        if token.kind == "NAME":
            token = _name(token, after, local, vocabulary)
        elif token.kind == "NUMBER" and after.kind == "FRAC" and [t.kind for t in padded[i + 3 : i + 5]] == ["NUMBER", "CLOSE"]:
            raise InputError(
                "a number before a fraction is ambiguous; write + for a mixed number, or * for a product", column=token.start
            )
        elif token.kind == "NUMBER" and i and tokens[i - 1].kind in ENDS:
            raise InputError("an operator is missing before this number", column=token.start)
        elif token.kind == "ROOT" and source[token.start] == "\\" and (after.kind, after.value) == ("OPEN", "["):
            token = replace(token, kind="INDEXED")
        elif token.kind == "ROOT" and after.kind in ENDS and then.kind in (*STARTS, "CARET", "SUPERSCRIPT"):
            end = padded[i + 3].end if then.kind == "CARET" else then.end
            under, rest = source[after.start : after.end], source[after.end : end]
            cause = f"the reach of this root is ambiguous; write sqrt({under}){rest} or sqrt({under}{rest})"
            raise InputError(cause, column=token.start)
        resolved.append(token)
    return resolved


def _name(token: Token, after: Token, local: Vocabulary, vocabulary: Vocabulary) -> Token:
    word, called = token.value, (after.kind, after.value) == ("OPEN", "(")
    name = local.find(word)
    if name in local.functions or (name is None and (word in FUNCTIONS or (word in COMPUTED and called))):
        if not called:
            raise InputError(f"'{word}' is a function; write {word}(...)", column=token.start)
        return replace(token, kind="FUNCTION", value=name or word)
    if name in local.of_state and called:
        cause = f"'{word}(' is ambiguous; write subs({word}, x = ...) for its value at a point, or {word}*(...) for a product"
        raise InputError(cause, column=token.start)
    if name is not None:
        return replace(token, value=name)
    known = local.spellings.values()
    if (stem := word.rstrip("0123456789")) in FUNCTIONS:
        raise InputError(f"'{stem}' is a function; write {stem}({word.removeprefix(stem)})", column=token.start)
    factors = splits(word, known)
    if not local.is_open:
        hint = f"; write {'*'.join(factors)} for the product, or declare '{word}' as a parameter" if factors else ""
        raise InputError(f"'{word}' is not declared{hint or suggestion(word, [*known, *FUNCTIONS])}", column=token.start)
    if called and (not is_letter(parts(word).base) or parts(word).accent == "prime"):
        similar = [name for name in FUNCTIONS if name.startswith(word) or word.lower() == name]
        hint = (
            f"did you mean '{similar[0]}'?"
            if similar
            else f"the functions are {', '.join(list(FUNCTIONS)[:9])}, and a product needs *"
        )
        cause = f"there is no function '{word}'; {hint}"
        raise InputError(cause, column=token.start)
    local.declare(word)
    return replace(token, value=vocabulary.declare(word))


def is_statement(t: Term, vocabulary: Vocabulary) -> bool:
    if t.op in ("subs", "provided"):
        return is_statement(t.args[0], vocabulary)
    return t.op in (*RELATIONS, "&", *_CONNECTIVES) or (t.name or t.op) in vocabulary.statements


def _check_kinds(term: Term, vocabulary: Vocabulary, statement: bool | None, computed: bool, source: str) -> None:  # noqa: C901
    def expect(t: Term, wanted: bool) -> None:
        if is_statement(t, vocabulary) != wanted:
            need = "a statement is needed, such as a comparison with = or >" if wanted else "a quantity is needed"
            hint = "; => means 'implies', and 'at least' is >=" * (wanted and "=>" in source.replace("<=>", ""))
            raise InputError(f"'{show(t)[:80]}' is a {'quantity' if wanted else 'statement'}, but {need}{hint}")

    if statement is not None:
        expect(term, statement)
    for t in subterms(term):
        count = vocabulary.functions.get(t.op, len(t.args))
        least, most = FUNCTIONS.get(t.op) or COMPUTED.get(t.op) or (count, count)
        if not least <= len(t.args) <= most:
            takes = f"'{t.op}' takes {least}{' or more' * (most > least)} argument{'s' * (most > 1)}, not {len(t.args)}"
            raise InputError("; ".join(filter(None, [takes, _decimal_comma(source)])), column=max(source.find(t.op), 0))
        if t.op in COMPUTED and not computed:
            raise InputError(f"'{t.op}' can be used only in a definition", column=max(source.find(t.op), 0))
        if t.op == "subs":
            targets = [a.args[0] for a in t.args[1:] if a.op == "=" and a.args[0].op == "$"]
            if len(set(targets)) != len(t.args) - 1:
                raise InputError("write subs(e, x = a, y = b), naming each symbol once", column=max(source.find("subs"), 0))
            continue
        for i, argument in enumerate(t.args[:1] if t.op == "exists" else t.args):
            if (t.op, i) != ("provided", 0):
                expect(argument, t.op in ("&", *_CONNECTIVES) or (t.op, i) == ("if", 0))
