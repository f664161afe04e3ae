"""The arguments that describe a model, as the tables of a derivation file. What they mean is left to the loader."""

from collections.abc import Callable, Mapping
from typing import Any

import sympy
from sympy.core.function import AppliedUndef

from isr_symbolic.errors import InputError, suggestion
from isr_symbolic.kernel.theorems import THEOREMS
from isr_symbolic.language.parser import parse_name

from .arguments import Formula, argument, is_several, listed, mapping_of
from .symbols import name_of
from .translation import Translator

Data = dict[str, Any]  # a table of a derivation file
_PROSE = ("id", "title", "text", "source", "reading", "caption", "expect", "part", "use", "theorem", "kind")
_AXES = ("x", "y", "z")
_POINTS = ("point", "points", "limits")  # the kinds of a theorem's keys under which a dictionary is a point


def prose(value: Any) -> Any:
    """Text, or lists and tables of it. A number may stand for its digits, as in id=3."""
    if isinstance(value, Mapping):
        return {prose(name): prose(item) for name, item in value.items()}
    if is_several(value):
        return list(map(prose, listed(value)))
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise InputError(f"text is needed here, not {type(value).__name__}")
    if any("\ud800" <= character <= "\udfff" for character in str(value)):
        raise InputError("this text holds half of a surrogate pair, which no file can store")
    return str(value)


