"""How much time and work each part of the search may spend, and how large a thing it takes on.

No verdict's truth depends on these numbers: a smaller one turns a certificate into the solver's word, or a verdict into
"unknown", and a larger one costs time. Most were set on the paper and on tests/search/test_certificates.py.
Work is counted wherever it can be, so that a search gives up at the same place on every machine; the clock is a backstop.
The order of the means is in verdicts/means.py, and that of the tactics in tactics/table.py.
"""

from dataclasses import dataclass
from enum import IntEnum

# ---- One step (engine/deciding/, decide.py). A "share" is a part of the time that is left.

OWN_SHARE = 0.95  # a job stops by itself this early, since a worker that is killed must load its libraries again
UNAIDED_SHARE = 0.3  # for a step with no `use`, before it is tried again with earlier steps as lemmas
LOOK_BACK = 60  # earlier steps from which those lemmas are drawn
GUESSED_LEMMAS = 8  # the latest are kept; each one multiplies the columns of a linear program
FIRST_SOLVER_SHARE = 0.1  # Z3's first look, so that no proof is sought of what is false
FIRST_SOLVER_TRIES = 2
SHORT_PROOF_SHARE = 0.3
SOLVER_SHARE = 0.6  # Z3 in earnest, leaving time for the long search
FEW_SYMBOLS, SOLVER_SHARE_IF_SMALL = 5, 0.15  # the same where a sum of squares is likelier to be found than Z3's answer
MANY_SYMBOLS = 12  # with more, a unit of fuel takes longer and finds less, so less is spent on what Z3 has already decided
ROUTINE_FUEL = 0.2  # the same for the steps of `derive`, of which a table has a hundred
LONG_PROOF_SHARE = 0.6  # the long search, leaving time for Z3's last turn
GLANCE_SECONDS = 0.01  # a second opinion is asked on every step, so it must cost next to nothing
CONDITION_SECONDS = 1.0  # for one inequality towards existence or uniqueness; those that hold take a tenth of this
MAX_DIVIDED = 2  # coupled equations; the determinant of more divided differences is too long for a certificate
SIGN_SECONDS = 0.2  # whether one symbol is positive, which SymPy needs to know for an identity
CLASH_SHARE, CLASH_SECONDS = 0.3, 1.0  # whether one assumption can be left out of a contradiction; the lesser applies


# ---- Proofs (prover.py, tactics/)


class Effort(IntEnum):
    """How far a search for a proof reaches. Each level is tried only after those below it have failed."""

    QUICK = 0
    SHORT = 1
    WIDE = 2
    LONG = 3


# Fuel is counted in entries of a linear program's matrix. LONG has one tank for the whole step, the others one for each search.
FUEL = {Effort.QUICK: 120_000, Effort.SHORT: 150_000, Effort.WIDE: 400_000, Effort.LONG: 600_000}
FUEL_PER_GOAL = 3000  # setting up a goal's polynomials takes about as long as this many entries
FUEL_PER_PROGRAM = 500  # likewise starting HiGHS

MAX_DEPTH = 4  # lemmas within lemmas; at this depth only the tactics that need no lemma are left
MAX_SPLITS = 3  # disjunctions split and 'exists' opened on one path, and one more for each level of effort
MAX_QUOTIENTS = 8  # innermost quotients whose signs are settled before a linear program
BULKY = 100  # terms times variables: beyond this a large program is slow, and its proof unreadable
SMALL_EQUATION = 30  # terms in an equation for which a linear program is tried before elimination
SPLITS_TRIED, MAX_TERMS_LEFT = 2, 60  # ways to be rid of one symbol that the samples allow, and the terms that one may leave
MAX_BORDERS = 6  # roots, for one symbol of an 'exists', around which values are tried
MAX_INSTANCES = 400  # combinations of such values
MAX_SPECIAL_CASES = 12  # values that are tried for the symbols of a known 'forall'

# The length of a proof is counted in characters of its formulas, and the words around them are reckoned at these rates.
LENGTH_OF_LINE, LENGTH_OF_CITATION = 20, 10
SHORT_PROOF = 160  # a printed line and a half; for a longer proof of a relation, the later tactics get their turn too
FUEL_FOR_SHORTER = 8000  # for those turns, apart from the other tanks, so that they cost no goal its proof
WORTH_BRACKETS = 3  # characters that taking out a common factor must save

