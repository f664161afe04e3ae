"""A step's obligation in SMT-LIB, for any other solver."""

from isr_symbolic.errors import InputError, printable
from isr_symbolic.kernel.meaning import analyse, assumed, negate
from isr_symbolic.kernel.terms import DISCRETE, Rejected, node, subterms
from isr_symbolic.language.printer import show
from isr_symbolic.model.derivation import Derivation, Step
from isr_symbolic.search.problem import beyond_solver, exemplified, quantified, transcendental, whole_symbols
from isr_symbolic.search.solver.relaxation import relaxed
from isr_symbolic.search.solver.smtlib import literal_script


def smt2(derivation: Derivation, step: Step) -> str:
    if step.claim is None:
        advice = f"; its hypotheses are {', '.join(step.theorem.hypotheses)}" if step.theorem else ""
        raise InputError(
            f"'{step.id}' is {'a theorem' if step.theorem else 'a definition'}, and has no obligation of its own{advice}"
        )
    stated, scope = [a.formula for a in derivation.assumptions_of(step)], derivation.scope
    if failure := derivation.failure([step.claim, *stated]):
        raise InputError(failure)
    try:
        domain, claim = analyse(scope.unfold(step.claim))
        formulas = [*(assumed(scope.unfold(f)) for f in stated), negate(node("and", *domain, claim))]
    except Rejected as error:
        raise InputError(str(error)) from None
    if beyond_solver(*formulas):
        raise InputError(f"'{step.id}' has exp or log under 'exists', which SMT-LIB's real arithmetic cannot say")
    comments = [f"{step.id}: {show(step.claim)}", *(f"assuming {show(f)}" for f in stated)]
    comments.append("unsat: the claim is defined and true wherever the assumptions hold. The last assertion denies it.")
    comments += ["exp, log and symbolic powers are left as unknowns, so sat proves nothing."] * bool(transcendental(*formulas))
    logic, whole = "NRA" if quantified(*formulas) else "QF_NRA", ""
    if any(f.discrete for f in formulas):
        formulas = exemplified(formulas, (name for f in formulas for name in f.symbols))
        if any(t.op in DISCRETE or (t.op == "exists" and t.discrete) for t in subterms(*formulas)):
            comments.append(
                "Powers, sums and products are left as unknowns, and quantifiers over whole numbers out: sat proves nothing."
            )
        symbols = literal_script(real := relaxed(formulas)).symbols
        whole = "".join(f"(assert (is_int {symbols[n.name]}))\n" for n in whole_symbols(*formulas) if n.name in symbols)
        logic, formulas = "ALL", real
    header = "".join(f"; {printable(text)}\n" for text in comments)
    return f"{header}(set-logic {logic})\n{literal_script(formulas).text}{whole}(check-sat)\n"
