r"""What a letter is where it stands: a factor or a function, with an exponent or a label, Euler's e or a symbol.

Where the author's usage does not settle it, the likelier reading is taken and a doubt is noted. Nothing in doubt is refuted.
"""

import re
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import reduce

from isr_symbolic.kernel.terms import Term, node, subterms, symbol
from isr_symbolic.language.names import RESERVED, SIGN_WORDS, YIELDING, parts

from .atoms import NUMBER, Atom, atoms, is_word, plain_script
from .layout import CASES, RELATIONS, WORDS, tokens_in
from .operators import BOLD, INFINITY, NOT_WORKED_OUT, is_bold
from .tokens import Unreadable
from .usage import Usage, arguments_in, arguments_of

_TIMES = ("t", "n", "k", "tau")
_MOSTLY_FUNCTIONS = ("f", "g", "F", "G")
_OPERATOR_WORDS = ("Re", "Im", "diag", "mod", "Var", "Cov", "Expectation", "Probability", "Pr")


@dataclass(frozen=True)
class Known:
    """The names that have a meaning so far. `numbers` are never functions; `moving` change when another of them does."""

    functions: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    quantities: Container[str] = ()
    numbers: Container[str] = ()
    moving: Container[str] = ()
    arrays: Container[str] = ()
    twofold: Container[str] = ()  # functions whose bare name has a definition of its own


def _as_word(label: str) -> str:
    return re.sub(r"\W", lambda sign: {**SIGN_WORDS, ",": "and"}.get(sign[0], ""), label)


def _mentions(row: Sequence[Atom], name: str) -> bool:
    """Whether a name stands in a row, at any depth, and not before a bracket of its own."""
    return any(
        (atom.spelling == name and not any(a.text == "(" and a.parts and arguments_in(a) for a in row[i + 1 : i + 2]))
        or any(_mentions(atoms(part), name) for part in atom.parts if atom.text != CASES)
        for i, atom in enumerate(row)
    )


