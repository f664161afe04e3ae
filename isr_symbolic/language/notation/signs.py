r"""Formulas with ± or ∓. Each is two formulas, and only its context tells whether both are meant or one of the two."""

import re

from isr_symbolic.errors import InputError
from isr_symbolic.kernel.terms import RELATIONS, Term, node
from isr_symbolic.language.names import parts

_DOUBLE_SIGN = re.compile(r"(?P<script>[_^]\s*)?(?:(?P<plus_first>±|\\pm(?![A-Za-z]))|∓|\\mp(?![A-Za-z]))")
# z_{1,2} or z^*_{1/2}, alone on the left
_TWO_NAMES = re.compile(r"\A([^-+=<>(),_]{1,40})_\{( *[0-9] *)[,/]( *[0-9] *)\}(?=(?:\^\{?(?:\*|\\star|\\ast)\}?)?[\s&]*:?=)")
_CONNECTIVES = ("and", "or", "not", "implies", "iff", "exists", "∀")


def sign_readings(text: str) -> list[str]:
    r"""A text with all the upper signs of ± and ∓, and with all the lower ones; or the text alone, if it has none.

    >>> sign_readings("z_± = a ∓ b")
    ['z_{+} = a - b', 'z_{-} = a + b']
    >>> sign_readings("z_{1,2} = a ∓ b")
    ['z_{1  } = a - b', 'z_{  2} = a + b']
    """

    def chosen(found: re.Match[str], upper: bool) -> str:
        sign = "+" if bool(found["plus_first"]) == upper else "-"
        return (f"{found['script']}{{{sign}}}" if found["script"] else sign).ljust(len(found[0]))  # columns stay in place

    if not _DOUBLE_SIGN.search(text):
        return [text]
    first = _TWO_NAMES.sub(lambda found: f"{found[1]}_{{{found[2].ljust(len(found[2] + found[3]) + 1)}}}", text)
    second = _TWO_NAMES.sub(lambda found: f"{found[1]}_{{{found[3].rjust(len(found[2] + found[3]) + 1)}}}", text)
    return [
        _DOUBLE_SIGN.sub(lambda found: chosen(found, True), first),
        _DOUBLE_SIGN.sub(lambda found: chosen(found, False), second),
    ]


def definition_readings(line: str) -> list[str]:
    """z_± := a ± b is two definitions. Any other is one, whatever its signs."""
    readings = sign_readings(line)
    return readings if len({text.partition("=")[0] for text in readings}) > 1 else [line]


def merged(upper: Term, lower: Term, source: str, claimed: bool) -> Term:
    """One statement for the two readings of a text, where there is only one way to take it.

    x = a ± b, with a single double sign, says that x is one of the two. z_± or z_{1,2} = a ± b gives two names a value each.
    A claim with double signs on both sides of one relation, such as (a ± b)² = a² ± 2ab + b², holds for both choices.
    """
    signs = list(_DOUBLE_SIGN.finditer(source))
    if len(signs) == 1 and (either := _either(upper, lower)):
        return either
    if upper.op == lower.op and upper.op in RELATIONS:
        names_both = upper.args[0] is not lower.args[0] and upper.args[0].op == lower.args[0].op == "$"
        if names_both or (claimed and all(a is not b for a, b in zip(upper.args, lower.args, strict=True))):
            return node("and", upper, lower)
    cause = "this double sign is ambiguous: it may mean both signs or either of them; state the two, joined by 'and' or 'or'"
    raise InputError(cause, column=signs[0].end("script") if signs[0]["script"] else signs[0].start())


def _either(upper: Term, lower: Term) -> Term | None:
    """The statement with 'or' in place of its one equation that gives a plain symbol two values."""
    if upper is lower:
        return upper
    if upper.op == lower.op == "=" and upper.args[0] is lower.args[0] and upper.args[0].op == "$":
        name = upper.args[0].name  # in z_{1,2} = a ∓ b it stands for two symbols, and does not say which has which sign
        return None if name in upper.args[1].symbols or parts(name).subscripts[1:] else node("or", upper, lower)
    if upper.op != lower.op or upper.op not in _CONNECTIVES or len(upper.args) != len(lower.args):
        return None
    merged_parts = [_either(a, b) for a, b in zip(upper.args, lower.args, strict=True)]
    return node(upper.op, *filter(None, merged_parts)) if all(merged_parts) else None
