"""Statements and quantities: which of the two a term is, and whether each stands where it may."""

from isr_symbolic.errors import InputError
from isr_symbolic.kernel.terms import RELATIONS, Term, subterms

from .names import COMPUTED, FUNCTIONS, YIELDING, Vocabulary
from .notation.refusals import decimal_comma
from .printer import show

_OF_STATEMENTS = ("&", "and", "or", "not", "implies", "iff", "exists", "∀")
_BUILT_IN = FUNCTIONS | COMPUTED | YIELDING
_SHOWN = 80  # characters of a formula that a message quotes


def is_statement(t: Term, vocabulary: Vocabulary) -> bool:
    if t.op in ("subs", "provided"):
        return is_statement(t.args[0], vocabulary)
    return t.op in (*RELATIONS, *_OF_STATEMENTS) or (t.name or t.op) in vocabulary.statements


def check_kinds(term: Term, vocabulary: Vocabulary, statement: bool | None, computed: bool, source: str) -> None:
    """`statement` says what the whole must be, and `computed` whether it may ask for a computation, as a definition may."""
    wanted = [] if statement is None else [(term, statement)]
    for t in subterms(term):
        _check_call(t, vocabulary, computed, source)
        wanted += _wanted_arguments(t)
    for t, must_be_statement in wanted:
        if is_statement(t, vocabulary) == must_be_statement:
            continue
        if not must_be_statement:
            raise InputError(f"'{show(t)[:_SHOWN]}' is a statement, but a quantity is needed")
        hint = "; => means 'implies', and 'at least' is >=" if "=>" in source.replace("<=>", "") else ""
        raise InputError(f"'{show(t)[:_SHOWN]}' is a quantity, but a statement is needed, such as a comparison with = or >{hint}")


def _wanted_arguments(t: Term) -> list[tuple[Term, bool]]:
    """The arguments whose kind is fixed, each with whether it must be a statement."""
    match t.op:
        case "subs":
            return []
        case "provided":
            return [(a, False) for a in t.args[1:]]
        case "exists" | "∀":
            return [(t.args[0], True)]
        case "if":
            return [(a, i == 0) for i, a in enumerate(t.args)]
    return [(a, t.op in _OF_STATEMENTS) for a in t.args]


def _check_call(t: Term, vocabulary: Vocabulary, computed: bool, source: str) -> None:
    count = len(vocabulary.functions.get(t.op, t.args))
    built_in = {} if t.op in vocabulary.functions else _BUILT_IN
    least, most = built_in.get(t.op, (count, count))
    cause = ""
    if not least <= len(t.args) <= most:
        takes = f"'{t.op}' takes {least}{' or more' * (most > least)} argument{'s' * (most > 1)}, not {len(t.args)}"
        cause = "; ".join(filter(None, [takes, decimal_comma(source)]))
    elif t.op in built_in and t.op in (*COMPUTED, "closed") and not computed:
        cause = f"'{t.op}' can be used only in a definition"
    elif t.op == "subs" and len({a.args[0] for a in t.args[1:] if a.op == "=" and a.args[0].op == "$"}) != len(t.args) - 1:
        cause = "write subs(e, x = a, y = b), naming each symbol once"
    elif t.op in built_in and t.op in ("sum", "prod") and t.args[1].op != "$":
        cause = f"write {t.op}(e, k, low, high), where the index k is a symbol"
    if cause:
        raise InputError(cause, column=max(source.find(t.op), 0))
