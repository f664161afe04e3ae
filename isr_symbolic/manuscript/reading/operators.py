"""The operators that a manuscript may use beyond those of the input language, and how its own names are told from them."""

from isr_symbolic.kernel.terms import ZERO, Term, node, subterms, symbol
from isr_symbolic.language.names import FUNCTIONS, KEYWORDS, YIELDING

UNLISTED = node("unlisted", ZERO)  # the value of some cases where none applies
INFINITY = symbol("infinity")  # only ever a bound
BOLD = "bold"  # the name of a bold letter starts with this

# These are worked out where the entries are given. `array` holds whatever else has a vector or a matrix as its value.
OF_ARRAYS = ("tuple", "matrix", "row", "transpose", "entry", "det", "tr", "inner", "norm", "array")
# These never are. The first three have a variable as their second argument.
OVER_A_VARIABLE = {"integral": "an integral", "limit": "a limit", "series": "an infinite sum"}
OVER_SOMETHING = {**OVER_A_VARIABLE, "at": "a value at a point that is only named", "angled": "a mean"}
NOT_WORKED_OUT = {**OVER_SOMETHING, "order": "an order term", "given": "a conditional value", "juxtaposed": "a row of labels"}
NOT_WORKED_OUT |= dict.fromkeys(OF_ARRAYS, "a vector or a matrix whose entries are not all given")
# A sum or the like over a set is named after its range: sum_j_not_i.
OVER_A_SET = ("sum_", "prod_", "max_", "min_", "sup_", "inf_", "argmax_", "argmin_")
# These run over the outcomes of a chance, whose law may hold any symbol.
CHANCES = ("P", "E", "V", "Pr", "Prob", "Probability", "Expectation", "Var", "Cov")
_BUILT_IN = {*FUNCTIONS, *YIELDING, *KEYWORDS, *NOT_WORKED_OUT}


def ranges_over_something(t: Term) -> bool:
    """Whether it is not worked out, and a symbol in it may be bound. No value can be put into such a term."""
    return t.op in OVER_SOMETHING or t.op in CHANCES or t.op.startswith(OVER_A_SET)


def is_call(t: Term) -> bool:
    """Of a function that is not built in."""
    return t.op.isidentifier() and t.op not in _BUILT_IN


def name_of(t: Term) -> str:
    return t.op if is_call(t) else t.name


def names_in(*terms: Term) -> set[str]:
    return set(filter(None, map(name_of, subterms(*terms))))


def is_bold(t: Term) -> bool:
    return (t.name or t.op).startswith(BOLD)
