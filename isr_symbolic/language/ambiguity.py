"""Readings that become doubtful only once all the names of a file or a claim are known."""

import re
from collections.abc import Collection

from isr_symbolic.errors import InputError

from .lexer import tokenize
from .names import FUNCTIONS, GREEK, Vocabulary, key, parts, splits
from .parser import bound_names

_LIKE_FUNCTIONS = ("f", "g", "F", "G")


def refuse_doubtful(vocabulary: Vocabulary, declared: Collection[str] = (), sources: Collection[str] | None = None) -> None:
    """`declared` holds the names that cannot be a slip, in a vocabulary that otherwise takes any name."""
    texts = {source: tokenize(source) for source in (vocabulary.sources if sources is None else sources)}
    bound = {name for tokens in texts.values() for name in bound_names(tokens)}
    sure = {key(name) for name in (*declared, *bound, *GREEK, *FUNCTIONS)}
    known = {*vocabulary.spellings.values(), *bound} - vocabulary.functions.keys()
    alone = {
        t.value
        for tokens in texts.values()
        for t, after in zip(tokens, [*tokens[1:], *tokens[-1:]], strict=True)
        if after.kind != "OPEN"
    }
    for source, tokens in texts.items():
        for token in tokens:
            word, cause = token.value, ""
            if token.kind == "NUMBER" and (found := re.fullmatch(r"(.+)([eE])([-+].+)", word)) and found[2] in known:
                cause = (
                    f"'{word}' is ambiguous; write {found[1]}*10^({found[3]}) for the number, or {found[1]}*{found[2]} {found[3]}"
                )
            elif token.kind != "NAME" or not vocabulary.is_open or key(word) in sure or parts(word).accent:
                continue
            elif factors := splits(word, known):
                cause = f"'{word}' is ambiguous; write {'*'.join(factors)} for the product, or {'_'.join(factors)} for one symbol"
            elif word in _LIKE_FUNCTIONS and word not in alone:
                cause = f"there is no function '{word}'; write {word}*(...) for a product, or define it in a file"
            if cause:
                raise InputError(cause, "", source, token.start)
