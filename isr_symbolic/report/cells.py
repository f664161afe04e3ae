"""The table of rest points in words, for the terminal, the notebook and the appendix. Only proved cells are filled."""

from collections.abc import Iterator

from isr_symbolic.dynamics.spectra import MEANINGS, Type
from isr_symbolic.dynamics.table import Row, Table
from isr_symbolic.kernel.terms import ONE, ZERO, Term, node, symbol
from isr_symbolic.language.build import power, scaled, total
from isr_symbolic.language.names import key
from isr_symbolic.language.printer import show
from isr_symbolic.model.derivation import Derivation

from .text.prose import Emphasis, Text, listed

HEADINGS = ("rest point", "exists if", "eigenvalues", "type")
NOT_PROVED: Text = [Emphasis("not proved")]
LONGEST_CASES = 90  # characters; if the conditions for the types other than sink and source take more, they are summed up
_BORDERLINE = ("unstable", "non-hyperbolic")


def value(row: Row, t: Term) -> Text:
    """A number with no closed form is given rounded. Its exact value is among the table's names, and in the JSON."""
    return [f"≈\u00a0{row.decimals[t].replace('-', '−')}"] if t in row.decimals else [t]


def coordinates(row: Row) -> list[Text]:
    """The state, one variable at a time, without those that stand for themselves."""
    found: list[Text] = []
    for x, t in row.shares.items():
        if t is not symbol(x):
            found.append([node("=", symbol(x), t), *([" ", *value(row, t)] if t in row.decimals else [])])
    return found


def exists(row: Row) -> Text:
    """Where no condition was found, the formula only says again what the row's equations do."""
    if not row.exists.proved:
        return NOT_PROVED
    condition = row.exists.value
    return ["there is such a root" if condition and condition.op == "exists" and row.equations else condition or "always"]


def eigenvalues(row: Row, derivation: Derivation, pair: tuple[str, str] = ("trace", "determinant")) -> list[Text]:
    """The real ones, and then the others. `pair` has the words for the sum and the product of two."""
    spectrum = row.eigenvalues.value
    lines = [listed((value(row, t) for t in spectrum.values), ", ")] if spectrum.values else []
    if spectrum.trace and spectrum.determinant:
        words = ("two more with sum", "and product") if lines else pair
        lines += [[f"{word} ", *value(row, t)] for word, t in zip(words, (spectrum.trace, spectrum.determinant), strict=True)]
    if a := spectrum.characteristic:
        lines.append([f"{'and ' * bool(lines)}the roots of ", _polynomial(a, derivation)])
        lines += [[t, " ", *value(row, t)] for t in a if t in row.decimals]
    return lines if row.eigenvalues.proved or not lines else [NOT_PROVED]


def _polynomial(a: tuple[Term, ...], derivation: Derivation) -> Term:
    taken = {key(name) for name in derivation.vocabulary.spellings.values()}
    x = symbol(next((name for name in ("lambda", "mu", "s", "t") if key(name) not in taken), "lambda_0"))
    return total(scaled(1, [c, power(x, len(a) - k)]) if k < len(a) else c for k, c in enumerate([ONE, *a]) if c is not ZERO)


def types(row: Row) -> list[Text]:
    """Exactly one type holds. So a point that is no sink or source, and has no eigenvalue of real part zero, is a saddle."""
    if not row.types.value or not row.types.proved:
        return [NOT_PROVED if row.types.value else ["not classified"]]
    cases = dict(row.types.value)
    others = [kind for kind in cases if kind not in ("sink", "source")]
    if not _is_summed_up(row):
        plain: list[Text] = [[kind, " if ", condition] if condition else [kind] for kind, condition in cases.items()]
        return [*plain[:-1], [f"otherwise {list(cases)[-1]}"]] if row.kind == "continuum" and len(plain) > 2 else plain
    lines: list[Text] = [[kind, " if ", condition] for kind, condition in cases.items() if kind not in others and condition]
    unless = ", unless an eigenvalue has real part zero" if any(kind in cases for kind in _BORDERLINE) else ""
    return [*lines, [f"{'otherwise ' * bool(lines)}saddle{unless}"]]


def _is_summed_up(row: Row) -> bool:
    others = {kind: f for kind, f in row.types.value if kind not in ("sink", "source") and f}
    return "saddle" in others and not row.is_partial and sum(len(show(f)) for f in others.values()) > LONGEST_CASES


def meanings(table: Table) -> Iterator[tuple[Type, str]]:
    """Of the rarer types that the table names."""
    used = {kind for row in table.rows if row.types.proved and not _is_summed_up(row) for kind, _ in row.types.value}
    return ((kind, meaning) for kind, meaning in MEANINGS.items() if kind in used)


def noted(table: Table) -> list[Row]:
    """The rows whose notes say something that their cells do not."""
    return [row for row in table.rows if row.notes and (row.equations or row.is_partial or not row.types.value)]


def verdict(table: Table) -> str:
    """What `complete` says, without a full stop."""
    return "There is no other rest point" if table.rows else "There is no rest point"