@dataclass(frozen=True)
class Names:
    usage: Usage
    known: Known
    doubts: list[str] = field(default_factory=list)

    def spelled(self, atom: Atom) -> str:
        r"""\varphi is phi, as in the input language, unless the author has both."""
        name = atom.spelling
        if name in RESERVED or name in YIELDING or name in (*NOT_WORKED_OUT, INFINITY.name) or not name.isidentifier():
            raise Unreadable(f"'{name}' cannot be a name")
        is_variant = atom.name and atom.name.base.startswith("var") and not is_word(atom.name)
        return name[3:] if is_variant and atom.name and atom.name.base[3:] not in self.usage.letters else name

    def is_number(self, name: str) -> bool:
        return self.usage.is_symbol(name) or name in self.known.numbers or name in self.known.quantities

    def is_euler(self, atom: Atom) -> bool:
        if not atom.above or "e" in self.known.numbers or "e" in self.known.quantities:
            return False
        if self.is_number("e") and not plain_script(atom.above).isdigit():
            self.doubts.append("a raised e is read as exp, though e is also a symbol")
            return True
        return not self.is_number("e")

    def is_array(self, t: Term) -> bool:
        return any(part.op in ("tuple", "matrix") or is_bold(part) or part.name in self.known.arrays for part in subterms(t))

    def is_order_term(self, atom: Atom, after: Atom) -> bool:
        is_bracket = after.text == "(" and bool(after.parts) and not after.above
        return atom.spelling in ("O", "o", "Ocal") and is_bracket and not self.is_number(atom.spelling)

    def refuse_non_number(self, atom: Atom, after: Atom) -> None:
        name = atom.spelling
        if name == "d" and after.name and not self.is_number(name):
            raise Unreadable(f"d before {after.spelling} may be a differential or a factor; if it is a factor, write d \\cdot")
        if name in _OPERATOR_WORDS and after.text not in ("(", "["):
            raise Unreadable(f"{name} is an operator, and has no bracket")
        if name == "delta" and after.name and not self.is_number(name):
            self.doubts.append("delta is read as a factor, though it may be the change in what follows")
        if len(atom.word) > 2 and sum(self.usage.words[letter] <= {atom.word} for letter in set(atom.word)) > 1:
            if not all(letter in self.known.numbers for letter in atom.word) and (len(atom.word) > 3 or atom.word.isupper()):
                raise Unreadable(rf"'{atom.word[:40]}' may be a word or a product; write \mathrm{{...}} for a name")
            self.doubts.append(f"'{atom.word}' is read as a product, though it may be a word")

    def with_label(self, atom: Atom, indices: frozenset[str], is_applied: bool) -> Atom:
        """What is raised on a name is part of it, if it cannot be a number."""
        text = plain_script(atom.above)
        if not text or atom.name is None:
            return atom
        raised = atoms(atom.above)
        base, usage = atom.name.base, self.usage
        is_array = (base.startswith(BOLD) and text != "2") or (atom.spelling in self.known.arrays and not text.isdigit())
        is_vector = is_array and base.removeprefix(BOLD).islower()  # which has no powers
        is_player = text.lstrip("-").isalpha() and is_applied  # as in g^i(x), where a power would follow the bracket
        if is_player or is_vector or any(token.text in (WORDS, "→") for token in tokens_in(atom.above)):
            is_label = is_sure = True
        elif text.isdigit() or (base in usage.counted and text.lstrip("-") in ("i", "j")):
            is_label = usage.numbers_players(atom) and len(text.lstrip("-")) == 1
            is_sure = base not in usage.counted and text != "0"
        elif len(raised) == 1 and raised[0].text == "(" and (text[1:-1].replace(",", "").isalnum() or text[1:-1] in SIGN_WORDS):
            is_label = is_sure = True
        elif all(a.name and not a.above for a in raised):
            unknown = [a.spelling for a in raised if a.spelling not in indices and not self._is_exponent(a.spelling)]
            is_label = any(name[0].isupper() for name in unknown) or len(unknown) > 1
            is_sure = is_label or (not unknown and (text.islower() or self.is_number(atom.spelling)))
            if not is_label and atom.below and text.isupper() and text != "N" and atom.spelling not in usage.unraised:
                is_label, is_sure = text not in indices, False  # f_k^X, where there is never a plain f_k
        else:
            return atom
        if not is_sure:
            self.doubts.append(f"the raised {text} on {atom.spelling} may be an exponent or a label")
        if is_label and (atom.name.label or not indices.isdisjoint(a.text for a in tokens_in(atom.above))):
            raise Unreadable(f"the raised label of {atom.spelling} varies, or is its second")
        return replace(atom, name=replace(atom.name, label=_as_word(text)), above=()) if is_label else atom

    def _is_exponent(self, name: str) -> bool:
        return name in self.usage.numbers or name in self.known.numbers or (name.islower() and name in self.usage.mentioned)

    def is_call(self, name: str, atom: Atom, bracket: Atom) -> bool:
        if bracket.text not in ("(", "[") or not bracket.parts or atom.name is None:
            return False
        row, usage, spelling = atoms(bracket.parts[0]), self.usage, atom.spelling
        is_mean = (name, bracket.text) == ("E", "[") and name not in self.known.numbers and name not in self.known.quantities
        if len(arguments_of(bracket)) > 1 or name in _OPERATOR_WORDS or is_mean or any(a.text in RELATIONS for a in row):
            return True
        if name in self.known.numbers or _mentions(row, spelling):
            return False
        if arguments_in(bracket) or (self._stem(name)[0] in self.known.functions and not atom.above):
            return True
        if atom.above or name in self.known.quantities:
            return False
        if usage.seems_applied(spelling) or (
            spelling not in usage.numbers and (spelling in _MOSTLY_FUNCTIONS or is_word(atom.name))
        ):
            return True
        is_shifted = (
            [a.text for a in row[1:]] in (["+", NUMBER], ["-", NUMBER]) and bool(atom.below) and row[0].spelling in _TIMES
        )
        taken = {*usage.applied.get(spelling, ()), *(usage.applied_letters[atom.name.base] if is_shifted else ())}
        if bracket.text == "(" and any(a.spelling in taken for a in row):
            return True  # x(t + 1) or x_1(t + 1), where there is also x(t)
        if bracket.text == "(" and row and row[0].name and row[0].name.base in taken:
            return True  # β(A_j + e), where there is also β(A)
        is_needed = bracket.above or any(a.text in ("+", "-", "/", r"\frac") for a in row)
        if spelling in usage.applied or not is_needed or not usage.is_symbol(spelling):
            self.doubts.append(f"{name}(...) is read as a product, though {name} may be a function")
        return False

    def _stem(self, name: str) -> tuple[str, int]:
        """For G'' the function G and 2, if G has a formula of one argument and G'' has none."""
        found = parts(name)
        stem = replace(found, marks=tuple(mark for mark in found.marks if mark != "prime")).spelling
        is_own = name in self.known.functions or name in self.known.quantities or "prime" not in found.marks
        return (name, 0) if is_own or len(self.known.functions.get(stem, ())) != 1 else (stem, found.marks.count("prime"))

    def applied(self, name: str, arguments: list[Term] | None) -> Term:
        """A function with no bracket stands at the arguments of its definition."""
        stem, order = self._stem(name)
        own = [symbol(parameter) for parameter in self.known.functions.get(stem, ())]
        if own and not arguments and name in self.known.twofold:
            raise Unreadable(f"{name} is defined both as a function and as a quantity")
        if not order or (arguments and len(arguments) > 1):
            return node(name, *(arguments or own)) if arguments or own else symbol(name)
        slope = reduce(lambda t, _: node("diff", t, own[0]), range(order), node(stem, *own))
        return node("subs", slope, node("=", own[0], arguments[0])) if arguments and arguments != own else slope
