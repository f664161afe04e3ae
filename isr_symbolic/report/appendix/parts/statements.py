"""What a step says, in words, and the mark that gives its verdict."""

from collections.abc import Collection, Sequence

from isr_symbolic.engine.results import Result
from isr_symbolic.kernel.terms import Term, read
from isr_symbolic.report.appendix.document import Mark, Piece, Words
from isr_symbolic.report.proofs.statements import links_of, parts_of, spelled_out
from isr_symbolic.report.text.prose import Text, listed, prose

from .frames import Frame, frame_for


def mark_of(r: Result) -> Mark | None:
    letter = (r.evidence or "")[:1]
    match r.verdict:
        case "defined":
            return None
        case "proved":
            return Mark("doubtful tick" if r.evidence == "solver" else "tick", letter)
        case "refuted" | "undefined":
            return Mark("cross", letter)
    return Mark("empty") if r.verdict == "vacuous" else Mark("question")


def assumptions_of(r: Result, said: Collection[Term] = ()) -> list[Term]:
    """The step's own, as comparisons, without those that its section has `said`."""
    scope = r.derivation.scope
    # In a theorem on orbits, an unknown's equation would read as a restriction of the state.
    given = [a for a in r.step.given if not (r.step.theorem and a.origin == "unknown")]
    return [part for a in given if a.formula not in said for part in parts_of(spelled_out(a.formula, scope))]


def claims_of(r: Result) -> list[Term]:
    return parts_of(spelled_out(r.step.claim, r.derivation.scope)) if r.step.claim else []


def all_of(formulas: Sequence[Term]) -> Text:
    """A list of statements, with semicolons where one of them has a comma or an 'and' of its own."""
    if all(map(links_of, formulas)):
        return listed(formulas)
    pieces: Text = []
    for i, f in enumerate(formulas):
        pieces += ["; and " if i == len(formulas) - 1 else "; "] * bool(i) + in_words(f)
    return pieces


def in_words(f: Term) -> Text:
    """The outermost connective in English. What is nested stays a formula, whose brackets leave no doubt."""
    flat = all(links_of(part) for side in f.args for part in parts_of(side))
    match f.op:
        case "exists" if all(map(links_of, parts_of(f.args[0]))):
            return ["there are " if f.args[2:] else "there is ", *listed(f.args[1:]), " with ", *listed(parts_of(f.args[0]))]
        case "∀":
            return ["for all ", *listed(f.args[1:]), ", ", *in_words(f.args[0])]
        case "implies" if flat:
            return ["if ", *listed(parts_of(f.args[0])), ", then ", *listed(parts_of(f.args[1]))]
        case "iff" if all(side.op in ("and", "or") or links_of(side) for side in f.args):
            return [f.args[0], " if and only if ", f.args[1]]
    return [f]


def conclusion_of(r: Result) -> Text:
    """A theorem's conclusion, without its full stop and ready to follow 'Then'."""
    text = r.step.theorem.conclusion.removesuffix(".") if r.step.theorem else ""
    starts_with_word = text.split()[:1] in (["The"], ["Every"], ["No"], ["There"], ["For"], ["With"], ["All"], ["Each"])
    return prose(text[:1].lower() + text[1:] if starts_with_word else text, r.derivation)


def capitalised(words: Sequence[Piece]) -> Words:
    first, *rest = words
    return [first[:1].upper() + first[1:] if isinstance(first, str) else first, *rest]


def frame_of(r: Result, stated: Sequence[Term], told: Sequence[Term]) -> Frame:
    """Values that are put in front govern a theorem's conclusion too, so they must be among those that it fixes."""
    frame = frame_for(stated, told, r.derivation)
    fixed = {name: read(text) for name, text in r.step.theorem.citation["fixed"].items()} if r.step.theorem else frame.values
    return frame if frame.values.items() <= fixed.items() else Frame()


def summary_of(r: Result) -> Words:
    """The whole step in one sentence: 'If b > 2c, then z₀ < z₂'."""
    given, claims = assumptions_of(r), claims_of(r)
    frame = frame_of(r, [*given, *claims], ())
    return [*conditional(given, claims, r, frame), "."]


def conditional(given: Sequence[Term], claims: Sequence[Term], r: Result, frame: Frame) -> Words:
    body = all_of(claims) if claims else conclusion_of(r)
    words = frame.words(["if ", *all_of(given), ", then ", *body] if given else body)
    return capitalised(["at " if frame.is_place else "putting ", *frame.equations, ": ", *words] if frame.values else words)
