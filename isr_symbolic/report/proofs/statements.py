"""Statements as a reader wants them: the comparisons themselves, and not their names or their denials."""

from collections.abc import Sequence

from isr_symbolic.kernel.meaning import NEGATION, Scope
from isr_symbolic.kernel.terms import QUANTIFIERS, RELATIONS, ZERO, Term, node
from isr_symbolic.language.build import joined, mirrored

CONNECTIVES = ("&", "and", "or", "not", "implies", "iff")


def spelled_out(f: Term, scope: Scope) -> Term:
    """`subs(not productive, b = 3)` becomes `subs(W_2, b = 3) <= subs(W_0, b = 3)`."""
    name = f.name or f.op
    if name in scope.table:
        parameters, body = scope.table[name]
        values = [node("=", *pair) for pair in zip(parameters, f.args, strict=True)]
        return _with_values(spelled_out(body, scope), values, scope)
    if f.op == "subs":
        return _with_values(spelled_out(f.args[0], scope), f.args[1:], scope)
    if f.op == "not":
        return _denial(spelled_out(f.args[0], scope))
    if f.op in QUANTIFIERS:
        return node(f.op, spelled_out(f.args[0], scope), *f.args[1:])
    if f.op in ("and", "or") and f.args:
        return joined(f.op, [spelled_out(part, scope) for part in f.args])
    return node(f.op, *(spelled_out(part, scope) for part in f.args)) if f.op in CONNECTIVES else f


def _with_values(f: Term, values: Sequence[Term], scope: Scope) -> Term:
    if f.op in (*CONNECTIVES, *RELATIONS):
        return node(f.op, *(_with_values(part, values, scope) for part in f.args))
    core = scope.unfold(f)
    symbols = core.symbols | scope.implicit.inputs(core)
    relevant = [value for value in values if value.args[0].name in symbols]
    return node("subs", f, *relevant) if relevant else f


def _denial(f: Term) -> Term:
    if f.op in NEGATION:
        return node(NEGATION[f.op], *f.args)
    if f.op == "and" and len(f.args) > 1:
        return node("implies", joined("and", f.args[:-1]), _denial(f.args[-1]))
    return f.args[0] if f.op == "not" else node("not", f)


def chain(links: Sequence[Term]) -> Term:
    return links[0] if len(links) == 1 else node("&", *links)


def links_of(f: Term) -> tuple[Term, ...]:
    """The comparisons of a chain, or none if the statement is something else."""
    if f.op == "&":
        return f.args
    return (f,) if f.op in RELATIONS else ()


def parts_of(f: Term) -> list[Term]:
    """The parts of a conjunction, with each chain kept whole."""
    return [part for a in f.args for part in parts_of(a)] if f.op == "and" and f.args else [f]


def chained(formulas: Sequence[Term]) -> list[Term]:
    """z < 1 and 0 < z become 0 < z < 1, and 0 < b alone becomes b > 0."""
    chains: list[list[Term]] = []
    for f in formulas:
        if not (f.op in ("<", "<=") and any(_extended(links, f) for links in chains)):
            chains.append([f])
    found = [chain(links) for links in chains]
    return [mirrored(f) if f.op in RELATIONS and f.args[0] is ZERO else f for f in found]


def _extended(links: list[Term], f: Term) -> bool:
    """Join a comparison to either end of a rising chain, if they share a side that is no mere number."""
    if links[0].op not in ("<", "<="):
        return False
    if links[-1].args[1] is f.args[0] and f.args[0].symbols:
        links.append(f)
    elif links[0].args[0] is f.args[1] and f.args[1].symbols:
        links.insert(0, f)
    return f in links
