"""The steps whose verdict moved, gathered into findings: those with one cause are told together."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass

from isr_symbolic.engine.results import Result
from isr_symbolic.errors import printable
from isr_symbolic.kernel.ledger import weigh
from isr_symbolic.kernel.meaning import bare
from isr_symbolic.kernel.proofs import direction, holds
from isr_symbolic.kernel.terms import ZERO, Rejected, Term, node
from isr_symbolic.language.folding import Folder
from isr_symbolic.language.printer import show
from isr_symbolic.report.text.prose import assignments, plain
from isr_symbolic.search.witnesses.values import point_of

_APART = 3  # up to this many steps that moved alike, with no cause to share, get a line each


@dataclass(frozen=True)
class Move:
    before: str
    result: Result


@dataclass(frozen=True)
class Group:
    """Steps with one verdict. `cause` holds for each of them."""

    moves: Sequence[Move]
    cause: str = ""

    def __str__(self) -> str:
        ids = [printable(m.result.id) for m in self.moves]
        befores = " or ".join(dict.fromkeys(m.before for m in self.moves))
        told = f"{befores} -> {self.moves[0].result.verdict}{printable(self.cause)}"
        return f"{len(ids)} steps, {told}: {', '.join(ids)}" if ids[1:] else f"{ids[0]}: {told}"


def _shown(r: Result) -> dict[str, str]:
    return r.narrowed(r.witness) if r.witness else {}


def _at(r: Result) -> str:
    return f" at {plain(assignments(point))}" if (point := _shown(r)) else ""


def _vanishing_factor(core: Term, r: Result) -> Term:
    """So that 2B, B² and xB are one pole."""
    point = point_of(r.record["point"])
    while core.op in ("*", "-", "^", "/", "√"):
        factors = core.args if core.op == "*" else core.args[:1]
        if (factor := next((f for f in factors if holds(node("=", f, ZERO), point)), None)) is None:
            break
        core = factor
    return core


def _pole(r: Result) -> tuple[object, str] | None:
    """What identifies the place where a step is undefined, and the words for it."""
    if (flaw := r.flaw) is None:
        return None
    part, term, fault = flaw
    scope = r.derivation.scope
    with suppress(Rejected):
        core = bare(scope.unfold(term))
        if fault != "zero":
            return (direction(core), fault), f"the {part} {show(term)} is {fault}"
        factor = _vanishing_factor(core, r)
        name = f"the {part} {show(term)}" if factor is core else show(Folder(scope, [term]).fold(factor))
        return direction(factor)[0], f"{name} is zero"
    return None


def _undefined(moves: Sequence[Move]) -> Iterable[Group]:
    alike: dict[object, tuple[str, list[Move]]] = {}
    for move in moves:
        key, words = _pole(move.result) or (move, "")
        alike.setdefault(key, (words, []))[1].append(move)
    for words, group in alike.values():
        where = f" where {words}" if words else ""
        yield Group(group, where if group[1:] else _at(group[0].result) + f",{where}" * bool(where))


def _also_fails(r: Result, point: dict[str, str]) -> bool:
    """By the kernel, at another step's witness."""
    if r.evidence != "witness" or not _shown(r).keys() <= point.keys():
        return False
    try:
        record = r.record.copy()
        record["point"] = r.record["point"] | point
        return weigh(record, r.derivation.scope, []) == "witness"
    except Rejected:
        return False


def _refuted(moves: Sequence[Move]) -> Iterable[Group]:
    """A witness with more symbols can serve more steps, so those are tried first."""
    left, groups = sorted(moves, key=lambda m: -len(_shown(m.result))), []
    while left:
        first, *others = left
        point = _shown(first.result)
        joined = {first, *(m for m in others if point and _also_fails(m.result, point))}
        groups.append(Group([m for m in moves if m in joined], _at(first.result)))
        left = [m for m in others if m not in joined]
    return sorted(groups, key=lambda group: moves.index(group.moves[0]))


def _vacuous(moves: Sequence[Move]) -> Iterable[Group]:
    """A clash serves every step that makes those assumptions. The shortest are tried first, as they serve the most."""
    left = list(moves)
    while left:
        first = min(left, key=lambda m: len(m.result.clash)).result
        clash = {first.derivation.scope.unfold(f) for f in first.clash}
        joined = [m for m in left if m.result is first or (clash and clash <= _assumed(m.result))]
        yield Group(joined, f", since nothing satisfies {' together with '.join(map(show, first.clash))}")
        left = [m for m in left if m not in joined]


def _assumed(r: Result) -> set[Term]:
    return {r.derivation.scope.unfold(a.formula) for a in r.assumptions}


def _reason(r: Result) -> str:
    if r.verdict == "unknown":
        return ", since a hypothesis is not proved" if r.reason.startswith("its hypothesis ") else f", since {r.reason}"
    return ""


def _by_reason(moves: Sequence[Move]) -> Iterable[Group]:
    alike: dict[tuple[str, str], list[Move]] = {}
    for move in moves:
        alike.setdefault((move.result.verdict, _reason(move.result)), []).append(move)
    for (_, cause), group in alike.items():
        yield from [Group(group, cause)] if cause or len(group) > _APART else (Group([move]) for move in group)


def grouped(moves: Sequence[Move]) -> list[Group]:
    ways = {"undefined": _undefined, "refuted": _refuted, "vacuous": _vacuous}
    groups = [group for verdict, way in ways.items() for group in way([m for m in moves if m.result.verdict == verdict])]
    return [*groups, *_by_reason([m for m in moves if m.result.verdict not in ways])]