# What is kept for later steps: sampled regions, their points, and exact truths at a point.
KEPT_REGIONS, KEPT_DRAWS, KEPT_TRUTHS = 6, 16, 1000


# ---- Whole numbers (whole/). Set on benchmarks/whole-numbers.toml, without the claims that are held out.

WHOLE_GOALS = {Effort.QUICK: 350, Effort.SHORT: 500, Effort.WIDE: 500, Effort.LONG: 1500}  # goals that one search may take up
MAX_WHOLE_DEPTH = 40  # goals within goals; each induction takes about five
RELAXATION_SECONDS = 0.05  # for Z3 to say whether a goal holds with its powers and sums as unknowns
MAX_WHOLE_SPLITS = 12  # cases on one path, and so the longest range that is gone through value by value
FIRST_VALUES = {Effort.QUICK: 1, Effort.SHORT: 3, Effort.WIDE: 3, Effort.LONG: 5}  # set apart before an induction
MAX_SHIFT = 4  # between binomial coefficients, factors or bounds that are taken to be related
FEWEST_TERMS, CLOSING_SECONDS = 2, 10.0  # that a closed form may ask of a sum; for one proof of that form
BRANCHES_PER_TRY, MAX_BRANCHES = 6, 60  # real problems into which Z3's question about whole numbers is split
MAX_FIXED = 40  # the largest exponent or bound at which Z3 is given such a problem
SAMPLED_WHOLE = 12  # ordinary samples keep whole symbols within this size, so that sums are short and powers moderate
SAMPLED_TERMS = 400_000  # terms of one sum or product, over all samples
FAR_ROWS = 40  # plain samples in which one whole symbol is then made large
CONFIRMED_MISSES = 3  # samples that are checked exactly before a goal is given up, since high powers lose digits


# ---- Exp, log and real powers (analysis/)

ANALYTIC_GOALS = {Effort.QUICK: 150, Effort.SHORT: 300, Effort.WIDE: 600, Effort.LONG: 1500}  # tried in one search
ANALYTIC_MOVES = 5  # estimates, derivatives and case splits on one branch of a proof
MAX_ANALYTIC_DEPTH = 30  # goals within goals, with the rewritings between those moves
SLOPES_TRIED = 2  # choices of a variable and a starting point, of those that the samples allow
SIGNS_SPLIT = 2  # terms on whose sign a split is tried
COMPARED_ATOMS = 5  # the pairs grow quadratically
DECIMALS = (2, 4, 12)  # to which a number such as log 2 is bounded, plainest first


# ---- Linear programs (certificates/)


@dataclass(frozen=True)
class Shape:
    """How far one program reaches."""

    extra: int = 0  # degree beyond that of multiplier · goal
    multiplier: int = 0  # degree of the multiplier
    tight: bool = False  # no variable to a higher power than in the goal
    squares: bool = False
    cap: int = 1000  # products


# Within each list, the programs whose answers read best come first: low degree, no squares, no multiplier.
TIGHT_PROGRAM, PLAIN_PROGRAM = Shape(tight=True, cap=400), Shape(cap=400)
INEQUALITY_PROGRAMS = {
    Effort.SHORT: [Shape(tight=True, squares=True), Shape(squares=True), Shape(extra=1, squares=True), Shape(multiplier=1)],
    Effort.WIDE: [
        Shape(extra=2, squares=True, cap=3000),
        Shape(multiplier=1, extra=1, squares=True, cap=3000),
        Shape(multiplier=2, squares=True, cap=3000),
    ],
    Effort.LONG: [Shape(multiplier=3, cap=6000), Shape(extra=3, cap=6000)],
}
SMALL_EQUATION_PROGRAMS = [Shape(extra=1, multiplier=k, cap=200) for k in (0, 1)]
EQUATION_PROGRAMS = {effort: [Shape(extra=effort, multiplier=k) for k in range(effort + 2)] for effort in Effort}
CONTRADICTION_PROGRAMS = {
    Effort.QUICK: [PLAIN_PROGRAM],
    Effort.SHORT: [Shape(extra=1, squares=True)],
    Effort.WIDE: [Shape(extra=2, squares=True, cap=3000)],
    Effort.LONG: [Shape(extra=3, squares=True, cap=6000)],
}

