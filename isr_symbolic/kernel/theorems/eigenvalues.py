"""The signs of the real parts of the Jacobian's eigenvalues at a rest point, by the Routh–Hurwitz criterion."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

from ..building import at, joined, minus, negate, negative, total
from ..terms import ZERO, Rejected, Term, literal, node
from .citation import Citation, Hypothesis
from .hypotheses import has_interior
from .replicator import Point, determinant, jacobian

KINDS = {"sink": "asymptotically stable", "saddle": "a saddle", "source": "a source"}
LARGEST_BLOCK = 4


def hyperbolic(c: Citation, point: Point, kind: str) -> list[Hypothesis]:
    """That a rest point, around which the rates are smooth, is of this kind. Within fewer dimensions, a saddle may be a sink."""
    size, sign = len(c.model.coordinates), "negative" if kind == "sink" else "positive"
    if kind == "saddle" and size == 1:
        raise Rejected("with one coordinate there is no saddle; a rest point that repels is a source")
    if kind == "saddle" and size == 2:
        opposite = Hypothesis("Its eigenvalues have opposite signs", node("<", plane_determinant(c, point), ZERO), True)
        return [opposite, *has_interior(c)]
    blocks = [_Block(_minors(c, point, rows)) for rows in _blocks(c, point)]
    sink, source = (joined("and", [block.on_side(relation) for block in blocks]) for relation in "<>")
    if kind == "saddle":
        return [
            Hypothesis("No eigenvalue has real part 0", joined("and", [block.off_axis() for block in blocks]), True),
            Hypothesis("The real parts are not all of one sign", node("and", negate(sink), negate(source)), True),
            *has_interior(c),
        ]
    texts = {1: f"Its eigenvalue is {sign}", 2: f"Both eigenvalues have {sign} real part"}
    return [Hypothesis(texts.get(size, f"Every eigenvalue has {sign} real part"), sink if kind == "sink" else source, True)]


def plane_determinant(c: Citation, point: Point) -> Term:
    return _minors(c, point, [0, 1])[1]


def _matrix(c: Citation) -> list[list[Term]]:
    rows = jacobian(c.model.rates, c.model.eliminated)
    return [[c.model.named(entry, f"J_{i}{j}") for j, entry in enumerate(row, 1)] for i, row in enumerate(rows, 1)]


def _at(c: Citation, t: Term, point: Point) -> Term:
    return at(t, {x: point[x] for x in c.model.coordinates})


def _blocks(c: Citation, point: Point) -> list[list[int]]:
    """The rows of each diagonal block, when the Jacobian is ordered so that it is evidently block triangular."""
    indices = range(len(c.model.coordinates))
    if len(indices) <= 2:
        return [list(indices)]
    reach = [{i} | {j for j in indices if j != i and not c.is_zero(_at(c, row[j], point))} for i, row in enumerate(_matrix(c))]
    for _ in indices:
        reach = [set().union(*(reach[j] for j in found)) for found in reach]
    blocks = dict.fromkeys(tuple(j for j in indices if j in reach[i] and i in reach[j]) for i in indices)
    if max(map(len, blocks)) > LARGEST_BLOCK:
        raise Rejected(f"more than {LARGEST_BLOCK} coordinates are coupled at this point, which is beyond this theorem")
    return [list(block) for block in blocks]


def _minors(c: Citation, point: Point, rows: Sequence[int]) -> list[Term]:
    """The sums of a block's principal minors of each size: first its trace, and last its determinant."""
    matrix, sizes = _matrix(c), range(1, len(rows) + 1)
    sums = (total(determinant([[matrix[i][j] for j in kept] for i in kept]) for kept in combinations(rows, k)) for k in sizes)
    return [_at(c, c.model.named(t, "trJ", "detJ"), point) for t in sums]


def _times(*factors: Term) -> Term:
    return node("*", *factors)


def _squared(t: Term) -> Term:
    return node("^", t, literal(2))


def _sign(t: Term, relation: str) -> Term:
    return node(relation, t, ZERO)


@dataclass(frozen=True)
class _Block:
    """Its characteristic polynomial is λⁿ − e₁λⁿ⁻¹ + e₂λⁿ⁻² − …, where `e` begins with e₁."""

    e: Sequence[Term]

    @property
    def hurwitz(self) -> Term:
        """The product of the sums of two eigenvalues (Orlando's formula)."""
        e = self.e
        if len(e) == 3:
            return minus(_times(e[0], e[1]), e[2])
        return total([_times(*e[:3]), negative(_squared(e[2])), negative(_times(_squared(e[0]), e[3]))])

    def on_side(self, relation: str) -> Term:
        """That every real part is "<" or ">" 0, in the form of Liénard and Chipart."""
        e = self.e
        match len(e):
            case 1:
                return _sign(e[0], relation)
            case 2:
                return node("and", _sign(e[1], ">"), _sign(e[0], relation))
            case 3:
                return node("and", *(_sign(t, relation) for t in (e[0], e[2], self.hurwitz)))
        return node("and", _sign(e[0], relation), _sign(e[2], relation), _sign(e[3], ">"), _sign(self.hurwitz, ">"))

    def off_axis(self) -> Term:
        """That neither 0 nor iω is an eigenvalue."""
        e = self.e
        regular = _sign(e[-1], "!=")
        match len(e):
            case 1:
                return regular
            case 2:
                return node("and", regular, node("or", _sign(e[0], "!="), _sign(e[1], "<")))
            case 3:  # iω is one if ω² = e₂ and e₁ω² = e₃
                return node("and", regular, node("or", _sign(self.hurwitz, "!="), _sign(e[1], "<")))
        # iω is one if e₁ω² = e₃ and ω⁴ − e₂ω² + e₄ = 0.
        paired = node("and", _sign(self.hurwitz, "="), _sign(_times(e[0], e[2]), ">"))
        has_root = node(
            "or", _sign(e[3], "<"), node("and", _sign(e[1], ">"), node(">=", _squared(e[1]), _times(literal(4), e[3])))
        )
        even = node("and", _sign(e[0], "="), _sign(e[2], "="), has_root)
        return node("and", regular, negate(paired), negate(even))
