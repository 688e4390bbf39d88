"""A random matrix in a random dress gives exactly that matrix, or, if it is spoiled, a refusal.

``DRESS_CASES=20000 python -m pytest tests/sources/formats/test_dress.py`` is the long run.
"""

import gzip
import io
import random
import re
import shlex

import pytest
from openpyxl import Workbook

from harness import InputError
from tests.settings import scaled

CASES = scaled(500, "DRESS_CASES")
SPELLINGS = [
    *[("0", "1")] * 4,
    *[("0.0", "1.0"), ("FALSE", "TRUE"), ("FALSCH", "WAHR"), ("FAUX", "VRAI"), ("ЛОЖЬ", "ИСТИНА")],
    *[("no", "yes"), ("N", "Y"), ("", "x"), ("", "X"), ("", "✓"), ("-", "x")],
]
NAMES = ["ash", "birch", "New York", "élm", "fir 2", "g", "oak", "Na", "yew", "λ1"]
JUNK = ["2", "12", "-1", "0.5", "NA", "nan", "?", "#N/A", "maybe", "<5", "1O"]


class Dress:
    """A table as a list of rows of cells, and where the matrix is in it."""

    def __init__(self, rng):
        self.rng = rng
        height, width, density = rng.randint(3, 7), rng.randint(3, 7), rng.uniform(0.2, 0.8)
        self.matrix = [[int(rng.random() < density) for _ in range(width)] for _ in range(height)]
        self.words = rng.choice(SPELLINGS)
        crosses = self.words[0] in ("", "-")
        if crosses:
            self.matrix[1][1] = self.matrix[2][0] = self.matrix[2][2] = 1
        self.values = [[self.words[cell] for cell in row] for row in self.matrix]
        self.side = rng.choice(["names", "numbers", "both"] + ["none"] * 2 * (not crosses))
        headed = crosses or self.side in ("numbers", "both") or rng.random() < 0.6
        self.top = rng.choice(["names", "names", "numbers", "units", "pivot"]) if headed else "none"
        if self.side != "names" and self.top in ("numbers", "pivot"):
            self.top = "names"

    def spoil(self):
        """One cell, or else all of the first row or column, as counts or as missing values."""
        rng, values = self.rng, self.values
        height, width = len(values), len(values[0])
        first_row, first_column = [(0, j) for j in range(width)], [(i, 0) for i in range(height)]
        cell = rng.choice([*first_row, *first_column, (rng.randrange(height), width - 1)])
        places = rng.choice([[cell], [cell], first_row, first_column])
        pool = JUNK if len(places) == 1 else rng.choice([["NA"], ["2", "3", "5", "12", "41", "NA"]])
        for i, j in places:
            values[i][j] = rng.choice(pool)

    def rows(self):
        rng, width = self.rng, len(self.matrix[0])
        like_a_value = "no" if self.words[1].lower() == "x" else "x"
        names = rng.sample([*NAMES, like_a_value], len(self.values))
        start = rng.randint(0, 1)
        sides = {
            "none": lambda i: [],
            "names": lambda i: [names[i]],
            "numbers": lambda i: [str(i + start)],
            "both": lambda i: [str(i + 1), names[i]],
        }
        body = [sides[self.side](i) + row for i, row in enumerate(self.values)]
        corner = {"none": [], "both": ["", "site"]}.get(self.side, [rng.choice(["", "", "id"])])
        labels = [f"v{j}" for j in range(width)]
        units = [rng.choice(["-", "[-]", "0/1", "flag"])] * width
        heads = {
            "none": [],
            "names": [corner + labels],
            "numbers": [corner + [str(j + start) for j in range(width)]],
            "units": [corner + labels, [""] * len(corner) + units],
            "pivot": [["", *["v"] * width], ["dir", *labels], ["site", *[""] * width]],
        }
        if rng.random() < 0.15:
            rng.choice(body).extend(["", "ask again"])
        titles = rng.choice([[], [], [["Survey of the north"]], [["Survey of the north"], []]])
        margin = [""] * rng.choice([0, 0, 0, 2])
        return titles + [margin + row for row in heads[self.top] + body]

    def save(self, rows):
        rng = self.rng
        if rng.random() < 0.02:
            book, stream = Workbook(), io.BytesIO()
            for row in rows:
                book.active.append([int(c) if c.isdecimal() else c or None for c in row])
            book.save(stream)
            return stream.getvalue()
        separator, quote = rng.choice([",", ",", ";", "\t"]), rng.choice(["", "", '"'])
        lines = [separator.join(quote + cell + quote for cell in row) for row in rows]
        data = rng.choice(["\n", "\r\n"]).join(lines).encode(rng.choice(["utf-8", "utf-16"]))
        return gzip.compress(data) if rng.random() < 0.1 else data


def shown(rows):
    return "\n".join(map(",".join, rows))


@pytest.mark.slow
def test_a_dressed_matrix_is_read_exactly(load):
    rng = random.Random(1)
    for _ in range(CASES):
        dress = Dress(rng)
        rows = dress.rows()
        try:
            found = load(dress.save(rows)).matrix.tolist()
        except InputError as error:
            found = str(error)
        assert found == dress.matrix, shown(rows)


@pytest.mark.slow
def test_a_spoiled_matrix_is_refused_and_every_suggested_flag_works(load):
    rng, suggestions = random.Random(2), 0
    for _ in range(CASES):
        dress = Dress(rng)
        dress.spoil()
        rows = dress.rows()
        data = dress.save(rows)
        with pytest.raises(InputError, match=r"m\.txt: .*line \d") as refusal:
            print(shown(rows), load(data))
        for flag in re.findall(r"\(--([^)]*)\)", str(refusal.value)):
            option, value = shlex.split(flag)
            assert load(data, **{option: value}).rows > 0
            suggestions += 1
    assert suggestions > 0


def test_two_dressed_matrices_are_refused(load):
    rng = random.Random(3)
    for _ in range(CASES // 4):
        dress = Dress(rng)
        state = rng.getstate()
        first = dress.rows()
        # Without column labels, rows under other row labels could well continue the table.
        alike = dress.top == "none" or rng.random() < 0.7
        if alike:
            rng.setstate(state)
        dress.values.reverse()
        second = dress.rows()
        rows = [*first, *[[]] * rng.randint(dress.top == "none", 2), *second]
        with pytest.raises(InputError, match="a second" if alike else "line"):
            print(shown(rows), load(dress.save(rows)))
