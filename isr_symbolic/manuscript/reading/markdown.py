"""Markdown as the tokens of LaTeX. Code is left out, and a % or a lone $ in the prose is only a character."""

import re
from collections.abc import Iterator

from markdown_it import MarkdownIt

from .tokens import Token, directive, tokenize

_WITHIN_A_PARAGRAPH = r"(?:(?!\n[ \t]*\n).)"
_PARTS = re.compile(
    rf"""<!--(?P<comment>.*?)-->
       | (?P<code>(?<!`)(?P<ticks>`+)(?!`){_WITHIN_A_PARAGRAPH}+?(?P=ticks))
       | (?P<formula> (?<!\\)\$\${_WITHIN_A_PARAGRAPH}*?\$\$
                    | (?<![\\$])\$(?![\s$])(?:(?!\n[ \t]*\n)[^$])+(?<![\s\\])\$(?![0-9])
                    | \\begin\{{(?P<name>[A-Za-z]+\*?)\}}{_WITHIN_A_PARAGRAPH}*?\\end\{{(?P=name)\}} )
       | (?P<heading>^\#{{1,6}}(?=[ ]))
       | (?P<character> \\\[[^=<>\\\n]*\\\] | (?<![\\$])\$(?!\$) | (?<!\\)% )""",
    re.VERBOSE | re.DOTALL | re.MULTILINE,
)


def _without_code(text: str) -> str:
    """Lines keep their numbers. A block fenced as `math` is a display, and so is one that is merely indented."""
    lines = text.split("\n")
    for block in MarkdownIt().parse(text):
        if block.type not in ("fence", "code_block") or not block.map:
            continue
        first, stop = block.map
        if block.info.strip() == "math":
            lines[first] = lines[stop - 1] = "$$"
        elif block.type == "fence" or not block.content.lstrip().startswith(("$$", "\\", "&", "<!--")):
            lines[first:stop] = [""] * (stop - first)
    return "\n".join(lines)


def tokenize_markdown(text: str, source: str) -> Iterator[Token]:
    text, position, line = _without_code(text), 0, 1
    for part in _PARTS.finditer(text):
        yield from tokenize(text[position : part.start()] + "{}", source, line)  # the braces keep a last space
        line += text.count("\n", position, part.start())
        if part["formula"]:
            yield from tokenize(part[0], source, line)
        elif part["heading"]:
            yield Token(r"\section", source, line)
        elif part["comment"]:
            yield from directive(" ".join(part["comment"].split()), Token("", source, line))
        position, line = part.end(), line + part[0].count("\n")
    yield from tokenize(text[position:], source, line)