MAX_GOAL_DEGREE, MAX_GOAL_TERMS = 40, 3000  # beyond these the products could not even be listed
MAX_SOLVED_TERMS, MAX_SOLVED_DEGREE = 100, 16  # of an equation that is solved and put in: along a chain, both explode
MAX_MULTIPLIERS = 200  # each is multiplied with the whole goal
LISTED_PER_KEPT = 8  # products listed for each one that the cap allows, since most have the wrong grade
SIMPLEX_ITERATIONS = 4000  # HiGHS's limit on work
SIMPLEX_ROW_STEPS = 3_000_000  # the same for iterations times rows, since an iteration of a large program is slow
SHORT_ENOUGH = 4  # a solution with no more terms than this is not thinned out
THINNING_TRIES = 8  # terms that a longer solution is asked to do without
WEIGHT_DENOMINATORS = (12, 1000, 10**7)  # to which a weight that is left free is rounded, plainest first
DIVISION_PASSES = 3  # dividing by one equation can leave something that an earlier one divides

# The price of a column, per unit of its weight. Low prices for plain products give the proofs that read best.
PRICE_OF_PRODUCT, PRICE_OF_FACTOR, PRICE_OF_SQUARE, PRICE_OF_EQUATION = 1.0, 0.3, 0.5, 0.2

# Squares that are guessed.
SQUARED_VARIABLES = 6  # variables whose sums and differences are squared: the pairs grow quadratically
SQUARED_FACTOR_TERMS = 6  # terms in a factor of a derivative that is worth squaring
COMPLETED_TERMS = 40  # completing the square stops at this size, since each round squares the coefficients


# ---- Semidefinite programs (certificates/squares/)

# Smallest first. A shape's cap is on the products of facts, each of which gets a sum of squares of its own.
SEMIDEFINITE_PROGRAMS = [
    Shape(multiplier=multiplier, extra=extra, cap=64)
    for multiplier, extra in ((0, 0), (0, 1), (1, 0), (0, 2), (2, 0), (1, 1), (3, 0), (0, 4), (4, 0))
]
SEMIDEFINITE_UNKNOWNS = 8  # with more, only programs of low degree fit, and the linear ones do as well
MAX_MONOMIALS, MAX_GRAM_ENTRIES = 1000, 200_000  # that are listed, before any is pruned
MAX_GRAM_SIDE = 45  # Clarabel's work grows with the sixth power of this
MAX_SEMIDEFINITE_FUEL = 120_000  # for one program: about a second
FUEL_PER_SEMIDEFINITE, OPERATIONS_PER_FUEL, GRAM_ENTRIES_PER_FUEL = 1000, 10_000, 5
INTERIOR_ITERATIONS = 40  # Clarabel's limit on work; it seldom needs half of it
FACIAL_REDUCTIONS = 6  # programs that are solved for one shape
CUTS, CLEAR_GAP = 2, 8  # places at which the squares with no room may end, and the ratio of rooms that marks one
MAX_OFFERED_SQUARES = 1500  # among which a linear program may choose
COMBINED_BASES = (2, 3)  # polynomials of a basis that are added in one such square; more only if fewer will not do
AXIS_SCALES = (1, 2, 3, 5, 9)  # the largest coefficient to which an eigenvector is rounded, to be one of them
REWEIGHTINGS, DISCOUNT = 3, 10  # runs of that program, and how much cheaper the heaviest square of one is in the next
GRAM_PRECISIONS = (1, 1 / 2, 1 / 4, 1 / 16, 1 / 256, 2**-14, 2**-24)  # relative errors of rounding, plainest first


# ---- Z3 (solver/). Its seconds are converted to Z3's own count of work.

