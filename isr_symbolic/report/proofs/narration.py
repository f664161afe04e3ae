"""A checked proof, told in lines. Every formula in them is taken from the record that the kernel accepted."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from isr_symbolic.engine.results import Result
from isr_symbolic.kernel.terms import FALSE, ONE, ZERO, Term, node, read, subterms, symbol
from isr_symbolic.language.build import conjuncts, minus, negative, total
from isr_symbolic.language.printer import show
from isr_symbolic.report.text.prose import Line, Ref, Text, length, listed

Proof = Mapping[str, Any]


def _inner(proof: Proof) -> list[Proof]:
    return [*proof.get("each", ()), *(proof[key] for key in ("first", "then") if key in proof)]


def _is_expansion(proof: Proof) -> bool:
    """Whether a proof only multiplies out, and substitutes equations."""
    if proof["rule"] == "sum":
        evident = "equals" in proof or not proof["by"] or proof.get("again") or proof.get("substitution")
        return (
            bool(evident) and "times" not in proof and read(proof["shows"]).op == "=" and set(proof.get("signs", ())) <= {"zero"}
        )
    return (proof["rule"] in ("and", "have") or "piece" in proof) and all(map(_is_expansion, _inner(proof)))


def _is_arithmetic(proof: Proof) -> bool:
    if proof["rule"] == "sum":
        return not proof["by"] and "equals" not in proof and proof.get("numbers", False)
    return proof["rule"] == "and" and all(map(_is_arithmetic, proof["each"]))


def _is_restatement(proof: Proof) -> bool:
    """A part of the claim that was proved early, as a numbered line."""
    return bool(proof.get("again"))


def _without_guards(proof: Proof) -> Proof:
    """For a piecewise claim: leave out the pieces that the assumptions plainly rule out."""

    def is_guard(p: Proof) -> bool:
        return p["rule"] == "or" and "suppose" not in p and p["pick"] == 0 and "shows" in p["then"] and "equals" not in p["then"]

    each = [p for p in proof.get("each", ()) if proof["rule"] != "and" or not is_guard(p)] or proof.get("each", [])
    inner = {key: _without_guards(proof[key]) for key in ("first", "then") if key in proof}
    return {**proof, **inner, "each": list(map(_without_guards, each))} | ({"piece": True} if proof["rule"] == "or" else {})


def _labels(proof: Proof) -> list[str]:
    found = [*proof.get("by", ()), *(label for inner in _inner(proof) for label in _labels(inner))]
    return list(dict.fromkeys(found))


def _has_cases(proof: Proof) -> bool:
    return "suppose" in proof or any(map(_has_cases, _inner(proof)))


def _supposed(proof: Proof) -> list[Term]:
    texts = proof.get("suppose", [])
    return [part for text in ([texts] if isinstance(texts, str) else texts) for part in conjuncts(read(text))]


@dataclass
class _Narrator:
    result: Result
    full: bool
    names: dict[str, Text] = field(default_factory=dict)
    count: int = 0
    picking: bool = False  # whether an alternative has been picked, which must then be named

    def reasons(self, labels: Sequence[str]) -> Text:
        given = {a.name: "the simplex" if a.origin == "simplex" else a.formula for a in self.result.assumptions}
        found: list[Text] = []
        for label in labels:
            if label in self.result.record.get("uses", ()):
                found.append([Ref(label)])
            else:
                found.append(self.names.get(label, [given.get(label, "definedness")]))
        return listed(reason for i, reason in enumerate(found) if reason and reason not in found[:i])

    def because(self, labels: Sequence[str], word: str = ", by ") -> Text:
        return [word, *reasons] if (reasons := self.reasons(labels)) else []

    def expansion(self, proofs: Sequence[Proof], whole: bool) -> Text:
        labels = [label for proof in proofs for label in _labels(proof)]
        outer = [label for label in labels if not label.startswith("#") or label in self.names]
        using = [", case by case"] * any(map(_has_cases, proofs)) + self.because(outer, ", using ")
        goal = read(proofs[0]["shows"]) if not whole and len(proofs) == 1 and proofs[0]["rule"] == "sum" else None
        if goal and self.picking:
            return ["Multiplying out gives ", goal, *using, "."]
        part = "The equation holds when multiplied out" if goal else "The equations hold when multiplied out"
        return ["Multiplied out, the sides agree" if whole else part, *using, "."]

    def identity(self, proof: Proof) -> Text:
        """times · gap = a sum whose sign is plain."""
        goal, by = read(proof["shows"]), self.because(proof["by"])
        if "equals" not in proof and by[1:] == [goal] and not proof["by"][0].startswith("#"):
            return [goal, " is assumed."]
        if "equals" not in proof:
            return [goal, *(by or [", by the rule of signs"]), "."] if goal is not FALSE else ["That cannot be", *by, "."]
        equals, signs = read(proof["equals"]), proof["signs"]
        if not self.full and equals.op == "+" and signs.count("zero") == 1 and goal is not FALSE and goal.op != "=":
            # A multiple of one cited equation is left out, as a person would leave it out.
            equals = total(t for t, sign in zip(equals.args, signs, strict=True) if sign != "zero")
            signs = [sign for sign in signs if sign != "zero"]
        if goal is FALSE and not any(signs):
            return ["No sign is left for ", equals.args[0], *by, ": a contradiction."]
        mixed = len(set(signs)) > 1 and len(signs) <= 3 and "" not in signs
        terms: Text = [", its terms being ", *listed(signs), *self.because(proof["by"], " by ")] if mixed else by
        if goal is FALSE:
            clash = ">" if "positive" in signs else "<" if "negative" in signs else "!="
            return ["Then ", node("&", node("=", ZERO, equals), node(clash, equals, ZERO)), *by, ": a contradiction."]
        op = goal.op.replace("<", ">")
        left, right = goal.args[::-1] if goal.op[0] == "<" else goal.args
        gap, times = minus(left, right), read(proof["times"]) if "times" in proof else ONE
        start = gap if times is ONE else node("*", times, gap)
        sure = op if times is ONE or op in ("=", "!=") else ">" if "positive" in signs else ">="
        links = [node("=", start, equals)] * (start is not equals) + [node(sure, equals, ZERO)] * (equals is not ZERO)
        chain = node("&", *links) if links[1:] else links[0] if links else goal
        return [chain, *terms, "."] if times is ONE else [chain, *terms, "; so ", goal, "."]

    def tell(self, proof: Proof, whole: bool = False) -> list[Line]:
        if _is_expansion(proof) and not (self.full and proof.get("equals", "0") != "0"):
            return [Line(self.expansion([proof], whole))]
        if _is_arithmetic(proof):
            return [Line(["The numbers are compared exactly."])]
        match proof["rule"]:
            case "sum":
                return [Line(self.identity(proof))]
            case "and":
                parts = [p for p in proof["each"] if not _is_restatement(p)] or proof["each"]
                easy = [p for p in parts if _is_expansion(p)]
                lines = [Line(self.expansion(easy, False))] if easy else []
                return self.merged([lines, *(self.tell(p) for p in parts if p not in easy)])
            case "have":
                return self.lemma(proof)
            case "or" | "contradiction" | "obtain":
                return self.supposing(proof)
            case "cases":
                lines = []
                for case, inner in zip(read(proof["of"]).args, proof["each"], strict=True):
                    self.names[proof["as"]] = [case] if len(show(case)) < 40 else ["the case (", case, ")"]
                    lines += self.under(["Case ", case, ". "], self.tell(inner))
                return lines
        values = [node("=", symbol(name), read(text)) for name, text in proof["values"].items()]
        return self.under(["Take ", *listed(values), ". "], self.tell(proof["then"]), indent=0)

    def merged(self, groups: list[list[Line]]) -> list[Line]:
        """Short consecutive lines share one."""
        lines: list[Line] = []
        for group in groups:
            if (
                lines
                and lines[-1].depth == 0
                and length(lines[-1].text) + length(group[0].text) < 100
                and not _opens(lines[-1])
                and not _opens(group[0])
            ):
                lines[-1].text += [" Next, " if isinstance(group[0].text[0], Term) else " ", *group[0].text]
                lines += group[1:]
            else:
                lines += group
        return lines

    def under(self, opening: Text, lines: list[Line], indent: int = 1) -> list[Line]:
        if len(lines) == 1 or not indent:
            then = ["Then "] * (isinstance(lines[0].text[0], Term) and opening[-1] == ". ")
            return [Line([*opening, *then, *lines[0].text]), *lines[1:]]
        return [Line(opening), *(Line(line.text, line.depth + indent) for line in lines)]

    def supposing(self, proof: Proof) -> list[Line]:
        supposed, self.picking = _supposed(proof), self.picking or (proof["rule"] == "or" and "piece" not in proof)
        self.names[proof["as"]] = [
            supposed[0] if len(supposed) == 1 and supposed[0].op != "or" and len(show(supposed[0])) < 20 else "what is supposed"
        ]
        if "squares" in proof:
            cites = [label for label in proof["then"]["by"] if label != proof["as"]]
            if not self.full:
                return [Line(["Comparing squares, ", read(proof["squares"]), *self.because(cites), "."])]
        if not supposed:
            return self.tell(proof["then"])
        parts = listed(["(", f, ")"] if supposed[1:] and f.op in ("or", "exists", "not") else f for f in supposed)
        if proof["rule"] == "obtain":
            opening: Text = ["Take ", *listed(map(symbol, proof["names"].values())), " with ", *parts, ". "]
        else:
            opening = ["Suppose instead that " if proof["rule"] == "contradiction" else "Suppose ", *parts, ". "]
        return self.under(opening, self.tell(proof["then"]))

    def lemma(self, proof: Proof) -> list[Line]:
        then, statement = proof["then"], read(proof["that"])
        lines = self.tell(proof["first"])
        if then["rule"] == "sum" and "equals" not in then and then["by"] == [proof["as"]]:
            goal = read(then["shows"])
            if goal is not FALSE and set(goal.args) == set(statement.args):
                return lines
        self.count += 1
        number = f"({self.count})"
        self.names[proof["as"]] = [number]
        if _is_expansion(proof["first"]) and not self.full:
            using = self.because(
                [label for label in _labels(proof["first"]) if not label.startswith("#") or label in self.names], ", using "
            )
            lines = [Line([number + " ", statement, ", by multiplying out", *using, "."])]
        elif len(lines) == 1 and statement in _stated(lines[0]):
            lines[0].text[:0] = [number + " "]
        else:
            lines = self.under([number + " ", statement, ": "], lines)
        return self.merged([lines, self.tell(then)])


def _stated(line: Line) -> list[Term]:
    """What a line concludes, so that a lemma proved in one line need not be announced first."""
    found = [p for p in line.text if isinstance(p, Term)] if not _opens(line) else []
    for chain in [t for t in found[:1] if t.op == "&"]:
        first, last = chain.args[0].args[0], chain.args[-1]
        found += [
            node(last.op, first, ZERO),
            node(last.op.replace(">", "<"), negative(first), ZERO),
            node(last.op.replace(">", "<"), ZERO, first),
        ]
        if first.op == "+" and first.args[-1].op == "-":
            sides = total(first.args[:-1]), first.args[-1].args[0]
            found += [node(last.op, *sides), node(last.op.replace(">", "<"), *sides[::-1])]
    return found


def _opens(line: Line) -> bool:
    """A supposition reaches to the end of its line, so nothing else may share it."""
    return any(isinstance(p, str) and p.startswith(("Suppose", "Case", "Take")) for p in line.text)


def proof_lines(result: Result, full: bool = False) -> list[Line]:
    """`full` also spells out the multiples of equations."""
    if "proof" not in result.record:
        return []
    proof, claim = result.record["proof"], result.step.claim
    ops = {t.op for t in subterms(result.derivation.scope.unfold(claim))} if claim else set()
    piecewise = "if" in ops and ops.isdisjoint({"or", "not", "implies", "iff"})  # so that every alternative is a piece
    return _Narrator(result, full).tell(_without_guards(proof) if piecewise and not full else proof, whole=True)


def domain_lines(result: Result) -> list[Line]:
    """Why each denominator and radicand is safe."""
    narrator = _Narrator(result, True)
    return [line for proof in result.record.get("domain", ()) for line in narrator.tell(proof)]
