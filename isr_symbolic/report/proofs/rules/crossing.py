"""The intermediate value theorem, and its form for several equations, in sentences."""

from collections.abc import Callable
from dataclasses import replace

from isr_symbolic.kernel import records
from isr_symbolic.kernel.records import Proof
from isr_symbolic.kernel.rules.crossing import Box
from isr_symbolic.kernel.terms import Term, node, symbol
from isr_symbolic.report.proofs.facts import Setting
from isr_symbolic.report.proofs.statements import chained
from isr_symbolic.report.proofs.tidying import tidy
from isr_symbolic.report.text.prose import Line, listed


def crossing(
    tell: Callable[[Proof, Term, Setting], list[Line]], proof: records.Crossing, goal: Term, setting: Setting
) -> list[Line]:
    box, proofs = Box.of(goal), iter(proof["each"])
    order = tell(next(proofs), box.order, setting)
    is_inside = bool(box.variables[1:] or box.throughout)
    inner, lines = setting.adding(proof["as"], box.closed, "supposed") if is_inside else setting, list[Line]()
    for condition in box.throughout:
        lines += tell(next(proofs), condition, inner)
        inner = inner.adding("domain", condition, "domain")
    for i, (low, high) in enumerate(box.bounds):
        for end, face in zip((low.args[0], high.args[1]), box.faces(i, proof["rising"][i]), strict=True):
            place = node("=", symbol(box.variables[i].name), setting.named(end))
            sides = inner.say(tidy(inner.named(face)))
            reasons = tell(next(proofs), face, inner)
            lines += [
                *(reasons if face.symbols else []),
                Line(["So at " if face.symbols else "At ", place, " the sides compare as ", sides, "."]),
            ]
    if is_inside:
        ranges = listed(map(inner.say, chained([inner.named(f) for f in box.closed.args])))
        lines = [Line(["Let ", *ranges, "."], opens=True), *(replace(line, depth=line.depth + 1) for line in lines)]
    theorem = "the Poincaré–Miranda theorem" if box.variables[1:] else "the intermediate value theorem"
    return [
        *(order if box.order.symbols else []),
        *lines,
        Line([f"The sides are continuous, so by {theorem} there is a solution."]),
    ]
