"""The rules of proof. A rule takes one node of a proof and its goal, and returns what is left to prove, or raises Rejected.

To add a rule, write it in a module beside `logic`, give it a row in RULES, and describe its keys in `records`.

Logic is classical: an undefined quotient, root or logarithm counts as 0. That is harmless, since its
equation is used only where it is known to be defined, and a claim's domain is proved with it.
"""

from collections.abc import Callable
from typing import Any

from . import certificates, crossing, exponents, induction, laws, logic, monotone, series, slopes, tangents
from .goal import Goal, Remaining

RULES: dict[str, Callable[[Any, Goal], Remaining]] = {
    "sum": certificates.by_signs,
    "exponents": exponents.by_laws,
    "monotone": monotone.by_logarithms,
    "tangent": tangents.by_tangent,
    "slope": slopes.by_slope,
    "crossing": crossing.by_crossing,
    "and": logic.each_part,
    "or": logic.one_part,
    "have": logic.lemma_first,
    "contradiction": logic.contradiction,
    "cases": logic.cases,
    "take": logic.take,
    "obtain": logic.obtain,
    "instance": logic.instance,
    "rewrite": induction.rewrite,
    "induction": induction.induction,
    "law": laws.law,
    "split": series.split,
    "termwise": series.termwise,
    "factorwise": series.factorwise,
}