WORK_PER_SECOND = 4_000_000
CLOCK_BACKSTOP = 10  # a try may take this many times its seconds by the clock, as on a busy machine
GLANCE_BACKSTOP = 3  # the same for a glance
SOLVER_TRIES = 200  # as the limits double, the time limit ends a run of tries long before this
TUNED_SECONDS, LITERAL_SECONDS = 0.03, 0.05  # the first try of each encoding
PLAIN_SECONDS = 0.2  # for the literal one with Z3's own settings: twice what should always be enough for it
FEW_EQUATIONS = 3  # with more, solving them can swell a problem, so the literal tries come first
SHUFFLED_SECONDS = 0.05  # the first round with the variables in a random order; each later round doubles
ORDERED_SECONDS = 0.15  # likewise in Z3's own order
GENERAL_SECONDS = 0.1  # likewise with Z3's general solver, in every other round
QUANTIFIED_SECONDS = 0.3  # the first try with an 'exists'; each later round triples
MAX_SCALED_TERMS = 3000  # in a problem whose free scales are looked for
SOLVED_EQUATIONS = 3  # ways of solving an equation for a variable, each an encoding of its own


# ---- Witnesses (witnesses/)

SAMPLE_ROWS = 4000  # drawn for a region; a dozen inequalities leave only a few of them
TRIAL_ROWS = 40  # on which an equation is tested for being linear
PLAINEST_ROWS, EXACT_CHECKS = 200, 12  # the plainest samples that are looked at, and distinct ones that are checked exactly
DESCENT_ROUNDS = 4  # passes over a point, making one number plainer at a time
DESCENT_UNKNOWNS = 400  # of the equations that are solved anew after each such move, summed over the moves
PURSUIT_ROUNDS, PURSUIT_SURVIVORS = 4, 60  # rounds of closing in on a thin region, and samples that each round starts from
CLOSING_STEPS = (0.5, 0.001, 14)  # with exp or log: the first and last relative size of a random step, and how many are made
CLOSING_DENOMINATORS = (10, 100, 10**4, 10**8)  # to which the point that they reach is rounded, plainest first
POLISH_SHARE = 0.5  # for making Z3's point plain
POLISH_FORMULAS = 400  # in all the questions that this puts to Z3: a large problem's point stays as Z3 gave it
POLISH_UNANSWERED = 12  # questions that Z3 may leave open, divided among the equations, which make those slow
POLISH_PLAIN, POLISH_DIGITS = 5, 8  # the plainest numbers tried for one symbol, and then roundings of its value
MAX_ROOTS_IN_POINT = 2  # more roots of high degree are too slow to compare exactly
# One root as a formula in another: its coefficients may have so many times the digits of their equations', and some more.
RELATION_HEIGHTS, RELATION_SPARE_BITS = 3, 20
MAX_RELATION_BITS = 5000  # to which the roots are worked out for that; about a second


# ---- Advice (engine/adviser.py, advice/)

ADVICE_SHARE = 0.9  # as OWN_SHARE
ADVICE_TRIES = 16  # of Z3, for each of the many questions that one piece of advice asks
NEED_PROOF_SECONDS = 1.0  # for a proof without one assumption, where Z3 cannot tell
STATED_CONDITIONS = 60  # conditions used elsewhere in the file, which are candidates for a repair
MAX_FACTORS_SEEN = 300  # while roots and quotients are cleared from the boundaries
MAX_BOUNDARY_TERMS, MAX_BOUNDARIES = 60, 60  # no one would read a condition on a longer polynomial, or among more
MAX_PROJECTED = 12  # polynomials whose resultants are taken in pairs
LEARNING_ROUNDS = 60  # guesses at a condition, each corrected by one example
LITERALS_BY_SIZE = (400, 400, 120, 50, 28)  # the literals that 0, 1, 2, ... are chosen from: about 20,000 choices at most
EXACT_REPAIR_SHARE = 0.6  # for the condition that is necessary too, leaving time for sufficient ones
EXACT_REPAIR_TERMS = (16, MAX_BOUNDARY_TERMS)  # short polynomials first
SUFFICIENT_FORMS = ((1, 8), (2, 4), (1, MAX_BOUNDARY_TERMS))  # comparisons in a repair, and terms in each; plainest first
SUFFICIENT_TRIES, SUFFICIENT_TIES = 25, 3  # candidates of one form, and comparisons by != among them
MAX_SUFFICIENT = 3  # sufficient repairs that are offered
