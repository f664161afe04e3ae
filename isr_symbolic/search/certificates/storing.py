"""A draft in the words of proofs.json, with the file's names folded back."""

from collections.abc import Callable
from typing import Any, cast

from isr_symbolic.kernel.meaning import negate
from isr_symbolic.kernel.proofs import Knowledge
from isr_symbolic.kernel.records import Proof
from isr_symbolic.kernel.terms import ONE, Term
from isr_symbolic.language.folding import Folder
from isr_symbolic.language.printer import show

from .drafts import And, Cases, Contradiction, Draft, Have, Obtain, Or, Sum, Take, cited

Fields = dict[str, Any]
SIGN_WORDS = {
    (1,): "positive",
    (0, 1): "non-negative",
    (0,): "zero",
    (-1, 0): "non-positive",
    (-1,): "negative",
    (-1, 1): "non-zero",
}


def stored(draft: Draft, folder: Folder) -> Proof:
    def text(t: Term) -> str:
        return show(folder.fold(t))

    fields = _own_fields(draft, text) | _hints(draft, text)
    if isinstance(draft, Have):
        fields["first"] = stored(draft.lemma.proof, folder)
    if isinstance(draft, And | Cases):
        fields["each"] = [stored(inner, folder) for inner in draft.each]
    elif not isinstance(draft, Sum):
        fields["then"] = stored(draft.then, folder)
    return cast(Proof, fields)


def _own_fields(draft: Draft, text: Callable[[Term], str]) -> Fields:
    """All but the proofs inside it."""
    match draft:
        case Sum():
            fields: Fields = {"rule": "sum", "shows": text(draft.shows), "by": list(draft.by)}
            fields |= {} if draft.times is ONE else {"times": text(draft.times)}
            return fields | ({} if draft.equals is None else {"equals": text(draft.equals)})
        case And():
            return {"rule": "and"}
        case Or():
            return {"rule": "or", "pick": draft.pick, "as": draft.label}
        case Have():
            return {"rule": "have", "as": draft.lemma.label, "that": text(draft.lemma.statement)}
        case Contradiction():
            return {"rule": "contradiction", "as": draft.label}
        case Cases():
            return {"rule": "cases", "of": text(draft.of), "as": draft.label, "by": list(draft.by)}
        case Take():
            return {"rule": "take", "values": {name: text(value) for name, value in draft.values.items()}}
        case Obtain():
            return {"rule": "obtain", "from": draft.position, "names": dict(draft.names), "as": draft.label, "by": list(draft.by)}


def _hints(draft: Draft, text: Callable[[Term], str]) -> Fields:
    """Keys that only help to tell the proof. The kernel ignores them."""
    match draft:
        case Sum():
            return _hints_for_sum(draft)
        case Or() if draft.label in cited(draft):
            return {"suppose": list(map(text, draft.supposed))}
        case Contradiction() if draft.by_squares:
            return {"suppose": text(draft.supposed), "squares": text(negate(draft.supposed))}
        case Contradiction() | Obtain():
            return {"suppose": text(draft.supposed)}
    return {}


def _hints_for_sum(line: Sum) -> Fields:
    if line.facts is None:
        return {"again": True}
    hints: Fields = {} if line.shows.symbols else {"numbers": True}
    if line.equals is not None:
        known, terms = Knowledge(line.facts), line.equals.args if line.equals.op == "+" else [line.equals]
        hints["signs"] = [SIGN_WORDS.get(tuple(sorted(known.signs(t))), "") for t in terms]
    elif line.facts and line.shows.op == "=" and all(f.op == "=" for _, f in line.facts):
        hints["substitution"] = True
    return hints
