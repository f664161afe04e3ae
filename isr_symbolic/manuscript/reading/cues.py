"""All that is taken from the English. A cue can only keep a statement from being called a slip, or say where a condition is."""

import re

from .passages import ESTIMATE, FORMULA

_CONDITION = r"if|iff|when|whenever|provided|unless|given|for|as|at|on|since|because|using|by|subject|s\.t|such|under|while"
_POSING = (
    r"if|iff|when|whenever|provided|unless|conditions?|requir\w+|needs?|must|solv\w+|set|setting|suppos\w+|assum\w+|satisf\w+"
    r"|such that|equat(?:e|ing)|impos\w+|constraints?|contradiction|case"
    r"|indifferen\w+|symmetry|replac\w+|rescal\w+|swap\w*|(?:inter|ex)chang\w+"
)
_SPECIAL = (
    r"approx\w*|(?:first|second|leading|lowest)[ -]order|limits?|neglect\w*|drop\w*|omit\w*|truncat\w+"
    r"|up to|round(?:ed|ing)|ignor\w+|expansions?|taylor|lineari[sz]\w+"
    r"|(?:for|is|are|very|sufficiently) (?:small|large)|(?:weak|strong) (?:selection|mutation)|rare|asymptotic\w*"
    r"|(?:linear|higher|leading|dominant) terms?|keeping|retaining|near|mean-field"
    r"|(?:at|in) (?:the |an |this )?(?:\w+ )?(?:equilibrium|steady|fixed point|rest point)"
)
# After these, a link may rest on more than its own sides. But they also lead many a plain calculation.
_LEANING = (
    r"using|substitut\w+|insert\w*|plug\w*|combin\w+|the equation|equal\w*|coincide\w*|same|balanc\w+|clear(?:s|ing)"
    r"|look for|seek|is where|exactly|neutral|\w+clines?|(?:fixed|rest|critical) points?|equilibri\w+|stationary|steady"
    r"|homogeneous|monomorphic|symmetric|edge|face|boundary|vanish\w*|wrong\w*|incorrect\w*|claims?|now|instead"
)
_QUANTITY = (
    r"roots?|solutions?|zeros?|equilibri\w+|(?:fixed|rest|critical) points?|steady state|maxim\w+|minim\w+|optim\w+|sum|product"
    r"|limit|mean|average|variance|ratio|difference|eigenvalues?|threshold|largest|smallest|larger|smaller|derivative|slope"
    r"|discriminant|determinant|trace|inverse|complement|total|square|integral"
)
_FIXED_BY = r"(?:solv|satisf|maximi|minimi|(?:be |is )?(?:\w+ )?(?:defined|determined|given|chosen|such that))"
_EXPLAINING = (
    r"by|using|from|definition|\w+ing|\w+ (?:rule|theorem|formula)"
    r"|algebra|common denominator|expand|factor(?:i[sz]e)?|simplify|cancel|collect|rearrange"
)
_JOINING = r"and|or|where|with|so|thus|hence|then|otherwise|else|i\.e\.|resp\w*|is|are|in|to|of"


def _has(words: str, text: str) -> bool:
    return bool(re.search(rf"\b(?:{words})\b", text, re.IGNORECASE))


def sentence(before: str) -> str:
    """The one that leads to a formula. If a stop ends the prose, it is the sentence before that stop."""
    return re.split(r"(?<!Eq)(?<!Eqs)(?<!\be\.g)(?<!\bi\.e)[.?!]\s+(?=[A-Z§])", before)[-1]


def poses(before: str) -> bool:
    """Whether the prose makes a condition of what follows, or keeps it to a case or an approximation."""
    return _has(f"{_POSING}|{_SPECIAL}", lead := sentence(before)) or ESTIMATE in lead


def names_a_case(before: str) -> bool:
    """Whether the sentence starts as 'For x = 0, ...' does."""
    start = rf"\s*(?:for|when|if|at|in the case(?: of)?)\s+{ESTIMATE}?{FORMULA}\s*(?:,|and\b|we\b|the\b|\Z)"
    return bool(re.match(start, sentence(before), re.IGNORECASE))


def restricts(after: str) -> bool:
    """Whether the sentence goes on past a display, to keep it to a case or an approximation."""
    rest = re.match(r"\s*[a-z][^.\n]*", after)
    return bool(rest and (_has(f"only|solv\\w+|{_SPECIAL}", rest[0]) or ESTIMATE in rest[0]))


def explains_a_step(remark: str) -> bool:
    """Whether words beside a link say how it was made, and keep it to no case: 'by definition', '(rearranging)'."""
    return _has(_EXPLAINING, remark) and not poses(remark)


def leans(before: str) -> str:
    """The word, if any, by which a link may rest on another equation or a case."""
    found = re.search(rf"\b(?:{_LEANING})\b", sentence(before), re.IGNORECASE)
    return found[0].lower() if found else ""


def starts_anew(before: str) -> bool:
    return _has(r"now|instead|new|another|second|modif\w+|alternativ\w+|redefin\w+|example", sentence(before))


def excuses_arithmetic(before: str) -> bool:
    return _has(f"contradict\\w+|absurd|impossible|{_SPECIAL}", sentence(before))


def explains(before: str) -> bool:
    """Whether what follows explains the last display: 'where A = ... and B = ...'."""
    return bool(re.match(r"[\s,.]*(?:where|with|in which|here)\b", before, re.IGNORECASE)) and sentence(before) == before


def starts_condition(words: str) -> bool:
    return _has(_CONDITION, words)


def is_prose(words: str) -> bool:
    """Whether upright words are English, and no name such as \\text{cost}."""
    return not re.fullmatch(r"[A-Za-z][A-Za-z0-9]*", words) or bool(re.fullmatch(f"{_CONDITION}|{_JOINING}", words.lower()))


def merely_joins(words: str) -> bool:
    return bool(re.fullmatch(r"[\s,.;]*(?:(?:and|where|with|so|thus|hence|then|that)[\s,.;]*)*", words.lower()))


def names_array(before: str, after: str) -> bool:
    """Whether the prose round a lone symbol says that it is no number: 'the matrix A', 'let u and v be vectors'."""
    kind, others = r"(?:matri(?:x|ces)|vectors?|Jacobians?|Hessians?)", r"(?:,|and|, and)"
    attributes = rf"(?:(?:the|an?|two)\s+)?(?:(?!of\b|in\b)[\w{FORMULA}-]+\s+){{0,2}}"
    later = re.match(rf"(?:\s*{others}\s*{FORMULA})*\s*(?:be|is|are|denotes?)\s+{attributes}{kind}\b", after)
    return bool(later or re.search(rf"\b(?:{kind},?|(?:matrices|vectors)(?:\s*{FORMULA}\s*{others})+)\s*\Z", before))


def describes(before: str, after: str) -> bool:
    """Whether the prose round a lone symbol gives it a value in words: 'let m be the larger root', 'the mean m'."""
    some = r"(?:[\w-]+\s+){0,3}"
    later = re.match(rf"\s*(?:be|is|denotes?|for|as)\s+(?:the|an?|its|their)\s+{some}(?:{_QUANTITY})\b|\s*{_FIXED_BY}", after)
    return bool(later or re.search(rf"\b(?:{_QUANTITY})(?:\s+[a-z-]+)?,?\s*\Z", before.rpartition(FORMULA)[2]))
