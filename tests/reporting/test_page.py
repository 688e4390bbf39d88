"""``report.html``: its verdict, its text, and what it does in a browser."""

import html
import json
import re
import shutil
import subprocess
from html.parser import HTMLParser

import pytest

import harness
from tests.reporting.folders import FORMULA, SIGNS, TAG, run_config, table

BROWSER = shutil.which("chromium") or shutil.which("google-chrome")
FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --no-sandbox --enable-logging=stderr --dump-dom "
    "--window-size=500,800"
)

# Appended to a copy of the page. Its one message shows that the console is being heard.
PROBE = """<script>addEventListener("load", () => {
  const table = document.querySelector("#table-ratios table");
  const heading = [...table.tHead.rows[0].cells].find((cell) => cell.textContent === "mean");
  const text = (row) => row.cells[heading.cellIndex].textContent;
  const column = () => [...table.tBodies[0].rows].map(text);
  const orders = [column()];
  for (let click = 0; click < 3; click++) heading.firstChild.click(), orders.push(column());
  const filter = document.querySelector("#table-checks input");
  filter.value = "GUARANTEE";
  filter.dispatchEvent(new Event("input"));
  const left = filter.nextSibling.querySelectorAll("tbody tr:not([hidden])");
  document.title = JSON.stringify({
    orders,
    filtered: [...left].map((row) => row.textContent),
    requests: performance.getEntriesByType("resource").length,
    overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
    widths: [...document.images].map((image) => image.naturalWidth),
  });
  console.error("probe");
});</script>"""


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.addresses, self.texts = [], [], []
        self.feed(path.read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.addresses += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.texts.append(data)


def test_labels_stay_text_and_nothing_is_loaded(mixed):
    page = Page(mixed.folder / "report.html")
    assert {TAG, FORMULA, SIGNS} <= set(page.texts)
    assert "b" not in page.tags
    assert page.tags.count("script") == 1
    assert all(address.startswith(("data:", "#")) for address in page.addresses)
    assert page.tags.count("img") == len(list(mixed.folder.glob("figures/*.png")))


def test_the_verdict_comes_first_and_the_provenance_is_there(mixed):
    text = (mixed.folder / "report.html").read_text("utf-8")
    top = text[text.index("<body>") : text.index("<nav>")]
    assert "FAILED" in top
    assert "16 error" in top
    assert f"{mixed.verdicts['violated']} violated" in top
    assert html.escape(mixed.environments[0].cpu) in text
    assert str(mixed.folder.parent) not in text


@pytest.mark.skipif(not BROWSER, reason="needs Chromium")
def test_in_a_browser_it_sorts_and_filters_without_error_or_request(mixed, tmp_path):
    copy = tmp_path / "report.html"
    copy.write_bytes((mixed.folder / "report.html").read_bytes() + PROBE.encode())
    command = [BROWSER, *FLAGS.split(), f"--user-data-dir={tmp_path / 'profile'}", copy.as_uri()]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=180, check=True)
    (message,) = (line for line in done.stderr.splitlines() if "CONSOLE" in line)
    assert '"probe"' in message
    seen = json.loads(html.unescape(re.search("<title>(.*?)</title>", done.stdout)[1]))
    assert seen["requests"] == seen["overflow"] == 0
    assert min(seen["widths"]) > 0
    given, up, down, restored = seen["orders"]
    numbers = sorted((cell for cell in given if cell != "–"), key=float)
    assert given != up == [*numbers, "–"]
    assert down == [*reversed(numbers), "–"]
    assert restored == given
    matching = [row for row in table(mixed.folder, "checks") if "guarantee" in row["check"]]
    assert matching
    assert ["guarantee" in row for row in seen["filtered"]] == [True] * len(matching)


@pytest.mark.slow
def test_every_guess_of_a_reader_reaches_the_check_and_the_report(bandpass, tmp_path):
    (tmp_path / "pairs.csv").write_text("row,col\n1,1\n2,1\n2,1\n3,2\n", encoding="utf-8")
    warnings = harness.read(tmp_path / "pairs.csv").warnings
    assert len(warnings) > 1
    config = '[[instances]]\nfiles = "pairs.csv"\n[[solvers]]\nname = "matching"\n'
    folder = run_config(tmp_path, config).folder
    (tmp_path / "pairs.csv").unlink()

    printed = bandpass("check", folder).out
    assert all(f"pairs: {warning}" in printed for warning in warnings)
    assert "Guesses in reading" in harness.report(folder).read_text("utf-8")
    assert tuple(row["warning"] for row in table(folder, "reading")) == warnings
