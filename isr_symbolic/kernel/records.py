"""The shape of proofs.json. These types describe what a sound file holds; the kernel itself trusts none of it."""

from typing import Literal, NotRequired, TypedDict

Verdict = Literal["proved", "refuted", "undefined", "vacuous", "unknown", "defined"]
Evidence = Literal["identity", "witness", "certificate", "theorem", "solver"]
Formula = str  # in the plain spelling that terms.read takes
Label = str  # what a fact is cited by: an assumption's name, a step's id, "domain", or "#1" inside a proof

# A rule that introduces a fact gives it a label under the key "as", which Python reserves, as it does "from".
_Labelled = TypedDict("_Labelled", {"as": Label})
_Opened = TypedDict("_Opened", {"from": int})


class Sum(TypedDict):
    """times · (the gap of `shows`) = equals is an identity, and the signs of the facts in `by` do the rest."""

    rule: Literal["sum"]
    shows: Formula
    by: list[Label]
    times: NotRequired[Formula]
    equals: NotRequired[Formula]


class And(TypedDict):
    rule: Literal["and"]
    each: "list[Proof]"


class Or(_Labelled):
    """The alternative at `pick`, supposing the others false."""

    rule: Literal["or"]
    pick: int
    then: "Proof"


class Have(_Labelled):
    """A lemma `that`, proved `first`."""

    rule: Literal["have"]
    that: Formula
    first: "Proof"
    then: "Proof"


class Contradiction(_Labelled):
    rule: Literal["contradiction"]
    then: "Proof"


class Cases(_Labelled):
    rule: Literal["cases"]
    of: Formula
    each: "list[Proof]"


class Take(TypedDict):
    """Values for the symbols of an 'exists' that is to be proved."""

    rule: Literal["take"]
    values: dict[str, Formula]
    then: "Proof"


class Obtain(_Labelled, _Opened):
    """New `names` for the symbols of a known 'exists', which `from` picks by its position among those known."""

    rule: Literal["obtain"]
    names: dict[str, str]
    then: "Proof"


class Exponents(TypedDict):
    """The `equations` are laws of exponents and logarithms, which turn the goal and `given` into the same comparison."""

    rule: Literal["exponents"]
    equations: list[Formula]
    given: Formula
    each: "list[Proof]"  # of `given`


class Monotone(TypedDict):
    """Of the goal and `given`, one compares two positive `sides`, and the other their logarithms."""

    rule: Literal["monotone"]
    sides: list[Formula]
    of_logarithms: bool  # whether the goal is the one that compares the logarithms
    given: Formula
    each: "list[Proof]"  # of `given`


class Tangent(TypedDict):
    """The goal is the row `name` of the table of tangent bounds."""

    rule: Literal["tangent"]
    name: str
    values: dict[str, Formula]
    each: "list[Proof]"  # of its conditions


class Instance(_Labelled, _Opened):
    """Values for the symbols of a known 'forall', which `from` picks by its position among those known."""

    rule: Literal["instance"]
    values: dict[str, Formula]
    each: "list[Proof]"  # of the goal


class Rewrite(TypedDict):
    rule: Literal["rewrite"]
    equations: list[Formula]
    each: "list[Proof]"  # of each equation, and then of the goal with their right sides in place of their left


class Induction(_Labelled):
    rule: Literal["induction"]
    on: str
    start: Formula
    each: "list[Proof]"  # that the symbol is at least `start`; the base case; the step


class Law(TypedDict):
    rule: Literal["law"]
    name: str
    values: dict[str, Formula]
    each: "list[Proof]"  # of its conditions


class Slope(_Labelled):
    """The goal's gap is a `function` of a new `variable`, at one end of an interval."""

    rule: Literal["slope"]
    function: Formula
    variable: str
    order: Formula  # compares the ends, the lower one first
    rising: bool  # whether the goal is about the upper end
    start: Formula  # the function's sign at the other end
    slope: Formula  # its derivative's sign between them
    each: "list[Proof]"  # of `order`, of `start`, of each condition for the function and its derivative, and of `slope`


class Crossing(_Labelled):
    """Equations have a solution between bounds. One is `rising` if its left side is the smaller at the lower bound."""

    rule: Literal["crossing"]
    rising: list[bool]
    each: "list[Proof]"  # of the order of the bounds, of what must hold all between them, and of two comparisons an equation


class Split(TypedDict):
    """A sum or product is that of its terms up to `at`, and of those after."""

    rule: Literal["split"]
    of: Formula
    at: Formula
    each: "list[Proof]"  # that the place is within its bounds


class Termwise(_Labelled):
    """`steps` is a term in the new symbol `index`, whose differences, or for a product ratios, telescope."""

    rule: Literal["termwise", "factorwise"]
    of: list[Formula]  # the sums, or the one product
    weights: list[Formula]  # of the sums
    index: str
    steps: NotRequired[Formula]
    each: "list[Proof]"  # of what the bounds must satisfy, and of the claim about one term


Analytic = Exponents | Monotone | Tangent | Slope | Crossing
Discrete = Rewrite | Induction | Law | Split | Termwise
Proof = Sum | And | Or | Have | Contradiction | Cases | Take | Obtain | Instance | Analytic | Discrete


class StateVariable(TypedDict):
    variable: str
    rate: Formula


class Strategy(TypedDict):
    """`payoff` holds in the interior. The file's definition of P_name may give another where a share is 0."""

    name: str
    share: str  # empty for one that is only what the others leave
    payoff: Formula


class Model(TypedDict):
    """A vector field on a region. The shares of each population follow the replicator equation, but for `own_rates`."""

    state: list[StateVariable]
    region: Formula
    populations: list[list[Strategy]]
    own_rates: NotRequired[list[str]]


Coordinates = dict[str, Formula]  # a value for each state variable


class Citation(TypedDict):
    """What a theorem is applied to. Its row in the table of theorems says which keys `about` has."""

    theorem: str  # the name of that row
    about: dict[str, str | list[Formula] | Coordinates | list[Coordinates]]
    fixed: dict[str, Formula]  # values put in place of parameters
    payoffs: NotRequired[dict[str, Formula]]  # by strategy: one formula for a payoff with cases, which a hypothesis confirms


class File(TypedDict):
    name: str
    title: str
    definitions: dict[Formula, Formula]  # under "solve for g, h" stand the equations of those unknowns, and their `where`
    integers: NotRequired[list[str]]  # the symbols that range over the whole numbers
    model: NotRequired[Model]  # where a step cites a theorem


class Record(TypedDict, total=False):
    """One step. Which keys it has depends on its verdict, and on what that rests on."""

    id: str
    file: str
    verdict: Verdict
    evidence: Evidence | None
    claim: Formula
    assumptions: dict[Label, Formula]
    uses: list[str]  # the earlier steps that it rests on
    rests_on: list[str]  # those that fix its unknowns
    point: dict[str, Formula]  # meets the assumptions; for "refuted" and "undefined" it is the witness
    near: dict[str, Formula]  # in place of a point that the kernel cannot evaluate
    domain: list[Proof]  # one for each denominator and radicand, innermost first
    proof: Proof
    solver: str  # whose word it rests on
    theorem: str  # as textbooks name it
    statement: str  # a theorem's conclusion
    citation: Citation  # from which the two are rebuilt; release 0.1.0 wrote none
    clash: list[Label]  # for "vacuous": assumptions that contradict each other
    reason: str  # for "unknown"
    seal: str
