"""Telling the files of an earlier report from the user's own, so that only the former are replaced.

Each .tex and PDF carries a checksum of itself in a comment. So it is known wherever it is copied to, and once
edited or annotated it is the user's. Release 0.1.0 wrote no checksums; its files are known by their form.
"""

import hashlib
import io
import json
import os
import re
from collections.abc import Iterable
from pathlib import Path

_MARK = b"% isr-symbolic checksum "
_MARKED_LINE = re.compile(re.escape(_MARK) + rb"[0-9a-f]+\n")

_RELEASE_BODY = rb"""% The body of the appendix. It needs amsmath, amssymb, graphicx, and the T1 font encoding.
\begingroup
\providecommand{\isrid}[1]{\textsf{#1}}
"""
_RELEASE_PREAMBLE = rb"""% Made by isr-symbolic. To use it inside another template, \input appendix-body.tex.
\documentclass[10pt,a4paper]{article}
\usepackage[T1]{fontenc}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\usepackage{amsmath,amssymb,graphicx}
\usepackage[margin=25mm]{geometry}
\usepackage[hidelinks,bookmarks=false]{hyperref}
\raggedbottom
\begin{document}
\begin{center}
"""
_RELEASE_SUBTITLE = "Derivations and their checks"


def marked(name: str, content: bytes) -> bytes:
    """The content with its checksum. proofs.json has a seal on each step already, and JSON has no comments."""
    if name.endswith(".json"):
        return content
    # In a PDF the line goes after everything whose position the file records; in LaTeX it is the second line.
    at = content.rfind(b"startxref") if name.endswith(".pdf") else content.find(b"\n") + 1
    return content[:at] + _MARK + hashlib.sha256(content).hexdigest()[:32].encode() + b"\n" + content[at:]


def _read(path: Path) -> bytes:
    """Nothing for what no report holds, such as a link or a pipe. Git on Windows changes the ends of lines in text."""
    try:
        content = path.read_bytes() if path.is_file() and not path.is_symlink() else b""
    except OSError:
        return b""
    return content if path.suffix == ".pdf" else content.replace(b"\r\n", b"\n")


def _is_proofs(content: bytes) -> bool:
    try:
        proofs = json.loads(content)
        return "format" in proofs and all("definitions" in f for f in proofs["files"]) and all(s["seal"] for s in proofs["steps"])
    except (ValueError, LookupError, TypeError, RecursionError):
        return False


def _is_release_tex(path: Path, content: bytes) -> bool:
    """appendix.tex holds the body word for word. If they differ, one was edited, and there is no telling which."""
    whole, body = _read(path.with_name("appendix.tex")), _read(path.with_name("appendix-body.tex"))
    if whole.startswith(_RELEASE_PREAMBLE) and body.startswith(_RELEASE_BODY):
        return whole.endswith(b"\\end{center}\n" + body + b"\n\\end{document}\n")
    return content.startswith((_RELEASE_PREAMBLE, _RELEASE_BODY)) and content.endswith(
        (b"\\endgroup\n", b"\\endgroup\n\n\\end{document}\n")
    )


def _is_release_pdf(path: Path, content: bytes) -> bool:
    """Its figures are Matplotlib's, 6.3 inches wide and unsigned. Its appendix is undated, and has one subtitle."""
    if content.count(b"%%EOF") != 1:  # a viewer that saves annotations adds another
        return False
    if path.name != "appendix.pdf":
        return all(s in content for s in (b"/MediaBox [ 0 0 453.6 ", b"+STIXGeneral", b" 0 obj\n<< >>\nendobj\nxref"))
    by_typst = b"(Typst " in content and b"/CreationDate" not in content and content.endswith(b"%%EOF")
    by_pdflatex = b"/Creator(LaTeX with hyperref)" in content and b"/CreationDate (D:19700101000000Z)" in content
    if not (by_typst or by_pdflatex):
        return False
    from pypdf import PdfReader

    try:
        first_page = PdfReader(io.BytesIO(content), strict=True).pages[0].extract_text()
    except Exception:  # whatever is wrong with it, it is not as it was written
        return False
    return "".join(_RELEASE_SUBTITLE.split()) in "".join(first_page.split())


def _is_ours(path: Path) -> bool:
    content = _read(path)
    if path.suffix == ".json":
        return _is_proofs(content)
    if _MARK in content:
        return marked(path.name, _MARKED_LINE.sub(b"", content, count=1)) == content
    return _is_release_pdf(path, content) if path.suffix == ".pdf" else _is_release_tex(path, content)


def foreign(paths: Iterable[Path]) -> list[Path]:
    """Those that exist, and are not as a report left them."""
    return [path for path in paths if os.path.lexists(path) and not _is_ours(path)]
