"""A statement as terms: its sides, and the links between them. A side that cannot be read costs only its own links."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from isr_symbolic.kernel.terms import Rejected, Term, subterms

from .reading.formulas.arithmetic import Reader
from .reading.layout import APPROXIMATE, DEFINING, Node, tokens_in
from .reading.names import Known, Names
from .reading.operators import NOT_WORKED_OUT
from .reading.statements import Statement
from .reading.tokens import Token, Unreadable
from .reading.usage import Usage

EQUALS = ("=", *DEFINING)
COUNTERS = frozenset("ijklmnt")  # an argument with one of these names varies in subscripts too
_QUOTED = 100  # characters of a statement that is not read


@dataclass(frozen=True)
class Reading:
    """A term, or the `fault` for which there is none. `doubt` says that the author may have meant something else."""

    term: Term | None
    fault: str = ""
    doubt: str = ""


@dataclass(frozen=True)
class Link:
    at: Token
    labels: tuple[str, ...]
    sign: str
    reading: Reading
    text: str

    @property
    def is_approximate(self) -> bool:
        return self.sign == APPROXIMATE or has_order_term(self.reading)


def has_order_term(reading: Reading) -> bool:
    return bool(reading.term and any(t.op == "order" for t in subterms(reading.term)))


def attempt(usage: Usage, known: Known, read: Callable[[Reader], Term], indices: frozenset[str] = frozenset()) -> Reading:
    reader = Reader(Names(usage, known), indices)
    try:
        return Reading(read(reader), doubt=next(iter(reader.names.doubts), ""))
    except (Unreadable, Rejected) as error:
        return Reading(None, str(error))
    except RecursionError:
        return Reading(None, "this formula is nested too deeply")


def sides_of(statement: Statement, usage: Usage, known: Known) -> list[Reading]:
    first, *rest = (partial(Reader.quantity, nodes=side) for side in statement.sides)
    head = attempt(usage, known, first)
    return [head, *(attempt(usage, known, side, _indices(head)) for side in rest)]


def _indices(head: Reading) -> frozenset[str]:
    is_call = head.term and head.term.op.isidentifier() and head.term.op not in NOT_WORKED_OUT
    return COUNTERS & {argument.name for argument in head.term.args} if head.term and is_call else frozenset()


def links_of(statement: Statement, usage: Usage, known: Known) -> list[Link]:
    """A statement with no relation, or one that cannot be split, gives one link, which is unread."""
    sides, signs, nodes = statement.sides, statement.signs, statement.nodes
    if statement.fault or not signs:
        cause = statement.fault or attempt(usage, known, partial(Reader.quantity, nodes=nodes)).fault
        return [Link(statement.at, _labels(nodes, nodes), "", Reading(None, cause or "it has no relation"), _quoted(nodes))]
    indices = _indices(attempt(usage, known, partial(Reader.quantity, nodes=sides[0])))
    links = []
    for i, (left, sign, right) in enumerate(zip(sides, signs, sides[1:], strict=False)):
        reading = attempt(usage, known, partial(Reader.link, left=left, sign=sign.text, right=right), indices)
        later = nodes[next(j for j, item in enumerate(nodes) if item is sign) :]
        reading = replace(reading, doubt=statement.doubt or reading.doubt)
        links.append(Link(sign if i else statement.at, _labels(later, nodes), sign.text, reading, _quoted([*left, sign, *right])))
    return links


def _labels(later: Sequence[Node], whole: Sequence[Node]) -> tuple[str, ...]:
    """Those of the link's own row; else of the next row of its chain that has any; else of the last one before."""
    return next((t.labels for t in (*tokens_in(later), *reversed(list(tokens_in(whole)))) if t.labels), ())


def _quoted(nodes: Sequence[Node]) -> str:
    """Enough to know it by. The looks are gone, and macros are expanded."""
    text = "".join(
        f" {t.note.strip()} "
        if t.text == "<words>"
        else ""
        if t.text[:1] == "<" and t.text[-1] == ">"
        else t.text + " " * t.text[1:].isalpha()
        for t in tokens_in(nodes)
    )
    text = " ".join(text.split())
    return text if len(text) <= _QUOTED else text[:_QUOTED] + "..."
