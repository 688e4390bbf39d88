import re
import subprocess
import sys
from fractions import Fraction

import pytest

from harness.errors import InputError
from harness.solvers.guarantees import derive, derive_joint
from harness.solvers.registry import constants, sharper_guarantee
from tests.oracles import ROOT

PAGE = ROOT / "docs/algorithm.md"


def test_the_papers_constants_are_reproduced():
    found = constants("approx", {"path": "certified"})
    assert (found.a, found.c) == (Fraction(1, 15), Fraction(7, 27))
    assert (found.x, found.y) == (Fraction(35, 71), Fraction(57, 71))
    assert found.guarantee == Fraction(227, 426)


@pytest.mark.parametrize(
    ("a", "c", "guarantee"),
    [
        ("0", "0", "1/2"),
        ("0", "1/3", "1/2"),
        ("1/15", "0", "1/2"),
        ("1/20", "1/4", "19/36"),
        ("1/16", "7/27", "117/220"),
        ("1/15", "1/4", "33/62"),
        ("1/15", "4/15", "8/15"),
        ("1/15", "1/3", "29/54"),
    ],
)
def test_every_kind_of_bandpass_earns_the_guarantee_in_equation_8(a, c, guarantee):
    k = derive(a, c)
    b1, b2, b3, b4 = 1 - k.y, (1 - k.y) / 2 + k.x * k.a, 2 * (1 - k.y) / 3, (1 - k.x) * k.c
    assert k.guarantee == Fraction(guarantee) == k.y / 2 + min(b1, b2, b3, b4)
    assert all(k.y / 2 * (length - 1) >= k.guarantee * (length // 2) for length in range(3, 20))


def test_equation_9_holds_up_to_six_elevenths_and_no_further():
    assert derive("1/11", "4/11").guarantee == Fraction(6, 11)
    with pytest.raises(InputError, match="equation 9"):
        derive("1/11", "4001/11000")


@pytest.mark.parametrize("epsilon", ["0", "1/32", "1/30", "1/24", "1/22"])
def test_every_kind_of_bandpass_earns_the_guarantee_of_lemma_a(epsilon):
    k, rest = derive_joint(epsilon), 1 - derive_joint(epsilon).y
    assert (k.per_b2, k.per_b4) == (Fraction(epsilon), 4 * Fraction(epsilon))
    least = min(rest, rest / 2 + k.per_b2, 2 * rest / 3, k.per_b4)
    assert k.guarantee == Fraction(1, 2) + Fraction(epsilon) == k.y / 2 + least
    assert all(k.y / 2 * (length - 1) >= k.guarantee * (length // 2) for length in range(3, 20))


def test_lemma_a_ends_at_one_tenth():
    assert derive_joint("1/10").guarantee == Fraction(3, 5)
    with pytest.raises(InputError, match="Lemma A"):
        derive_joint("1001/10000")


def test_the_theorem_in_the_docs_is_what_the_checks_use():
    row = r"^\| `([a-z-]+)`[^|]* \|[^|]+\| (\S+) = \S+ \| (1/\d+) \|$"
    rows = re.findall(row, (ROOT / "docs/proofs.md").read_text("utf-8"), re.M)
    assert len(rows) == 3
    for name, share, epsilon in rows:
        proven = sharper_guarantee(name) or constants(name).guarantee
        assert proven == Fraction(share) == derive_joint(epsilon).guarantee
    assert [sharper_guarantee(name) for name in ("chen-wang", "half-edges")] == [None, None]


def test_bad_arguments_are_named():
    with pytest.raises(InputError, match="0 or more"):
        derive(-1, 1)
    with pytest.raises(InputError, match="did you mean 'approx'"):
        constants("aprox")
    with pytest.raises(InputError, match="did you mean 'optimal'"):
        constants("approx", {"path": "optimum"})


def test_the_constants_import_nothing_heavy():
    code = "import sys, harness.solvers.guarantees; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0


def test_the_table_in_the_docs_is_what_the_solvers_use():
    row = r"^\| `([a-z-]+)`(?:, `path=(\w+)`)? \|[^|]+\| (\S+) \| (\S+) \| (\S+) \|$"
    rows = re.findall(row, PAGE.read_text("utf-8"), re.M)
    assert len(rows) == 6
    for name, path, *figures in rows:
        found = constants(name, {"path": path} if path else {})
        assert [found.a, found.c, found.guarantee] == [*map(Fraction, figures)]
