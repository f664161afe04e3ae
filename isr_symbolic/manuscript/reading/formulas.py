"""The sides of a statement as terms. A function that has no formula stays a call, such as f(x)."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import reduce
from itertools import takewhile

from isr_symbolic.errors import InputError
from isr_symbolic.kernel.terms import ONE, ZERO, Term, literal, node, symbol
from isr_symbolic.language.build import chain
from isr_symbolic.language.notation import ranges
from isr_symbolic.language.notation.derivatives import TIME, rate
from isr_symbolic.language.notation.grammar import MAX_ORDER
from isr_symbolic.language.notation.letters import LETTER

from . import cues
from .atoms import FUNCTION, NAME, NUMBER, UPRIGHT_D, UPRIGHT_E, VECTOR, Atom, atoms, plain_script, refusal
from .layout import CASES, COLUMN, DEFINING, EXACT, GAP, ROW, WORDS, Group, Node, cut, tokens_in
from .names import Names
from .statements import statements
from .tokens import Token, Unreadable, text_of
from .usage import arguments_in, arguments_of

Row = Sequence[Atom]
UNLISTED = node("unlisted", ZERO)  # the value of some cases where none applies
_BRACKETS = {"(": ")", "[": "]", r"\{": r"\}", "{": "}"}
_ROUNDINGS = {r"\lfloor": "floor", r"\lceil": "ceil", r"\left|": "abs"}
_SERIES = {r"\sum": "sum", r"\prod": "prod"}
_SERIES_FORM = r"a sum or product is read with both bounds, as in \sum_{k=0}^{n}, or with a range, as in \sum_{j \ne i}"
_RANGE_WORDS = {"=": "is", "!=": "not", "<": "below", "<=": "upto", ">": "above", ">=": "from", "not in": "outside", ":": "with"}
_RANGE_WORDS |= {"+": "plus", "-": "minus", "|": "with", r"\{": "set", r"\}": "end", "^": "raised", "*": "star", ROW: "and"}
_NOTHING = Atom("")


def _at(row: Row, i: int) -> Atom:
    return row[i] if 0 <= i < len(row) else _NOTHING


def _product(factors: Sequence[Term]) -> Term:
    return node("*", *factors) if factors[1:] else factors[0]


def _is_differential(atom: Atom) -> bool:
    return atom.text in (UPRIGHT_D, r"\partial") or atom.spelling == "d"


@dataclass(frozen=True)
class Reader:
    """`indices` are the letters that vary in subscripts here."""

    names: Names
    indices: frozenset[str] = frozenset()

    def quantity(self, nodes: Sequence[Node]) -> Term:
        return self._sum(atoms(nodes))

    def link(self, left: Term, sign: str, right: Sequence[Node]) -> Term:
        if sign in ("in", "not in"):
            inside = self._within(left, right)
            return inside if sign == "in" else node("not", inside)
        if sign not in (*EXACT, *DEFINING):
            raise Unreadable("an approximation states nothing exact" if sign == "≈" else "there are no limits or maps")
        return node(sign if sign in EXACT else "=", left, self.quantity(right))

    def condition(self, nodes: Sequence[Node]) -> Term:
        """Statements that are joined by commas, 'and' or 'or', as one formula."""
        alternatives: list[list[Term]] = [[]]
        for statement in statements(nodes):
            if statement.fault or statement.remarks or statement.premise or not statement.signs:
                raise Unreadable(statement.fault or "a condition is given in words, or is no relation")
            alternatives += [[]] * ("or" in statement.lead.split())
            pairs = zip(statement.sides, statement.signs, statement.sides[1:], strict=False)
            links = [self.link(self.quantity(left), sign.text, right) for left, sign, right in pairs]
            alternatives[-1] += [chain(links)] if all(link.op in EXACT for link in links) else links
        if not all(alternatives):
            raise Unreadable("a condition is missing, or is given in words")
        joined = [node("and", *each) if each[1:] else each[0] for each in alternatives]
        return node("or", *joined) if joined[1:] else joined[0]

    def _within(self, value: Term, nodes: Sequence[Node]) -> Term:
        if plain_script(nodes) == "R" and nodes[0].text == r"\mathbb":
            return ranges.real(value)
        if len(nodes) != 1 or not isinstance(where := nodes[0], Group) or where.text not in ("(", "[", r"\{"):
            raise Unreadable("membership is read only of an interval or a listed set")
        infinite = {"infty": ranges.ABOVE_ALL, "+infty": ranges.ABOVE_ALL, "-infty": ranges.BELOW_ALL}
        ends = [infinite.get(plain_script(end)) or self.quantity(end) for end in cut(where.items, ",")]
        try:
            return ranges.within(value, where.text[-1], ends, "[" if where.closer == "]" else "(", 0)
        except InputError as error:
            raise Unreadable(error.cause) from None

    def _sum(self, row: Row) -> Term:
        row = _with_bars_paired(row)
        starts = [i for i, a in enumerate(row) if a.text in "+-" and _at(row, i - 1).text not in ("", "+", "-", "·", "*", "/")]
        summands = [row[a:b] for a, b in zip([0, *starts], [*starts, len(row)], strict=True)]
        terms = [self._signed(summand) for summand in summands]
        for i, summand in enumerate(summands):
            for index in (_index_of(atom) for atom in summand if atom.text in _SERIES and atom.above):
                later = zip(summands[i + 1 :], terms[i + 1 :], strict=True)
                if any(index in _free(term) or _is_subscript(index, other) for other, term in later):
                    raise Unreadable(f"the reach of the sum over {index} is ambiguous; put brackets round its term")
        return node("+", *terms) if terms[1:] else terms[0]

    def _signed(self, row: Row) -> Term:
        if (sign := _at(row, 0)).text not in ("+", "-"):
            return self._term(row)
        if sign.above or sign.below:
            raise refusal(sign)
        return self._signed(row[1:]) if sign.text == "+" else node("-", self._signed(row[1:]))

    def _term(self, row: Row) -> Term:
        """Factors, from left to right. One that is set beside a divisor, as in 1/2b, could belong above or below."""
        if not row:
            raise Unreadable("a side or a term is missing")
        factors: list[Term] = []
        i = 0
        while i < len(row):
            operator = row[i].text if factors and row[i].text in ("·", "*", "/") else ""
            i += bool(operator)
            if not operator and factors:
                _refuse_juxtaposition(row[i - 1], row[i])
            is_negative = bool(operator) and _at(row, i).text == "-"
            factor, i = self._factor(row, i + is_negative)
            factor = node("-", factor) if is_negative else factor
            if _at(row, i).text in ("|", r"\right|") and row[i].below:
                if factors or operator:
                    raise Unreadable(r"the reach of this bar is ambiguous; write \left. e \right|_{x=a}")
                factor, i = self._evaluated(factor, row[i]), i + 1
            if operator == "/" and i < len(row) and row[i].text not in ("·", "*", "/"):
                raise Unreadable("a factor stands beside a divisor, as in 1/2b, and could belong above or below")
            factors = [node("/", _product(factors), factor)] if operator == "/" else [*factors, factor]
        return _product(factors)

    def _factor(self, row: Row, i: int) -> tuple[Term, int]:
        """The factor that starts here, and where it ends."""
        atom = _at(row, i)
        if atom is _NOTHING:
            raise Unreadable("a formula stops after an operator")
        if atom.text in _SERIES and atom.above:
            return self._series(row, i)
        if atom.text in _SERIES or (atom.name and atom.name.base == "Sigma" and _is_summed(atom, row[i + 1 :])):
            return self._over_a_set(row, i)
        if found := self._derivative(row, i):
            return found
        if atom.text == FUNCTION:
            return self._function(row, i)
        term, stop = self._named(row, i) if atom.text in (NAME, UPRIGHT_E) else (self._raised(self._plain(atom), atom), i + 1)
        return (node("factorial", term), stop + 1) if _at(row, stop).text == "!" and not row[stop].above else (term, stop)

    def _raised(self, base: Term, atom: Atom) -> Term:
        if atom.above and plain_script(atom.above) in ("top", "intercal", "+", "*", "T") and "T" not in self.names.usage.numbers:
            raise Unreadable("a bracket has a raised mark, as a transpose or a positive part has")
        return node("^", base, self.quantity(atom.above)) if atom.above else base

    def _plain(self, atom: Atom) -> Term:
        """A number, a bracket or a command, without its exponent."""
        if atom.text == r"\left." and atom.parts:
            return self._evaluated(self.quantity(atom.parts[0]), atom)
        if atom.below and (atom.parts or atom.text == NUMBER):
            raise Unreadable("a subscript stands on a bracket or a number")
        if atom.text == NUMBER:
            return literal(Fraction(atom.value))
        if atom.text == CASES and atom.parts:
            return self._cases(atom.parts[0])
        if not atom.parts or atom.text == r"\langle":
            raise refusal(atom)
        inner = [self.quantity(part) for part in atom.parts]
        if atom.text in _BRACKETS and atom.closer != _BRACKETS[atom.text]:
            raise Unreadable("a bracket is closed by one of another shape")
        if atom.text == r"\sqrt":
            return node("^", inner[0], node("/", ONE, inner[1])) if inner[1:] else node("sqrt", inner[0])
        op = {r"\frac": "/", r"\binom": "binomial", **_ROUNDINGS}.get(atom.text)
        return node(op, *inner) if op else inner[0]

    def _evaluated(self, body: Term, bar: Atom) -> Term:
        point = self.condition(bar.below) if bar.below and not bar.above else ZERO
        links = [link for part in (point.args if point.op == "and" else [point]) for link in _links(part)]
        # In x = y = 0 every symbol takes the last value.
        pairs = {link.args[0]: _last_value(link, links) for link in links if link.op == "=" and link.args[0].op == "$"}
        if len(pairs) != len(links):
            raise Unreadable("the subscript of a bar must name each symbol and its value, as in |_{x=a}")
        return node("subs", body, *(node("=", *pair) for pair in pairs.items()))

    def _cases(self, nodes: Sequence[Node]) -> Term:
        value = UNLISTED
        for count, row in enumerate(reversed([row for row in cut(nodes, ROW) if row])):
            start = next((i for i, item in enumerate(row) if item.text != COLUMN), 0)
            stop = next((i for i, item in enumerate(row) if i > start and item.text in (COLUMN, WORDS, GAP, ",")), len(row))
            piece, test = self.quantity(row[start:stop]), [item for item in row[stop:] if item.text != COLUMN]
            words = " ".join(item.note for item in test if isinstance(item, Token) and item.text == WORDS)
            if count == 0 and re.search("otherwise|else", words + text_of(tokens_in(test))):
                value = piece
            elif not cues.merely_joins(re.sub(r"\b(?:if|for|when|or)\b", "", words)):
                raise Unreadable("a case is given in words")
            else:
                value = node("if", self.condition([t for t in test if t.text != WORDS or not _leads(t)]), piece, value)
        return value

    def _with_index(self, index: str) -> "Reader":
        return replace(self, indices=self.indices | {index})

    def _series(self, row: Row, i: int) -> tuple[Term, int]:
        """Its term reaches to the next + or −, or to another sign with the same index."""
        sign, index = row[i], _index_of(row[i])
        low, high = self.quantity(cut(sign.below, "=")[1]), self.quantity(sign.above)
        stop = _end_of_series(row, i)
        term = self._with_index(index)._term(row[i + 1 : stop])
        if sign.text == r"\prod" and term.op == "*" and index not in _free(term.args[-1]):
            raise Unreadable("the reach of this product is ambiguous; put brackets round its term")
        return node(_SERIES[sign.text], term, symbol(index), low, high), stop

    def _over_a_set(self, row: Row, i: int) -> tuple[Term, int]:
        r"""\sum_{j \ne i} has no bounds to compute with, so it is a function with no formula, named after its range."""
        sign, stop = row[i], _end_of_series(row, i)
        letters, words = _letters(sign.below), [_RANGE_WORDS.get(t.text) or plain_script([t]) for t in tokens_in(sign.below)]
        name = "_".join([_SERIES.get(sign.text, "sum"), *filter(str.isalnum, words)])
        if not letters or not name.isascii() or not all(word.isalnum() or word in ",()" for word in words):
            raise Unreadable(_SERIES_FORM)
        term = replace(self, indices=self.indices.union(letters))._term(row[i + 1 : stop])
        return node(name, term, *map(symbol, [letter for letter in letters if letter in self.indices])), stop

    def _operand(self, row: Row, i: int, of: str) -> tuple[Term, int]:
        """What an operator with no bracket acts on: one factor, after which nothing may follow that could be part of it."""
        term, stop = self._factor(row, i)
        if stop < len(row) and row[stop].text not in (FUNCTION, "|", r"\right|"):
            raise Unreadable(f"the reach of {of} is ambiguous; put what it acts on in brackets, and other factors before it")
        return term, stop

    def _function(self, row: Row, i: int) -> tuple[Term, int]:
        atom, after = row[i], _at(row, i + 1)
        name = {"ln": "log"}.get(atom.value, atom.value)
        if atom.below and name != "log":
            raise Unreadable(f"{name} cannot range over a set")
        if after.text in ("(", "[", r"\{") and after.parts and not after.below:
            arguments, stop = [self.quantity(part) for part in cut(after.parts[0], ",")], i + 2
        else:
            (operand, stop), after = self._operand(row, i + 1, name), _NOTHING
            arguments = [operand]
        if (len(arguments) > 1) != (name in ("min", "max")) or plain_script(atom.above).startswith("-"):
            raise Unreadable(f"{name} has the wrong number of arguments, or is inverted")
        if after.above:
            self.names.doubts.append(f"an exponent after {name}(...) is read as raising the value, not the argument")
        term = node(name, *arguments)
        term = node("/", term, node("log", self.quantity(atom.below))) if atom.below else term
        return self._raised(self._raised(term, after), atom), stop

    def _derivative(self, row: Row, i: int) -> tuple[Term, int] | None:
        top: Row
        bottom: Row
        if row[i].text == r"\frac":
            (top, bottom), stop = map(atoms, row[i].parts), i + 1
        elif _is_differential(row[i]) and (slash := next((j for j in range(i, len(row)) if row[j].text == "/"), 0)):
            top, bottom, stop = row[i:slash], row[slash + 1 : slash + 3], slash + 3
        else:
            return None
        variables = [self.names.spelled(v) for v in _variables(bottom)]
        if not variables or not _is_differential(_at(top, 0)) or top[0].below:
            return None
        if plain_script(top[0].above or [Token("1")]) != str(len(variables)) or any(a.text in "+-" for a in top):
            raise Unreadable("this is not a whole derivative: the orders above and below differ, or a sum has no brackets")
        is_total = top[0].text != r"\partial"
        body, stop = (self._term(top[1:]), stop) if top[1:] else self._operand(row, stop, "this derivative")
        if _at(row, stop).text == "(" and row[stop].parts and arguments_in(row[stop]):
            raise Unreadable(r"a bracket after a derivative may be a factor or a point; write \left. ... \right|_{x=a}")
        if is_total and any(name in self.names.known.moving for name in variables):
            self.names.doubts.append("d is read as a partial derivative, though the other shares change too")
        if is_total and body.op == "$" and body.name not in self.names.known.quantities and variables in ([TIME], [TIME] * 2):
            return self._raised(symbol(rate(body.name, len(variables))), row[i] if row[i].parts else _NOTHING), stop
        term = reduce(lambda t, name: node("diff", t, symbol(name)), variables, body)
        return self._raised(term, row[i] if row[i].parts else _NOTHING), stop

    def _named(self, row: Row, i: int) -> tuple[Term, int]:
        atom, after = row[i], _at(row, i + 1)
        if atom.text == UPRIGHT_E or (atom.spelling == "e" and self.names.is_euler(atom)):
            return node("exp", self.quantity(atom.above) if atom.above else ONE), i + 1
        self.names.refuse_non_number(atom, after)
        if atom.spelling == "Delta" and after.name and not atom.above and not self.names.is_number("Delta"):
            change = replace(after.name, base=f"Delta_{after.name.base}")  # the change in what follows is one quantity
            return self._named([*row[: i + 1], replace(after, name=change), *row[i + 2 :]], i + 1)
        indices = self._indices(atom)
        atom = self.names.with_label(atom, self.indices)
        name = self.names.spelled(atom)
        if indices and atom.name:
            name = self.names.spelled(replace(atom, name=replace(atom.name, below=""))) + "_"
        if not self.names.is_call(name, atom, after):
            return self._raised(node(name, *indices) if indices else self.names.applied(name, None), atom), i + 1
        if after.below or plain_script(atom.above).startswith("-"):
            raise Unreadable("a function is inverted, or its bracket has a subscript")
        arguments = [*indices, *map(self._argument, arguments_of(after))]
        return self._raised(self._raised(self.names.applied(name, arguments), after), atom), i + 2

    def _indices(self, atom: Atom) -> list[Term]:
        """Where a subscript varies, x_k is no symbol but a function of k."""
        letters = {a.text.removeprefix("\\") for a in tokens_in(atom.below)}
        if letters.isdisjoint(self.indices):
            return []
        pieces = cut(atom.below, ",")
        if len(pieces) == 1 and all(a.name for a in atoms(atom.below)):
            return [self._term([a]) for a in atoms(atom.below)]
        return [self.quantity(piece) for piece in pieces]

    def _argument(self, nodes: Sequence[Node]) -> Term:
        """A vector, or a label such as CD, can be the argument of a function that has no formula."""
        row = atoms(nodes)
        if row[1:] and row[0].word.isupper() and row[0].word == text_of(tokens_in(nodes)):
            return symbol(row[0].word)
        return symbol(row[0].spelling) if len(row) == 1 and row[0].text == VECTOR and not row[0].above else self._sum(row)


def _free(t: Term) -> frozenset[str]:
    if t.op in _SERIES.values():
        return (_free(t.args[0]) - {t.args[1].name}) | _free(t.args[2]) | _free(t.args[3])
    return frozenset[str]().union(*map(_free, t.args)) if t.args else t.symbols


def _leads(words: Node) -> bool:
    return isinstance(words, Token) and not re.search(r"\b(?:and|or)\b", words.note)


def _links(t: Term) -> Sequence[Term]:
    return t.args if t.op == "&" else [t]


def _last_value(link: Term, links: Sequence[Term]) -> Term:
    later = links[links.index(link) + 1 :]
    return _last_value(later[0], later) if later and later[0].args[:1] == link.args[1:] else link.args[1]


def _index_of(sign: Atom) -> str:
    index, *low = cut(sign.below, "=")
    row = atoms(index)
    if len(low) != 1 or not sign.above or len(row) != 1 or not row[0].name or row[0].above:
        raise Unreadable(_SERIES_FORM)
    return row[0].spelling


def _letters(script: Sequence[Node]) -> list[str]:
    return list(dict.fromkeys(plain_script([t]) for t in tokens_in(script) if LETTER.fullmatch(t.text)))


def _is_subscript(index: str, row: Row) -> bool:
    """Of a name that comes before any sum of its own."""
    return any(index in _letters(atom.below) for atom in takewhile(lambda atom: atom.text not in _SERIES, row))


def _is_summed(sigma: Atom, rest: Row) -> bool:
    r"""Whether a \Sigma is typed for a sum: its subscript comes again in what follows."""
    return bool(sigma.below) and any(set(_letters(sigma.below)) & set(_letters(atom.nodes)) for atom in rest)


def _end_of_series(row: Row, i: int) -> int:
    index = _letters(row[i].below)[:1]
    is_sign = [a.text in _SERIES or bool(a.name and a.name.base == "Sigma") for a in row]
    stop = next((j for j in range(i + 1, len(row)) if is_sign[j] and _letters(row[j].below)[:1] == index), len(row))
    return stop - (row[stop - 1].text in ("·", "/"))


def _variables(bottom: Row) -> list[Atom]:
    """x, x and y for ∂x²∂y, and nothing for a denominator of any other shape."""
    found: list[Atom] = []
    for sign, variable in zip(bottom[::2], [*bottom[1::2], _NOTHING], strict=False):
        order = plain_script(variable.above or sign.above) or "1"
        if not _is_differential(sign) or sign.below or variable.text != NAME or order not in map(str, range(1, MAX_ORDER + 1)):
            return []
        found += [variable] * int(order)
    return found


def _with_bars_paired(row: Row) -> Row:
    """Plain bars, taken in pairs, are absolute values. Nested ones cannot be told apart, and leave a term missing."""
    bars = [i for i, atom in enumerate(row) if atom.text == "|" and not atom.below]
    if len(bars) % 2:
        raise refusal(row[bars[0]])
    paired = list(row)
    for first, last in reversed(list(zip(bars[::2], bars[1::2], strict=True))):
        paired[first : last + 1] = [
            Atom(r"\left|", parts=[[n for a in row[first + 1 : last] for n in a.nodes]], above=row[last].above)
        ]
    return paired


def _refuse_juxtaposition(before: Atom, atom: Atom) -> None:
    if atom.text == NUMBER and before.text in (NAME, NUMBER) and (not before.above or atom.value.startswith("0")):
        raise Unreadable("an operator is missing before a number")
    if before.text == NUMBER and atom.text == r"\frac" and all(plain_script(part).isdigit() for part in atom.parts):
        raise Unreadable("a number before a fraction may be a factor, or a mixed number")
