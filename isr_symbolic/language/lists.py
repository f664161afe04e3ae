r"""Statements that a display lists, as in a = b, \qquad c = d. Each is meant, so they are joined by 'and'."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

from .tokens import Token

_PARTING = ("COMMA", "GAP")
_BOUNDS = {"<", "<=", ">", ">="}
_LOOSER_THAN_AND = ("OR", "IMPLIES", "IFF", "NOT", "EXISTS", "COLON")  # beside one of these, a list's reach is not clear


def with_lists_joined(tokens: Sequence[Token]) -> list[Token]:
    """What could be read otherwise is left as it is, and is refused later with its cause."""
    depths = accumulate((token.kind == "OPEN") - (token.kind == "CLOSE") for token in tokens)
    outer = [token for token, depth in zip(tokens, depths, strict=True) if depth == 0]
    if any(token.kind in _LOOSER_THAN_AND for token in outer):
        return list(tokens)
    pieces, partings = _parted(outer)
    changes: dict[Token, list[Token]] = {}
    for before, parting, after in zip(pieces, partings, pieces[1:], strict=False):
        is_joined = [token.kind for token in after[:1]] == ["AND"] and bool(_relations(before))
        if is_joined or _are_statements(before, parting, after):
            changes |= {token: [] for token in parting}
            changes[parting[0]] = [] if is_joined else [replace(parting[0], kind="AND", value="and")]
    return [new for token in tokens for new in changes.get(token, [token])]


def _parted(tokens: Sequence[Token]) -> tuple[list[list[Token]], list[list[Token]]]:
    """The pieces, and the runs of commas and wide spaces between them."""
    pieces: list[list[Token]] = [[]]
    partings: list[list[Token]] = []
    for token in tokens:
        if token.kind in _PARTING and (pieces[-1] or not partings):
            pieces.append([])
            partings.append([])
        (partings if token.kind in _PARTING else pieces)[-1].append(token)
    return pieces, partings


def _relations(piece: Sequence[Token]) -> list[str]:
    return [token.value for token in piece if token.kind in ("RELATION", "IN")]


def _are_statements(before: Sequence[Token], parting: Sequence[Token], after: Sequence[Token]) -> bool:
    """A space alone may set off a proviso; 0 < x, y < 1 bounds both letters; and 0,5 may be a decimal."""
    kinds = [token.kind for token in parting]
    if not _relations(before) or not _relations(after) or kinds.count("COMMA") > 1:
        return False
    if before[-1].kind in ("RELATION", "IN", "AND") or after[0].kind in ("RELATION", "IN", "AND"):
        return False
    are_equations = _relations(before)[-1] == "=" == _relations(after)[0]
    if "GAP" in kinds:
        return "COMMA" in kinds or are_equations
    if before[-1].kind == after[0].kind == "NUMBER" and parting[0].end == after[0].start:
        return False
    is_number = any({token.kind for token in side} == {"RELATION", "NUMBER"} for side in (before[-2:], after[:2]))
    return is_number or not _BOUNDS.issuperset((_relations(before)[-1], _relations(after)[0]))
