"""Short ways to write a quantity: factored, with the file's own names, and with new ones where it has none."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cache, cached_property
from itertools import combinations, count
from math import isqrt

from isr_symbolic.kernel.algebra import exact_sign, expand
from isr_symbolic.kernel.meaning import Scope, assumed, bare, is_cautious, needs, substitute
from isr_symbolic.kernel.terms import ZERO, Rejected, Term, node, subterms, symbol
from isr_symbolic.language.build import in_order, minus, negative, scaled, total
from isr_symbolic.language.folding import is_piecewise, mentioned, spelled
from isr_symbolic.language.names import key
from isr_symbolic.language.printer import show
from isr_symbolic.model.derivation import Derivation
from isr_symbolic.search.polynomials.encoding import Poly
from isr_symbolic.search.polynomials.forms import Writer, replaced
from isr_symbolic.search.problem import flat

from .grouping import Grouper
from .solving.powers import by_powers

_ARITHMETIC = ("#", "$", "+", "-", "*", "/", "^", "sqrt", "rootof", "provided")


def quantities(derivation: Derivation) -> list[str]:
    """The names that a file makes from its parameters by arithmetic alone, such as A, Delta and z2, in the file's order."""
    d, shares = derivation, derivation.state

    def is_plain(name: str) -> bool:
        item = d.definitions[name]
        arithmetic = all(t.op in _ARITHMETIC for t in subterms(item.value))
        return arithmetic and not item.parameters and item.value.symbols.isdisjoint(shares)

    others = {*d.vocabulary.of_state, *(name for fixed in d.unknowns for name in fixed.unknowns.names)}
    usable = [name for name, item in d.definitions.items() if not item.failure and name not in others]
    return [name for name in usable if all(map(is_plain, mentioned([symbol(name)], d.scope)))]


def _multiplied_out(core: Term) -> object:
    """What all the ways to write one polynomial have in common. None for a statement, or for what is too large."""
    try:
        return frozenset(expand(core).items())
    except Rejected:
        return None


class Names:
    """The names in use. A polynomial that the file names is always in use; a root or a quotient once it is adopted."""

    def __init__(self, derivation: Derivation, known: Sequence[Term]) -> None:
        """`known` are the assumptions and the region. They say which way to turn a factor, and affect only its looks."""
        self.texts, self.integers = dict(derivation.definition_texts), derivation.integers
        self.scope = Scope(self.texts, self.integers)
        self.taken = {key(name) for name in (*derivation.vocabulary.spellings.values(), *self.texts)}
        self.settings = {name: bare(value) for name, value in derivation.resolved(derivation.settings).items()}
        cores = {symbol(name): self.core(symbol(name)) for name in quantities(derivation)}
        self.own = {name: core for name, core in cores.items() if not is_piecewise(core) and _multiplied_out(core)}
        used = mentioned(map(symbol, derivation.system.definitions()), self.scope) if derivation.system else ()
        self.functions = [name for name in used if len(derivation.definitions[name].parameters) == 1]  # such as F(z)
        self.known = self.facts(known)
        rates = map(self.core, derivation.system.rates.values() if derivation.system else ())
        self._symbols = frozenset[str]().union(*(t.symbols for t in (*self.known, *rates)))
        self.polynomials: dict[Term, Term] = {}
        self.in_use: dict[object, Term] = {}
        for name, core in self.own.items():
            if not needs(self.scope.unfold(name)) and len(expand(core)) > 1:
                self.adopt(name)

    def unused(self, letter: str) -> Iterator[str]:
        """Names for bound symbols."""
        return (name for k in count() if key(name := f"{letter}_{k}" if k else letter) not in self.taken)

    def core(self, t: Term) -> Term:
        """With every name written out, and the values that were set put in."""
        return substitute(bare(self.scope.unfold(t)), self.settings)

    def fold(self, core: Term) -> Term:
        """In the input language, with the names in use put back."""

        @cache
        def visit(t: Term) -> Term:
            name = self.in_use.get(_multiplied_out(t)) if t.op in ("+", "-", "*", "/", "√", "rootof") else None
            if name or not t.args or t.op == "rootof":
                return name or t
            parts = list(map(visit, t.args))
            if t.op == "+":
                return self.grouper.grouped(t, node("+", *(part for a in parts for part in (a.args if a.op == "+" else [a]))))
            return self._product(t.args, parts) if t.op == "*" else node(t.op, *parts)

        return spelled(visit(core))

    def facts(self, assumptions: Iterable[Term]) -> tuple[Term, ...]:
        """What some written assumptions say, unfolded and taken apart."""
        return tuple(flat(*(assumed(f) for f in map(self.scope.unfold, assumptions) if not is_cautious(f))))

    def _product(self, cores: Sequence[Term], factors: Sequence[Term]) -> Term:
        """A name may stand for two of the factors, and a sum may have turned out to be a product."""
        sums = [i for i, t in enumerate(cores) if t.op == "+"]
        for i, j in combinations(sums, 2):
            if name := self.in_use.get(_multiplied_out(node("*", cores[i], cores[j]))):
                return scaled(1, in_order([name, *(t for k, t in enumerate(factors) if k not in (i, j))]))
        return scaled(1, factors) if any(factors[i].op in ("*", "-") for i in sums) else node("*", *factors)

    @cached_property
    def grouper(self) -> Grouper:
        return Grouper(self._symbols, self.polynomials, self._sign)

    def _sign(self, t: Term) -> int:
        from isr_symbolic.search.witnesses.sampling import sample

        samples = sample(self.known, self._symbols)
        return int(samples.fails(node("<=", t, ZERO)).any()) - int(samples.fails(node(">=", t, ZERO)).any())

    def adopt(self, name: Term) -> None:
        """Of two names for one quantity, the first is used."""
        core = self.core(name)
        if (form := _multiplied_out(core)) and self.in_use.setdefault(form, name) is name and not needs(core):
            self.polynomials[name] = core
            vars(self).pop("grouper", None)

    def introduce(self, stem: str, value: Term) -> Term:
        name = next(option for k in count(1) if key(option := f"{stem}_{k}") not in self.taken)
        self.taken.add(key(name))
        self.texts[name] = show(value)
        self.scope = Scope(self.texts, self.integers)
        self.adopt(symbol(name))
        return symbol(name)

    def equal_to(self, core: Term) -> Iterator[Term]:
        """The file's names for a value. They may be defined in fewer places than it is."""
        for name, theirs in self.own.items():
            if theirs.symbols <= core.symbols and _is_zero(minus(core, theirs)):
                yield name

    def with_own_radicands(self, core: Term) -> Term:
        """With 2√Δ in place of √(4Δ), where the file names Δ or has √Δ in a name."""
        theirs = [*(t.args[0] for t in subterms(*self.own.values()) if t.op == "√"), *self.polynomials.values()]
        for root in [t for t in subterms(core) if t.op == "√" and t.symbols]:
            for radicand in theirs:
                if factor := _root_of_ratio(root.args[0], radicand):
                    core = replaced(core, root, scaled(factor, [node("√", radicand, root.args[1])]), ())
                    break
        return core