class Tables:
    def __init__(self, translator: Translator) -> None:
        self.say = translator

    def parts(self, given: Mapping[str, Any]) -> Data:
        """The arguments of `build`. The system comes first, since x(t) there says what the time is."""
        given = {name: value for name, value in given.items() if value is not None}
        if "payoffs" in given:
            with argument("payoffs"):
                given["strategies"] = _with_payoffs(given.get("strategies"), given.pop("payoffs"))
        readers: dict[str, Callable[[Any], Any]] = {
            "strategies": lambda value: self._population(value, "strategies"),
            "populations": self._populations,
            "dynamics": self._dynamics,
            "unknowns": self._unknowns,
            **dict.fromkeys(("parameters", "variables", "integers"), self._symbols),
            "define": self.definitions,
            "assume": self.assumptions,
            "unchecked": lambda value: prose(listed(value)),
            **dict.fromkeys(("title", "credit", "summary", "manuscript"), prose),
        }
        if unknown := [name for name in given if name not in readers]:
            known = [*readers, "payoffs"]
            raise InputError(f"there is no argument '{unknown[0]}'{suggestion(unknown[0], known)}")
        data = {}
        for name in filter(given.__contains__, readers):
            with argument(name):
                data[name] = readers[name](given[name])
        return data

    def _symbols(self, given: Any) -> list[str]:
        items = given.replace(",", " ").split() if isinstance(given, str) else listed(given)
        return [self.say.name(item, used=True) for item in items]

    def assumptions(self, given: Any) -> Data:
        """One without a name goes by its own text."""
        if not isinstance(given, Mapping):
            return {text: text for text in self.say.conditions(given)}
        found = {}
        for name, formulas in given.items():
            with argument(f"assume[{name!r}]"):
                if texts := self.say.conditions(formulas):
                    found[prose(name)] = " and ".join(f"({text})" for text in texts) if texts[1:] else texts[0]
        return found

    def definitions(self, given: Any) -> Data:
        """From a dictionary, from lines such as "A := b - c", or from equations such as Eq(G(z), ...)."""
        found = {}
        for head, body in (pair for item in listed(given) for pair in _definitions_in(item)):
            with argument(f"define[{str(head)!r}]"):
                arguments = head.args if isinstance(head, AppliedUndef) else ()
                name = self._head(head)
                if name in found:
                    raise InputError("this is defined twice")
                found[name] = self.say.text(body, bound=arguments)
        return found

    def _head(self, head: Formula) -> str:
        if not isinstance(head, AppliedUndef):
            return self.say.name(head, used=True)
        if not all(a.is_Symbol for a in head.args):
            raise InputError("the arguments of a function that is being defined must be symbols")
        return f"{self.say.spelling(name_of(head))}({', '.join(map(self.say.name, head.args))})"

    def _populations(self, given: Any) -> Data:
        groups = mapping_of(given, "{'Buyer': {'Trust': (x, payoff), 'Refuse': 0}}")
        return {prose(name): self._population(group, f"populations[{name!r}]") for name, group in groups.items()}

    def _population(self, given: Any, place: str) -> Data:
        """A strategy under its share, as in {x: payoff}, takes the share's name."""
        keyed, found = {}, {}
        with argument(place):
            entries = mapping_of(given, "{'Hawk': (x, payoff), 'Dove': (y, payoff)}")
        for name, entry in entries.items():
            with argument(f"{place}[{name!r}]"):
                if isinstance(name, str):
                    keyed[name] = prose(name), _keyed(entry, ("share", "payoff"), alone="payoff")
                else:
                    keyed[name] = self.say.name(name), {"share": name, "payoff": entry}
        shares = [entry.get("share") for _, entry in keyed.values()]
        for name, (label, entry) in keyed.items():
            with argument(f"{place}[{name!r}]"):
                is_rest = _is_rest(entry.get("share"), shares)
                if is_rest and place == "strategies":
                    raise InputError("each share needs a symbol of its own here; that they add up to 1 is assumed")
                found[label] = self._strategy(entry | {"share": None} if is_rest else entry)
        return found

    def _strategy(self, entry: Data) -> Data:
        found: Data = {} if entry.get("share") is None else {"share": self.say.name(entry["share"], used=True)}
        cases = list(mapping_of(entry.get("when", {}), "{Eq(y, 0): b - c}").items())
        if "payoff" in entry:
            payoff, pieces = self._split(entry["payoff"])
            cases += pieces.items()
            is_row = is_several(payoff) and not (isinstance(payoff, sympy.MatrixBase) and len(payoff) == 1)
            found["payoff"] = list(map(self.say.text, payoff)) if is_row else self.say.text(payoff)
        when: Data = {}
        for case, value in cases:  # the first that applies counts
            when.setdefault(self._case(case), self.say.text(value))
        return self._others(entry, "share", "payoff", "when") | found | ({"when": when} if when else {})

    def _split(self, payoff: Formula) -> tuple[Formula, dict[Formula, Formula]]:
        """A Piecewise whose pieces are for missing strategies is a payoff with cases, which the theorems understand."""
        if not isinstance(payoff, sympy.Piecewise) or payoff.args[-1].cond is not sympy.true:
            return payoff, {}
        shares = self.say.names.vocabulary.shares if self.say.names else []

        def is_case(test: Formula) -> bool:
            is_zero = isinstance(test, sympy.Eq) and test.rhs == 0 and isinstance(test.lhs, sympy.Symbol | AppliedUndef)
            return is_zero and (self.say.is_outlining or self.say.name(test.lhs) in shares)

        *pieces, last = payoff.args
        return (last.expr, {p.cond: p.expr for p in pieces}) if all(is_case(p.cond) for p in pieces) else (payoff, {})

    def _case(self, case: Formula) -> str:
        if isinstance(case, sympy.Symbol | AppliedUndef):
            return f"{self.say.name(case)} = 0"
        return self.say.conditions(case)[0] if case is sympy.false else self.say.text(case)

    def _dynamics(self, given: Any) -> Data:
        found: Data = {}
        for variable, entry in given.items() if isinstance(given, Mapping) else map(_law, _laws_in(given)):
            with argument(f"dynamics[{str(variable)!r}]"):
                if isinstance(variable, sympy.Derivative):
                    self.say.note_time(variable)
                    variable = variable.expr
                if (name := self.say.name(variable, used=True)) in found:
                    raise InputError(f"'{name}' already has a rate")
                found[name] = self._bounded(variable, _keyed(entry, ("rate", "where"), alone="rate"), "rate")
        return found

    def _unknowns(self, given: Any) -> Data:
        found = {}
        for variable, entry in mapping_of(given, "{g: Eq(g, u*g + v*(1 - g))}").items():
            with argument(f"unknowns[{str(variable)!r}]"):
                name = self.say.name(variable, used=True)
                found[name] = self._bounded(variable, _keyed(entry, ("equation", "where"), alone="equation"), "equation")
        return found

    def _bounded(self, variable: Formula, entry: Data, formula: str) -> Data:
        """A rate or an equation, with the range of its variable."""
        found = self._others(entry, formula, "where") | {name: self.say.text(entry[name]) for name in {formula} & entry.keys()}
        where = entry.get("where", ())
        ranges = [self._within(variable, where)] if isinstance(where, sympy.Interval) else self.say.conditions(where)
        return found | ({"where": ranges} if any(ranges) else {})

    def _within(self, variable: Formula, span: sympy.Interval) -> str:
        low = f"{self.say.text(span.start)} {'<' if span.left_open else '<='} " if span.start != -sympy.oo else ""
        high = f" {'<' if span.right_open else '<='} {self.say.text(span.end)}" if span.end != sympy.oo else ""
        return f"{low}{self.say.name(variable)}{high}" if low or high else ""

    def _others(self, entry: Data, *done: str) -> Data:
        """Keys that need no care of their own. The loader refuses any that it does not know."""
        return {name: self.value(name, value) for name, value in entry.items() if name not in done}

    def step(self, keys: Mapping[str, Any]) -> Data:
        cited = THEOREMS.get(str(keys.get("theorem")))
        found: Data = {}
        for name, value in keys.items():
            with argument(name):
                if name == "given":
                    found[name] = self.say.conditions(value)
                elif cited and cited.keys.get(name) in _POINTS:
                    found[name] = list(map(self._point, listed(value))) if is_several(value) else self._point(value)
                else:
                    found[name] = value if name == "headline" and isinstance(value, bool) else self.value(name, value)
        return found

    def _point(self, point: Any) -> str:
        if not isinstance(point, Mapping):
            return self.say.text(point)
        return " and ".join(f"{self.say.name(x)} = {self.say.text(value)}" for x, value in point.items())

    def figure(self, keys: Mapping[str, Any]) -> Data:
        """Of a figure or of a panel. A range is written (z, 0, 1), as for SymPy's own plots."""
        found: Data = {}
        for name, value in keys.items():
            with argument(name):
                if name == "panel":
                    found[name] = [self.figure(mapping_of(panel, "{'values': {b: 3}}")) for panel in listed(value)]
                elif name == "names":
                    found[name] = {self.say.name(x): prose(text) for x, text in mapping_of(value, "{n: 'stock'}").items()}
                elif name in _AXES and isinstance(value, tuple) and len(value) == 3:
                    found[name] = f"{self.say.text(value[1])} <= {self.say.name(value[0], True)} <= {self.say.text(value[2])}"
                else:
                    found[name] = value if isinstance(value, bool) else self.value(name, value)
        return found

    def value(self, name: str, value: Any) -> Any:
        """What stands under a key: prose, or formulas alone, in lists, or under the names of symbols."""
        if name in _PROSE:
            return prose(value)
        if isinstance(value, Mapping):
            return {self.say.name(x): self.value("", item) for x, item in value.items()}
        return [self.value(name, item) for item in listed(value)] if is_several(value) else self.say.text(value)


