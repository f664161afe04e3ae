"""One step's obligation, as it is handed to a worker."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import count
from typing import Unpack

from isr_symbolic.kernel.evidence import hypotheses, lemma
from isr_symbolic.kernel.meaning import Scope
from isr_symbolic.kernel.proofs import Fact, facts_of
from isr_symbolic.kernel.records import Record
from isr_symbolic.kernel.terms import Term, node, operators, substitute, subterms, symbol
from isr_symbolic.language.printer import show


@lru_cache(8)
def _scope(definitions: tuple[tuple[str, str], ...], integers: tuple[str, ...]) -> Scope:
    return Scope(dict(definitions), integers)


@dataclass(frozen=True)
class Problem:
    definitions: Mapping[str, str]
    assumptions: Mapping[str, Term]
    claim: Term
    lemmas: tuple[tuple[str, Term], ...] = ()
    squares: tuple[Term, ...] = ()
    take: tuple[tuple[str, Term], ...] = ()
    thorough: bool = True  # whether to go on looking for a certificate once the solver has answered
    quick: bool = False  # whether to ask the solver before looking for any certificate
    guessed: bool = False  # whether the lemmas were picked by the program, not the author
    integers: tuple[str, ...] = ()  # the symbols that range over the whole numbers
    routine: bool = False  # whether a certificate for what the solver has decided is worth only a short search

    @property
    def scope(self) -> Scope:
        return _scope(tuple(self.definitions.items()), self.integers)

    def record(self, **fields: Unpack[Record]) -> Record:
        assumptions = {name: show(f) for name, f in self.assumptions.items()}
        return {"claim": show(self.claim), "assumptions": assumptions, "uses": [], **fields}

    def facts(self) -> list[Fact]:
        return hypotheses(self.record()["assumptions"], self.scope)

    def lemma_facts(self, only: Iterable[str] | None = None) -> list[Fact]:
        wanted = [(name, claim) for name, claim in self.lemmas if only is None or name in only]
        return [fact for name, claim in wanted for fact in lemma(name, self.scope.unfold(claim))]


def connected(formulas: Sequence[Term], symbols: Iterable[str]) -> list[Term]:
    """The formulas linked to some symbols through shared symbols. Those with no symbol are always kept.

    >>> [shown(f) for f in connected([formula("a > b"), formula("b > c"), formula("x > 0")], {"a"})]
    ['a > b', 'b > c']
    """
    reached = set(symbols)
    while new := {s for f in formulas if not f.symbols.isdisjoint(reached) for s in f.symbols} - reached:
        reached |= new
    return [f for f in formulas if f.symbols <= reached]


def parts_with(ops: Collection[str], *terms: Term) -> list[Term]:
    """Outermost first. Most terms have none, and are not gone through."""
    return [t for t in subterms(*(t for t in terms if not operators(t).isdisjoint(ops))) if t.op in ops]


def transcendental(*terms: Term) -> Term | None:
    return next(iter(parts_with(("exp", "log", "**"), *terms)), None)


def beyond_solver(*formulas: Term) -> bool:
    """A solver sees exp and log as unknowns. Under 'not exists' that would claim too much."""
    return any(map(transcendental, parts_with(["exists"], *formulas)))


def quantified(*terms: Term) -> bool:
    return any("exists" in operators(t) for t in terms)


def whole_symbols(*terms: Term) -> list[Term]:
    """Those that are free."""
    free = frozenset[str]().union(*(t.symbols for t in terms))
    return sorted((t for t in subterms(*terms) if t.name in free and t.discrete), key=lambda t: t.name)


def exemplified(formulas: Sequence[Term], taken: Iterable[str]) -> list[Term]:
    """With a new symbol for each number that is said to exist, so that a point shows the kernel its value.

    >>> [shown(f) for f in exemplified([formula("exists t: t^2 = a"), formula("exists t: t^3 = a")], {"a"})]
    ['t^2 = a', 't_1^3 = a']
    """
    used = set(taken)

    def visit(f: Term) -> Term:
        if f.op in ("and", "or"):
            return node(f.op, *map(visit, f.args))
        if f.op != "exists":
            return f
        body, *bound = f.args
        inner = {s.name for t in subterms(body) if t.op == "exists" for s in t.args[1:]}
        suffixes = (f"_{k}" if k else "" for k in count())
        suffix = next(suffix for suffix in suffixes if all(s.name + suffix not in used | inner for s in bound))
        used.update(s.name + suffix for s in bound)
        return visit(substitute(body, {s.name: symbol(s.name + suffix, s.discrete) for s in bound}))

    return flat(*map(visit, formulas))


def flat(*formulas: Term) -> list[Term]:
    """The parts of some conjunctions, each once."""
    return list(dict.fromkeys(part for f in formulas for _, part in facts_of("", f)))
