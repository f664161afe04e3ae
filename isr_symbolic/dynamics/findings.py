"""What an analysis finds, with the ids of the steps that each finding rests on. None of it is checked yet."""

from dataclasses import dataclass, field, replace
from typing import Any, Literal

from isr_symbolic.kernel.terms import Term
from isr_symbolic.language.printer import show
from isr_symbolic.model.game import Point

from .spectra import Spectrum, Type

Kind = Literal["vertex", "edge", "face", "interior", "continuum"]
Aspect = Literal["exists", "mean", "eigenvalues", "stable", "decimals"]


@dataclass(frozen=True)
class RestPoint:
    """`stable` is the condition for asymptotic stability, given that the point exists. None means not known.

    A share that stands for itself is free, or a root of `equations`. `steps` names the steps written for each aspect,
    and `basis` the earlier ones about the vector field, which every aspect rests on. The fields from `eigenvalues` to
    `characteristic` are explained at `Spectrum`.
    """

    name: str
    kind: Kind
    shares: Point
    exists: Term | None
    stable: Term | None = None
    undecided: Term | None = None  # where the Jacobian says nothing, so that `stable` says nothing either
    equations: tuple[Term, ...] = ()
    eigenvalues: tuple[Term, ...] = ()
    trace: Term | None = None
    determinant: Term | None = None
    characteristic: tuple[Term, ...] = field(default=(), kw_only=True)
    mean: Term | None = None
    notes: tuple[str, ...] = ()
    steps: dict[Aspect, list[str]] = field(default_factory=dict)
    types: tuple[tuple[Type, Term], ...] = ()
    basis: tuple[str, ...] = ()
    decimals: dict[Term, str] = field(default_factory=dict)  # numbers with no closed form, rounded
    is_partial: bool = False  # whether it was examined only for some parameters, so that none of the types need hold
    needs_basis: bool = True  # false at a vertex of replicator equations, which is at rest whatever the payoffs

    @property
    def spectrum(self) -> Spectrum:
        return Spectrum(self.eigenvalues, self.trace, self.determinant, self.characteristic)

    def with_spectrum(self, s: Spectrum) -> "RestPoint":
        return replace(self, eigenvalues=s.values, trace=s.trace, determinant=s.determinant, characteristic=s.characteristic)

    def rests_on(self, aspect: Aspect) -> tuple[str, ...]:
        """Nothing is said of a point unless it is at rest, and nothing of its stability without its eigenvalues."""
        chain: list[Aspect] = ["exists", "eigenvalues", "stable"] if aspect == "stable" else ["exists", aspect]
        basis = self.basis if self.needs_basis or aspect != "exists" else ()
        return tuple(dict.fromkeys([*basis, *(step for link in chain for step in self.steps.get(link, ()))]))

    def __repr__(self) -> str:
        parts = {**self.shares, "exists": self.exists, "stable": self.stable}
        return f"<{self.name}: {', '.join(f'{name} = {show(t) if t else None}' for name, t in parts.items())}>"


@dataclass(frozen=True)
class Finding:
    """An equation of motion, a selection gradient or a dominance, with the step that shows it."""

    about: tuple[str, ...]
    formula: Term
    step: str
    basis: tuple[str, ...] = ()


@dataclass
class Analysis:
    sections: list[dict[str, Any]] = field(default_factory=list)  # as a derivation file has them
    replicator: list[Finding] = field(default_factory=list)
    gradients: list[Finding] = field(default_factory=list)
    dominance: list[Finding] = field(default_factory=list)
    rest_points: list[RestPoint] = field(default_factory=list)
    introduced: dict[str, str] = field(default_factory=dict)  # each new name, and the step that defines it
    complete: dict[str, str] = field(default_factory=dict)  # each step that rules out other rest points, and where
    basis: list[str] = field(default_factory=list)  # the steps that say what the payoffs are, on the simplex and its edges
    region: tuple[Term, ...] = ()  # the bounds on further state variables, within which all this was sought
    is_continuous: bool = True  # whether, by those steps, the interior formulas hold on the whole simplex
    remarks: list[str] = field(default_factory=list)  # how the system was read, where the file leaves that open
    left: list[str] = field(default_factory=list)  # what was not covered; no entry asserts anything

    @property
    def ids(self) -> list[str]:
        return [step["id"] for section in self.sections for step in section["step"]]
