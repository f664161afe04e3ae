"""Proving a formula: its logic is taken apart here, and each relation goes to its tactics."""

import time
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import count, islice, product
from typing import Any

from isr_symbolic.kernel.meaning import needs, negate, substitute
from isr_symbolic.kernel.proofs import direction
from isr_symbolic.kernel.terms import FALSE, RELATIONS, ZERO, Term, node, symbol
from isr_symbolic.language.build import weighted
from isr_symbolic.language.folding import Folder
from isr_symbolic.language.printer import show
from isr_symbolic.search.polynomials.forms import Writer

from .attempt import MAX_DEPTH, Attempt
from .certificate import difference
from .context import Context, Draft, Lemma, after, cited, hoisted
from .equations import Absurdity, Disequality, Equality
from .inequalities import Inequality
from .instances import instances

EFFORTS = 4
FUEL = (120_000, 150_000, 400_000, 600_000)
_TACTICS: dict[str, type[Attempt]] = {"=": Equality, "!=": Disequality, FALSE.op: Absurdity}


class OutOfTime(Exception):
    pass


class Prover:
    def __init__(
        self, folder: Folder, lemmas: Sequence[str], squares: Sequence[Term], take: Mapping[str, Term], deadline: float
    ) -> None:
        self.folder, self.lemmas, self.squares, self.take, self.deadline = folder, lemmas, squares, take, deadline
        self.fuel, self.reserve, self.is_long = 0, FUEL[-1], False
        self._labels = count(1)
        self._failed: set[object] = set()

    def allow(self, effort: int, deadline: float) -> None:
        """The long search has one tank for the whole step, and each short one a tank of its own."""
        self.reserve = self.fuel if self.is_long else self.reserve
        self.is_long = effort == EFFORTS - 1
        self.fuel, self.deadline = self.reserve if self.is_long else FUEL[effort], deadline

    def label(self) -> str:
        return f"#{next(self._labels)}"

    def tick(self, work: int = 3000) -> None:
        """Work is counted in matrix entries, so that the search gives up at the same place on every machine."""
        self.fuel -= work
        if self.fuel < 0 or time.monotonic() > self.deadline:
            raise OutOfTime

    def prove(self, goal: Term, context: Context, effort: int, depth: int = 0) -> Draft | None:
        """Each part of a goal gets the least effort that proves it."""
        if (goal.op in RELATIONS or goal is FALSE) and (line := context.line(goal)):
            return self._with_derivative_shown(goal, context) or line
        if context.hopeless(goal):
            return None
        if goal.op == "and":
            return self._each(goal, context, effort, depth)
        for level in range(effort + 1):
            if (key := (goal, context.facts, level)) not in self._failed:
                self.tick()
                if proof := next(filter(None, self._candidates(goal, context, level, depth)), None):
                    return proof
                self._failed.add(key)
        return None

    def _with_derivative_shown(self, goal: Term, context: Context) -> Draft | None:
        """A derivative whose sign is plain from the rules of differentiation is still written out for the reader."""
        t = difference(goal) if goal.op in ("<", "<=", ">", ">=") else ZERO
        name = self.folder.names.get(t.args[0] if t.op == "-" else t, ZERO)
        if name.op != "diff" or direction(t)[0] in context.knowledge.known:
            return None
        return context.line(goal, Writer([t]).factored(t))

    def _each(self, goal: Term, context: Context, effort: int, depth: int) -> Draft | None:
        each, lemmas, spare = list[Draft](), list[Lemma](), dict[str, tuple[int, Draft]]()
        for index, part in enumerate(goal.args):
            if (proof := self.prove(part, context.knowing(lemmas), effort, depth)) is None:
                return None
            proof = hoisted(proof, lemmas)
            if part.op in RELATIONS and index + 1 < len(goal.args) and (part.op == "=" or "equals" in proof or "then" in proof):
                lemmas.append((label := self.label(), part, proof))  # a later part may build on this one
                spare[label] = len(each), proof
                proof = {"rule": "sum", "shows": part, "by": [label], "again": True}
            each.append(proof)
        used = set().union(
            *(cited(p) for i, p in enumerate(each) if i not in [at for at, _ in spare.values()]),
            *(cited(p) for _, _, p in lemmas),
        )
        for label in spare.keys() - used:
            each[spare[label][0]] = spare[label][1]
            lemmas = [lemma for lemma in lemmas if lemma[0] != label]
        return after(lemmas, {"rule": "and", "each": each}, always=True)

    def _candidates(self, goal: Term, context: Context, effort: int, depth: int) -> Iterator[Draft | None]:
        existential = [f for _, f in context.facts if f.op == "exists"]
        if unopened := [f for f in existential if f not in context.spent]:
            yield self._obtain(unopened[0], existential.index(unopened[0]), goal, context, effort, depth)
            return
        labels = {f: label for label, f in context.facts}
        open_cases = [f for f in context.about(goal) if f.op == "or" and f not in context.spent]
        may_split = bool(open_cases) and len(context.spent) < 3 + effort and depth <= (goal is FALSE) and goal.op != "or"
        supposed = may_split and labels[open_cases[-1]].startswith("#")  # such a split is nearly always needed
        if supposed:
            yield self.by_cases(open_cases[-1], goal, context, effort, depth)
        if goal.op in RELATIONS or goal is FALSE:
            yield from _TACTICS.get(goal.op, Inequality)(self, goal, context, effort, depth).candidates()
        elif goal.op == "or":
            yield from self._one_of(goal, context, effort, depth)
        elif goal.op == "exists":
            yield from self._witnessed(goal, context, effort, depth)
        else:
            yield self.by_contradiction(goal, context, effort, depth)
        if may_split and not supposed:
            yield self.by_cases(open_cases[-1], goal, context, effort, depth)

    def _one_of(self, goal: Term, context: Context, effort: int, depth: int) -> Iterator[Draft | None]:
        """Prove one alternative, supposing the others false. The last is tried first: it is an implication's conclusion."""
        for i, part in enumerate(goal.args):
            if part.op in RELATIONS and (line := context.line(part)):
                yield {"rule": "or", "pick": i, "as": self.label(), "then": line}
        roots = len({part.args[:1] for part in goal.args}) == 1
        yield self._by_product(goal, context, effort, depth) if roots else None
        nested = [
            part.op == "or" and any(a.op != "=" for a in part.args) for part in goal.args
        ]  # better supposed false than proved
        for i in sorted(range(len(goal.args)), key=lambda i: (nested[i], -i)):
            label, inner = self.label(), context
            others = [negate(part) for j, part in enumerate(goal.args) if j != i]
            for other in others:
                inner = inner.assuming(label, other)
            if proof := self.prove(goal.args[i], inner, effort, depth):
                yield {"rule": "or", "pick": i, "as": label, "suppose": others, "then": proof}
        yield None if roots else self._by_product(goal, context, effort, depth)

    def _by_product(self, goal: Term, context: Context, effort: int, depth: int) -> Draft | None:
        """One of several equations holds if the product of their gaps is zero."""
        if len(goal.args) < 2 or any(part.op != "=" for part in goal.args):
            return None
        gaps, supposed = [difference(part) for part in goal.args], [negate(part) for part in goal.args[:-1]]
        zero = node("=", node("*", *gaps), ZERO)
        if (first := self.prove(zero, context, effort, depth + 1)) is None:
            return None
        lemma, label = (self.label(), zero, first), self.label()
        inner = context.knowing([lemma]).assuming(label, node("and", *supposed))
        line = inner.line(goal.args[-1], zero.args[0], weighted(Fraction(1), gaps[:-1]))
        return line and after([lemma], {"rule": "or", "pick": len(supposed), "as": label, "suppose": supposed, "then": line})

    def by_contradiction(self, goal: Term, context: Context, effort: int, depth: int) -> Draft | None:
        label = self.label()
        proof = self.prove(FALSE, context.assuming(label, negate(goal)), effort, depth + (goal.op in RELATIONS))
        return proof and {"rule": "contradiction", "as": label, "suppose": negate(goal), "then": proof}

    def by_cases(self, cases: Term, goal: Term, context: Context, effort: int, depth: int) -> Draft | None:
        label, each = self.label(), []
        for case in cases.args if depth <= MAX_DEPTH else ():
            inner = context.assuming(label, case, spent=cases)
            proof = self.prove(goal, inner, effort, depth)
            if proof is None and goal is not FALSE and not inner.samples.size:
                proof = self.by_contradiction(goal, inner, effort, depth)
            if proof is None:
                return None
            each.append(proof)
        source = [name for name, f in context.facts if f is cases][:1]
        return {"rule": "cases", "of": cases, "as": label, "by": source, "each": each} if each else None

    def _obtain(self, fact: Term, position: int, goal: Term, context: Context, effort: int, depth: int) -> Draft | None:
        taken = goal.symbols.union(context.symbols, self.folder.defined, *(f.symbols for _, f in context.facts))
        names: dict[str, str] = {}
        for bound in fact.args[1:]:
            options = (f"{bound.name}_{k}" if k else bound.name for k in count())
            names[bound.name] = next(name for name in options if name not in taken and name not in names.values())
        label, body = self.label(), substitute(fact.args[0], {old: symbol(new) for old, new in names.items()})
        proof = self.prove(goal, context.assuming(label, body, spent=fact), effort, depth)
        source = [name for name, f in context.facts if f is fact][:1]
        return proof and {
            "rule": "obtain",
            "from": position,
            "names": names,
            "as": label,
            "by": source,
            "suppose": body,
            "then": proof,
        }

    def _witnessed(self, goal: Term, context: Context, effort: int, depth: int) -> Iterator[Draft | None]:
        options = instances(goal, self.take, list(self.folder.names), self.deadline)
        for values in islice(product(*options.values()), 400):
            chosen = dict(zip(options, values, strict=True))
            if context.hopeless(body := substitute(goal.args[0], chosen)):
                continue
            lemmas: list[Lemma] = []
            for condition in dict.fromkeys(c for value in values if value.symbols for c in needs(value)):
                if (safe := self.prove(condition, context.knowing(lemmas), effort, depth)) is None:
                    break
                lemmas.append((self.label(), condition, safe))
            else:
                if proof := self.prove(body, context.knowing(lemmas), effort, depth):
                    yield after(lemmas, {"rule": "take", "values": chosen, "then": proof}, always=True)

    def written(self, value: Any) -> Any:
        """A draft in the words of proofs.json, with names folded back."""
        if isinstance(value, Term):
            return show(self.folder.fold(value))
        if isinstance(value, dict):
            unused = "as" in value and value["rule"] == "or" and value["as"] not in cited(value)
            return {key: self.written(item) for key, item in value.items() if not (unused and key == "suppose")}
        return [self.written(item) for item in value] if isinstance(value, list) else value
