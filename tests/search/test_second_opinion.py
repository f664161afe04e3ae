"""Random small claims, decided by the product and by cvc5."""

import cvc5
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from isr_symbolic.engine.obligation import smt2


def cvc5_says(script):
    solver = cvc5.Solver(manager := cvc5.TermManager())
    solver.setOption("rlimit-per", "30000")
    solver.setOption("tlimit-per", "5000")
    parser = cvc5.InputParser(solver, symbols := cvc5.SymbolManager(manager))
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, script, "claim")
    said = ""
    while not (command := parser.nextCommand()).isNull():
        said = command.invoke(solver, symbols)
    return said.split()[0]


class Writer:
    """A random expression, written for the product and, independently, in SMT-LIB with its domain."""

    def __init__(self):
        self.declarations, self.domain = ["(declare-const x Real)(declare-const y Real)"], []

    def quantity(self, tree):
        if isinstance(tree, str):
            return tree, tree if tree in "xy" else f"{tree}.0"
        op, (a, left), (b, right) = tree[0], self.quantity(tree[1]), self.quantity(tree[-1] if tree[0] in "+-*/" else "0")
        if op == "square":
            return f"({a})^2", f"(* {left} {left})"
        if op == "abs":
            return f"abs({a})", f"(ite (< {left} 0.0) (- {left}) {left})"
        if op == "sqrt":
            root = f"r{len(self.declarations)}"
            self.declarations.append(
                f"(declare-const {root} Real)(assert (or (< {left} 0.0) (and (>= {root} 0.0) (= (* {root} {root}) {left}))))"
            )
            self.domain.append(f"(>= {left} 0.0)")
            return f"sqrt({a})", root
        self.domain += [f"(distinct {right} 0.0)"] * (op == "/")
        return f"({a} {op} {b})", f"({op} {left} {right})"

    def comparison(self, op, *sides):
        self.domain = []
        (a, left), (b, right) = map(self.quantity, sides)
        return f"{a} {op} {b}", f"(and true true {' '.join(self.domain)})", f"({op.replace('!=', 'distinct')} {left} {right})"


TREES = st.recursive(
    st.sampled_from("xyxy012"),
    lambda inner: (
        st.tuples(st.sampled_from("+-*/+*"), inner, inner)
        | st.tuples(st.sampled_from(["square", "square", "sqrt", "abs"]), inner)
    ),
    max_leaves=4,
)
COMPARISONS = st.tuples(st.sampled_from([">", ">=", ">=", "=", "!="]), TREES, TREES)
SIGNS = st.tuples(st.sampled_from([">", ">="]), st.sampled_from("xy"), st.sampled_from("01y"))


@pytest.mark.slow
@given(st.lists(SIGNS | COMPARISONS, max_size=3), COMPARISONS)
@settings(max_examples=300)
def test_verdicts_never_oppose_cvc5(prove, assumptions, claim):
    writer = Writer()
    stated, (text, defined, true) = [writer.comparison(*a) for a in assumptions], writer.comparison(*claim)
    result = prove(text, *(a[0] for a in stated), seconds=20)
    start = "(set-logic QF_NRA)" + "".join(writer.declarations) + "".join(f"(assert (and {a[1]} {a[2]}))" for a in stated)
    questions = {"allowed": "true", "undefined": f"(not {defined})", "false": f"(and {defined} (not {true}))"}
    impossible = {
        "proved": {"allowed": "unsat", "undefined": "sat", "false": "sat"},
        "refuted": {"undefined": "sat", "false": "unsat"},
        "undefined": {"undefined": "unsat"},
        "vacuous": {"allowed": "sat"},
    }[result.verdict]
    for question, answer in impossible.items():
        assert cvc5_says(f"{start}(assert {questions[question]})(check-sat)") != answer, (result, question)


@pytest.mark.parametrize(
    ("step_id", "answer"), [("B-positive", "unsat"), ("S17", "unsat"), ("S4-2", "unsat"), ("Rd-direction", "sat")]
)
def test_another_solver_reads_the_obligation(results, step_id, answer):
    assert cvc5_says(smt2(results[step_id].derivation, results[step_id].step)) == answer
