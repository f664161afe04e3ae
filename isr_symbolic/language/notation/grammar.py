"""The grammar of the plain language, and the term that each of its rules builds."""

from collections.abc import Iterable
from fractions import Fraction
from functools import cache, reduce
from typing import Any

import lark

from isr_symbolic.errors import InputError
from isr_symbolic.kernel.terms import FALSE, ONE, RELATIONS, TRUE, Term, literal, node, symbol
from isr_symbolic.language.build import chain
from isr_symbolic.language.names import MAX_ORDER
from isr_symbolic.language.printer import show
from isr_symbolic.language.tokens import Item, flat

from . import ranges, refusals

# Loosest first. The name after -> is the method of _Build that makes the term.
GRAMMAR = """
?start: implication | implication (IFF implication)+ -> pair
?implication: disjunction | disjunction (IMPLIES disjunction)+ -> pair
?disjunction: conjunction | conjunction (OR conjunction)+ -> joined
?conjunction: negation | negation (AND negation)+ -> joined
?negation: relation | relation IN range -> within | NOT negation -> unary | EXISTS NAME (COMMA NAME)* COLON start -> exists
range: OPEN end (COMMA end)* CLOSE | REALS
?end: sum | INFINITY -> infinity | (PLUS | MINUS) INFINITY -> infinity
?relation: sum | sum (RELATION sum)+ -> chain
?sum: signed | signed ((PLUS | MINUS) signed)+ -> total
?signed: product | MINUS signed -> unary | PLUS signed -> second
?product: power | power (TIMES factor | DIVIDE factor | power)+ -> multiplied
?factor: power | MINUS factor -> unary
?power: atom | atom CARET factor -> binary | atom SUPERSCRIPT -> raised
?atom: NUMBER -> number | NAME -> name | TRUE -> truth | FALSE -> truth | group
     | FUNCTION OPEN start (COMMA start)* CLOSE -> call
     | FRAC group group -> fraction | ROOT atom -> root | INDEXED group group -> indexed
group: OPEN start CLOSE -> second
%declare IFF IMPLIES OR AND NOT EXISTS NAME COMMA COLON RELATION PLUS MINUS TIMES DIVIDE CARET SUPERSCRIPT
%declare NUMBER TRUE FALSE FUNCTION OPEN CLOSE FRAC ROOT INDEXED IN INFINITY REALS
"""

Children = list[Any]  # what a rule matched: tokens, and the terms already built from its parts


def _product(factors: list[Term]) -> Term:
    return node("*", *factors) if factors[1:] else factors[0]


class _Build(lark.Transformer[lark.Token, Term]):
    def binary(self, items: Children) -> Term:
        left, op, right = items
        return node(op.value, left, right)

    def pair(self, items: Children) -> Term:
        if items[3:]:
            op = items[1].value
            cause = f"a chain of '{op}' is ambiguous; write (P {op} Q) and (Q {op} R), or P {op} (Q {op} R)"
            raise InputError(cause, column=items[3].start_pos)
        return self.binary(items)

    def unary(self, items: Children) -> Term:
        op, operand = items
        return node(op.value, operand)

    def second(self, items: list[Term]) -> Term:
        return items[1]

    def joined(self, items: Children) -> Term:
        return node(items[1].value, *items[::2])

    def exists(self, items: Children) -> Term:
        return node(items[0].value, items[-1], *(symbol(name.value) for name in items[1:-1:2]))

    def within(self, items: Children) -> Term:
        """In R = a/b ∈ (0, 1), the last side of the chain is what lies in the range."""
        left, sign, where = items
        last_link = left.args[-1] if left.op == "&" else left
        is_chain = last_link.op in RELATIONS
        value, (opening, *rest) = last_link.args[1] if is_chain else left, where.children
        inside = ranges.within(value, opening.value, rest[::2], rest[-1].value, opening.start_pos) if rest else ranges.real(value)
        statement = inside if sign == "in" else node("not", inside)
        return node("and", left, statement) if is_chain else statement

    def infinity(self, items: Children) -> Term:
        return ranges.BELOW_ALL if items[0] == "-" else ranges.ABOVE_ALL

    def chain(self, items: Children) -> Term:
        return chain([node(items[i].value, items[i - 1], items[i + 1]) for i in range(1, len(items), 2)])

    def total(self, items: Children) -> Term:
        signed = zip(items[1::2], items[2::2], strict=True)
        return node("+", items[0], *(node("-", t) if sign == "-" else t for sign, t in signed))

    def multiplied(self, items: Children) -> Term:
        """From left to right. A factor set beside a divisor, as in 1/2b, could belong above or below."""
        factors = [items[0]]
        for before, item, after in zip(items, items[1:], [*items[2:], None], strict=False):
            if not isinstance(item, Term):
                continue
            if before != "/":
                factors.append(item)
                continue
            top = _product(factors)
            if isinstance(after, Term):
                below = show(node("/", top, node("*", item, after)))
                beside = f"({show(node('/', top, item))}){show(node('*', ONE, after)).removeprefix('1')}"
                raise InputError(f"this division is ambiguous; write {below} or {beside}", column=before.start_pos)
            factors = [node("/", top, item)]
        return _product(factors)

    def raised(self, items: Children) -> Term:
        n = int(items[1].value)
        return node("^", items[0], literal(n) if n >= 0 else node("-", literal(-n)))

    def number(self, items: Children) -> Term:
        return literal(Fraction(items[0].value))

    def name(self, items: Children) -> Term:
        return symbol(items[0].value)

    def truth(self, items: Children) -> Term:
        return TRUE if items[0] == "true" else FALSE

    def call(self, items: Children) -> Term:
        name: str = items[0].value
        args: list[Term] = items[2::2]
        if name == "diff" and len(args) == 3 and args[2].op == "#" and args[2].value in range(1, MAX_ORDER + 1):
            return reduce(lambda t, _: node("diff", t, args[1]), range(int(args[2].value)), args[0])
        return node(name, *args)

    def fraction(self, items: list[Term]) -> Term:
        return node("/", *items[1:])

    def root(self, items: list[Term]) -> Term:
        return node("sqrt", items[1])

    def indexed(self, items: list[Term]) -> Term:
        _, index, radicand = items
        return node("^", radicand, node("/", ONE, index))


@cache
def _parser() -> lark.Lark:
    return lark.Lark(GRAMMAR, parser="lalr", lexer="basic", transformer=_Build())


def assemble(items: Iterable[Item], source: str) -> Term:
    """The term for tokens in which functions are already told from factors."""
    tokens = list(flat(items))
    if not tokens:
        raise InputError("the formula is empty")
    parser = _parser().parse_interactive()
    for i, token in enumerate(tokens):
        try:
            parser.feed_token(lark.Token(token.kind, token.value, token.start))
        except lark.UnexpectedToken:
            raise InputError(refusals.unexpected(token, tokens[:i], source), column=token.start) from None
    try:
        term: Term = parser.feed_token(lark.Token("$END", ""))
    except lark.UnexpectedToken:
        raise InputError("the formula stops too early", column=len(source)) from None
    return term
