"""The steps that the program writes for [unknowns], and what every other step needs of them.

They are written last, after any changes, since the assumptions in force decide both what they say and who relies on them.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import count, islice

from isr_symbolic.kernel.algebra import constant, expand
from isr_symbolic.kernel.meaning import bare
from isr_symbolic.kernel.operators.implicit import Solution
from isr_symbolic.kernel.signs import facts_of
from isr_symbolic.kernel.terms import RELATIONS, TRUE, ZERO, Term, node, subterms, symbol
from isr_symbolic.kernel.theorems.unknowns import with_values
from isr_symbolic.language.build import at, chain, joined
from isr_symbolic.language.folding import Folder
from isr_symbolic.language.names import key
from isr_symbolic.language.printer import show

from .derivation import Assumption, Derivation, Fixed, Section, Step, needed_by


def with_unknowns(d: Derivation) -> Derivation:
    """With a check of each unknown in a first section, and of an implicit one wherever it is taken at other values."""
    if not d.unknowns or any(step.fixes for step in d.steps):
        return d
    writer, shared = _Writer(d), _shared_by_theorems(d)
    for fixed in d.unknowns:
        writer.check(fixed)
    for step in d.steps:
        writer.add(replace(step, section=step.section + 1), shared=shared.get(step.id, ()))
    figures = tuple(f if f.section is None else replace(f, section=f.section + 1) for f in d.figures)
    return replace(
        d, sections=(Section("The unknowns are well defined"), *d.sections), steps=tuple(writer.steps), figures=figures
    )


def _shared_by_theorems(d: Derivation) -> dict[str, list[Term]]:
    """For a theorem and each of its hypotheses, the formulas of all. So they assume the same equations."""
    claims, shared = {step.id: step.claim or TRUE for step in d.steps}, dict[str, list[Term]]()
    for step in d.steps:
        if step.theorem and d.system:
            formulas = [*d.system.rates.values(), *(claims[step_id] for step_id in step.theorem.hypotheses)]
            shared |= dict.fromkeys((step.id, *step.theorem.hypotheses), formulas)
    return shared


def unknowns_in(terms: Iterable[Term], d: Derivation) -> list[Fixed]:
    """Those that some written terms rely on."""
    written = list(terms)
    written += [d.definitions[name].written for name in needed_by(written, d.definitions)]
    names = {t.name for t in subterms(*written)}
    return [fixed for fixed in d.unknowns if not names.isdisjoint(fixed.unknowns.names)]


def implicit_in_system(d: Derivation) -> str:
    """An implicit unknown on which the rates depend, if there is one."""
    found = unknowns_in(map(symbol, d.system.definitions()), d) if d.system else []
    return next((fixed.unknowns.names[0] for fixed in found if fixed.determinant is None), "")


class _Writer:
    def __init__(self, d: Derivation) -> None:
        self.d, self.steps = d, list[Step]()
        self.ids = {step.id for step in d.steps}
        self.section = 0
        self.checks: dict[tuple[tuple[str, ...], tuple[Assumption, ...]], tuple[str, ...]] = {}  # by symbols, and what is given
        self.folder = Folder(d.scope)  # with the names of the step in hand
        # An assumption about an unknown presupposes it, and so cannot help to show that it exists.
        self.ignored = tuple(a.name for a in d.assumptions if unknowns_in([a.formula], d))

    def check(self, fixed: Fixed) -> None:
        unknowns = fixed.unknowns
        if fixed.determinant is None:
            self._implicit(self.d.scope.implicit.solutions[unknowns.names[0]], ())
            return
        several, names = bool(unknowns.names[1:]), _listed(unknowns.names)
        text = (
            f"The equations for {names} are linear, and their determinant is not zero. So they have just one solution, "
            if several
            else f"The equation for {names} is linear, and its coefficient is not zero. So it has just one solution, "
        )
        text += (
            "which is the one stated." if unknowns.where is TRUE else "which is the one stated and lies in the range asked for."
        )
        nonzero = [] if constant(expand(bare(self.d.scope.unfold(fixed.determinant)))) else [node("!=", fixed.determinant, ZERO)]
        claim = joined("and", [*nonzero, *unknowns.equations, unknowns.where])
        step = self._step(unknowns.names, "solution", claim, text)
        self.add(step, own=fixed)
        self.checks[unknowns.names, ()] = (step.id,)

    def add(self, step: Step, own: Fixed | None = None, also: Sequence[Term] = (), shared: Sequence[Term] = ()) -> None:
        """With the checks that it rests on, and the equations of its implicit unknowns as assumptions."""
        d = self.d
        formulas = [step.claim or TRUE, *shared, *(a.formula for a in d.assumptions_of(step))]
        if step.defines or d.failure(formulas):
            self.steps.append(step)
            return
        if not step.fixes:
            self.section, self.folder = step.section, Folder(d.scope, formulas)
        rests_on = self._checks_of([*formulas, *also], own)
        given = tuple(a for a in step.given if a.origin != "supposed" and not unknowns_in([a.formula], d))
        equations = []
        # A formula was checked with the equations of any implicit unknowns in it, so those come along.
        solved = [fixed.unknowns.statement for fixed in unknowns_in([*formulas, *also], d) if fixed.determinant]
        for solution in d.scope.implicit.among(*map(d.scope.unfold, [*formulas, *solved])):
            rests_on += self._implicit(solution, given if solution.moves else ())
            equations.append(self._assumed(solution))
            formulas_in = [f for f in unknowns_in([equations[-1].formula], d) if f.determinant and f is not own]
            rests_on += tuple(step_id for fixed in formulas_in for step_id in self.checks[fixed.unknowns.names, ()])
        self.steps.append(replace(step, given=(*step.given, *equations), rests_on=tuple(dict.fromkeys(rests_on))))

    def _checks_of(self, formulas: Iterable[Term], own: Fixed | None = None) -> tuple[str, ...]:
        used = (fixed.unknowns.names for fixed in unknowns_in(formulas, self.d) if fixed is not own)
        return tuple(step_id for names in used for step_id in self.checks[names, ()])

    def _stated(self, solution: Solution) -> Fixed:
        return next(fixed for fixed in self.d.unknowns if fixed.unknowns.names == solution.original)

    def _place(self, solution: Solution) -> dict[str, Term]:
        return {name: self.folder.fold(value) for name, value in solution.moves.items()}

    def _assumed(self, solution: Solution) -> Assumption:
        unknowns, place = self._stated(solution).unknowns, self._place(solution)
        name = show(at(symbol(solution.original[0]), place))
        return Assumption(f"equation of {name}", at(joined("and", [*unknowns.equations, unknowns.where]), place), "unknown")

    def _implicit(self, solution: Solution, given: tuple[Assumption, ...]) -> tuple[str, ...]:
        """The ids of the two steps that fix it, which are written if they are not there yet."""
        unknowns, names = solution.unknowns, solution.original
        if (unknowns.names, given) in self.checks:
            return self.checks[unknowns.names, given]
        first, second = self._copies(len(names))
        one, other = (self._said(solution, copies) for copies in (first, second))
        place = " and ".join(f"`{name} = {show(value)}`" for name, value in self._place(solution).items())
        subject = f"{f'At {place}, the' if place else 'The'} equation{'s' * bool(names[1:])} for {_listed(names)}"
        subject += " have" if names[1:] else " has"
        exists = self._step(names, "exists", node("exists", joined("and", one), *first), f"{subject} a solution.", given)
        same = joined("and", (node("=", u, w) for u, w in zip(first, second, strict=True)))
        supposed = (Assumption(f"solution: {show(f)}", f, "supposed") for f in dict.fromkeys([*one, *other]))
        unique = self._step(names, "unique", same, f"{subject} no second solution.", (*given, *supposed))
        stated = self._stated(solution)
        for step in (exists, unique):
            self.add(step, own=None if solution.moves else stated, also=[stated.unknowns.statement])
        self.checks[unknowns.names, given] = exists.id, unique.id
        return exists.id, unique.id

    def _said(self, solution: Solution, copies: Sequence[Term]) -> list[Term]:
        """That some new symbols are a solution."""
        statement = with_values(solution.unknowns, copies)
        folder = Folder(self.d.scope, [self._stated(solution).unknowns.statement, *self._place(solution).values()])
        equations, where = statement.args[:-1], [f for _, f in facts_of("", statement.args[-1])]
        return [*map(folder.fold, equations), *_chains(list(map(folder.fold, where)))]

    def _copies(self, size: int) -> tuple[list[Term], list[Term]]:
        """Symbols for two solutions, which the file does not use."""
        d = self.d
        formulas = [*d.formulas, *(a.formula for a in d.assumptions), *(item.written for item in d.definitions.values())]
        formulas += [f for step in d.steps for f in (step.claim or TRUE, *(a.formula for a in step.given))]
        taken = {key(t.name) for t in subterms(*formulas)} | set(map(key, d.vocabulary.spellings.values()))

        def free(letter: str) -> list[Term]:
            names = (f"{letter}_{k}" if k else letter for k in count(0 if size == 1 else 1))
            return list(islice((symbol(name) for name in names if key(name) not in taken), size))

        return free("u"), free("w")

    def _step(self, names: tuple[str, ...], kind: str, claim: Term, text: str, given: tuple[Assumption, ...] = ()) -> Step:
        # With a dot, the unknown's name in prose would be taken for the label of these steps.
        options = (f"{names[0]}-{kind}" + (f"-{k}" if k > 1 else "") for k in count(1))
        self.ids.add(step_id := next(option for option in options if option not in self.ids))
        return Step(step_id, claim, given=given, text=text, section=self.section, fixes=names, ignores=self.ignored)


def _chains(parts: Sequence[Term]) -> list[Term]:
    """0 < u and u < 1 as 0 < u < 1."""
    rows: list[list[Term]] = []
    for f in parts:
        if rows and f.op in RELATIONS and rows[-1][-1].op[0] == f.op[0] and rows[-1][-1].args[1] is f.args[0]:
            rows[-1].append(f)
        else:
            rows.append([f])
    return list(map(chain, rows))


def _listed(names: Sequence[str]) -> str:
    *first, last = (f"`{name}`" for name in names)
    return f"{', '.join(first)} and {last}" if first else last
