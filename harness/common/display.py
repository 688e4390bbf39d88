"""Short forms of results for a prompt and for a notebook. All text is escaped, and stays text."""

import re
from collections.abc import Mapping, Sequence
from html import escape

_MOST_ROWS = 60
_LONGEST_CELL = 160
# What moves a terminal's cursor, ends a line, or turns the direction of the text.
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069]")


def printable(text: object) -> str:
    r"""The text as one line, with each control character as an escape such as ``\n``."""
    return _CONTROL.sub(lambda found: ascii(found[0])[1:-1], str(text))


def shortened(text: str, longest: int = 60) -> str:
    return text if len(text) <= longest else f"{text[: longest - 1]}…"


def html_table(caption: str, headings: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    """A table of the first rows. The classes keep a notebook from taking a $ for mathematics."""
    lines = [_row("th", headings)] if headings else []
    lines += [_row("td", row) for row in rows[:_MOST_ROWS]]
    if len(rows) > _MOST_ROWS:
        lines.append(_row("td", [f"and {len(rows) - _MOST_ROWS:,} more"]))
    title = f'<caption style="caption-side: top; text-align: left">{_text(caption)}</caption>'
    style = 'class="tex2jax_ignore mathjax_ignore" style="min-width: 24em"'
    return f"<table {style}>{title}{''.join(lines)}</table>"


def html_fields(caption: str, fields: Mapping[str, object]) -> str:
    """A row for each field that has a value."""
    return html_table(caption, [], [item for item in fields.items() if item[1] is not None])


def _row(tag: str, cells: Sequence[object]) -> str:
    return "<tr>" + "".join(f"<{tag}>{_text(cell)}</{tag}>" for cell in cells) + "</tr>"


def _text(cell: object) -> str:
    return "" if cell is None else escape(shortened(str(cell), _LONGEST_CELL))