def _is_zero(core: Term) -> bool:
    try:
        return Writer([core]).factored(core) is ZERO if core.symbols else exact_sign(expand(core)) == 0
    except (Rejected, ZeroDivisionError):
        return False


def _root_of_ratio(above: Term, below: Term) -> Fraction | None:
    """The positive rational k with above = k²·below, if there is one."""
    p, q = expand(above), expand(below)
    ratios = {Fraction(p[m]) / q[m] for m in p} if p.keys() == q.keys() else set()
    if len(ratios) != 1 or (ratio := ratios.pop()) < 0:
        return None
    root = Fraction(isqrt(ratio.numerator), isqrt(ratio.denominator))
    return root if root**2 == ratio else None


def factored_forms(core: Term, known: tuple[Term, ...], familiar: Sequence[Term]) -> Iterator[list[Term]]:
    """A worker's job: a term in lowest terms, outright and in terms of the root of a quadratic that it contains.

    Samples of the region `known` say which way to turn each factor, as 1 − z rather than z − 1. They affect only its looks.
    """
    from isr_symbolic.search.witnesses.sampling import sample

    samples = sample(known, core.symbols)

    def is_negative(factor: Term) -> bool:
        return bool(samples.fails(node(">=", factor, ZERO)).any() and not samples.fails(node("<=", factor, ZERO)).any())

    writer = Writer([core], familiar)
    forms = [writer.factored(core, is_negative), writer.implicit(core, lambda atom: True, is_negative, eliminate=False)]
    yield [by_powers(form, is_negative) for form in forms if form]


def by_parameters(core: Term, variables: Sequence[str]) -> Iterator[Term]:
    """A worker's job: a polynomial as a sum over its parameters, each with a factored coefficient, as b·y·z − c(1 − y)²."""
    writer = Writer([core])
    ring, groups = writer.ring, dict[tuple[int, ...], Poly]()
    if any(t.op != "$" for t in ring.variables):
        return
    for exponents, c in ring.poly(core).terms():
        parameters = tuple(0 if t.name in variables else int(k) for t, k in zip(ring.variables, exponents, strict=False))
        groups[parameters] = groups.get(parameters, 0) + ring.context.from_dict({exponents: c})
    yield total(sorted((writer.quotient(p, ring.number(1)) for p in groups.values()), key=lambda t: t.op == "-"))


def arranged(t: Term) -> Term:
    """A product as it is usually written: the sign, numbers, names, brackets, and roots last, as in −2z(1 − z)√Δ."""

    def rank(factor: Term) -> int:
        base = factor.args[0] if factor.op == "^" else factor
        return {"#": 0, "$": 1, "sqrt": 3}.get(base.op, 2)

    if t.op == "-":
        return negative(arranged(t.args[0]))
    if t.op == "^" and t.args[0].op == "-" and t.args[1].op == "#" and t.args[1].value.denominator == 1:
        return scaled((-1) ** int(t.args[1].value), [node("^", t.args[0].args[0], t.args[1])])
    if t.op not in ("*", "/"):
        return t
    parts = [arranged(a) for a in t.args]
    sizes = [part.args[0] if part.op == "-" else part for part in parts]
    size = node(t.op, *(sorted(sizes, key=rank) if t.op == "*" else sizes))
    return negative(size) if sum(part.op == "-" for part in parts) % 2 else size


def shortest(forms: Sequence[Term]) -> Term:
    return min(forms, key=lambda form: len(show(form)))


def has_rootof(core: Term) -> bool:
    return any(t.op == "rootof" for t in subterms(core))
