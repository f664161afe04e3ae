"""A draft in the words of proofs.json, with the file's names folded back."""

from collections.abc import Callable
from typing import Any, cast

from isr_symbolic.kernel.records import Proof
from isr_symbolic.kernel.terms import ONE, Term
from isr_symbolic.language.folding import Folder
from isr_symbolic.language.printer import show

from .drafts import And, Applied, Cases, Contradiction, Draft, Have, Obtain, Or, Sum, Take

Fields = dict[str, Any]


def stored(draft: Draft, folder: Folder) -> Proof:
    def text(t: Term) -> str:
        return show(folder.fold(t))

    fields = {"rule": draft.rule, **_written(draft.fields, text)} if isinstance(draft, Applied) else _own_fields(draft, text)
    if isinstance(draft, Have):
        fields["first"] = stored(draft.lemma.proof, folder)
    if isinstance(draft, And | Cases | Applied):
        fields["each"] = [stored(inner, folder) for inner in draft.each]
    elif not isinstance(draft, Sum):
        fields["then"] = stored(draft.then, folder)
    return cast(Proof, fields)


def with_own_labels(proof: Proof, new_label: Callable[[], str]) -> Proof:
    """Each lemma gets a label that no other has, so that a printed proof never cites what was shown in another case."""

    def visit(part: Fields, renamed: dict[str, str]) -> Fields:
        part = dict(part)
        if "by" in part:
            part["by"] = [renamed.get(label, label) for label in part["by"]]
        if "each" in part:
            part["each"] = [visit(inner, renamed) for inner in part["each"]]
        if "first" in part:
            part["first"], renamed = visit(part["first"], renamed), renamed | {part["as"]: new_label()}
            part["as"] = renamed[part["as"]]
        if "then" in part:
            part["then"] = visit(part["then"], renamed)
        return part

    return cast(Proof, visit(cast(Fields, proof), {}))


def _written(value: object, text: Callable[[Term], str]) -> Any:
    if isinstance(value, dict):
        return {key: _written(inner, text) for key, inner in value.items()}
    return (
        [_written(inner, text) for inner in value]
        if isinstance(value, list)
        else text(value)
        if isinstance(value, Term)
        else value
    )


def _own_fields(draft: Sum | And | Or | Have | Contradiction | Cases | Take | Obtain, text: Callable[[Term], str]) -> Fields:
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