def _keyed(entry: Any, keys: tuple[str, str], alone: str) -> Data:
    """An entry is a dictionary as in a file, a pair, or one formula."""
    if isinstance(entry, Mapping):
        return {prose(name): value for name, value in entry.items()}
    if isinstance(entry, tuple) and len(entry) != len(keys):
        raise InputError(f"a pair is needed here: ({', '.join(keys)})")
    return dict(zip(keys, entry, strict=True)) if isinstance(entry, tuple) else {alone: entry}


def _is_rest(share: Any, shares: list[Any]) -> bool:
    """Whether a share is written as what the others leave, such as 1 - x."""
    return isinstance(share, sympy.Add) and all(isinstance(s, sympy.Expr) for s in shares) and sympy.Add(*shares) == 1


def _with_payoffs(shares: Any, payoffs: Any) -> dict[Any, Any]:
    """A matrix has a row for each strategy, and a vector a formula."""
    rows = payoffs.tolist() if isinstance(payoffs, sympy.MatrixBase) and 1 not in payoffs.shape else listed(payoffs)
    if shares is None or len(rows) != len(names := list(shares) if isinstance(shares, Mapping) else listed(shares)):
        raise InputError(f"with {len(rows)} rows, `strategies` must give {len(rows)} shares, as in {{'Hawk': x, 'Dove': y}}")
    if len(set(map(str, names))) < len(names):
        raise InputError("two strategies have the same share")
    named = shares if isinstance(shares, Mapping) else {parse_name(x) if isinstance(x, str) else _label(x): x for x in names}
    return {name: (share, row) for (name, share), row in zip(named.items(), rows, strict=True)}


def _label(share: Any) -> str:
    if not isinstance(share, sympy.Symbol | AppliedUndef):
        raise InputError(f"each share needs a symbol of its own, and {share} is none")
    return name_of(share)


def _definitions_in(item: Any) -> list[tuple[Formula, Formula]]:
    if isinstance(item, str) and "=" in item:
        head, _, body = item.partition(":=" if ":=" in item else "=")
        return [(head.strip(), body.strip())]
    if isinstance(item, sympy.Eq):
        return [(item.lhs, item.rhs)]
    return list(mapping_of(item, "{A: b - c, G(z): A*z}, or text such as 'A := b - c'").items())


def _laws_in(given: Any) -> list[Any]:
    """Each is an equation, or a pair of one and its `where`. An equation of vectors stands for those of its rows."""
    if isinstance(given, sympy.Eq) and isinstance(given.lhs, sympy.MatrixBase):
        return list(map(sympy.Eq, given.lhs, given.rhs))
    return listed(given)


def _law(item: Any) -> tuple[Formula, Any]:
    equation, *where = item if isinstance(item, tuple) and item else [item]
    if not isinstance(equation, sympy.Eq) or not equation.lhs.is_Derivative:
        raise InputError("give a dictionary such as {n: rate}, or equations such as Eq(n(t).diff(t), rate)")
    return equation.lhs, (equation.rhs, *where) if where else equation.rhs
