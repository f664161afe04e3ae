"""The formulas of one call, as text in the input language. Text passes as it is, and is never given to SymPy."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import count
from numbers import Rational

import sympy
from sympy.core.function import AppliedUndef

from isr_symbolic.errors import InputError
from isr_symbolic.kernel.terms import Rejected, Term, node, symbol
from isr_symbolic.language.build import in_order, number, total
from isr_symbolic.language.lexer import MAX_DIGITS
from isr_symbolic.language.names import Vocabulary, key
from isr_symbolic.language.printer import show
from isr_symbolic.language.symbolic import Expression, from_sympy
from isr_symbolic.model.derivation import Derivation
from isr_symbolic.model.game import dotted
from isr_symbolic.model.operators import Dependence

from .arguments import Formula, Formulas, listed
from .symbols import Symbols, name_of, signs_of, with_lambda

ROUNDED_DIGITS = 15  # a float with so many was computed, as 1/3 is, and not typed


@dataclass(frozen=True)
class Names:
    """What a model's names are, as far as the meaning of x(t) and G(z) depends on it."""

    vocabulary: Vocabulary
    state: tuple[str, ...]
    derivation: Derivation  # as it was before the call

    @staticmethod
    def of(d: Derivation) -> "Names":
        return Names(d.vocabulary, d.state, d)

    def hidden_in(self, function: str) -> frozenset[str]:
        """The symbols that a function depends on besides its arguments."""
        d = self.derivation
        if (found := d.definitions.get(function)) is None:
            return frozenset()
        return Dependence(d.definitions, d.scope.implicit).symbols(found.value) - set(found.parameters)


