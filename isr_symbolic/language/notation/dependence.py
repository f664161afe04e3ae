"""Whether a derivative or a value at a point says what was meant: that turns on what its operand depends on.

A plain symbol depends on nothing, though its author may think of it as a function. So dy/dx would be 0, and g|_{x=0} just g.
"""

import re
from collections.abc import Iterator, Sequence

from isr_symbolic.kernel.meaning import Scope
from isr_symbolic.kernel.terms import Rejected
from isr_symbolic.language.names import Vocabulary
from isr_symbolic.language.tokens import Doubt, Item, Token

from .derivatives import ADVICE, TIME, rate


def doubts(at: Token, arguments: Item, source: str, vocabulary: Vocabulary, scope: Scope) -> Iterator[Doubt]:
    """About a token that stands for the notation of papers: a rate, or diff or subs before their `arguments`."""
    typed = source[at.start : at.end]
    yield from _rival_quotient(at, typed, vocabulary)
    if at.kind != "FUNCTION":
        return
    from .grammar import assemble

    body, *others = assemble([at, arguments], source).args
    try:
        depends_on = scope.unfold(body).symbols
    except Rejected:  # it holds a computation, such as expand
        return
    if any(vocabulary.role(name) == "defined" for name in depends_on):
        return  # a name that is still to be computed may depend on anything
    if at.notation == "bar":
        yield from _of_bar(at, typed, [equation.args[0].name for equation in others], depends_on)
    else:
        yield from _of_derivative(at, typed, others[0].name, depends_on, vocabulary)


def _of_bar(at: Token, typed: str, replaced: Sequence[str], depends_on: frozenset[str]) -> Iterator[Doubt]:
    if depends_on and depends_on.isdisjoint(replaced):
        cause = f"'{typed}' would change nothing: what stands before the bar does not depend on {', '.join(replaced)}"
        yield Doubt(f"{cause}; define it by a formula, or leave the bar out", at.start)


def _of_derivative(at: Token, typed: str, variable: str, depends_on: frozenset[str], vocabulary: Vocabulary) -> Iterator[Doubt]:
    """diff holds every other symbol fixed. That is what ∂ means, but d lets the others follow the variable."""
    others = sorted(depends_on - {variable})
    constant = f"nothing in it depends on {variable}, since every other symbol is held fixed"
    if at.notation == "∂":
        if others and variable not in depends_on:
            yield Doubt(f"'{typed}' is 0: {constant}", at.start, "never")
    elif variable not in depends_on:
        yield Doubt(f"'{typed}' would be 0: {constant}; define what it acts on, or write diff(y, x) if you mean that", at.start)
    elif moving := [name for name in others if _follows(name, variable, vocabulary)]:
        cause = (
            f"'{typed}' is ambiguous, since {moving[0]} changes with {variable}; write ∂ to hold it fixed, or substitute for it"
        )
        yield Doubt(cause, at.start)
    elif fixed := [name for name in others if vocabulary.role(name) != "parameter"]:
        yield Doubt(f"'{typed}' is taken with {', '.join(fixed)} held fixed, whatever the assumptions say", at.start, "never")


def _follows(name: str, variable: str, vocabulary: Vocabulary) -> bool:
    """Shares add up to 1, and whatever has a rate changes in time."""
    if variable == TIME:
        return vocabulary.find(rate(name)) is not None
    return vocabulary.role(name) == vocabulary.role(variable) == "share"


def _rival_quotient(at: Token, typed: str, vocabulary: Vocabulary) -> Iterator[Doubt]:
    """Where d, or a word such as dt, is also a symbol, the same text is a quotient as well."""
    denominator = re.split(r"/|\}\s*\{", typed)[-1]
    words = {"loose d": ["d"], "d": re.findall(r"(?<![\w\\])d\w+", denominator)}.get(at.notation, [])
    if symbols := [word for word in words if vocabulary.find(word)]:
        yield Doubt(f"'{typed}' is ambiguous, since {symbols[0]} is also a symbol; {ADVICE}", at.start)
