"use strict";

// A click on a heading sorts its table up, then down, then back into the order of the report.
function sortBy(heading, rows) {
  const direction = { null: "ascending", ascending: "descending" }[heading.ariaSort] ?? null;
  for (const other of heading.parentNode.cells) other.ariaSort = null;
  heading.ariaSort = direction;
  const text = (row) => row.cells[heading.cellIndex].textContent;
  const number = (cell) => Number(cell.replaceAll(",", "").replace("−", "-"));
  const compare = heading.classList.contains("t")
    ? new Intl.Collator("en", { numeric: true }).compare
    : (a, b) => number(a) - number(b);
  const sign = direction === "descending" ? -1 : 1;
  const empty = (row) => text(row) === "–";
  const sorted = [...rows];
  if (direction) sorted.sort((a, b) => empty(a) - empty(b) || sign * compare(text(a), text(b)) || 0);
  const body = heading.closest("table").tBodies[0];
  body.classList.toggle("sorted", direction !== null);
  for (const row of sorted) body.append(row);
}

function addFilter(table, rows) {
  const input = Object.assign(document.createElement("input"), {
    type: "search",
    placeholder: `Filter ${rows.length} rows`,
    ariaLabel: "Filter the rows",
  });
  input.addEventListener("input", () => {
    const words = input.value.toLowerCase().split(/\s+/);
    for (const row of rows) {
      const line = Array.from(row.cells, (cell) => cell.textContent).join(" ").toLowerCase();
      row.hidden = !words.every((word) => line.includes(word));
    }
  });
  table.parentNode.before(input);
}

for (const table of document.querySelectorAll("table")) {
  const rows = [...table.tBodies[0].rows];
  for (const heading of table.tHead.rows[0].cells) {
    heading.addEventListener("click", () => sortBy(heading, rows));
  }
  if (rows.length > 25) addFilter(table, rows);
}
