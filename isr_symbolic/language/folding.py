"""Putting names back into unfolded terms, so that a proof speaks of A, Δ and z₂."""

from collections.abc import Iterable, Mapping
from functools import cache

from isr_symbolic.kernel.building import at
from isr_symbolic.kernel.meaning import Scope, bare
from isr_symbolic.kernel.proofs import direction, gap
from isr_symbolic.kernel.terms import ONE, RELATIONS, ZERO, Term, node, operators, subterms, symbol

_STATEMENTS = ("&", "and", "or", "not", "implies", "iff", "exists", "∀", *RELATIONS)
_STRUCTURE = ("#", "+", "-", "*", "/", "^", "sqrt", "provided", *_STATEMENTS)
_WRITTEN = {"**": "^", "^^": "^", "∑": "sum", "∏": "prod", "choose": "binomial", "@": "provided", "|": "provided"}
_GUARDS = {"^^?": "^^", "choose?": "choose"}  # each comes with this operator, whose written form brings it back


_NO_NAMES = Scope({})


def unfolded(t: Term) -> Term:
    """A term that uses no defined name, in the kernel's own operators."""
    return bare(_NO_NAMES.unfold(t))


def spelled(core: Term) -> Term:
    """An unfolded term in the input language, with no name put back."""
    return Folder(_NO_NAMES).fold(core)


def is_piecewise(core: Term) -> bool:
    return "if" in operators(core)


def mentioned(terms: Iterable[Term], scope: Scope) -> list[str]:
    """The defined names that some terms rely on, nearest first."""
    names: dict[str, None] = {}
    queue = list(terms)
    for term in queue:
        for t in subterms(term):
            if (name := t.name or t.op) in scope.table and name not in names:
                names[name] = None
                queue.append(scope.table[name][1])
    return list(names)


def with_names(f: Term, named: Mapping[Term, Term]) -> Term:
    """A condition in which each comparison that says A > 0, or the like, is written so."""
    if f.op not in RELATIONS:
        return node(f.op, *(with_names(a, named) for a in f.args))
    (key, side), op = direction(gap(f)[0]), f.op.replace("<", ">")
    for name, core in named.items():
        if (theirs := direction(bare(core)))[0] == key:
            return node(op if theirs[1] == side else op.replace(">", "<"), name, ZERO)
    return f


class Folder:
    """Folds with the names that the given formulas use."""

    def __init__(self, scope: Scope, formulas: Iterable[Term] = ()) -> None:
        self.names: dict[Term, Term] = {}
        self.scope, self.defined = scope, frozenset(scope.table)
        self.fold = cache(self._fold)
        written = list(formulas)
        bodies = [body for name in mentioned(written, scope) for arguments, body in [scope.table[name]] if not arguments]
        parts = list(subterms(*written, *bodies))
        for t in parts[:]:  # a statement's names stay in view when values are substituted into it
            if t.op == "subs" and scope.unfold(t.args[0]).op in _STATEMENTS:
                inside = [symbol(name) for name in mentioned([t.args[0]], scope) if not scope.table[name][0]]
                parts += [node("subs", name, *t.args[1:]) for name in inside]
        for t in parts:
            if t.op not in _STRUCTURE and (t.args or t.name in scope.table):
                core = scope.unfold(t)
                if bare(core).op not in _STATEMENTS and bare(core).args and not is_piecewise(core):
                    self.names.setdefault(bare(core), t)

    def _fold(self, t: Term) -> Term:
        if solution := self.scope.implicit.solutions.get(t.name):
            name = solution.original[solution.unknowns.names.index(t.name)]
            return at(symbol(name), {x: self.fold(value) for x, value in solution.moves.items()})
        if t in self.names or not t.args:
            return self.names.get(t, symbol(t.name) if t.name else t)
        if t.op == "@" and len(t.args) == 2 and _GUARDS.get(t.args[1].op) == t.args[0].op:
            return self.fold(t.args[0])
        args = [self.fold(a) for a in t.args]
        if t.op == "√":
            return node("sqrt", args[0]) if args[1].value == 2 else node("^", args[0], node("/", ONE, args[1]))
        return node(_WRITTEN.get(t.op, t.op), *args)
