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
                    | (?<![\\$])\$(?![\s$])(?:(?!\n[ \t]*\n)[^$`])+(?<![\s\\])\$(?![0-9])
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


def _shares_its_line(part: re.Match[str]) -> bool:
    before, after = part.string[: part.start()].rpartition("\n")[2], part.string[part.end() :].partition("\n")[0]
    return bool((before + after).strip())


def tokenize_markdown(text: str, source: str) -> Iterator[Token]:
    text, position, line = _without_code(text), 0, 1
    parts = list(_PARTS.finditer(text))
    # Jekyll has $$ for inline formulas too. It shows by a lone letter in $$, in a text that has no single $.
    formulas = [part[0] for part in parts if part["formula"]]
    is_jekyll = any(re.fullmatch(r"\$\$\w\$\$", f) for f in formulas) and not any(re.match(r"\$[^$]", f) for f in formulas)
    for part in parts:
        yield from tokenize(text[position : part.start()] + "{}", source, line)  # the braces keep a last space
        line += text.count("\n", position, part.start())
        if part["formula"]:
            is_inline = is_jekyll and part[0].startswith("$$") and _shares_its_line(part)
            yield from tokenize(part[0][1:-1] if is_inline else part[0], source, line)
        elif part["heading"]:
            yield Token(r"\section", source, line)
        elif part["comment"]:
            yield from directive(" ".join(part["comment"].split()), Token("", source, line))
        position, line = part.end(), line + part[0].count("\n")
    yield from tokenize(text[position:], source, line)
