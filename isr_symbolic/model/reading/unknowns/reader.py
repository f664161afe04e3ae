"""Reading the quantities that equations fix, and entering them among the file's definitions."""

from collections.abc import Collection, Iterator
from functools import cache

from isr_symbolic.errors import InputError
from isr_symbolic.kernel.meaning import Scope, bare, needs
from isr_symbolic.kernel.operators.domains import CONDITIONS
from isr_symbolic.kernel.operators.implicit import MAX_COUPLED, Unknowns
from isr_symbolic.kernel.terms import ONE, SERIES, TRUE, ZERO, Rejected, Term, node, subterms, symbol
from isr_symbolic.kernel.theorems.unknowns import linear_rows, with_values
from isr_symbolic.kernel.undefined import doubts
from isr_symbolic.language.build import joined
from isr_symbolic.language.folding import spelled
from isr_symbolic.language.limits import unfold_within_limits
from isr_symbolic.language.names import COMPUTED
from isr_symbolic.language.parser import parse, parse_name, parse_shape
from isr_symbolic.language.printer import show
from isr_symbolic.model.derivation import Fixed, failure_among
from isr_symbolic.model.exponents import with_exponents
from isr_symbolic.model.operators import variables_of
from isr_symbolic.model.reading.formulas import FormulaReader
from isr_symbolic.model.source import Table


