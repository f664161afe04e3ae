"""The author's prose. It is never checked, so it is kept only while the steps that it speaks of come out as expected."""

import re
from collections.abc import Sequence

from isr_symbolic.engine.results import Result, Results
from isr_symbolic.kernel.terms import Term
from isr_symbolic.language.parser import is_statement
from isr_symbolic.model.derivation import Derivation
from isr_symbolic.report.appendix.document import Words
from isr_symbolic.report.proofs.statements import spelled_out
from isr_symbolic.report.text.prose import Ref, prose

_SENTENCE_END = re.compile(r"(?<=[a-z`)][.!?])\s+(?=[A-Z])")


def stands(result: Result) -> bool:
    return result.verdict == result.step.expect


def commentary(text: str, d: Derivation, results: Results, about: Sequence[Result] = ()) -> Words:
    pieces, decided = prose(text, d), results.of(d)
    cited = [r for p in pieces if isinstance(p, Ref) for r in decided.values() if p.id in (r.id, r.id.rpartition(".")[0])]
    if not all(map(stands, (*about, *cited))):
        return []
    return [spelled_out(p, d.scope) if isinstance(p, Term) and is_statement(p, d.vocabulary) else p for p in pieces]


def first_sentence(text: str) -> str:
    return _SENTENCE_END.split(text.strip())[0]


def is_open(words: Words) -> bool:
    """Whether the words run on into a formula, as 'The payoffs are' does."""
    return bool(words) and not (isinstance(words[-1], str) and words[-1].rstrip().endswith((".", ",", ":", ";", "!", "?")))


def ending(words: Words, stop: str) -> Words:
    """As a sentence of its own. An author may have written it as a part of one: 'and the upper root attracts,'."""
    if not words:
        return []
    words = list(words)
    if isinstance(words[0], str):
        start = words[0].removeprefix("and ").removeprefix("and, ")
        # A Greek letter or a formula in plain text is not a word to be capitalised.
        words[0] = start[:1].upper() + start[1:] if re.match(r"[a-z]{2}|a ", start) else start
    if isinstance(words[-1], str):
        if words[-1].rstrip().endswith(("!", "?")):
            return words
        words[-1] = words[-1].rstrip().rstrip(",:;").removesuffix(".")
    return [*words, stop]