class Translator:
    """It notes the symbols that it meets. Here a name is a symbol, so two that SymPy keeps apart are refused."""

    is_outlining = False

    def __init__(self, names: Names | None = None, own: Symbols | None = None) -> None:
        self.names, self.own = names, own or Symbols()
        self.met: dict[str, Expression] = {}  # by the keys of their names
        self.used: dict[str, Expression] = {}  # by their names: all but mere indices, arguments and keys
        self.invented: list[Expression] = []  # the symbols that stand for bound dummies
        self.rounded: list[str] = []  # warnings about floats
        self._dummies: dict[Expression, Expression] = {}  # the free ones of the formula in hand, by their stand-ins
        self.time = next((s.args[0] for s in self.own.named.values() if s.args), None)

    def name(self, given: Formula, used: bool = False) -> str:
        """Of a symbol, or of a state variable x(t)."""
        if isinstance(given, str):
            return given
        if not isinstance(given, sympy.Symbol | AppliedUndef):
            raise InputError(f"a symbol or its name is needed here, not {str(given)[:60]}")
        if given.args:
            self.note_time(given)
        name = self.spelling(name_of(given))
        if self.met.setdefault(key(name), given) != given:
            raise InputError(f"two different SymPy symbols are named {name}; make each symbol once, and use it everywhere")
        signs_of(given, name)  # so that a refusal names this argument
        if used:
            self.used[name] = given
        return name

    def spelling(self, name: str) -> str:
        if self.names is None:
            return name
        return self.names.vocabulary.find(name) or self.names.vocabulary.find(with_lambda(name)) or with_lambda(name)

    def note_time(self, variable: Expression) -> None:
        """From x(t), or from a derivative in t."""
        [time, *others] = variable.variables if variable.is_Derivative else variable.args
        if others or not time.is_Symbol or self.time not in (None, time):
            raise InputError(f"{variable} cannot be read: the state is a function of one time, and its rates are of first order")
        self.time = time

    def text(self, formula: Formula, bound: Collection[Expression] = ()) -> str:
        """`bound` are the arguments of the function that it defines."""
        if isinstance(formula, str):
            return formula
        if type(formula).__module__ == "numpy" and formula.ndim == 0:
            formula = Decimal(str(formula)) if formula.dtype.kind == "f" else formula.item()  # a float means what it prints as
        if isinstance(formula, sympy.MatrixBase) and len(formula) == 1:
            formula = formula[0]
        _refuse_settled(formula)
        if isinstance(formula, Rational | float | Decimal):
            return self._number(formula)
        if not isinstance(formula, sympy.Basic):
            raise InputError(f"a formula is text or a SymPy expression, not {type(formula).__name__}")
        try:
            return self._expression(formula, bound)
        except (Rejected, RecursionError):
            raise InputError("this formula is nested too deeply") from None

    def conditions(self, formulas: Formulas) -> list[str]:
        """One that SymPy has settled from the declared signs adds nothing to them."""
        if any(f is sympy.false for f in listed(formulas)):
            cause = "this is already False: SymPy found that it cannot hold, perhaps by the signs declared on its symbols."
            raise InputError(f"{cause} Declare a symbol that may be 0 as nonnegative, not positive")
        return [self.text(f) for f in listed(formulas) if f is not sympy.true]

    def signs(self, without: Collection[str] = ()) -> list[str]:
        """Those declared on the symbols used so far, unless the model states them."""
        unstated = {name: s for name, s in self.used.items() if s not in self.own.stated and name not in without}
        return [show(sign) for name, s in sorted(unstated.items(), key=lambda pair: pair[1].name) for sign in signs_of(s, name)]

    def integers(self) -> list[str]:
        return sorted(name for name, s in self.used.items() if s.is_integer)

    def _number(self, value: Rational | float | Decimal) -> str:
        if isinstance(value, Rational):
            return show(number(Fraction(int(value.numerator), int(value.denominator))))
        if not (digits := Decimal(str(value))).is_finite():
            raise InputError(f"a number must be finite, and {value} is not")
        if isinstance(value, float):
            self._note_rounding(value)
        return show(number(Fraction(digits))) if abs(digits.adjusted()) <= MAX_DIGITS else str(digits)

    def _note_rounding(self, value: float) -> None:
        if len(Decimal(repr(abs(value))).normalize().as_tuple().digits) >= ROUNDED_DIGITS:
            self.rounded.append(f"{abs(value)!r} is taken exactly as it prints; write a fraction as Rational(1, 3), not 1/3")

    def _expression(self, e: Expression, bound: Collection[Expression]) -> str:
        for derivative in sorted(e.atoms(sympy.Derivative, sympy.Subs), key=str):
            self._check_slope(derivative)
        slopes = {d: self._slope(d) for d in e.atoms(sympy.Derivative) if isinstance(d.expr, AppliedUndef)}
        e = self._without_dummies(_replaced(e, {old: new for old, new in slopes.items() if new is not old}))
        for call in sorted(e.atoms(AppliedUndef), key=str):
            self._check_call(call)
        for derivative in sorted(e.atoms(sympy.Derivative), key=str):
            self._check_variables(derivative)
        indices = {k for series in e.atoms(sympy.Sum, sympy.Product) for k in series.variables} - e.free_symbols
        for s in sorted(set(self._symbols_in(e)) - {self.time}, key=sympy.default_sort_key):
            self.name(s, used=s not in indices and s not in bound)
        for value in sorted(e.atoms(sympy.Float)):
            self._note_rounding(float(value))
        return show(self._in_own_names(from_sympy(e)))

    def _symbols_in(self, e: Expression) -> Iterator[Expression]:
        """Not `atoms`, which leaves out a part that it takes for one already seen: two Subs that differ in their variable."""
        if e.is_Symbol or (isinstance(e, AppliedUndef) and self._is_state(name_of(e))):
            yield self._dummies.get(e, e)
        else:
            yield from (s for part in e.args for s in self._symbols_in(part))

    def _without_dummies(self, e: Expression) -> Expression:
        """A free Dummy goes by its name. A bound one, which SymPy makes for G'(a), gets a name that nothing else has."""
        self._dummies = {}
        found = sorted(set(self._symbols_in(e)), key=lambda s: (s.name, getattr(s, "dummy_index", 0)))
        taken = {key(name_of(s)) for s in found if not s.is_Dummy or s in e.free_symbols}
        taken |= {*self.met, *(self.names.vocabulary.spellings if self.names else ())}
        fresh = (name for name in (f"xi{i or ''}" for i in count()) if name not in taken)
        stand_ins = {}
        for dummy in (s for s in found if s.is_Dummy):
            is_free = dummy in e.free_symbols
            stand_ins[dummy] = sympy.Symbol(self.name(dummy) if is_free else next(fresh), **dummy.assumptions0)
            if is_free and stand_ins[dummy] in found:
                self.name(stand_ins[dummy])  # it is refused, as a second symbol of that name
        self._dummies = {stand_in: dummy for dummy, stand_in in stand_ins.items() if dummy in e.free_symbols}
        self.invented += [stand_in for stand_in in stand_ins.values() if stand_in not in self._dummies]
        return _replaced(e, stand_ins)

    def _check_slope(self, e: Expression) -> None:
        """SymPy's chain rule turns G(n(t)).diff(t) into G'(n)·ṅ, which leaves out any state that G's formula holds."""
        derivative, places = (e.expr, dict(zip(e.variables, e.point, strict=True))) if isinstance(e, sympy.Subs) else (e, {})
        if not isinstance(derivative, sympy.Derivative):
            return
        if not all(order.is_Integer for _, order in derivative.variable_count):
            raise InputError(f"the order of {derivative} must be a number")
        if self.names is None or not isinstance(call := derivative.expr, AppliedUndef):
            return
        arguments = [places.get(v, v) for v in derivative.variables if v in call.args]
        is_moving = any(self._is_state(name_of(x)) for a in arguments for x in a.atoms(AppliedUndef))
        if is_moving and (held := self.names.hidden_in(self.spelling(name_of(call))).intersection(self.names.state)):
            cause = f"SymPy does not know that the formula of {call.name} holds {min(held)}, so its chain rule leaves a term out"
            raise InputError(f"{cause}; write Derivative({call.name}(...), t) and not .diff(t), or give it as text")

    def _slope(self, derivative: Expression) -> Expression:
        """SymPy writes G'(a) as the derivative of G(a) in a. Here that is the same only if G depends on a in no other way."""
        call, places = derivative.expr, {}
        for a in (v for v in dict.fromkeys(derivative.variables) if self.names and v.is_Symbol and v in call.args):
            assert self.names
            if (name := self.spelling(name_of(a))) in self.names.hidden_in(self.spelling(name_of(call))) and not a.is_Dummy:
                raise InputError(f"{derivative} is ambiguous, since the formula of {call.name} holds {a} too; give it as text")
            if self.names.vocabulary.role(name) == "defined" and not a.is_Dummy:
                places[a] = sympy.Dummy()
        return sympy.Subs(derivative.xreplace(places), list(places.values()), list(places)) if places else derivative

    def _is_state(self, name: str) -> bool:
        return self.names is not None and self.spelling(name) in self.names.state

    def _check_call(self, call: Expression) -> None:
        name = self.spelling(name_of(call))
        if self._is_state(name):
            self.note_time(call)
        elif self.names is None or name not in self.names.vocabulary.functions:
            raise InputError(f"'{call}' is outside the language: {name} is neither a state variable nor a function of the model")
        elif signs_of(call, name) or call.is_integer:
            raise InputError(f"{name} has a formula, so it cannot be declared positive, integer or the like; make that a claim")

    def _check_variables(self, derivative: Expression) -> None:
        """A derivative in a symbol that nothing can depend on would be 0, and so prove a claim that was meant otherwise."""
        for v in (v for v in derivative.variables if v.is_Symbol and v != self.time and not derivative.expr.has(v)):
            if self.names is None or self.names.vocabulary.find(name := self.spelling(name_of(v))) or key(name) in self.met:
                continue
            if name != "t" or self.time is not None or not self.names.state:
                for s in (*derivative.expr.free_symbols, v):
                    self.name(s)  # a namesake is the likelier cause, and has its own message
                raise InputError(f"{v} is neither a symbol of the model nor its time, so {derivative} would be 0")
            self.time = v

    def _in_own_names(self, t: Term) -> Term:
        """With x for x(t), and the model's rates for derivatives in time."""
        time = None if self.time is None else symbol(name_of(self.time))
        if t is time:
            raise InputError(
                f"the time {self.time} can stand only as in x({self.time}), since the dynamics must not depend on it"
            )
        if t.op == "$" or self._is_state_at_a_time(t):
            return symbol(self.spelling(t.name or t.op))
        if t.op == "diff" and t.args[1] is time:
            return self._rate_of(self._in_own_names(t.args[0]))
        args = list(map(self._in_own_names, t.args))
        if t.op == "*" and time:  # x(t) was sorted as a call, and x is a symbol
            args = sorted(in_order(args), key=lambda factor: factor.op != "#")
        is_call = self.names is not None and self.spelling(t.op) in self.names.vocabulary.functions
        return node(self.spelling(t.op) if is_call else t.op, *args) if args else t

    def _is_state_at_a_time(self, t: Term) -> bool:
        return self.time is not None and t.args == (symbol(name_of(self.time)),) and self._is_state(t.op)

    def _rate_of(self, t: Term) -> Term:
        """By the chain rule, along an orbit."""
        state = self.names.state if self.names else ()
        if t.name in state:
            return symbol(dotted(t.name))
        return total(node("*", node("diff", t, symbol(x)), symbol(dotted(x))) for x in state)


class Outliner(Translator):
    """For a first pass over some arguments, to find the names that they declare. Formulas cannot be read before that."""

    is_outlining = True

    def _expression(self, e: Expression, bound: Collection[Expression]) -> str:
        return "0"


def _replaced(e: Expression, parts: dict[Expression, Expression]) -> Expression:
    """Nothing is evaluated on the way, so no relation is settled and no pole cancelled."""
    if not parts:
        return e
    with sympy.evaluate(False):
        return e.xreplace(parts)


def _refuse_settled(formula: Formula) -> None:
    if isinstance(formula, bool) or formula is sympy.true or formula is sympy.false:
        how = "Python's == compares shapes, so write Eq(a, b)"
        if not isinstance(formula, bool):
            how = "SymPy settles a relation whose sides are alike, or that follows from the signs declared on its symbols"
        advice = 'To keep a statement as it is, pass evaluate=False, as in Gt(c, 0, evaluate=False), or give it as text: "c > 0"'
        raise InputError(f"this is already {bool(formula)}, and nothing is left of it to read. {how}. {advice}")
