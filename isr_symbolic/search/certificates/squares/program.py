"""One semidefinite program, from its layout to exact combinations of facts and squares."""

from collections.abc import Callable, Sequence
from fractions import Fraction

from isr_symbolic.language.algebraic import fraction, rational
from isr_symbolic.language.build import power
from isr_symbolic.search import budgets
from isr_symbolic.search.certificates.linear import Combination
from isr_symbolic.search.certificates.products import Generator
from isr_symbolic.search.polynomials.encoding import Poly, primitive

from .blocks import Block, Exact, Factors, Layout, Role


def combinations(layout: Layout, strict: bool, spend: Callable[[int], None]) -> list[Combination]:
    """Ways to write one certificate; none if there is no certificate of this shape. `strict` asks for a positive sum."""
    needed = {Role.MULTIPLIER: layout.goal is not None, Role.POSITIVE: strict}

    def suffices(blocks: Sequence[Block]) -> bool:
        return all(any(block.role is role for block in blocks) for role, wanted in needed.items() if wanted)

    blocks, multiples = layout.parts(strict, spend)
    if not suffices(blocks) or max(len(block.monomials) for block in blocks) > budgets.MAX_GRAM_SIDE:
        return []
    from .faces import interiors, whole_cone, work  # Clarabel and SciPy are slow to load, and most steps never get here
    from .rounding import by_choice, by_rounding

    faces, free = whole_cone(blocks, multiples)
    if work([len(face.basis) for face in faces], len(free)) > budgets.MAX_SEMIDEFINITE_FUEL:
        return []
    for inside in interiors(faces, free, suffices, spend):
        if found := [*by_choice(inside, free, multiples, spend), *filter(None, [by_rounding(inside, free, multiples)])]:
            return [_combination(layout, exact) for exact in found]
    return []


def _combination(layout: Layout, exact: Exact) -> Combination:
    multiplier: dict[Factors, Fraction] = {}
    total: dict[Factors, Fraction] = {}
    for weight, block, base in exact.squares:
        scale, squared = _squared(layout, base)
        factors = tuple(sorted((*block.factors, *squared), key=lambda g: str(g.poly)))
        side = multiplier if block.role is Role.MULTIPLIER else total
        side[factors] = side.get(factors, Fraction()) + weight * scale
    cofactors = [layout.ring.number(0)] * layout.equation_count
    for weight, multiple in exact.multiples:
        cofactors[multiple.equation] = cofactors[multiple.equation] + rational(weight) * multiple.cofactor
    return Combination([(w, fs) for fs, w in multiplier.items()], [(w, fs) for fs, w in total.items()], cofactors)


def _squared(layout: Layout, base: Poly) -> tuple[Fraction, list[Generator]]:
    """base² as a number and the squares of its factors. A factor that is a fact is written as that fact."""
    content, irreducible = base.factor()
    scale, factors = fraction(content) ** 2, []
    for factor, k in irreducible:
        fact = next((g for g in layout.facts if primitive(g.poly) in (primitive(factor), -primitive(factor))), None)
        root = fact.poly if fact else primitive(factor)
        scale *= fraction(factor.leading_coefficient() / root.leading_coefficient()) ** (2 * int(k))
        factors += [fact] * 2 * int(k) if fact else [Generator(power(layout.ring.term(root), 2 * int(k)), root ** (2 * k), False)]
    return scale, factors
