"""Proving a formula: its logic is taken apart here, and each relation goes to the tactics for signs."""

import time
from collections.abc import Iterator, Mapping, Sequence
from itertools import count, islice, product
from typing import Any

from ..kernel.meaning import needs, negate, substitute
from ..kernel.terms import FALSE, RELATIONS, Term, symbol
from ..language.folding import Folder
from ..language.printer import show
from .context import Context, Draft, Lemma, after, cited
from .instances import instances
from .signs import MAX_DEPTH, Attempt

EFFORTS = 4


class OutOfTime(Exception):
    pass


class Prover:
    def __init__(
        self, folder: Folder, lemmas: Sequence[str], squares: Sequence[Term], take: Mapping[str, Term], deadline: float
    ) -> None:
        self.folder, self.lemmas, self.squares, self.take, self.deadline = folder, lemmas, squares, take, deadline
        self._labels = count(1)
        self._failed: set[object] = set()

    def label(self) -> str:
        return f"#{next(self._labels)}"

    def tick(self) -> None:
        if time.monotonic() > self.deadline:
            raise OutOfTime

    def prove(self, goal: Term, context: Context, effort: int, depth: int = 0) -> Draft | None:
        """Each part of a goal gets the least effort that proves it."""
        if (goal.op in RELATIONS or goal is FALSE) and (line := context.line(goal)):
            return line
        if context.hopeless(goal):
            return None
        if goal.op == "and":
            each = []
            for part in goal.args:
                if (proof := self.prove(part, context, effort, depth)) is None:
                    return None
                each.append(proof)
            return {"rule": "and", "each": each}
        for level in range(effort + 1):
            if (key := (goal, context.facts, level)) not in self._failed:
                self._failed.add(key)  # also keeps a goal from becoming its own lemma
                self.tick()
                if proof := next(filter(None, self._candidates(goal, context, level, depth)), None):
                    self._failed.remove(key)
                    return proof
        return None

    def _candidates(self, goal: Term, context: Context, effort: int, depth: int) -> Iterator[Draft | None]:
        existential = [f for _, f in context.facts if f.op == "exists"]
        if unopened := [f for f in existential if f not in context.spent]:
            yield self._obtain(unopened[0], existential.index(unopened[0]), goal, context, effort, depth)
            return
        if goal.op in RELATIONS or goal is FALSE:
            yield from Attempt(self, goal, context, effort, depth).candidates()
        elif goal.op == "or":
            yield from self._one_of(goal, context, effort, depth)
        elif goal.op == "exists":
            yield from self._witnessed(goal, context, effort, depth)
        else:
            yield self.by_contradiction(goal, context, effort, depth)
        open_cases = [f for f in context.about(goal) if f.op == "or" and f not in context.spent]
        if open_cases and len(context.spent) < 3 + effort and (depth == 0 or goal is FALSE and depth == 1) and goal.op != "or":
            yield self.by_cases(open_cases[-1], goal, context, effort, depth)

    def _one_of(self, goal: Term, context: Context, effort: int, depth: int) -> Iterator[Draft | None]:
        """Prove one alternative, supposing the others false. The last is tried first: it is an implication's conclusion."""
        for i, part in enumerate(goal.args):
            if part.op in RELATIONS and (line := context.line(part)):
                yield {"rule": "or", "pick": i, "as": self.label(), "then": line}
        for i in reversed(range(len(goal.args))):
            label, inner = self.label(), context
            others = [negate(part) for j, part in enumerate(goal.args) if j != i]
            for other in others:
                inner = inner.assuming(label, other)
            if proof := self.prove(goal.args[i], inner, effort, depth):
                yield {"rule": "or", "pick": i, "as": label, "suppose": others, "then": proof}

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
        return proof and {"rule": "obtain", "from": position, "names": names, "as": label, "by": source, "suppose": body, "then": proof}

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
