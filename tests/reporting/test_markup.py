"""Users' text stays text in LaTeX, Markdown and spreadsheets, and the LaTeX compiles."""

import csv
import html
import io
import re
import shutil
import string
import subprocess
from decimal import Decimal

import pytest
from markdown_it import MarkdownIt

from harness.reporting.table import Column, Table
from harness.reporting.writers import markup
from harness.reporting.writers.latex import escape, latex
from tests.reporting.folders import FORMULA, SIGNS, TAG

LABELS = [TAG, FORMULA, SIGNS, "_a_", "**b**", "[c](d)", "&amp;", "a\\|b", string.punctuation]

needs_pdflatex = pytest.mark.skipif(
    not (shutil.which("pdflatex") and shutil.which("pdftotext")), reason="needs pdflatex, pdftotext"
)


def listing(labels):
    rows = [[label, Decimal("-1.5")] for label in labels]
    return Table(TAG, SIGNS, [Column("label"), Column("number", FORMULA + " " + TAG)], rows)


def compiled(folder, body, packages="booktabs"):
    """The log and the text of a document with this body."""
    preamble = rf"\documentclass{{article}}\usepackage{{{packages}}}"
    source = f"{preamble}\n\\begin{{document}}\n{body}\n\\end{{document}}\n"
    (folder / "paper.tex").write_text(source, encoding="utf-8")
    return typeset(folder, "paper")


def typeset(folder, name):
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", f"{name}.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, check=False)
    log = done.stdout.decode(errors="replace")
    assert done.returncode == 0, log[-1500:]
    command = ["pdftotext", "-layout", f"{name}.pdf", "-"]
    return log, subprocess.check_output(command, cwd=folder).decode()


@needs_pdflatex
def test_every_table_compiles_with_booktabs_alone_and_fits_with_graphicx(mixed, tmp_path):
    files = sorted(mixed.folder.glob("tables/*.tex"))
    body = "\\clearpage\n".join(file.read_text("utf-8") for file in files)
    _, text = compiled(tmp_path, body)
    assert f"Table {len(files)}:" in text
    assert f"Table {len(files) + 1}:" not in text
    assert re.search("<b>a.1&%</b>", text)  # the underscore is a rule, not a character
    assert FORMULA in text
    log, _ = compiled(tmp_path, body, "booktabs,graphicx")
    assert "Overfull" not in log
    assert "too large" not in log


@needs_pdflatex
def test_the_article_compiles_with_the_main_set_first(mixed, tmp_path):
    folder = shutil.copytree(mixed.folder, tmp_path / "copy")
    log, text = typeset(folder, "report")
    assert "Overfull" not in log
    assert text.index("Ratios by family, B = 2") < text.index("Ratios by solver")
    assert len(re.findall(r"Figure \d+:", text)) == len(list(folder.glob("figures/*.pdf")))


@needs_pdflatex
def test_any_character_compiles_even_at_the_start_of_a_row(tmp_path):
    codes = [*range(0x250), *range(0x370, 0x460), *range(0x1E00, 0x2300), 0x4E2D, 0x1F600]
    labels = ["".join(map(chr, codes[at : at + 12])) for at in range(0, len(codes), 12)]
    _, text = compiled(tmp_path, latex(listing([*labels, *string.punctuation, *LABELS]), "all"))
    assert "[U+4E2D]" in text


@needs_pdflatex
def test_a_long_table_loses_no_row(tmp_path):
    labels = [f"row{number}" for number in range(3000)]
    log, text = compiled(tmp_path, latex(listing(labels), "long"))
    assert re.findall(r"row\d+", text) == labels
    assert "too large" not in log


def test_latex_makes_no_dash_or_quote_of_two_signs():
    assert escape("a--b''c") == "a-{}-b'{}'c"


def test_markdown_renders_each_label_as_it_stands():
    parser = MarkdownIt().enable(["table", "strikethrough"])
    page = parser.render(markup.markdown(listing([*LABELS, "two\nlines"])))
    cells = re.findall(r'<td style="text-align:left">(.*)</td>', page)
    assert not any("<" in cell for cell in cells)
    assert list(map(html.unescape, cells)) == [*LABELS, "two lines"]


def test_a_spreadsheet_gets_no_formula_and_keeps_its_numbers():
    rows = list(csv.reader(io.StringIO(markup.csv(listing([FORMULA, "@a", "-b", TAG])))))
    assert rows[1:] == [["'=1+1", "-1.5"], ["'@a", "-1.5"], ["'-b", "-1.5"], [TAG, "-1.5"]]