class UnknownsReader:
    """Like a system, it is read in three passes: `declare`, `solve` once every name is added, and `confirm` at the end."""

    def __init__(self, root: Table, read: FormulaReader) -> None:
        self.table, self.read = root.table("unknowns"), read
        self.definitions, self.vocabulary = read.definitions, read.definitions.vocabulary
        self.keys: dict[str, str] = {}  # each unknown, with its key in the file
        self.stated: dict[str, tuple[Term, Term]] = {}  # its equation, and its `where`

    def declare(self) -> None:
        for key in self.table.data:
            self.table.table(key).allow(("equation", "where"))
            with self.table.reading(key):
                self.keys[self.definitions.declare(parse_name(key))] = key

    def solve(self) -> tuple[Fixed, ...]:
        self.stated = {name: self._shapes(self.table.table(key)) for name, key in self.keys.items()}
        found = []
        for names in self._coupled():
            with self.table.reading(self.keys[names[0]]):
                try:
                    found.append(self._fix(names))
                except Rejected as error:
                    raise InputError(str(error)) from None
        return tuple(found)

    def confirm(self) -> None:
        """Read the formulas as any others are read."""
        for key in self.keys.values():
            self.read.one(self.table.table(key), "equation", True)
            self.read.formulas(self.table.table(key), "where")

    def _shapes(self, table: Table) -> tuple[Term, Term]:
        with table.reading("equation"):
            equation = parse_shape(table.string("equation"), self.vocabulary)
            if equation.op != "=":
                raise InputError("an unknown needs one equation, such as g = u*g + v*(1 - g); put conditions under 'where'")
        with table.reading("where"):
            return equation, joined("and", (parse_shape(text, self.vocabulary) for text in table.strings("where")))

    def _reached(self, *terms: Term, through_unknowns: bool = False) -> set[str]:
        """The names in some terms, and in what those stand for."""
        names: set[str] = set()
        queue = list(terms)
        while queue:
            new = {t.name or t.op for t in subterms(*queue)} - names
            names |= new
            queue = [self.definitions.shape(name) for name in sorted(new - self.keys.keys()) if name in self.definitions.entries]
            queue += [t for name in new & self.keys.keys() for t in self.stated[name]] if through_unknowns else []
        return names

    def _coupled(self) -> Iterator[tuple[str, ...]]:
        """The groups that have to be solved together, each after those that it depends on."""
        needed = {name: self._reached(symbol(name), through_unknowns=True) & self.keys.keys() for name in self.keys}
        order = (
            n for name in self.keys for n in sorted(filter(needed[name].__contains__, self.keys), key=lambda n: len(needed[n]))
        )
        for group in dict.fromkeys(tuple(n for n in self.keys if needed[n] == needed[name]) for name in order):
            if len(group) > MAX_COUPLED:
                raise self.table.error(f"at most {MAX_COUPLED} unknowns may depend on each other", self.keys[group[0]])
            yield group

    def _fix(self, names: tuple[str, ...]) -> Fixed:
        """Until it is entered, an unknown is a plain symbol in the definitions that its equations use."""
        known = self.definitions
        equations, wheres = zip(*(self.stated[name] for name in names), strict=True)
        unknowns = Unknowns(names, equations, joined("and", wheres))
        used = [name for name in known.entries if name in self._reached(unknowns.statement)]
        self._refuse_operators(names, [unknowns.statement, *map(known.shape, used)])
        known.work_out(used)
        self._check_kinds(names)
        if failure := failure_among([unknowns.statement], known.done):
            raise InputError(f"the equations of {', '.join(names)} cannot be read, since {failure}")
        unknowns = unknowns.saying(with_exponents(unknowns.statement, known.exponents, known.scope))
        opened = unknowns.saying(unfold_within_limits(unknowns.statement, known.scope, statement=True))
        if (solution := self._outright(unknowns, opened, used)) is None:
            known.scope.fix(unknowns)
            return Fixed(unknowns)
        det, values = solution
        for name, value in zip(names, values, strict=True):
            known.add_derived(name, value, self.table, self.keys[name])
        known.work_out(names)
        if failure := failure_among(map(symbol, names), known.done):
            raise InputError(failure)
        known.scope.fix(unknowns)
        if bare(with_values(opened, map(known.scope.unfold, map(symbol, names)))) is not bare(
            known.scope.unfold(unknowns.statement)
        ):
            raise InputError(f"the equations of {', '.join(names)} call a function that takes the unknown at other values")
        return Fixed(unknowns, det)

    def _check_kinds(self, names: Collection[str]) -> None:
        for table in (self.table.table(self.keys[name]) for name in names):
            for key in ("equation", "where"):
                with table.reading(key):
                    for text in table.strings(key):
                        parse(text, self.vocabulary, True)

    def _refuse_operators(self, names: Collection[str], formulas: list[Term]) -> None:
        for t in subterms(*formulas):
            acts = t.op in COMPUTED or (variables_of(t) and t.op not in ("sum", "prod"))
            if acts and (own := sorted(self._reached(t.args[0]).intersection(names))):
                raise InputError(f"{show(t)} acts on {own[0]}, so it cannot be part of the equations that fix {own[0]}")

    def _outright(self, unknowns: Unknowns, opened: Unknowns, used: list[str]) -> tuple[Term, list[Term]] | None:
        """The determinant and the solution of linear equations. Names that hold no unknown stay, if that is shorter."""
        from .linear import solved

        scope, names = self.definitions.scope, unknowns.names
        # A formula would hide a root's derivative, and have a pole where the rules fail though the derivative exists.
        if (rows := linear_rows(opened)) is None or doubts(unknowns.statement, scope):
            return None
        holders = {name: scope.table[name] for name in used if not self._reached(symbol(name)).isdisjoint(names)}
        ways = [rows]
        parts = list(subterms(*unknowns.equations, *(body for _, body in holders.values())))
        if not any(t.op in scope.table or variables_of(t) for t in parts):  # these would act inside a name
            shallow = Scope({}, scope.integers)
            shallow.table |= holders
            ways.insert(0, linear_rows(unknowns.saying(shallow.unfold(node("and", *unknowns.equations, TRUE)))) or rows)
        solutions = [solved(way) for way in ways]
        if None in solutions:
            return None
        det, values = min(filter(None, solutions), key=lambda solution: len(list(subterms(*solution[1]))))
        return spelled(det), [self._with_poles(spelled(value), opened) for value in values]

    def _with_poles(self, value: Term, opened: Unknowns) -> Term:
        """The solution has no value where an equation has none."""
        kept = needs(self.definitions.scope.unfold(value))
        provisos = [_proviso(t) for gap in opened.gaps for t in _restricting(gap) if not set(needs(t)) <= set(kept)]
        return node("provided", value, *dict.fromkeys(provisos)) if provisos else value


@cache
def _restricting(t: Term) -> tuple[Term, ...]:
    """The parts that may be undefined. A sum or product is taken whole, since its index means nothing outside it."""
    if t.op in SERIES:
        return (t,)
    inside = dict.fromkeys(part for a in t.args for part in _restricting(a))
    return (t, *inside) if t.op in (*CONDITIONS, "^^?") else tuple(inside)


def _proviso(t: Term) -> Term:
    """A written term that is defined where this part is."""
    forms = {"/": node("/", ONE, t.args[-1]), "^^?": node("^^", *t.args), "choose?": node("choose", *t.args, ZERO)}
    return spelled(forms.get(t.op, t))
