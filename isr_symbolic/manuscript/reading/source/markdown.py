"""Markdown as the tokens of LaTeX. Code is left out, and a % or a lone $ in the prose is only a character."""

import re
from collections.abc import Iterator

from markdown_it import MarkdownIt

from ..tokens import Token, directive, tokenize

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


_FRONT_MATTER = re.compile(r"\A---[ \t]*\n(?=[\w-]+:).*?\n(?:---|\.\.\.)[ \t]*$", re.DOTALL | re.MULTILINE)
_QUOTED = re.compile(r"^[ \t]*(?:>[ \t]?)+")
# MyST sets prose in fences too.
_PROSE_FENCE = re.compile(r"\{(?:prf:\w+|note|admonition|exercise|solution|proof|theorem|tip|hint|warning|important|dropdown)\}")
_DOUBLED = re.compile(r"\\\\\[((?:(?!\n[ \t]*\n|\$|\\\\\[).)*?)\\\\\]|\\\\\(([^\n$]*?)\\\\\)", re.DOTALL)  # \\[ ... \\]
_NO_CODE = ("$$", "\\", "&", "<!--")
MAX_FENCES = 5  # within each other


def _without_code(lines: list[str], depth: int = 0) -> list[str]:
    """Lines keep their numbers. A block fenced as `math` is a display, and so is one that is merely indented."""
    for block in MarkdownIt().parse("\n".join(lines)):
        if not block.map:
            continue
        (first, stop), kind = block.map, block.info.strip()
        if block.type == "blockquote_open":
            lines[first:stop] = [_QUOTED.sub("", line) for line in lines[first:stop]]
        elif block.type == "fence" and kind in ("math", "{math}") and stop > first + 1:
            inner = [re.sub(r"^\s*:label:\s*(\S+)", r"\\label{\1}", line) for line in lines[first + 1 : stop - 1]]
            lines[first:stop] = ["$$", *(re.sub(r"^\s*(?::\w+:.*)?$", r"\\,", line) for line in inner), "$$"]
        elif block.type == "fence" and _PROSE_FENCE.match(kind) and depth < MAX_FENCES and stop > first + 1:
            lines[first:stop] = ["", *_without_code(lines[first + 1 : stop - 1], depth + 1), ""]
        elif block.type == "fence" or (block.type == "code_block" and not block.content.lstrip().startswith(_NO_CODE)):
            lines[first:stop] = [""] * (stop - first)
    return lines


def _as_typeset(text: str) -> str:
    """Without what is no prose, and without the backslashes that only get a formula past Markdown."""
    text = _FRONT_MATTER.sub(lambda found: "\n" * found[0].count("\n"), text)
    text = "\n".join(_without_code(text.split("\n")))
    text = _DOUBLED.sub(lambda found: f"$${found[1]}$$" if found[1] else rf"\({found[2]}\)", text)
    return re.sub(r"(?<!\\)\\([*_])", r"\1", text)


def _shares_its_line(part: re.Match[str]) -> bool:
    before, after = part.string[: part.start()].rpartition("\n")[2], part.string[part.end() :].partition("\n")[0]
    return bool(re.sub(r"<!--.*?-->", "", before + after).strip())


def tokenize_markdown(text: str, source: str) -> Iterator[Token]:
    text, position, line = _as_typeset(text), 0, 1
    parts = list(_PARTS.finditer(text))
    # Jekyll has $$ for inline formulas too. It shows by lone letters in $$: several, or one in a text that has no single $.
    formulas = [part[0] for part in parts if part["formula"]]
    letters = sum(bool(re.fullmatch(r"\$\$ ?\w ?\$\$", f)) for f in formulas)
    is_jekyll = letters > 2 or (letters and not any(re.match(r"\$[^$]", f) for f in formulas))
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
