"""Definitions: what was asked for, in words, and what it came to, with the working between."""

from collections.abc import Sequence
from dataclasses import dataclass

from isr_symbolic.kernel.terms import ZERO, Rejected, Term, node, subterms, symbol
from isr_symbolic.language.build import minus, power, scaled
from isr_symbolic.language.folding import Folder
from isr_symbolic.language.parser import is_statement
from isr_symbolic.model.derivation import Definition, Derivation
from isr_symbolic.model.operators import unclosed
from isr_symbolic.report.appendix.displays import chain_rows
from isr_symbolic.report.appendix.document import Row, Words
from isr_symbolic.report.proofs.facts import Setting
from isr_symbolic.report.proofs.opening import CannotOpen, Opener
from isr_symbolic.report.proofs.roots import AtRoot, root_named
from isr_symbolic.report.proofs.statements import chain, spelled_out
from isr_symbolic.report.proofs.tidying import shape, tidy
from isr_symbolic.report.proofs.working import is_readable, working
from isr_symbolic.report.text.mathematics import DEFINED_AS, as_seen
from isr_symbolic.report.text.prose import listed

_ROOTS_AND_COEFFICIENTS = ("coeff", "discriminant", "solve", "rising_root", "falling_root")


@dataclass(frozen=True)
class Told:
    """`meaning` completes 'Let A be …'. It is empty where the formula says everything."""

    head: Term
    meaning: Words
    formula: Term
    is_condition: bool = False

    def rows(self, announced: bool = False, first: bool = True) -> list[Row]:
        """A condition must not look like a claim, so it is called one, unless the author's words have `announced` it."""
        if self.is_condition and not announced:
            return [Row([self.formula], words="the condition" if first else "and the condition")]
        return chain_rows(self.formula)


def told(definition: Definition, d: Derivation, with_working: bool = True) -> Told:
    head, written, value = definition.head, as_seen(definition.written), as_seen(definition.value)
    if definition.failure:
        return Told(head, [], node(DEFINED_AS, head, written))
    if is_statement(value, d.vocabulary):
        return Told(head, [], spelled_out(value, d.scope), is_condition=True)
    if "closed" not in d.definitions and unclosed(written) is not written:
        return Told(head, [], chain([node(DEFINED_AS, head, unclosed(written)), node("=", unclosed(written), value)]))
    meaning = _meaning(written)
    if written.op in _ROOTS_AND_COEFFICIENTS:
        lines = [value]
    else:
        lines = _lines(written, value, d, with_working)
        meaning = meaning if len(lines) > 1 else []
        lines = lines[1:] if meaning else lines
    links = [node("=" if meaning or i else DEFINED_AS, a, b) for i, (a, b) in enumerate(zip([head, *lines], lines, strict=False))]
    return Told(head, meaning, chain(links))


def _meaning(written: Term) -> Words:
    match written.op, written.args:
        case "coeff", [e, x, k] if k is ZERO:
            return ["the term of ", e, " that is free of ", x]
        case "coeff", [e, x, k]:
            return ["the coefficient of ", power(x, int(k.value)), " in ", e]
        case "discriminant", [e, x]:
            return ["the discriminant of ", e] if e.args == (x,) else ["the discriminant of ", e, " in ", x]
        case "solve", [e, x]:
            return ["the value of ", x, " at which ", node("=", e, ZERO)]
        case "rising_root" | "falling_root", [e, x]:
            return ["the value of ", x, " at which ", e, f" {'rises' if written.op == 'rising_root' else 'falls'} through zero"]
        case "subs", [e, *values]:
            return [e, " at ", *listed(values)]
    return []


def _setting(d: Derivation, *written: Term) -> Setting:
    return Setting(d, Folder(d.scope, written), formal=True)


def _lines(written: Term, value: Term, d: Derivation, with_working: bool) -> list[Term]:
    """From what was written to its value. If nothing was computed, an evaluation is carried out here, and checked."""
    if any(t.op in _ROOTS_AND_COEFFICIENTS for t in subterms(written)):
        return [written, value]
    setting = _setting(d, written, value)
    try:
        if written is value and written.op == "subs":
            opened = Opener(setting, written.symbols - {written.args[0].name}).fully(written, {})
            value = opened if is_readable(opened) and setting.equal(written, opened, {}) else value
        if shape(written) == shape(value):
            return [written]
        found = working(node("=", written, value), setting) if with_working else None
    except (Rejected, CannotOpen):
        found = None
    return list(found.lines) if found else list(dict.fromkeys([written, value]))


def completed_squares(definitions: Sequence[Definition], d: Derivation) -> list[Term]:
    """4B·G(z) = Δ − (2Bz − A)², for each quadratic whose roots are defined. The kernel's algebra checks it."""
    found = []
    for root in {root.quadratic: root for item in definitions if (root := root_named(item.name, d))}.values():
        try:
            at = AtRoot(root, _setting(d, root.quadratic, root.formula))
            square = at.completed_square(symbol(root.unknown))
        except (Rejected, CannotOpen, StopIteration):
            continue
        if square.op == "/":
            left, right = tidy(scaled(1, [square.args[1], root.quadratic])), square.args[0]
            found += [node("=", left, right)] if at.setting.equal(left, right, {}) and is_readable(minus(left, right)) else []
    return found
