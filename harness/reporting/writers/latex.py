"""A table as LaTeX that needs only ``booktabs``, in any font encoding."""

import re
import textwrap
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import groupby

from harness.reporting.table import Cell, Table, code_of, text_of

_PAGE_ROWS = 42
_LONGEST_CELL = 60

_MATH = {
    "×": "times",
    "≥": "ge",
    "≤": "le",
    "±": "pm",
    "·": "cdot",
    "Δ": "Delta",
    "Σ": "Sigma",
}
_MATH["≈"] = "approx"
_GREEK = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi"
_MATH |= zip("αβγδεζηθικλμνξ", _GREEK.split(), strict=True)
_MATH |= zip("πρστφχψω", ("pi", "rho", "sigma", "tau", "phi", "chi", "psi", "omega"), strict=True)
_SYMBOLS = {
    **{char: rf"$\{name}$" for char, name in _MATH.items()},
    **{char: rf"\{char}" for char in "&%$#_{}"},
    **{char: f"{{{char}}}" for char in "[]*"},  # or they would be arguments of the \\ before
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": r"\`{}",
    "–": "--",
    "—": "---",
    "−": "$-$",
    "′": "$'$",
    "’": "'",
    "“": "{}``",
    "”": "''{}",
    "…": r"\dots{}",
    **{char: char for char in "ßæÆœŒøØłŁ"},
}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307", "`'^~=u.", strict=True))
_ACCENTS |= zip("\u0308\u030a\u030b\u030c\u0327", '"rHvc', strict=True)
_LIGATURE = re.compile(r"([-',])(?=\1)")

# With graphicx, a table that is too wide for the page is scaled to fit.
_FLOAT = r"""\begin{table}[%(place)s]
\caption{%(caption)s}%(label)s
\centering\footnotesize\setlength{\tabcolsep}{3pt}\smallskip
\sbox0{\begin{tabular}{@{}%(alignment)s@{}}
\toprule
%(head)s \\
\midrule
%(body)s
\bottomrule
\end{tabular}}
\ifdefined\resizebox\ifdim\wd0>\linewidth\sbox0{\resizebox{\linewidth}{!}{\usebox0}}\fi\fi
\usebox0
\end{table}
"""


def escape(text: str) -> str:
    """Text that pdflatex sets as it stands. A character that it lacks shows as [U+4E2D]."""
    pieces = _LIGATURE.sub("\\1\0", unicodedata.normalize("NFC", text_of(text)))
    return "".join("{}" if char == "\0" else _character(char) for char in pieces)


def _character(char: str) -> str:
    if char in _SYMBOLS or char.isascii():
        return _SYMBOLS.get(char, char)
    parts = unicodedata.normalize("NFD", char)
    if parts[0].isascii() and parts[1:] in _ACCENTS:
        return rf"\{_ACCENTS[parts[1:]]}{{{parts[0]}}}"
    return escape(code_of(char))


def latex(table: Table, name: str) -> str:
    """A float labelled ``tab:name``; a long table goes on in more floats, under one number."""
    table = table.shown(wide=False)
    titles, pages = [column.title for column in table.columns], list(_pages(table))
    floats = [
        _FLOAT
        % {
            "place": "tbp" if len(pages) == 1 else "p",
            "caption": escape(
                f"{table.title}, continued." if number else f"{table.title}. {table.caption}"
            ),
            "label": "" if number else rf"\label{{tab:{name}}}",
            "alignment": "".join("r" if numeric else "l" for numeric in table.numeric),
            "head": " & ".join(map(_heading, titles, table.numeric)),
            "body": "\n".join(_lines(rows, table.grouped)),
        }
        for number, rows in enumerate(pages)
    ]
    # LaTeX can hold back only so many floats.
    return "".join(
        ("\\clearpage\n" if number and number % 8 == 0 else "")
        + ("\\addtocounter{table}{-1}\n" if number else "")
        + text
        for number, text in enumerate(floats)
    )


def _heading(title: str, numeric: bool) -> str:
    """A long heading over numbers takes two lines, to keep its column narrow."""
    lines = [title]
    if numeric and len(title) > 6:
        width = len(title) // 2 + 3
        lines = textwrap.wrap(title, width, break_long_words=False)
    if len(lines) < 2:
        return escape(title)
    return r"\begin{tabular}[b]{@{}r@{}}" + r"\\".join(map(escape, lines)) + r"\end{tabular}"


def _pages(table: Table) -> Iterator[list[Sequence[Cell]]]:
    """Break between groups where possible. The space above a group counts as half a row."""
    page: list[Sequence[Cell]] = []
    height = 0.0
    for _, members in groupby(table.rows, lambda row: row[: table.grouped]):
        group = list(members)
        for start in range(0, len(group), _PAGE_ROWS):
            rows = group[start : start + _PAGE_ROWS]
            if page and height + len(rows) > _PAGE_ROWS:
                yield page
                page, height = [], 0
            page += rows
            height += len(rows) + 0.5
    yield page


def _lines(rows: list[Sequence[Cell]], grouped: int) -> Iterator[str]:
    groups = {tuple(row[:grouped]) for row in rows}
    for number, row in enumerate(rows):
        same = 0
        while number and same < grouped and row[same] == rows[number - 1][same]:
            same += 1
        if number and same < grouped and (len(groups) < len(rows) or same < grouped - 1):
            yield r"\addlinespace"
        cells = [escape(text_of(cell, _LONGEST_CELL)) for cell in row[same:]]
        yield " & ".join([""] * same + cells) + r" \\"
